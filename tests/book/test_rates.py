from pytest import approx

from deadorgone import classical
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("rates")


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def test_collars():
    given, answers = parts("collars")
    result = classical.finite_survival(at_start=given["at_start"], at_end=given["at_end"])
    assert (result.estimate, round(result.se, 4)) == (answers["survival"], answers["se"])


def test_hare():
    given, answers = parts("hare")
    hazard = classical.survival_to_hazard(given["survival"], time=given["days"])
    assert round(hazard, 6) == answers["daily_hazard"]
    for name, days in [("annual", 365), ("weekly", 7)]:
        rate = classical.rescale_survival(given["survival"], observed=given["days"], wanted=days)
        assert round(rate, 4) == answers[name]


def test_years():
    given, answers = parts("years")
    assert classical.chain_survival(given["survival"]) == approx(answers["overall"])
    assert round(classical.mean_survival(given["survival"]), 4) == answers["mean"]


def test_causes():
    given, answers = parts("causes")
    total = sum(given.values())
    survival = classical.hazard_to_survival(total)
    assert round(survival, 4) == answers["survival"]
    assert round(given["starvation"] / total * (1 - survival), 4) == answers["starved"]
    alone = 1 - classical.hazard_to_survival(given["starvation"])
    assert round(alone, 4) == answers["starved_alone"]
