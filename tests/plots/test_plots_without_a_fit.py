"""Timelines, the sensitivity table and the diagram of a model."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone import plots

RECORDS = pd.DataFrame(
    {
        "id": ["A", "B", "C", "D"],
        "sex": ["female", "male", "male", "unknown"],
        "first_age": [0, 0, 3, 0],
        "last_age": [9, 2.5, 6, 0.5],
        "fate": ["dead", "dispersed", "alive", "missing"],
        "immigrant": [False, False, True, False],
    }
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def points(ax, gid):
    return [tuple(xy) for one in ax.lines if one.get_gid() == gid for xy in one.get_xydata()]


def test_each_kind_of_entry_and_exit_has_its_symbol():
    ax = plots.timelines(RECORDS, min_dispersal_age=1.5)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["A", "B", "C", "D"]
    assert points(ax, "Seen from birth") == [(0, 0), (0, 1), (0, 3)]
    assert points(ax, "First seen later") == [(3, 2)]
    exits = ["Found dead", "Known to have left", "Alive at the end", "Missing"]
    assert [points(ax, name) for name in exits] == [[(9, 0)], [(2.5, 1)], [(6, 2)], [(0.5, 3)]]


def test_timelines_say_when_they_show_only_some_animals():
    ax = plots.timelines(RECORDS, limit=2)
    assert ax.get_ylabel() == "2 of 4 animals"
    assert "Known to have left" not in [text.get_text() for text in ax.get_legend().get_texts()]
    with pytest.raises(dg.InputError, match="limit must be"):
        plots.timelines(RECORDS, limit=0)


def test_timelines_show_windows_uncertain_ages_and_spells():
    table = RECORDS.assign(gone_by_age=[10, None, None, None], min_first_age=[None, None, 2, None])
    ax = plots.timelines(table.assign(max_first_age=[None, None, 5, None]))
    assert points(ax, "Gone within")[:2] == [(9, 0), (10, 0)]
    assert points(ax, "Found dead") == [(10, 0)]
    assert [x for x, _ in points(ax, "Range of first age")[:2]] == [2, 5]

    spells = {"id": "A", "first_age": [0, 3], "last_age": [2, 5], "fate": ["alive", "dead"]}
    ax = plots.timelines(dg.read_records(pd.DataFrame(spells).assign(sex="male"), spells=True))
    assert [s.tolist() for s in ax.collections[0].get_segments()] == [
        [[0, 0], [2, 0]],
        [[3, 0], [5, 0]],
    ]
    assert points(ax, "New spell") == [(3, 0)] and not points(ax, "Alive at the end")


def test_timelines_show_at_which_surveys_an_animal_was_missed():
    histories = pd.DataFrame({"ch": ["1010", "0100"], "sex": "female"})
    ax = plots.timelines(dg.read_captures(histories, surveys=[2001, 2002, 2004, 2005]))
    assert points(ax, "Seen") == [(2001, 0), (2004, 0), (2002, 1)]
    assert points(ax, "There, but missed") == [(2002, 0)]
    assert points(ax, "Not seen") == [(2005, 0), (2001, 1), (2004, 1), (2005, 1)]


def test_sensitivity_has_a_row_for_each_assumption_and_marks_a_failed_refit():
    table = pd.DataFrame(
        {
            "assumption": ["as fitted", "all missing died"],
            "mean": [3, 2],
            "converged": [True, False],
        }
    ).assign(population="all", sex="male", lower=[2.5, 1.8], upper=[3.5, 2.2])
    ax = plots.sensitivity(table)
    assert [text.get_text() for text in ax.get_yticklabels()] == ["As fitted", "All missing died"]
    assert points(ax, "mean") == [(3, 0), (2, 1)]
    np.testing.assert_allclose(points(ax, "interval"), [(2.5, 0), (3.5, 0), (1.8, 1), (2.2, 1)])
    assert [one.get_mfc() == "white" for one in ax.lines if one.get_gid() == "mean"] == [0, 1]
    assert ax.get_xlabel() == "Male life expectancy (years)"


def test_the_diagram_shows_only_the_parts_that_a_model_has():
    def words(model):
        return " ".join(text.get_text() for text in plots.model_structure(model).texts)

    assert all(word in words(dg.Model(1.5)) for word in ["Weak", "a0", "stay", "recovery", "left"])
    published = words(dg.Model.published(1.5, secondary="flagged"))
    assert "Published" in published and "again" in published and "recovery" not in published
    simplest = words(dg.Model(dispersing_sex="none", hazard="gompertz"))
    assert "b0, b1" in simplest and "a0" not in simplest and "Leaving" not in simplest
