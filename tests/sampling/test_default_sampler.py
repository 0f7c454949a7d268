import numpy as np
import pandas as pd
import pytest
from scipy import stats

import deadorgone as dg
from deadorgone import simulate
from deadorgone.model import rounding
from deadorgone.model.posterior import Posterior
from deadorgone.sampling import warm_up
from deadorgone.sampling.coordinates import to_coordinates, to_values
from deadorgone.sampling.start import random_start
from deadorgone.sampling.target import blocks_of, columns_of, heights, log_prior

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
MODEL = dg.Model(1.75)


@pytest.fixture(scope="module")
def records():
    return simulate.draw(simulate.Design(births=600, unsexed=0.3, recovery=0.3), seed=0).records


@pytest.fixture(scope="module")
def fit(records):
    return dg.fit(records, MODEL, seed=1, cores=1)


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        dg.Model.published(1.75, start_age=0.25),
        dg.Model(1.75, dispersing_sex="both", arrivals="selected", secondary="all"),
        dg.Model(1.75, hazard="gompertz", priors={"b1": dg.Uniform(0.01, 1)}),
        dg.Model(1.75, mortality_covariates=["mass"], leaving_covariates=["mass"], pool_sexes=True),
    ],
)
def test_the_target_is_likelihood_times_prior_times_jacobian(records, model):
    rng = np.random.default_rng(0)
    posterior = Posterior(records.assign(mass=rng.normal(100, 15, len(records))), model)
    blocks, gaps, table = blocks_of(posterior), [], None
    for _ in range(4):
        values = random_start(posterior, rng)
        z = to_coordinates(values, posterior)
        np.testing.assert_allclose(to_values(z, posterior), values, rtol=1e-10)
        nudges = 1e-6 * np.eye(len(z))
        slopes = (to_values(z + nudges, posterior) - to_values(z - nudges, posterior)) / 2e-6
        plain = posterior.log_likelihoods(values)[0] @ posterior.counts
        plain += np.linalg.slogdet(slopes)[1]
        plain += sum(
            np.log(p.prior_density(v)) for p, v in zip(posterior.parameters, values, strict=True)
        )
        # Moving one block and then the other must leave nothing of the last values behind.
        table = posterior.likelihood.table_at(values) if table is None else table
        first, second = (z[own] for own in columns_of(posterior))
        heights(first[None], blocks[0], table)
        ours = heights(second[None], blocks[1], table)[0] + log_prior(first, blocks[0], table)
        gaps.append(ours - plain)
    assert np.ptp(gaps) < 1e-5


def test_conjugate_posteriors_are_sampled_exactly():
    # With a flat prior, c is Gamma(deaths + 1, exposure) and recovery is Beta(found + 1, lost + 1).
    fates = ["dead"] * 2 + ["missing"] * 3 + ["alive"] * 3
    records = pd.DataFrame({"sex": "female", "last_age": np.arange(2.0, 10.0), "fate": fates})
    model = dg.Model(1.0, hazard="constant", priors={"c": dg.HalfNormal(1e4)})
    draws = dg.fit(records, model, seed=0, target_ess=10_000).draws()
    assert list(draws) == ["c[female]", "recovery[female]", "life_expectancy[female]"]
    assert stats.kstest(draws["c[female]"], stats.gamma(6, scale=1 / 44).cdf).statistic < 0.02
    assert stats.kstest(draws["recovery[female]"], stats.beta(3, 4).cdf).statistic < 0.02


def test_it_samples_until_converged(fit):
    summary = fit.summary()
    assert fit.converged
    assert summary["ess"].min() >= 1000
    assert summary["r_hat"].max() <= 1.01


def test_a_seed_gives_the_same_draws_on_any_number_of_cores(records, fit):
    pd.testing.assert_frame_equal(
        dg.fit(records, MODEL, seed=1, cores=3).draws(), fit.draws(), check_exact=True
    )
    assert not dg.fit(records, MODEL, seed=2).draws().equals(fit.draws())


def test_a_population_is_fitted_alike_alone_or_with_others(records):
    both, model = (
        records.assign(population=np.resize(["a", "b"], len(records))),
        dg.Model(hazard="gompertz", dispersing_sex="none"),
    )
    together = dg.fit(both, model, target_ess=100)
    alone = dg.fit(both[both["population"] == "b"], model, seed=together.seed, target_ess=100)
    pd.testing.assert_frame_equal(alone.draws(), together.draws("b"), check_exact=True)


def assert_same_posterior(ours, theirs):
    # Each mean has a Monte Carlo error of at most sd/√1000, so 0.2 sd is over four of the gap's.
    assert ((ours.mean() - theirs[ours.columns].mean()).abs() / ours.std()).max() < 0.2
    np.testing.assert_allclose(ours.std(), theirs[ours.columns].std(), rtol=0.2)


@pytest.mark.parametrize(("classes", "warm_ups"), [(100, 1), (0.5, 2)])
def test_a_warm_up_with_rounded_ages_leaves_the_posterior_as_it_is(
    records, fit, monkeypatch, classes, warm_ups
):
    # With two age classes the likeness is so poor that the warm-up must start again.
    adapted, adapt = [], warm_up._adapt
    monkeypatch.setattr(warm_up, "_adapt", lambda *a, **k: adapted.append(1) or adapt(*a, **k))
    monkeypatch.setattr(warm_up, "_LARGE", 0)
    monkeypatch.setattr(warm_up, "_WORTHWHILE", 1)
    monkeypatch.setattr(rounding, "_CLASSES_PER_SPAN", classes)
    rehearsed = dg.fit(records, MODEL, seed=1)
    assert len(adapted) == warm_ups
    assert not rehearsed.draws().equals(fit.draws())
    assert_same_posterior(fit.draws(), rehearsed.draws())


def test_ages_in_months_give_the_same_posterior(records, fit):
    months = records.assign(first_age=12 * records["first_age"], last_age=12 * records["last_age"])
    draws = dg.fit(months, dg.Model(21.0), seed=3).draws()
    for label in draws:
        name = label.partition("[")[0]
        if name in ("a0", "b0"):
            draws[label] += np.log(12)
        elif name in ("a1", "c", "b1", "dispersal_rate"):
            draws[label] *= 12
        elif name in ("dispersal_delay", "life_expectancy"):
            draws[label] /= 12
    assert_same_posterior(fit.draws(), draws)


def test_swapping_the_sexes_mirrors_the_posterior(records, fit):
    swap = {"female": "male", "male": "female"}
    mirrored = dg.fit(
        records.replace({"sex": swap}), dg.Model(1.75, dispersing_sex="female"), seed=3
    )
    draws = mirrored.draws()
    draws.columns = [f"{name}[{swap[sex]}]" for name, sex in (c[:-1].split("[") for c in draws)]
    assert_same_posterior(fit.draws(), draws)
    np.testing.assert_allclose(mirrored.fates()["p_female"], 1 - fit.fates()["p_female"], atol=0.02)
    np.testing.assert_allclose(
        mirrored.fates()["p_dispersed"], fit.fates()["p_dispersed"], atol=0.02
    )


def test_the_cap_gives_a_warning_with_numbers_and_a_remedy(records):
    with pytest.warns(dg.ConvergenceWarning, match=r"lowest ESS is \d+, for .*Raise max_steps"):
        short = dg.fit(records, MODEL, seed=1, max_steps=100)
    assert not short.converged
    assert "have not converged" in short.warnings[-1]
    assert "NOT CONVERGED" in repr(short)
