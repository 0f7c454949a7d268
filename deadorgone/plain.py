"""The model as Chapters 5 to 10 write it, line for line, for reading.

It is the model of Barthold et al. (2016) for one population followed from birth, with weak priors,
no state prior and no arrival ages: ``deadorgone.Model(alpha, stayers=False, recovery=False)``.
It shares no code with `deadorgone.fit`, so each checks the other. It hardly checks its input, and
never warns of a short chain: fit real records with `deadorgone.fit`.

`p` is an array of the twelve parameters in `NAMES`. `alpha` is the youngest age at leaving, and
`span` is roughly a long life, in the same unit. A fit, from a rough guess `p`::

    log_height = posterior(as_records(table), alpha, span)
    chains = sample(log_height, explore(log_height, p, 100, rng), 4000, rng)

Explore from several guesses and keep the highest, since there may be more than one peak.
"""

# mypy: allow-untyped-defs, disable-error-code="assignment"

import ctypes
import math

import numba
import numpy as np
from numba.extending import get_cython_function_address, overload, register_jitable
from scipy import integrate, special

# Chapter 5: hazard and survival


def hazard(x, a0, a1, c, b0, b1):
    """μ(x), the Siler hazard."""
    return np.exp(a0 - a1 * x) + c + np.exp(b0 + b1 * x)


def cumulative_hazard(x, a0, a1, c, b0, b1):
    """H(x), the area under the hazard."""
    juvenile = np.exp(a0) * (1 - np.exp(-a1 * x)) / a1
    senescent = np.exp(b0) * (np.exp(b1 * x) - 1) / b1
    return juvenile + c * x + senescent


def survival(x, a0, a1, c, b0, b1):
    """S(x), the chance of living to x."""
    return np.exp(-cumulative_hazard(x, a0, a1, c, b0, b1))


def life_expectancy(x, *theta):
    """e(x), the mean time left at x, where theta is a0, a1, c, b0, b1."""
    ahead = 1.0
    while survival(x + ahead, *theta) > 1e-9 * survival(x, *theta):
        ahead *= 2
    ages = np.linspace(x, x + ahead, 2001)
    return integrate.trapezoid(survival(ages, *theta), ages) / survival(x, *theta)


# Chapter 6: leaving home


def leaving_density(y, alpha, shape, rate):
    """g, the density of leaving at age y."""
    u = np.maximum(y - alpha, 1e-300)  # 0 has no logarithm
    log_g = shape * np.log(rate) + (shape - 1) * np.log(u) - rate * u - math.lgamma(shape)
    return (y > alpha) * np.exp(log_g)


def still_home(y, alpha, shape, rate):
    """Q = 1 - G, the chance of not having left by age y."""
    return special.gammaincc(shape, rate * np.maximum(y - alpha, 0.0))


def chance_left(mu, Q, g):
    """The chance that a missing male left."""
    return g / (mu * Q + g)


# Chapter 7: the likelihood

ALIVE, DEAD, DISPERSED, MISSING = 0, 1, 2, 3


def ending(fate, mu, Q, g):
    """The factor for the way in which a record ends."""
    if fate == ALIVE:
        return Q
    if fate == DEAD:
        return mu * Q
    if fate == DISPERSED:
        return g
    return mu * Q + g


def lived(first, last, theta):
    """S(last) / S(first), the chance of living from the first age to the last."""
    return np.exp(cumulative_hazard(first, *theta) - cumulative_hazard(last, *theta))


def cannot_leave(first, last, fate, theta):
    """L for a female or an immigrant."""
    return lived(first, last, theta) * ending(fate, hazard(last, *theta), 1.0, 0.0)


def can_leave(first, last, fate, theta, alpha, gamma):
    """L for a native male, where gamma is shape, rate."""
    mu = hazard(last, *theta)
    Q, g = still_home(last, alpha, *gamma), leaving_density(last, alpha, *gamma)
    return lived(first, last, theta) * ending(fate, mu, Q, g) / still_home(first, alpha, *gamma)


def likelihood(record, female, male, alpha, gamma):
    """L for any record, where phi is its chance of being female: 1, 0 or between."""
    first, last, fate, phi, immigrant = record
    L = 0.0
    if phi > 0:
        L += phi * cannot_leave(first, last, fate, female)
    if phi < 1 and immigrant:
        L += (1 - phi) * cannot_leave(first, last, fate, male)
    if phi < 1 and not immigrant:
        L += (1 - phi) * can_leave(first, last, fate, male, alpha, gamma)
    return L


