import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from deadorgone import plots
from deadorgone.analysis import PredictiveCheck
from deadorgone.errors import InputError


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_each_divergence_is_drawn_at_its_parameter(ax):
    table = pd.DataFrame(
        {
            "population": "all",
            "sex": ["female", "female", "male"],
            "first": "_A",
            "second": ["$B", "$B", "C$"],
            "parameter": ["a0", "c", "c"],
            "calibrated": [0.5, 0.6, 0.9],
        }
    )
    assert plots.kl_divergences(table, ax=ax) is ax
    ax.figure.canvas.draw()
    females, males = ax.lines[:2]
    assert females.get_xydata().round(1)[:, 1] == approx([0.5, 0.6])
    assert [*np.round(females.get_xdata()), *np.round(males.get_xdata())] == [0, 1, 1]
    assert females.get_marker() != males.get_marker()
    labels = [text.get_text().strip() for text in ax.get_legend().get_texts()]
    assert labels == [r"_A and \$B, females", r"_A and C\$, males"]


def test_the_ranking_shows_two_standard_errors(ax):
    table = pd.DataFrame(
        {
            "population": ["east", "east", "west"],
            "model": ["siler", "constant", "siler"],
            "difference": [0, -10, 0],
            "difference_se": [0, 3, 0],
        }
    )
    plots.compare_loo(table, population="east", ax=ax)
    assert ax.collections[0].get_segments()[1].tolist() == [[-16, 1], [-4, 1]]
    with pytest.raises(InputError, match="one population"):
        plots.compare_loo(table)


def test_counts_are_drawn_as_rates(ax):
    names = {"population": "all", "sex": "male", "origin": "native"}
    counts = {"age_from": [0, 1], "age_to": [1, 4], "time_at_risk": [100, 50], "observed": [30, 5]}
    predicted = {"expected": [28, 10], "lower": [20, 4], "upper": [40, 16]}
    check = PredictiveCheck(pd.DataFrame(names | counts | predicted), pd.DataFrame())
    plots.predictive_check(check, ax=ax)
    assert ax.lines[0].get_xydata().ravel() == approx([0.5, 0.3, 2.5, 0.1])
    assert ax.patches[1].get_bbox().extents == approx([1, 0.08, 4, 0.32])
    with pytest.raises(InputError, match="no origin 'immigrant'"):
        plots.predictive_check(check, origin="immigrant")


@pytest.mark.parametrize("name", ["kl_divergences", "compare_loo", "predictive_check"])
def test_the_wrong_table_is_refused(name):
    with pytest.raises(InputError, match=f"analysis.{name}"):
        getattr(plots, name)(pd.DataFrame({"mean": [1]}))
