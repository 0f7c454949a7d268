"""Covariates, visits, age ranges, passers-by and surveys, against closed forms."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from deadorgone import Leaving, ModelError, Normal, Siler, read_records
from deadorgone.records.captures import read_captures, sightings
from deadorgone.simulate import Design, draw

STEADY = {"mortality": Siler(c=0.25), "dispersing_sex": "none"}
HABITAT = {"habitat": ["wood", "plain"]}


def is_exponential(times):
    return stats.kstest(times, "expon").pvalue > 0.001


@dataclass(frozen=True)
class Square:
    rate: float

    def cumulative_hazard(self, x):
        return (self.rate * x) ** 2

    def life_expectancy(self):
        return np.sqrt(np.pi) / 2 / self.rate


def test_any_hazard_will_do():
    design = Design(mortality=Square(1.0), immigration=0).with_parameters({"weibull_rate": 0.2})
    simulation = draw(design, seed=1)
    assert is_exponential((0.2 * simulation.fates["death_age"]) ** 2)
    assert simulation.truth()["life_expectancy[male]"] == approx(4.431, abs=1e-3)


def test_effects_multiply_the_hazards_of_dying_and_of_leaving():
    design = Design(
        births=4000,
        immigration=0,
        mortality=Siler(c=0.25),
        leaving=Leaving(1, shape=1, rate=0.5),
        covariates={"mass": Normal(100, 10), "habitat": {"wood": 3, "plain": 1}},
        effects={"mortality:mass": 0.05, "mortality:mass[male]": -0.1, "leaving:habitat=plain": 1},
    )
    simulation = draw(design, seed=1)
    records, fates = simulation.records, simulation.fates
    male, plain = fates["sex"] == "male", records["habitat"] == "plain"
    ratio = np.exp(np.where(male, -0.1, 0.05) * (records["mass"] - 100))
    assert is_exponential(0.25 * ratio * fates["death_age"])
    assert is_exponential((0.5 * np.exp(1.0 * plain) * (fates["leaving_age"] - 1))[male])
    assert plain.mean() == approx(0.25, abs=0.03)
    assert design.covariate_reference == {"mass": 100, "habitat": "wood"}
    truth = simulation.truth()
    assert {label: value for label, value in truth.items() if ":" in label and value} == {
        "mortality:mass[female]": 0.05,
        "mortality:mass[male]": -0.1,
        "leaving:habitat=plain[male]": 1,
    }
    assert draw(design.with_parameters(truth), seed=1).records.equals(records)


def test_a_changing_covariate_acts_spell_by_spell():
    design = Design(
        births=3000,
        recovery=1,
        covariates=HABITAT,
        changing={"habitat": 2},
        effects={"mortality:habitat=plain": 1},
        **STEADY,
    )
    simulation = draw(design, seed=1)
    spells = simulation.records
    assert (spells["first_age"] == 2 * (spells["spell"] - 1)).all()
    assert ((spells["fate"] == "alive") == spells["id"].duplicated(keep="last")).all()
    last = spells.drop_duplicates("id", keep="last")
    assert last["last_age"].tolist() == simulation.fates["death_age"].tolist()
    rate = np.where(spells["habitat"] == "plain", 0.25 * np.e, 0.25)
    assert is_exponential(
        (rate * (spells["last_age"] - spells["first_age"])).groupby(spells["id"]).sum()
    )


def test_visits_bracket_the_same_exits():
    window = {"study_length": 7.5, "lead_in": 10}
    exact = draw(Design(**window), seed=1).records
    visited = draw(Design(visit_interval=1, **window), seed=1).records
    ended = exact["fate"] != "alive"
    assert visited["fate"].equals(exact["fate"])
    assert visited["gone_by_age"].notna().equals(ended)
    assert exact["last_age"].between(visited["last_age"], visited["gone_by_age"])[ended].all()
    watched = (visited["last_age"] - visited["first_age"])[ended]
    assert watched.to_numpy() == approx(watched.round().to_numpy())


@pytest.mark.parametrize("width", [3.0, None])
def test_within_its_range_an_age_follows_survival(width):
    design = Design(study_length=2, lead_in=60, births=1000, unaged=0.5, age_range=width, **STEADY)
    simulation = draw(design, seed=1)
    records, true_age = simulation.records, simulation.fates["first_age"]
    unaged = records["min_first_age"].notna()
    assert unaged[true_age > 0].mean() == approx(0.5, abs=0.04)
    stay = simulation.fates["death_age"] - true_age
    ended = records["fate"] != "alive"
    assert (records["last_age"] - records["first_age"])[ended].tolist() == approx(list(stay[ended]))
    low, high, age = (
        np.exp(-0.25 * ages[unaged])
        for ages in (records["min_first_age"], records["max_first_age"], true_age)
    )
    assert stats.kstest((low - age) / (low - high), "uniform").pvalue > 0.001


def test_passers_by_are_added_and_soon_missing():
    usual = draw(Design(tracked=1, recovery=0), seed=1).records
    records = draw(Design(tracked=1, recovery=0, passers_by=250), seed=1).records
    pd.testing.assert_frame_equal(records[: len(usual)], usual)
    nomads = records[len(usual) :]
    assert len(nomads) == 250 and nomads["immigrant"].all() and set(nomads["fate"]) == {"missing"}
    assert (nomads["last_age"] - nomads["first_age"]).between(0, 0.2).all()


def test_surveys_give_the_cormack_jolly_seber_histories():
    design = Design(
        births=8000,
        study_length=3,
        lead_in=10,
        surveys=[0, 1, 3],
        detection={"female": 0.6, "male": (0.6, 0.6, 0.6)},
        recovery=0.3,
        unaged=0.5,
        age_range=2,
        **STEADY,
    )
    simulation = draw(design, seed=1)
    birds, born = simulation.records, simulation.fates["birth"]
    pd.testing.assert_frame_equal(read_captures(birds), birds)
    assert birds["birth"].isna().mean() == approx(0.5, abs=0.02)
    assert (birds["birth"].eq(born) | born.between(birds.earliest_birth, birds.latest_birth)).all()
    seen = sightings(birds)
    released = seen[:, 0] == 1
    expected = [1, 0.6 * np.exp(-0.25), 0.6 * np.exp(-0.75)]
    assert seen[released].mean(axis=0) == approx(expected, abs=0.025)
    assert birds["death"][released].notna().mean() == approx(0.3 * (1 - np.exp(-0.75)), abs=0.02)
    assert simulation.truth()["detection[female]"] == 0.6


def test_pulsed_births_are_seen_at_age_0():
    design = Design(study_length=4, surveys=range(5), birth_interval=1, **STEADY)
    birds = draw(design, seed=1).records
    assert len(birds) == design.births and set(birds["birth"]) == {0, 1, 2, 3}
    assert (sightings(birds).argmax(axis=1) == birds["birth"]).all()


def test_the_options_together_give_standard_records():
    design = Design(
        births=300,
        study_length=6,
        lead_in=30,
        covariates=HABITAT | {"mass": Normal(100, 10)},
        changing={"habitat": 2},
        visit_interval=0.5,
        unaged=1,
        age_range=3,
        passers_by=10,
        flag_if_left=0.7,
        flag_if_died=0.2,
    )
    records = draw(design, seed=1).records
    pd.testing.assert_frame_equal(read_records(records), records)


def test_the_truth_under_the_labels_of_a_pooled_model():
    pooled = SimpleNamespace(pool_sexes=True)
    simulation = draw(Design(births=5, mortality=Siler(c=0.25), covariates=HABITAT), seed=1)
    labels = set(simulation.truth(model=pooled))
    assert {"c[both]", "mortality:habitat=plain[both]", "leaving:habitat=plain[male]"} < labels
    with pytest.raises(ModelError, match="one a0 for both sexes"):
        draw(Design(births=5), seed=1).truth(model=pooled)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariates": {"mass": 3}}, "must be a deadorgone.Normal"),
        ({"covariates": {"sex": ["a", "b"]}}, "cannot be called 'sex'"),
        ({"covariates": HABITAT, "effects": {"mortality:habitat=plane": 1}}, "Did you mean"),
        ({"covariates": HABITAT, "effects": {"mortality:habitat=plain": np.nan}}, "finite"),
        ({"changing": {"habitat": 1}}, "not among the covariates"),
        ({"visit_interval": 0}, "visit_interval is 0"),
        ({"visit_interval": 1, "rounding": 0.1}, "cannot be combined"),
        ({"unaged": 0.5}, "needs a lead_in"),
        ({"detection": 0.5}, "needs the times of the surveys"),
        ({"surveys": [2001, 2002], "study_length": 2}, "at most its study_length"),
        ({"surveys": [0, 1], "study_length": 2, "detection": (1, 1, 1)}, "one for each survey"),
        ({"passers_by": 5, "dispersing_sex": "none"}, "no passers_by"),
    ],
)
def test_bad_designs_are_refused(options, message):
    with pytest.raises(ModelError, match=message):
        Design(**options)
