"""`plain` and the engine share no code, so each checks the other, through public names."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import deadorgone as dg
from deadorgone import plain

ALPHA, SPAN = 1.75, 10
OPTIONS = {"stayers": False, "recovery": False, "prior_span": SPAN}
TRUTH = np.array([-1.4, 0.65, 0.07, -3.8, 0.2, -1.2, 0.7, 0.16, -3.5, 0.23, 10, 3])
GUESS = np.array([-1, 1, 0.1, -4, 0.2] * 2 + [5, 2])


def study(births):
    """Return simulated records of every kind: late entries, unsexed adults, all four fates."""
    design = dg.simulate.Design(
        births=births,
        recovery=0.2,
        tracked=0.3,
        unsexed=0.2,
        unsexed_before=6.0,
        study_length=12.0,
        lead_in=8.0,
    )
    return dg.simulate.draw(design, seed=1).records


def scattered(count):
    return TRUTH * np.random.default_rng(1).uniform(0.5, 1.5, (count, 12))


@pytest.mark.parametrize("female_share", [0.5, 0.3])
def test_each_records_likelihood(female_share):
    table = study(400)
    natives = table.query("sex == 'male' and not immigrant")
    assert table["fate"].nunique() == 4 and (natives["first_age"] > ALPHA).any()
    assert len(table.query("sex == 'unknown' and fate == 'missing' and last_age > 3"))
    model = dg.Model(ALPHA, female_share=female_share, **OPTIONS)
    records = plain.as_records(table, female_share)
    for p in scattered(4):
        theirs = dg.log_likelihood(table, model, dict(zip(plain.NAMES, p, strict=True)))
        for function in (plain.log_likelihoods, plain.fast_log_likelihoods):
            ours = function(p, records, ALPHA)
            assert ours == approx(theirs["log_likelihood"].to_numpy(), abs=1e-8, rel=0)
            assert ours.sum() == approx(theirs["log_likelihood"].sum(), abs=1e-8, rel=0)


def test_life_expectancy():
    for p in scattered(4):
        for age in (0, 3):
            theirs = dg.Siler(*p[:5]).life_expectancy(age)
            assert plain.life_expectancy(age, *p[:5]) == approx(theirs, rel=1e-3)


def test_the_states_of_the_gibbs_sections_sum_to_the_likelihood():
    records = plain.as_records(study(400))
    _, last, fate, phi, immigrant = records.T
    known = fate == plain.DISPERSED
    is_open = (fate == plain.MISSING) & (last > ALPHA) & (immigrant == 0)
    female, male, gamma = plain.unpack(TRUTH)

    def as_male(left):
        dying = plain.dying_terms(male, records, left)
        return np.exp(dying + plain.leaving_terms(gamma, records, left, ALPHA))

    total = phi * ~known * np.exp(plain.dying_terms(female, records, known))
    total += (1 - phi) * (as_male(known) + is_open * as_male(known | is_open))
    assert np.log(total) == approx(plain.log_likelihoods(TRUTH, records, ALPHA))


@pytest.fixture(scope="module")
def fitted():
    table = study(100)
    fit = dg.fit(table, dg.Model(ALPHA, **OPTIONS), seed=1, checks=False, progress=False)
    return plain.as_records(table), fit.draws()


def gaps(ours, theirs):
    return (ours.mean() - theirs[ours.columns].mean()).abs() / theirs[ours.columns].std()


def test_the_summed_out_sampler(fitted):
    records, theirs = fitted
    log_height, rng = plain.posterior(records, ALPHA, SPAN), np.random.default_rng(1)
    chains = plain.sample(log_height, plain.explore(log_height, GUESS, 100, rng), 10_000, rng)
    ours = pd.DataFrame(np.vstack(chains), columns=plain.NAMES)
    assert gaps(ours, theirs).max() < 0.2
    assert stats.gmean(ours.std() / theirs[plain.NAMES].std()) == approx(1, abs=0.1)


def test_the_gibbs_sampler(fitted):
    """A chain this short cannot cross the ridges, so compare what does not lie along them."""
    records, theirs = fitted
    chain = plain.gibbs(GUESS, records, ALPHA, SPAN, 200, 2000, np.random.default_rng(1))[::2]
    ours = {
        "life_expectancy[female]": [plain.life_expectancy(0, *p[:5]) for p in chain],
        "life_expectancy[male]": [plain.life_expectancy(0, *p[5:10]) for p in chain],
        "dispersal_delay[male]": chain[:, 10] / chain[:, 11],
    }
    assert gaps(pd.DataFrame(ours), theirs).max() < 0.2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_impossible_record_stops_the_fit():
    log_height = plain.posterior(np.array([[0.0, 4, plain.DISPERSED, 1, 0]]), ALPHA, SPAN)
    with pytest.raises(ValueError, match="dispersed"):
        plain.explore(log_height, GUESS, 4, np.random.default_rng(1))