def as_records(table, female_share=0.5):
    """An array with a row for each animal: first, last, fate, phi, immigrant."""
    fates = {"alive": ALIVE, "dead": DEAD, "dispersed": DISPERSED, "missing": MISSING}
    sexes = {"female": 1.0, "male": 0.0, "unknown": female_share}
    fate = [fates[name] for name in table["fate"]]
    phi = [sexes[name] for name in table["sex"]]
    return np.column_stack([table["first_age"], table["last_age"], fate, phi, table["immigrant"]])


NAMES = [f"{name}[{sex}]" for sex in ("female", "male") for name in ("a0", "a1", "c", "b0", "b1")]
NAMES += ["dispersal_shape[male]", "dispersal_rate[male]"]


def unpack(p):
    """The females' theta, the males' theta, and gamma."""
    return (p[0], p[1], p[2], p[3], p[4]), (p[5], p[6], p[7], p[8], p[9]), (p[10], p[11])


def log_likelihoods(p, records, alpha):
    """ln L for each record."""
    female, male, gamma = unpack(p)
    return np.log(np.array([likelihood(row, female, male, alpha, gamma) for row in records]))


# Chapter 8: priors


def log_normal(value, mean, sd):
    """The log of a normal density, less a constant."""
    return -0.5 * ((value - mean) / sd) ** 2


def log_lognormal(value, median, sd):
    """The log of a log-normal density, less a constant."""
    return log_normal(math.log(value), math.log(median), sd) - math.log(value)


def dying_prior(theta, span):
    """The log of the weak prior for one sex's mortality."""
    a0, a1, c, b0, b1 = theta
    if min(a1, c, b1) <= 0:
        return -np.inf
    return (
        log_normal(a0, 1 - math.log(span), 1.5)
        + log_lognormal(a1, 10 / span, 0.75)
        + log_normal(c, 0, 2 / span)
        + log_normal(b0, -1.5 - math.log(span), 1.5)
        + log_lognormal(b1, 3 / span, 0.5)
    )


def leaving_prior(gamma, span):
    """The log of the weak prior for leaving."""
    shape, rate = gamma
    if min(shape, rate) <= 0:
        return -np.inf
    return log_lognormal(shape, 5, 0.6) + log_lognormal(rate, 5 * shape / span, 0.6)


def log_prior(p, span):
    """The log of the weak prior for all twelve parameters."""
    female, male, gamma = unpack(p)
    return dying_prior(female, span) + dying_prior(male, span) + leaving_prior(gamma, span)


# Chapter 9: conditional posteriors


def metropolis(log_height, here, height, move, rng):
    """Accept or reject one move. Return the position and the log of its height."""
    proposed = log_height(here + move)
    if np.log(rng.random()) < proposed - height:
        return here + move, proposed
    return here, height


def one_at_a_time(log_height, values, sizes, rng):
    """Offer each of the values one move."""
    height = log_height(values)
    for move in np.diag(rng.normal(0, sizes)):
        values, height = metropolis(log_height, values, height, move, rng)
    return values


def tuned(sizes, moved):
    """Step sizes nudged towards accepting 44% of moves."""
    return sizes * np.exp(0.2 * (moved - 0.44))


def dying_terms(theta, records, left):
    """The logs of the factors that hold theta, given who left."""
    first, last, fate, _, _ = records.T
    died = (fate != ALIVE) & ~left
    risk = cumulative_hazard(last, *theta) - cumulative_hazard(first, *theta)
    return died * np.log(hazard(last, *theta)) - risk


def leaving_terms(gamma, records, left, alpha):
    """The logs of a male's factors that hold gamma, given who left."""
    first, last, _, _, immigrant = records.T
    Q, g = still_home(last, alpha, *gamma), leaving_density(last, alpha, *gamma)
    factor = np.where(left, g, Q) / still_home(first, alpha, *gamma)
    return np.log(np.where(immigrant, 1.0, factor))


def section_a(theta, records, left, span, sizes, rng):
    """Move the mortality parameters of one sex, given that sex's records."""

    def log_height(theta):
        if (prior := dying_prior(theta, span)) == -np.inf:
            return prior
        return prior + dying_terms(theta, records, left).sum()

    return one_at_a_time(log_height, theta, sizes, rng)


def section_b(gamma, records, left, alpha, span, sizes, rng):
    """Move the leaving parameters, given the males' records."""

    def log_height(gamma):
        if (prior := leaving_prior(gamma, span)) == -np.inf:
            return prior
        return prior + leaving_terms(gamma, records, left, alpha).sum()

    return one_at_a_time(log_height, gamma, sizes, rng)


def section_c(p, records, is_male, alpha, rng):
    """Draw who left."""
    _, male, gamma = unpack(p)
    _, last, fate, _, immigrant = records.T
    Q, g = still_home(last, alpha, *gamma), leaving_density(last, alpha, *gamma)
    went = rng.random(len(records)) < chance_left(hazard(last, *male), Q, g)
    is_open = (fate == MISSING) & is_male & (immigrant == 0)
    return (is_open & went) | (fate == DISPERSED)


