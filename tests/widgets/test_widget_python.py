"""The widgets' Python side, which needs no browser."""

import math
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import deadorgone as dg
from deadorgone.errors import InputError
from deadorgone.simulate import Design, draw
from deadorgone.widgets import DeadOrGoneWidget, PriorsWidget, SilerWidget
from deadorgone.widgets.pooled_draws import Sample, pooled
from deadorgone.widgets.prior_fits import PriorFits
from deadorgone.widgets.prior_settings import SILER, presets, priors_of
from deadorgone.widgets.prior_subject import subject_of


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (SilerWidget, {"c": -0.1}, "c must be at least 0, not -0.1"),
        (SilerWidget, {"a0": math.nan}, "a0 must be a finite number"),
        (SilerWidget, {"b1": "0.2"}, "b1 must be a finite number"),
        (DeadOrGoneWidget, {"stay": 1.5}, "stay must be at most 1"),
        (DeadOrGoneWidget, {"dispersal_rate": 0}, "dispersal_rate must be above 0"),
        (PriorsWidget, {"sex": "m"}, "sex must be 'female' or 'male'"),
        (PriorsWidget, {"records": pd.DataFrame()}, "Give a model"),
        (PriorsWidget, {"model": dg.Model(1.5, hazard="gompertz")}, "hazard='siler'"),
    ],
)
def test_bad_arguments(kind, given, message):
    with pytest.raises(InputError, match=message):
        kind(**given)


def test_two_populations_are_refused():
    records = draw({"east": Design(births=20), "west": Design(births=20)}, seed=1).records
    with pytest.raises(InputError, match="2 populations"):
        PriorsWidget(records, dg.Model(1.75))


@pytest.mark.parametrize("group", ["male", "leaving"])
@pytest.mark.parametrize("label", ["Weak", "Published"])
def test_presets_are_the_modules_priors(group, label):
    priors = dg.Priors(label.lower()).for_sex("male", 12)
    for name, prior in priors_of(presets(12, group)[label]).items():
        expected = priors[name]
        if isinstance(expected, dg.HalfNormal):
            expected = dg.Normal(0, expected.sd)
        if expected == dg.Uniform(0, 1):
            expected = dg.Beta(1, 1)
        assert (type(prior), astuple(prior)) == (type(expected), approx(astuple(expected)))


def test_a_log_normal_has_the_sliders_mean_and_sd():
    prior = priors_of(presets(12)["Weak"] | {"a1_mean": 0.8, "a1_sd": 0.3})["a1"]
    log_mean, log_sd = astuple(prior)
    assert stats.lognorm(log_sd, scale=math.exp(log_mean)).stats() == approx((0.8, 0.09))


def test_pooled_draws_reweight_to_a_known_posterior():
    """With a standard normal likelihood for a0, a Normal(m, 1) prior gives a mean of m/2."""
    rng, columns = np.random.default_rng(1), pd.MultiIndex.from_product([["male"], SILER])

    def exact_sample(mean, count):
        draws = pd.DataFrame(np.ones((count, 5)), columns=columns)
        draws["male", "a0"] = rng.normal(mean / 2, math.sqrt(0.5), count)
        return Sample(draws, {"male": presets(12)["Weak"] | {"a0_mean": mean, "a0_sd": 1}})

    found = pooled([exact_sample(0, 1000), exact_sample(4, 3000)])
    pool = pd.DataFrame(found["male"]).assign(log_old_prior=found["log_old_prior"])
    for mean in (0, 2, 4):
        weights = stats.norm.pdf(pool.a0, mean) / np.exp(pool.log_old_prior)
        assert np.average(pool.a0, weights=weights) == approx(mean / 2, abs=0.06)


def test_priors_go_straight_into_a_model(priors_widget):
    priors_widget.c_mean, priors_widget.c_sd = 0.2, 0.05
    priors = dg.Model(1.5, priors=priors_widget.priors).prior_set
    assert priors.for_sex("male", 10)["c"] == dg.Normal(0.2, 0.05)
    assert priors.for_sex("female", 10) == dg.Priors().for_sex("female", 10)


def test_the_other_groups_reach_the_priors(priors_widget):
    buttons = priors_widget._presets
    priors_widget._others = {group: buttons[group]["Published"] for group in ("female", "leaving")}
    female, male = (priors_widget.priors.for_sex(sex, 10) for sex in ("female", "male"))
    assert female["a0"] == dg.Normal(-3, 0.5) != male["a0"]
    assert male["dispersal_rate"] == dg.Normal(2, 1) and "dispersal_delay" not in male


def test_a_group_starts_at_the_models_priors_or_is_left_out():
    records = draw(Design(births=60), seed=2).records
    model = dg.Model(1.75, priors={"stay": dg.Beta(1, 9), "c[female]": dg.Uniform(0, 1)})
    start = PriorFits(subject_of(records, model, "male"), seed=1).start
    assert list(start) == ["male", "leaving"]
    assert (start["leaving"]["stay_a"], start["leaving"]["stay_b"]) == (1, 9)


def test_only_a_fitted_size_can_be_shown(priors_widget):
    with pytest.raises(InputError, match="animals must be 150 or"):
        priors_widget.animals = 151
    with pytest.raises(InputError, match="showing must be 'male' or 'female' or 'leaving'"):
        priors_widget.showing = "cubs"


def test_a_refit_that_fails_or_falls_short_is_reported(priors_widget, monkeypatch):
    def refuse(*args, **options):
        raise dg.ModelError("No start was found.")

    real_fit = dg.fit
    cut_short = {"target_ess": 100_000, "max_steps": 1000}
    for fit, message in [
        (refuse, "The refit failed. No start was found."),
        (lambda *args, **options: real_fit(*args, **options | cut_short), "did not converge"),
    ]:
        monkeypatch.setattr(dg, "fit", fit)
        priors_widget._refitting = True  # as the button does
        assert message in priors_widget._studies[0]["problems"][0]
        assert not priors_widget._refitting


def test_own_records_keep_the_models_other_priors():
    records = draw(Design(births=80, immigration=0), seed=2).records
    model = dg.Model(1.75, priors={"stay": dg.Beta(1, 9)})
    widget = PriorsWidget(records, model, sex="female")
    widget.c_mean, widget.c_sd = 0.3, 0.005
    fit = widget.refit()
    assert widget.animals == 80
    assert dict(fit.model.prior_set.changes)["stay"] == dg.Beta(1, 9)
    assert fit.draws()["c[female]"].mean() == approx(0.3, abs=0.015)
