import dataclasses
import math

import pandas as pd
import pytest
from scipy import integrate, stats

import deadorgone as dg
from deadorgone.model.distributions import log_prior_density, parse_prior
from deadorgone.model.posterior import Posterior

RECORDS = dg.read_records(
    pd.DataFrame(
        {
            "id": list("abcdef"),
            "sex": ["female", "male", "male", "female", "male", "female"],
            "first_age": 0.0,
            "immigrant": False,
            "last_age": [10.0, 3.0, 0.1, 0.25, 2.0, 4.0],
            "fate": ["dead", "missing", "dead", "dead", "dispersed", "dispersed"],
        }
    )
)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_dispersal_age": None}, "min_dispersal_age is missing"),
        ({"min_dispersal_age": -1}, "0 or more, but got -1"),
        ({"start_age": math.nan}, "start_age must be"),
        ({"female_share": 51}, "below 1, but got 51"),
        ({"hazard": "cubic"}, "'cubic' is not known. Use one of 'siler'"),
        ({"recovery": "no"}, "True or False, but got 'no'"),
        ({"priors": "flat"}, "'flat' is not known"),
        ({"priors": {"recovry": "Beta(1, 1)"}}, "Did you mean 'recovery'"),
        ({"priors": {"c": "Normal(-5, 0.1)"}}, "has no weight"),
        ({"priors": {"c": "Cauchy(0, 1)"}}, "Cannot read the prior"),
        (
            {"priors": {"dispersal_rate": "Normal(1, 1)", "dispersal_delay": "Normal(1, 1)"}},
            "keep one",
        ),
    ],
)
def test_a_bad_option_is_named_with_its_remedy(options, message):
    with pytest.raises(dg.ModelError, match=message):
        dg.Model(**{"min_dispersal_age": 1.5} | options)


def test_a_model_is_frozen_and_hashable():
    model = dg.Model(1.5, priors={"c": dg.HalfNormal(1)})
    assert {model: 1}[dataclasses.replace(model)] == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.start_age = 1


def test_one_prior_of_one_sex_can_be_replaced():
    def priors(**options):
        return {p.label: p.prior for p in Posterior(RECORDS, dg.Model(1.5, **options)).parameters}

    mine = dg.LogNormal(-2, 0.3)
    assert priors(priors={"c[male]": mine}) == priors() | {"c[male]": mine}
    assert priors(prior_span=10)["c[female]"] == dg.HalfNormal(0.2)


@pytest.mark.parametrize(
    ("prior", "peer"),
    [
        (dg.Normal(0.2, 0.25), stats.norm(0.2, 0.25)),
        (dg.HalfNormal(0.4), stats.halfnorm(scale=0.4)),
        (dg.LogNormal(-1, 0.5), stats.lognorm(0.5, scale=math.exp(-1))),
        (dg.Beta(8, 2), stats.beta(8, 2)),
        (dg.Uniform(0.1, 0.9), stats.uniform(0.1, 0.8)),
    ],
)
def test_prior_densities_match_scipy(prior, peer):
    ours = [log_prior_density(prior.family, *prior.numbers, value) for value in (0.3, 0.7)]
    assert ours[1] - ours[0] == pytest.approx(peer.logpdf(0.7) - peer.logpdf(0.3))
    assert parse_prior(repr(prior)) == prior
    c = Posterior(RECORDS, dg.Model(1.5, priors={"c": prior})).parameters[2]
    below = integrate.quad(c.prior_density, c.limits[0], c.prior_quantile(0.3))[0]
    assert below == pytest.approx(0.3)


def test_what_is_left_out_or_recoded_is_said():
    posterior = Posterior(RECORDS, dg.Model(1.5, start_age=0.25))
    assert dict(
        zip(posterior.left_out["id"], posterior.left_out["left_out_because"], strict=True)
    ) == {
        "c": "ends before the start age",
        "d": "ends at the start age",
    }
    assert "Counted 1 record marked dispersed as alive" in posterior.notes[2]
    assert "d" in set(Posterior(RECORDS, dg.Model.published(1.5, start_age=0.25)).records["id"])


def test_a_departure_before_alpha_suggests_a_lower_alpha():
    with pytest.raises(dg.ModelError, match=r"id 'e' at 2\). Lower min_dispersal_age to below 2"):
        Posterior(RECORDS, dg.Model(2.5))
