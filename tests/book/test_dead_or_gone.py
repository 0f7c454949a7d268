import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import optimize

import deadorgone as dg
from deadorgone import plots
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("dead_or_gone")
LIONS = dg.read_records(pd.DataFrame(EXAMPLES["lions"]))


def test_only_echo_has_an_open_fate():
    model = dg.Model(EXAMPLES["min_dispersal_age"])
    values = dg.simulate.draw(dg.simulate.Design(births=1), seed=1).truth()
    left = dg.log_likelihood(LIONS, model, values).p_dispersed
    assert LIONS.id[(left > 0) & (left < 1)].tolist() == ["Echo"]


@pytest.mark.parametrize(("fate", "answer"), [("dead", "if_died"), ("dispersed", "if_left")])
def test_naive_hazards_are_the_peaks_of_the_likelihood(fate, answer):
    settled = LIONS.assign(fate=LIONS.fate.where(LIONS.id != "Echo", fate)).drop(columns="id")
    # Counting each known male twice gives the unsexed cub half the weight.
    known, imp = settled[settled.sex == "male"], settled[settled.sex == "unknown"]
    males = pd.concat([known, known, imp.assign(sex="male")], ignore_index=True)
    model = dg.Model(dispersing_sex="none", hazard="constant")

    def misfit(c):
        return -dg.log_likelihood(males, model, {"c": c}).log_likelihood.sum()

    peak = optimize.minimize_scalar(misfit, bounds=(0.01, 1)).x
    assert round(peak, 3) == EXAMPLES["with_imp"]["answers"][answer]


def test_timelines_mark_each_kind_of_record():
    marked = {}
    for line in plots.timelines(LIONS, ax=Figure().subplots()).lines:
        if line.get_gid():
            marked.setdefault(line.get_gid(), set()).update(LIONS.id[list(line.get_ydata())])
    assert marked["First seen later"] == {"Bramble", "Flint", "Hobo"}
    assert marked["Missing"] == {"Amber", "Chip", "Echo", "Hobo", "Imp"}
    assert (marked["Found dead"], marked["Known to have left"]) == ({"Dusty"}, {"Gale"})
