"""The bench's records must break just the assumption that they say, by the amount that they say."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from deadorgone.studies import bent_records as bent
from deadorgone.studies.simulated import bench


def immigrants_rate(records, start, end):
    """Return the immigrants' losses over their time at risk, and its standard error."""
    rows = records[records["immigrant"]]
    time = (rows["last_age"].clip(start, end) - rows["first_age"].clip(start, end)).sum()
    lost = rows["last_age"].between(start, end).sum()
    return lost / time, np.sqrt(lost) / time


@pytest.mark.parametrize(
    ("records", "extra"),
    [
        (bent.with_hump, (0.2, 0)),
        (bent.with_frail_immigrants, (0.16, 0.16)),
        (bent.with_uneven_recovery, (0, 0)),
    ],
    ids=["hump", "frail", "uneven"],
)
def test_immigrants_die_at_the_stated_rate(records, extra):
    table = records(5)
    for start, more in zip((5, 6), extra, strict=True):
        rate, error = immigrants_rate(table, start, start + 1)
        assert rate == approx(bent.siler_hazard(start + 0.5) + more, abs=3.5 * error)


def test_recovery_doubles_at_five():
    immigrants = bent.with_uneven_recovery(5).query("immigrant")
    found = (immigrants["fate"] == "dead").groupby(immigrants["last_age"] > 5).mean()
    assert list(found) == approx([0.25, 0.5], abs=0.05)


def test_the_true_life_expectancies():
    siler = bent.MALES.mortality
    assert bent.life_expectancy_under(bent.siler_hazard) == approx(siler.life_expectancy())

    def survival(age):
        return siler.survival(age) * np.exp(-0.2 * np.clip(age - 3, 0, 3))

    humped = quad(survival, 0, 40, points=[3, 6])[0]
    assert bent.life_expectancy_under(bent.humped_hazard) == approx(humped)


@pytest.mark.filterwarnings("ignore::deadorgone.errors.DataWarning")
def test_a_bench_study_sets_each_estimate_beside_its_own_truth():
    rows = bench.one_replicate(bench.CASES["A dangerous age"], seed=5, target_ess=100)
    tables = bench.summarise(rows.assign(case="A dangerous age", replicate=1))
    life = tables["bench"].set_index("model").loc["Default"]
    hazard = tables["bench_by_age"].query("age == 4.5").set_index("model")
    assert life["truth"] < life["lower"] < life["mean"] < life["upper"] < 3.03
    assert hazard["upper"]["Default"] < 0.4 < hazard["truth"]["Default"]
    assert hazard["mean"]["Piecewise"] == approx(hazard["truth"]["Piecewise"], abs=0.04)
