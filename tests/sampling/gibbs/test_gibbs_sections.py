"""Each section alone, against its conditional posterior written out with SciPy."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from deadorgone.errors import ModelError
from deadorgone.model.distributions import Beta, HalfNormal, Uniform
from deadorgone.model.options import Model
from deadorgone.model.populations import state_columns
from deadorgone.model.posterior import Posterior
from deadorgone.model.program import run
from deadorgone.records import read_records
from deadorgone.sampling.diagnostics import diagnose
from deadorgone.sampling.gibbs.chain import start_chain
from deadorgone.sampling.gibbs.parameters import update_parameters
from deadorgone.sampling.gibbs.run import run_steps
from deadorgone.sampling.gibbs.states import update_fates, update_sexes
from deadorgone.sampling.gibbs.tally import tallied

ALPHA = 1.5
RECORDS = pd.DataFrame(
    [
        ("female", 0, 0.4, False, "missing", None),
        ("female", 2, 9.0, False, "dead", None),
        ("female", 0, 3.0, False, "missing", True),
        ("female", 0, 5.0, False, "alive", None),
        ("male", 0, 1.0, False, "missing", None),
        ("male", 0, 3.0, False, "missing", True),
        ("male", 0, 3.0, False, "missing", True),
        ("male", 2, 4.5, False, "missing", False),
        ("male", 0, 2.5, False, "dispersed", None),
        ("male", 0, 6.0, False, "dead", None),
        ("male", 0, 3.5, False, "alive", None),
        ("male", 3, 7.0, True, "missing", True),
        ("male", 4, 5.0, True, "missing", False),
        ("unknown", 0, 0.5, False, "missing", None),
        ("unknown", 0, 2.8, False, "missing", None),
        ("unknown", 0, 2.2, False, "dispersed", None),
        ("unknown", 0, 4.0, False, "alive", None),
    ],
    columns=["sex", "first_age", "last_age", "immigrant", "fate", "expert"],
)
FIRST, LAST = RECORDS["first_age"].to_numpy(), RECORDS["last_age"].to_numpy()
IMMIGRANT, FATE = RECORDS["immigrant"].to_numpy(), RECORDS["fate"].to_numpy()
VALUES = {
    **{"a0": -1.0, "a1": 0.8, "c[female]": 0.1, "c[male]": 0.3, "b0": -3.5, "b1": 0.2},
    **{"dispersal_shape": 4.0, "dispersal_rate": 2.0, "stay": 0.3},
    **{"secondary_shape": 6.0, "secondary_rate": 1.5, "secondary_stay": 0.5},
    **{"recovery": 0.2, "tracked": 0.1, "flag_if_left": 0.7, "flag_if_died": 0.3},
}
MODELS = {
    "default": Model(ALPHA),
    "published": Model.published(ALPHA, secondary="flagged", female_share=0.7),
    "everything": Model(
        ALPHA, dispersing_sex="both", arrivals="selected", secondary="all", expert="noisy"
    ),
    "none": Model(dispersing_sex="none", hazard="gompertz", start_age=0.45),
}


def started(model, values=VALUES):
    posterior, rng = Posterior(read_records(RECORDS), model), np.random.default_rng(1)
    return posterior, start_chain(posterior, posterior.values_from(values), rng), rng


def draws_of(posterior, chain, rng, labels, step_sizes, steps=12_000):
    columns = [[p.label for p in posterior.parameters].index(label) for label in labels]
    chain.walkers["step_size"][columns] = step_sizes
    before, path = chain.values, np.empty((steps, len(posterior.parameters)))
    for row in path:
        update_parameters(chain, columns[0], columns[-1] + 1, rng)
        row[:] = chain.values
    assert (np.delete(path, columns, axis=1) == np.delete(before, columns)).all()
    return path[500:, columns]


def assert_mean(draws, expected):
    ess, _ = diagnose({"draws": draws.reshape(2, -1)})
    assert ess[0] > 150
    assert draws.mean() == approx(expected, abs=4 * draws.std() / np.sqrt(ess[0]))


def test_section_a_matches_quadrature_beside_a_limit():
    posterior, chain, rng = started(Model(ALPHA, hazard="constant", priors={"c": HalfNormal(0.3)}))
    females = chain.female
    deaths = (females & np.isin(FATE, ["dead", "missing"])).sum()
    c = np.linspace(0, 3, 6000)
    density = c**deaths * np.exp(-c * (LAST - FIRST)[females].sum()) * stats.norm.pdf(c, 0, 0.3)
    draws = draws_of(posterior, chain, rng, ["c[female]"], 0.2, 30_000)
    assert_mean(draws, np.average(c, weights=density))
    assert_mean(draws**2, np.average(c**2, weights=density))


@pytest.mark.parametrize("secondary", [False, True])
def test_section_b_matches_quadrature(secondary):
    posterior, chain, rng = started(MODELS["published"])
    shape, rate = np.meshgrid(np.linspace(0.02, 20, 200), np.linspace(0.02, 10, 200))
    delay = stats.gamma(shape, scale=1 / rate)
    density = stats.norm.pdf(shape, 8, 2) * stats.norm.pdf(rate, 2, 1)
    for i in np.flatnonzero(~chain.female & (LAST > ALPHA)):
        if RECORDS["expert"][i] and IMMIGRANT[i] if secondary else not IMMIGRANT[i]:
            density *= (delay.pdf if chain.left[i] else delay.sf)(LAST[i] - ALPHA)
        if not secondary and FIRST[i] > ALPHA:
            at_entry = FIRST[i] - ALPHA
            density *= delay.pdf(at_entry) if IMMIGRANT[i] else 1 / delay.sf(at_entry)
    way = "secondary" if secondary else "dispersal"
    labels = [f"{way}_shape[male]", f"{way}_rate[male]"]
    draws = draws_of(posterior, chain, rng, labels, [2.5, 1.0])
    assert_mean(draws[:, 0], np.average(shape, weights=density))
    assert_mean(draws[:, 1], np.average(rate, weights=density))


def test_reporting_matches_the_conjugate_beta():
    posterior, chain, rng = started(Model(ALPHA, priors={"recovery": Beta(2, 3)}))
    males = ~chain.female & (LAST > ALPHA)
    vanished = males & (FATE == "missing")
    found, not_found = (males & (FATE == "dead")).sum(), (vanished & ~chain.left).sum()
    traced, not_traced = (males & (FATE == "dispersed")).sum(), (vanished & chain.left).sum()
    labels = ["recovery[male]", "tracked[male]"]
    draws = draws_of(posterior, chain, rng, labels, 0.4)
    assert_mean(draws[:, 0], stats.beta.mean(2 + found, 3 + not_found))
    assert_mean(draws[:, 1], stats.beta.mean(1 + traced, 1 + not_traced))


def test_cut_proposals_keep_a_flat_prior_flat():
    # With no deaths after α and no missing animals, the records say nothing of recovery.
    records = read_records(RECORDS[RECORDS["fate"] == "alive"])
    posterior = Posterior(records, Model(ALPHA, priors={"recovery": Uniform(0.1, 0.6)}))
    rng = np.random.default_rng(1)
    chain = start_chain(posterior, posterior.values_from(VALUES), rng)
    draws = draws_of(posterior, chain, rng, ["recovery[male]"], 0.15)
    # Without Hastings's term the outer fifth of the range gets about 15% of the draws.
    assert_mean(1.0 * (np.abs(draws - 0.35) > 0.2), 0.2)


@pytest.mark.parametrize("name", MODELS)
def test_sections_c_and_d_visit_each_state_as_often_as_enumeration_says(name):
    posterior, chain, rng = started(MODELS[name])
    before, left, female = chain.values, [], []
    for _ in range(6000):
        update_fates(chain, rng)
        update_sexes(chain, rng)
        left.append(chain.left | (posterior.records["fate"].to_numpy() == "dispersed"))
        female.append(chain.female)
    p_dispersed, p_female = state_columns(posterior, before).values()
    assert np.mean(left, axis=0) == approx(p_dispersed, abs=0.026)  # 4 standard errors
    assert np.mean(female, axis=0) == approx(p_female, abs=0.026)
    assert (chain.values == before).all()


def test_twin_records_have_fates_of_their_own():
    _, chain, rng = started(MODELS["default"])
    pairs = set()
    for _ in range(200):
        update_fates(chain, rng)
        pairs.add(tuple(chain.left[5:7]))
    assert len(pairs) == 4


def test_the_tally_gives_the_likelihood_of_the_animals_one_by_one():
    posterior, chain, rng = started(Model(ALPHA, secondary="all"))
    for _ in range(10):
        run_steps(chain, rng, np.empty((20, len(chain.walkers))), 0, 0)
        named, expected = posterior.named(chain.values), 0.0
        for i, sex in enumerate(np.where(chain.female, "female", "male")):
            a0, a1, c, b0, b1 = (named[n, sex] for n in ("a0", "a1", "c", "b0", "b1"))
            r = named["recovery", sex]
            x = np.array([FIRST[i], LAST[i]])
            cumulative = -np.exp(a0 - a1 * x) / a1 + c * x + np.exp(b0 + b1 * x) / b1
            chance = np.exp(cumulative[0] - cumulative[1])
            if FATE[i] in ("dead", "missing") and not chain.left[i]:
                chance *= np.exp(a0 - a1 * x[1]) + c + np.exp(b0 + b1 * x[1])
                chance *= 1 if x[1] <= ALPHA else r if FATE[i] == "dead" else 1 - r
            if sex == "male":
                way, stay = (
                    ("secondary", "secondary_stay") if IMMIGRANT[i] else ("dispersal", "stay")
                )
                rate, stay, t = named[f"{way}_rate", sex], named[stay, sex], named["tracked", sex]
                delay = stats.gamma(named[f"{way}_shape", sex], ALPHA, 1 / rate)
                home = stay + (1 - stay) * delay.sf(x)
                left = (1 - stay) * delay.pdf(x[1]) * (t if FATE[i] == "dispersed" else 1 - t)
                chance *= (left if chain.left[i] else home[1]) / home[0]
            expected += np.log(chance)

        each_once = np.unique(chain.code.steps["out"], return_index=True)[1]
        total = tallied(chain.code.steps[each_once], chain.table, chain.tally)
        assert total == approx(expected, abs=1e-8)


@pytest.mark.parametrize("name", MODELS)
def test_no_rejected_proposal_stays_in_the_curves(name):
    _, chain, rng = started(MODELS[name])
    for _ in range(30):
        run_steps(chain, rng, np.empty((1, len(chain.walkers))), 0, 0)
        fresh = chain.table.copy()
        run(chain.code, fresh)
        for step in chain.code.steps:
            own = slice(step["out"], step["out"] + step["out_rows"] * step["size"])
            np.testing.assert_allclose(chain.table[own], fresh[own])


def test_a_start_outside_the_prior_is_refused():
    with pytest.raises(ModelError, match=r"Start c\[male\] at 0 to 0.2, not at 0.3"):
        started(Model(ALPHA, priors={"c": Uniform(0, 0.2)}))


def test_a_start_at_which_the_records_are_impossible_is_refused():
    with pytest.raises(ModelError, match="impossible"):
        started(Model(ALPHA), VALUES | {"recovery": 0.0})