def section_d(p, records, left, alpha, rng):
    """Draw who is male."""
    female, male, gamma = unpack(p)
    phi = records[:, 3]
    as_female = phi * np.exp(dying_terms(female, records, left)) * ~left
    log_male = dying_terms(male, records, left) + leaving_terms(gamma, records, left, alpha)
    as_male = (1 - phi) * np.exp(log_male)
    return rng.random(len(records)) < as_male / (as_female + as_male)


def gibbs_step(p, records, is_male, alpha, span, sizes, rng):
    """Take each section once. Return the new parameters and sexes."""
    left = section_c(p, records, is_male, alpha, rng)
    is_male = section_d(p, records, left, alpha, rng)
    females, males = (records[~is_male], left[~is_male]), (records[is_male], left[is_male])
    female = section_a(p[:5], *females, span, sizes[:5], rng)
    male = section_a(p[5:10], *males, span, sizes[5:10], rng)
    gamma = section_b(p[10:], *males, alpha, span, sizes[10:], rng)
    return np.concatenate([female, male, gamma]), is_male


def gibbs(p, records, alpha, span, burn_in, steps, rng):
    """One chain of the paper's sampler from the start p, with a row for each step kept."""
    sizes, is_male, chain = 0.1 * np.abs(p) + 0.01, records[:, 3] < 1, [p]
    for step in range(burn_in + steps):
        p, is_male = gibbs_step(p, records, is_male, alpha, span, sizes, rng)
        if step < burn_in:
            sizes = tuned(sizes, p != chain[-1])
        chain.append(p)
    return np.array(chain[-steps:])


def r_hat(chains):
    """How far the chains of one quantity, a row each, disagree. 1 is perfect."""
    N = chains.shape[1]
    W, B = chains.var(axis=1, ddof=1).mean(), chains.mean(axis=1).var(ddof=1)
    return np.sqrt(((N - 1) / N * W + B) / W)


def effective_size(chains):
    """The number of independent draws that they are worth."""
    z, total = (chains - chains.mean()) / chains.std(), 0.0
    for lag in range(1, chains.shape[1]):
        if (rho := np.mean(z[:, lag:] * z[:, :-lag])) < 0:
            break
        total += rho
    return chains.size / (1 + 2 * total)


# Chapter 10: making it fast

address = get_cython_function_address("scipy.special.cython_special", "gammaincc")
double = ctypes.c_double
gammaincc_in_c = ctypes.CFUNCTYPE(double, double, double, ctypes.c_int)(address)
overload(special.gammaincc)(lambda a, x: lambda a, x: gammaincc_in_c(a, x, 0))

for function in (hazard, cumulative_hazard, leaving_density, still_home):
    register_jitable(function)
for function in (ending, lived, cannot_leave, can_leave, likelihood, unpack):
    register_jitable(function)

fast_log_likelihoods = numba.njit(log_likelihoods)


def posterior(records, alpha, span):
    """A function that gives the log of the posterior's height, with the states summed out."""
    distinct, counts = np.unique(records, axis=0, return_counts=True)

    def log_height(p):
        if (prior := log_prior(p, span)) == -np.inf:
            return prior
        return prior + counts @ fast_log_likelihoods(p, distinct, alpha)

    return log_height


def explore(log_height, p, steps, rng):
    """A trial run from p, one parameter at a time, less its first half."""
    sizes, chain = 0.1 * np.abs(p) + 0.01, [p]
    for _ in range(steps):
        chain.append(one_at_a_time(log_height, chain[-1], sizes, rng))
        sizes = tuned(sizes, chain[-1] != chain[-2])
    if not np.isfinite(log_height(chain[-1])):
        raise ValueError("A record is impossible. Check the start, and who is 'dispersed'.")
    return np.array(chain[steps // 2 :])


def walk(log_height, here, trial, steps, rng):
    """One chain whose moves have the shape of a trial run."""
    covariance = np.cov(trial.T) * 4 / len(here)
    height, chain = log_height(here), []
    for move in rng.multivariate_normal(np.zeros(len(here)), covariance, steps):
        here, height = metropolis(log_height, here, height, move, rng)
        chain.append(here)
    return np.array(chain)


def sample(log_height, trial, steps, rng):
    """Improve a trial run, then return four chains: an array of chain, step and parameter."""
    for _ in range(8):
        trial = np.vstack([trial, walk(log_height, trial[-1], trial, steps // 4, rng)])
    return np.array([walk(log_height, here, trial, steps, rng) for here in rng.choice(trial, 4)])
