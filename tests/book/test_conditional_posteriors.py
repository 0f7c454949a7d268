import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from pytest import approx
from scipy import signal

import deadorgone as dg
from deadorgone.model.columns import FEMALE, MALE
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.diagnostics import diagnose
from deadorgone.sampling.gibbs.chain import start_chain
from deadorgone.sampling.gibbs.proposals import accept
from deadorgone.sampling.gibbs.states import update_fates, update_sexes
from deadorgone.sampling.gibbs.tally import leaving_log_likelihood, mortality_log_likelihood
from deadorgone.teaching import worked_example

EXAMPLES = worked_example("conditional_posteriors")
GIVEN = EXAMPLES["lions"]["inputs"]
LIONS = pd.DataFrame(GIVEN["records"])


def visits(records=LIONS, values=GIVEN["values"], **options):
    """Yield the chain after each of many turns of sections c and d."""
    alpha, rng = GIVEN["min_dispersal_age"], np.random.default_rng(1)
    model = dg.Model.published(alpha, hazard="constant", state_prior=False, **options)
    posterior = Posterior(dg.read_records(records), model)
    chain = start_chain(posterior, posterior.values_from(values), rng)
    for _ in range(10_000):
        update_fates(chain, rng)
        update_sexes(chain, rng)
        yield chain


def at_the_chapters_states():
    left, male = GIVEN["states"]["left"], GIVEN["states"]["male"]
    return next(c for c in visits() if (c.left == left).all() and (c.sexes == male).all())


def move(chain, label, proposal, log_likelihood):
    """Return the gain of a proposal, and the share of a grid of uniforms that accept it."""
    walker = chain.walkers[list(GIVEN["values"]).index(label)]
    walker["step_size"] = 0.01  # so far from the limit that Hastings's term is 1
    place, here = (walker["sex"], walker["column"]), log_likelihood()
    chain.theta[place] = proposal
    gain, accepted = log_likelihood() - here, []
    for uniform in np.linspace(0, 1, 10_001)[1:]:
        chain.theta[place] = proposal
        accepted.append(accept(walker, chain.theta, GIVEN["values"][label], gain, uniform))
    return gain, np.mean(accepted)


def test_section_a():
    chain, answers = at_the_chapters_states(), EXAMPLES["mortality"]["answers"]
    males = slice(chain.data.x_starts[MALE], None)
    assert chain.tally.died[males].sum() == answers["deaths"]
    assert chain.tally.survived[males] @ chain.data.x[males] == answers["years"]
    gain, acceptance = move(
        chain,
        "c[male]",
        EXAMPLES["mortality"]["inputs"]["proposal"],
        lambda: mortality_log_likelihood(chain.theta, MALE, *chain[-3:]),
    )
    assert (round(gain, 4), round(acceptance, 3)) == (answers["gain"], answers["acceptance"])


def test_section_b():
    chain, answers = at_the_chapters_states(), EXAMPLES["dispersal"]["answers"]
    gain, acceptance = move(
        chain,
        "dispersal_rate[male]",
        EXAMPLES["dispersal"]["inputs"]["proposal"],
        lambda: leaving_log_likelihood(chain.theta, MALE, False, *chain[-3:]),
    )
    assert round(np.exp(gain), 3) == answers["likelihood_ratio"]
    assert acceptance == approx(answers["acceptance"], abs=6e-4)


def assert_shares(states, answers):
    shares = dict(zip(LIONS["id"], np.mean(states, axis=0), strict=True))
    assert {lion: shares[lion] for lion in answers} == approx(answers, abs=0.015)


def test_section_c():
    assert_shares([chain.left for chain in visits()], EXAMPLES["fates"]["answers"])


def test_section_d():
    assert_shares([chain.sexes == FEMALE for chain in visits()], EXAMPLES["sexes"]["answers"])


def test_secondary():
    flagged = LIONS.assign(expert=LIONS["id"] == "Faraji")
    chains = visits(flagged, GIVEN["values"] | EXAMPLES["secondary"]["inputs"], secondary="flagged")
    assert_shares([chain.left for chain in chains], EXAMPLES["secondary"]["answers"])


def test_r_hat():
    chains = np.array(EXAMPLES["r_hat"]["inputs"]["chains"], dtype=float)
    r_hat = array_stats.rhat(chains, chain_axis=0, draw_axis=1, method="identity")
    assert round(float(r_hat), 2) == EXAMPLES["r_hat"]["answers"]["r_hat"]


def test_ess():
    noise = np.random.default_rng(1).normal(size=(4, 50_000))
    chains = signal.lfilter([1], [1, -EXAMPLES["ess"]["inputs"]["correlation"]], noise, axis=1)
    ess, _ = diagnose({"x": chains})
    assert chains.size / ess[0] == approx(EXAMPLES["ess"]["answers"]["steps_per_draw"], rel=0.1)
