"""Chapter 9's worked numbers, from `plain` and by another route."""

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from pytest import approx
from scipy import signal, stats

import deadorgone as dg
from deadorgone import plain

ALPHA = 1.75
TRUTH = np.array([-1.4, 0.65, 0.07, -3.8, 0.2, -1.2, 0.7, 0.16, -3.5, 0.23, 10, 3])
TABLE = pd.DataFrame(
    {
        "id": ["Echo", "Flint", "Hobo", "Imp"],
        "sex": ["male", "male", "male", "unknown"],
        "first_age": [0, 3, 4, 0],
        "last_age": [4, 5, 8, 1],
        "immigrant": [False, False, True, False],
        "fate": ["missing", "alive", "missing", "missing"],
    }
)
LIONS, LEFT = plain.as_records(TABLE), np.array([True, False, False, False])
MANY = 20_000


def engine(table, p=TRUTH):
    model = dg.Model(ALPHA, stayers=False, recovery=False)
    return dg.log_likelihood(table, model, dict(zip(plain.NAMES, p, strict=True)))


def test_metropolis_finds_the_grids_mean():
    def log_h(mu):
        return 2 * np.log(mu) - 10 * mu - 0.5 * (mu / 0.2) ** 2 if mu > 0 else -np.inf

    rng, chain = np.random.default_rng(1), [(0.2, log_h(0.2))]
    for move in rng.normal(0, 0.2, MANY):
        chain.append(plain.metropolis(log_h, *chain[-1], move, rng))
    assert np.mean(chain, axis=0)[0] == approx(0.189, abs=0.005)


def test_section_a():
    higher = TRUTH + 0.1 * (np.arange(12) == 7)
    gain = plain.dying_terms(higher[5:10], LIONS, LEFT) - plain.dying_terms(
        TRUTH[5:10], LIONS, LEFT
    )
    guessed = TABLE.assign(sex="male", fate=["dispersed", "alive", "dead", "dead"])
    theirs = engine(guessed, higher)["log_likelihood"] - engine(guessed)["log_likelihood"]
    assert gain == approx(theirs.to_numpy())
    assert round(gain.sum(), 3) == -0.597
    prior = plain.dying_prior(higher[5:10], 10) - plain.dying_prior(TRUTH[5:10], 10)
    assert prior == approx(np.diff(stats.halfnorm.logpdf([0.16, 0.26], scale=0.2))[0])
    assert round(np.exp(gain.sum() + prior), 3) == 0.326


def test_section_b():
    age = stats.gamma(10, loc=ALPHA, scale=1 / 3)
    factors = np.exp(plain.leaving_terms((10, 3), LIONS, LEFT, ALPHA))
    assert factors == approx([age.pdf(4), age.sf(5) / age.sf(3), 1, 1])
    assert factors.round(3).tolist() == [0.282, 0.492, 1, 1]


def test_section_c():
    many, is_male = np.tile(LIONS, (MANY, 1)), np.full(4 * MANY, True)
    left = plain.section_c(TRUTH, many, is_male, ALPHA, np.random.default_rng(1))
    theirs = engine(TABLE)["p_dispersed"].to_numpy()
    assert left.reshape(-1, 4).mean(axis=0) == approx(theirs, abs=0.012)
    assert round(theirs[0], 3) == 0.565


def test_section_d():
    many, left = np.tile(LIONS, (MANY, 1)), np.tile(LEFT, MANY)
    is_male = plain.section_d(TRUTH, many, left, ALPHA, np.random.default_rng(1))
    theirs = 1 - engine(TABLE)["p_female"].to_numpy()
    assert is_male.reshape(-1, 4).mean(axis=0) == approx(theirs, abs=0.012)
    assert round(theirs[3], 3) == 0.573


def test_sections_c_and_d_together_on_an_unsexed_adult():
    adult, rng = TABLE[:1].assign(sex="unknown"), np.random.default_rng(1)
    many, is_male = np.tile(plain.as_records(adult), (MANY, 1)), np.full(MANY, True)
    for _ in range(12):
        left = plain.section_c(TRUTH, many, is_male, ALPHA, rng)
        is_male = plain.section_d(TRUTH, many, left, ALPHA, rng)
    theirs = engine(adult).iloc[0]
    assert not (left & ~is_male).any()
    assert left.mean() == approx(theirs["p_dispersed"], abs=0.012)
    assert 1 - is_male.mean() == approx(theirs["p_female"], abs=0.012)


def test_r_hat():
    chains = np.array([[1.0, 2, 3, 2], [3, 4, 5, 4]])
    theirs = array_stats.rhat(chains, chain_axis=0, draw_axis=1, method="identity")
    assert plain.r_hat(chains) == approx(float(theirs))
    assert round(plain.r_hat(chains), 2) == 1.94


def test_ess():
    noise = np.random.default_rng(1).normal(size=(4, 50_000))
    chains = signal.lfilter([1], [1, -0.9], noise, axis=1)
    assert chains.size / plain.effective_size(chains) == approx(19, rel=0.1)
