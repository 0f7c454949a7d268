import math

import pandas as pd
from pytest import approx

import deadorgone as dg
from deadorgone.simulate import Design, draw
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("when_assumptions_bend")
TRUTH = draw(Design(births=1), seed=1).truth()


def parts(name):
    return EXAMPLES[name]["inputs"], EXAMPLES[name]["answers"]


def males(last_ages, fate):
    columns = {"sex": "male", "first_age": 0.0, "immigrant": False}
    return pd.DataFrame({"last_age": last_ages, "fate": fate, **columns})


def test_the_rates_of_the_missing_male():
    given, _ = parts("missing")
    male = Design().for_sex("male")
    assert round(male.leaving.hazard(given["age"]), 4) == given["leaving"]
    assert round(male.mortality.hazard(given["age"]), 4) == given["dying"]
    assert round(dg.Leaving(1.75, 8, 2).hazard(given["age"]), 5) == given["prior_leaving"]
    assert round(dg.Siler(-3, 0.2, 0, -4, 0.01).hazard(given["age"]), 5) == given["prior_dying"]


def test_his_chance_of_having_left():
    given, answers = parts("missing")
    models = {
        "plain": dg.Model(1.75, recovery=False),
        "weighted": dg.Model.published(1.75),
        "unrecovered": dg.Model(1.75),
    }
    record, values = males([given["age"]], "missing"), TRUTH | {"recovery[male]": given["recovery"]}
    found = {
        name: dg.log_likelihood(record, m, values).p_dispersed[0] for name, m in models.items()
    }
    assert {name: round(p, 2) for name, p in found.items()} == {n: answers[n] for n in models}
    odds = {name: p / (1 - p) for name, p in found.items()}
    assert round(odds["weighted"] / odds["plain"], 2) == answers["weight"]


def test_arrivals_are_younger_than_leavers():
    given, answers = parts("arrivals")
    leaving = dg.Leaving(0, given["shape"], given["rate"])
    design = Design(births=40_000, mortality=dg.Siler(c=given["hazard"]), leaving=leaving)
    delays = draw(design, seed=1).records.query("immigrant").first_age
    assert round(leaving.mean_age, 2) == answers["leaving_delay"]
    assert delays.mean() == approx(answers["arrival_delay"], abs=0.005 + 3 * delays.sem())


def test_each_narrowing_of_the_spike_raises_the_likelihood():
    given, answers = parts("spike")
    records = males([0.0] * given["at_start"] + [1.0, 2.0, 5.0], "dead")
    model = dg.Model(dispersing_sex="none", deaths_at_start=True)
    totals = [
        dg.log_likelihood(records, model, TRUTH | {"a0[male]": math.log(0.03 * a1), "a1[male]": a1})
        for a1 in (1e6, 1e7)
    ]
    gain = totals[1].log_likelihood.sum() - totals[0].log_likelihood.sum()
    assert round(gain, 2) == answers["gain"]
