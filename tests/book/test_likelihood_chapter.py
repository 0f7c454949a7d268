import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone import plain
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("likelihood")
LIONS = pd.DataFrame(worked_example("dead_or_gone")["lions"])
MORTALITY, LEAVING = worked_example("hazard_and_survival"), worked_example("leaving_home")
VALUES = {
    **{f"{name}[{sex}]": v for sex in ("female", "male") for name, v in MORTALITY[sex].items()},
    "dispersal_shape": LEAVING["leaving"]["shape"],
    "dispersal_rate": LEAVING["leaving"]["rate"],
    **LEAVING["stayers"]["inputs"],
    **LEAVING["recovery"]["inputs"],
    **EXAMPLES["secondary"]["inputs"],
    **EXAMPLES["expert"]["inputs"],
}


def evaluate(flag=None, **options):
    options = {"stayers": False, "recovery": False} | options
    model = dg.Model(LEAVING["leaving"]["min_age"], **options)
    records = LIONS.assign(expert=[flag if fate == "missing" else None for fate in LIONS.fate])
    table = dg.log_likelihood(records, model, VALUES).set_index("id")
    return table.assign(likelihood=np.exp(table.log_likelihood))


def check_plain(*names):
    expected = {name: EXAMPLES["plain"]["likelihood"][name] for name in names}
    assert evaluate().likelihood[list(names)].round(3).to_dict() == expected
    p = np.array([VALUES.get(name, VALUES.get(name.partition("[")[0])) for name in plain.NAMES])
    records = plain.as_records(LIONS.set_index("id").loc[list(names)])
    written = np.exp(plain.log_likelihoods(p, records, LEAVING["leaving"]["min_age"]))
    assert written.round(3).tolist() == list(expected.values())


def test_animals_that_cannot_leave():
    check_plain("Amber", "Bramble", "Chip", "Hobo")


def test_native_males():
    check_plain("Dusty", "Echo", "Flint", "Gale")


def test_unknown_sex():
    check_plain("Imp")
    assert round(evaluate().p_female["Imp"], 3) == EXAMPLES["plain"]["answers"]["p_female"]


def test_total():
    total = evaluate().log_likelihood.sum()
    assert round(total, 1) == EXAMPLES["plain"]["answers"]["log_likelihood"]


def test_stayers_and_recovery():
    table, expected = evaluate(stayers=True, recovery=True), EXAMPLES["default"]["likelihood"]
    assert table.likelihood[list(expected)].round(4).to_dict() == expected


@pytest.mark.parametrize("arrivals", ["ignored", "published", "selected"])
def test_arrivals(arrivals):
    factor = evaluate(arrivals=arrivals).likelihood["Hobo"] / evaluate().likelihood["Hobo"]
    assert round(factor, 3) == EXAMPLES["arrivals"]["answers"][arrivals]


@pytest.mark.parametrize("secondary", ["flagged", "all"])
def test_secondary_dispersal(secondary):
    hobo, answers = (
        evaluate(True, secondary=secondary).loc["Hobo"],
        EXAMPLES["secondary"]["answers"],
    )
    assert round(hobo.likelihood, 4) == answers[secondary]
    assert round(hobo.p_dispersed, 3) == answers["p_dispersed"]


def test_expert():
    def chances(expert):
        return [
            round(evaluate(flag, expert=expert).p_dispersed["Echo"], 3) for flag in (True, False)
        ]

    by_age_alone = LEAVING["four_years"]["answers"]["p_dispersed"]
    assert chances("ignored") == [by_age_alone, by_age_alone]
    assert chances("certain") == [1, 0]
    assert chances("filter") == [by_age_alone, 0]
    assert chances("noisy") == list(EXAMPLES["expert"]["answers"].values())


def test_state_prior():
    answers = EXAMPLES["state_prior"]["answers"]
    weighted, bare = (evaluate(state_prior=on).p_dispersed["Echo"] for on in (True, False))
    assert round(weighted, 3) == answers["p_dispersed"]
    assert round(weighted / (1 - weighted) / (bare / (1 - bare)), 2) == answers["weight"]
