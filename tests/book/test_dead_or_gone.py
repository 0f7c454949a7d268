import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import optimize

import deadorgone as dg
from deadorgone import plots
from deadorgone.model.selection import open_natives
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("dead_or_gone")
LIONS = dg.read_records(pd.DataFrame(EXAMPLES["lions"]))
ANSWERS = EXAMPLES["males"]["answers"]


def test_only_echo_has_an_open_fate():
    is_open = open_natives(LIONS, dg.Model(EXAMPLES["min_dispersal_age"]))
    assert LIONS.id[is_open].tolist() == ["Echo"]


@pytest.mark.parametrize(("fate", "answer"), [("dead", "if_died"), ("dispersed", "if_left")])
def test_naive_hazards_are_the_peaks_of_the_likelihood(fate, answer):
    males = LIONS[LIONS.sex == "male"]
    males = males.assign(fate=males.fate.where(males.id != "Echo", fate))
    assert (males.last_age - males.first_age).sum() == ANSWERS["years"]
    model = dg.Model(dispersing_sex="none", hazard="constant")

    def misfit(c):
        return -dg.log_likelihood(males, model, {"c": c}).log_likelihood.sum()

    assert round(optimize.minimize_scalar(misfit, bounds=(0.01, 1)).x, 3) == ANSWERS[answer]


def test_timelines_mark_each_kind_of_record():
    marked = {}
    for line in plots.timelines(LIONS, ax=Figure().subplots()).lines:
        if line.get_gid():
            marked.setdefault(line.get_gid(), set()).update(LIONS.id[list(line.get_ydata())])
    assert marked["First seen later"] == {"Bramble", "Flint", "Hobo"}
    assert marked["Missing"] == {"Amber", "Chip", "Echo", "Hobo", "Imp"}
    assert (marked["Found dead"], marked["Known to have left"]) == ({"Dusty"}, {"Gale"})
