"""Exit windows, uncertain ages and capture histories: limits, hand sums, and who is fitted."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate

import deadorgone as dg
from deadorgone.model import unknowns
from deadorgone.model.fineness import refine
from deadorgone.model.posterior import Posterior
from deadorgone.model.reporting import DIED, LEFT, PRESENT
from deadorgone.studies.simulated.checks import add_passers_by

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
SILER = {"a0": -1.2, "a1": 0.7, "c": 0.16, "b0": -3.5, "b1": 0.23}
GIVEN = SILER | {"dispersal_shape": 4, "dispersal_rate": 2, "stay": 0.3, "recovery": 0.2}
MODEL = dg.Model(1.5)
EXACT = pd.DataFrame(
    {
        "sex": ["female", "male", "male", "unknown"],
        "first_age": [1.0, 0.5, 2.0, 0.2],
        "last_age": [4.0, 3.0, 5.0, 2.5],
        "fate": ["dead", "missing", "alive", "missing"],
    }
)


def test_windows_that_shrink_to_nothing_give_the_exact_likelihood():
    exact, tiny = dg.log_likelihood(EXACT, MODEL, GIVEN), 1e-7
    ended = EXACT["fate"] != "alive"
    narrow = EXACT.assign(
        gone_by_age=(EXACT["last_age"] + tiny).where(ended),
        min_first_age=EXACT["first_age"] - tiny,
        max_first_age=EXACT["first_age"] + tiny,
    )
    found = dg.log_likelihood(narrow, MODEL, GIVEN)
    densities = found["log_likelihood"] - ended * np.log(tiny)
    assert list(densities) == approx(list(exact["log_likelihood"]), abs=1e-6)
    assert list(found["p_dispersed"]) == approx(list(exact["p_dispersed"]), abs=1e-6)


@pytest.mark.parametrize("highest", [6.0, np.inf])
def test_an_estimated_age_matches_quadrature(highest):
    record = EXACT[:1].assign(min_first_age=0.5, max_first_age=highest)
    posterior = Posterior(dg.read_records(record), MODEL, nodes=8)
    mean, lower, upper = (
        1
        + unknowns.age_shifts(posterior.likelihood, posterior.values_from(GIVEN)[None], 0.9).ravel()
    )

    def mass(end, power=0):
        density = dg.Siler(**SILER).density
        return integrate.quad(lambda a: a**power * density(a + 3), 0.5, min(end, 40))[0]

    assert mean == approx(mass(highest, 1) / mass(highest), abs=1e-6)
    assert [mass(lower) / mass(highest), mass(upper) / mass(highest)] == approx(
        [0.05, 0.95], abs=1e-3
    )


def test_a_rule_too_coarse_for_a_sharp_curve_is_refined():
    records = dg.read_records(pd.concat([EXACT] * 200, ignore_index=True), visit_interval=2)
    posterior = Posterior(records, MODEL)
    sharp = [{"dispersal_shape": 200, "dispersal_rate": rate} for rate in (80, 90, 100)]
    values = np.array([posterior.values_from(GIVEN | own) for own in sharp])
    assert refine(posterior, values)
    finest = Posterior(records, MODEL, nodes=12)
    totals = [own.log_likelihoods(values) @ own.counts for own in (posterior, finest)]
    assert np.std(totals[0] - totals[1]) < 0.05


def histories(**columns):
    seen = {2001: [1, 1, 0, 0], 2002: [0, 1, 1, 0], 2003: [0, 0, 0, 0], 2004: [0, 0, 1, 0]}
    table = pd.DataFrame({"id": list("abcd"), "sex": "male", "birth": [1999, None, 2001, 2002]})
    return dg.read_captures(table.assign(death=None, **columns).join(pd.DataFrame(seen)))


def test_detection_by_survey_and_marking_at_birth_match_a_hand_sum():
    model = dg.Model(
        dispersing_sex="none", hazard="constant", detection_by_survey=True, marked_at_birth=True
    )
    p = {"detection:2001": 0.5, "detection:2002": 0.6, "detection:2003": 0.7, "detection:2004": 0.8}
    found = dg.log_likelihood(histories(), model, {"c": -np.log(0.9), **p})
    never_after_2002 = 0.1 + 0.9 * 0.3 * (0.1 + 0.9 * 0.2)
    expected = [
        0.9**2 * 0.5 * (0.1 + 0.9 * 0.4 * never_after_2002),
        0.9 * 0.6 * never_after_2002,
        0.9**3 * 0.6 * 0.3 * 0.8,
        never_after_2002,
    ]
    assert list(np.exp(found["log_likelihood"])) == approx(expected)
    assert found["p_present"].iloc[3] == approx(0.9 * 0.3 * 0.9 * 0.2 / never_after_2002)


def test_drawn_ends_come_as_often_as_their_chances():
    posterior, rng = Posterior(histories(), MODEL), np.random.default_rng(0)
    values = posterior.values_from(GIVEN | {"detection": 0.3})
    ends = np.array([posterior.draw_unknowns(values, rng).ending for _ in range(1000)])
    assert list(posterior.left_out["id"]) == ["d"]
    for end in (PRESENT, DIED, LEFT):
        chances = unknowns.state_chances(posterior.likelihood, values[None], end)
        assert (ends == end).mean(axis=0) == approx(chances, abs=0.063)  # 4 standard errors


@pytest.mark.parametrize(
    ("record", "options", "reason"),
    [
        ({"first_age": 3, "last_age": 3, "fate": "dead"}, {}, "dead at its first age"),
        ({"first_age": 3, "last_age": 3, "fate": "dead"}, {"deaths_at_start": True}, None),
        ({"first_age": 3, "last_age": 3, "fate": "dead", "gone_by_age": 4}, {}, None),
        ({"last_age": 0}, {}, "ends at the start age"),
        ({"last_age": 0, "gone_by_age": 0.2}, {}, None),
        ({"last_age": 0, "gone_by_age": 0.2}, {"start_age": 0.1}, "ends before the start age"),
        (
            {"first_age": 3, "last_age": 3.2, "immigrant": True},
            {"settling_time": 0.5},
            "ends within the settling time",
        ),
        ({"first_age": 3, "last_age": 3.2}, {"settling_time": 0.5}, None),
        (
            {"first_age": 1, "last_age": 1.2, "min_first_age": 0, "max_first_age": 2},
            {"start_age": 0.3},
            "may end before the start age",
        ),
    ],
)
def test_who_is_left_out(record, options, reason):
    usual = {"sex": "male", "first_age": 0, "last_age": 5, "fate": "missing", "immigrant": False}
    posterior = Posterior(
        dg.read_records(pd.DataFrame([usual, usual | record])), dg.Model(1.5, **options)
    )
    assert list(posterior.left_out["left_out_because"]) == [reason] * bool(reason)
    assert len(posterior.notes) == bool(reason)
    assert len(posterior.cautions) == (options.get("start_age") == 0.1)


def test_a_float32_age_at_the_start_is_left_out_and_the_index_is_kept():
    records = EXACT.assign(first_age=0.0, last_age=np.float32([4, 0.1, 5, 2])).set_axis(
        [30, 10, 20, 20]
    )
    found = dg.log_likelihood(records, dg.Model(1.5, start_age=0.1), GIVEN)
    assert list(found.index) == [30, 20, 20]
    assert list(found["last_age"]) == [4, 5, 2]


def test_the_papers_parts_refuse_field_records():
    windows = dg.read_records(EXACT, visit_interval=1)
    with pytest.raises(dg.ModelError, match=r"state_prior.*exit windows"):
        dg.fit(windows, dg.Model.published(1.5))
    with pytest.raises(dg.ModelError, match=r"sampler='gibbs'.*exit windows"):
        dg.fit(windows, MODEL, sampler="gibbs")


@pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
def test_a_settling_time_undoes_passers_by():
    study = dg.simulate.draw(dg.simulate.Design(births=1000), seed=1)
    records = add_passers_by(study.records, np.random.default_rng(1))
    truth, label = study.truth()["life_expectancy[male]"], "life_expectancy[male]"
    options = {"seed": 1, "target_ess": 400, "checks": False}
    misled = dg.fit(records, dg.Model(1.75), **options).draws()[label]
    settled = dg.fit(records, dg.Model(1.75, settling_time=0.5), **options).draws()[label]
    assert misled.quantile(0.975) < settled.quantile(0.025) < truth < settled.quantile(0.975)


@pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
def test_the_papers_parts_still_take_a_basta_census_as_first_released():
    census = pd.DataFrame(
        {"ID": [1, 2], "Sex": ["f", "m"], "Birth.Date": "2000-06-01", "Entry.Date": "2002-01-01"}
        | {"Min.Birth.Date": "2000-01-01", "Max.Birth.Date": "2000-12-31"}
        | {"Depart.Date": "2005-01-01", "Depart.Type": ["D", "C"]}
    )
    model, exact = dg.Model.published(1.5), dg.read_records(census, exact_births=True)
    expected = dg.log_likelihood(exact, model, GIVEN)["log_likelihood"]
    for given in (census, dg.read_records(census)):
        with pytest.warns(dg.DataWarning, match="bounds on birth dates are not used.*state_prior"):
            assert dg.log_likelihood(given, model, GIVEN)["log_likelihood"].equals(expected)
