import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from deadorgone import classical as cl
from deadorgone.errors import InputError


@pytest.fixture
def ax():
    return Figure().subplots()


def test_life_table_plot_draws_the_chosen_column(ax):
    assert cl.plot_life_table(cl.life_table(alive=[4, 3, 1]), column="q", ax=ax) is ax
    np.testing.assert_allclose(ax.lines[0].get_ydata(), [1 / 4, 2 / 3, 1])


def test_catch_curve_plot_fits_only_the_limb(ax):
    cl.plot_catch_curve([3, 80, 40, 20, 0], from_age=1, to_age=3, ax=ax)
    np.testing.assert_allclose(ax.lines[-1].get_xydata(), [[1, 80], [2, 40], [3, 20]])


def test_kaplan_meier_plot_starts_at_one_and_drops_at_the_end_of_a_period(ax):
    cl.plot_kaplan_meier(cl.kaplan_meier_table(at_risk=[4, 3], deaths=[1, 1]), ax=ax)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[0, 1], [1, 0.75], [2, 0.5]])
    assert ax.lines[0].get_drawstyle() == "steps-post"


def test_group_names_stay_text(ax):
    records = pd.DataFrame({"site": ["$\\oops$", "_b"], "first_age": 0, "last_age": 1})
    cl.plot_kaplan_meier(cl.kaplan_meier(records.assign(fate="dead"), by="site"), ax=ax)
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 2
    assert ax.lines[0].get_color() != ax.lines[1].get_color()


def test_a_second_group_of_hazards_stands_beside_the_first(ax):
    table = cl.time_specific_mortality(at_risk=[21], deaths=[2])
    for _ in range(2):
        cl.plot_time_specific_mortality(table, ax=ax)
    np.testing.assert_allclose([line.get_xydata()[0] for line in ax.lines], [[1, 0.1], [1.15, 0.1]])


def test_the_wrong_table_is_refused(ax):
    with pytest.raises(InputError, match="table from kaplan_meier"):
        cl.plot_kaplan_meier(cl.life_table(alive=[2, 1]), ax=ax)
