"""The schedule, and the running of chains."""

import dataclasses
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from deadorgone.errors import InputError
from deadorgone.model.options import Model
from deadorgone.model.posterior import Posterior
from deadorgone.sampling.gibbs import GibbsSchedule, run, sample
from deadorgone.sampling.gibbs.chain import start_chain
from deadorgone.sampling.start import random_start
from deadorgone.simulate import Design, draw


@pytest.fixture(scope="module")
def posterior():
    return Posterior(draw(Design(births=120, unsexed=0.3), seed=1).records, Model(1.75))


def draws_of(posterior, schedule, seed=1, threads=1, advance=lambda share: None):
    with ThreadPoolExecutor(threads) as pool:
        seed = np.random.SeedSequence(seed)
        return sample(posterior, seed=seed, chains=3, schedule=schedule, pool=pool, advance=advance)


def test_the_default_schedule_is_the_papers():
    assert dataclasses.astuple(GibbsSchedule()) == (15_000, 5_000, 20)
    assert GibbsSchedule().draws == 500


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 2000}, "keep 0 of each chain's steps.*Raise steps to 5080"),
        ({"thin": 3000}, "keep 3 of each"),
        ({"thin": 0}, "thin must be a whole number, 1 or more, but got 0"),
        ({"burn_in": -1}, "burn_in must be"),
        ({"steps": 1e4}, "steps must be a whole number"),
        ({"steps": "15000"}, "got '15000'"),
        ({"thin": True}, "got True"),
    ],
)
def test_a_bad_schedule_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        GibbsSchedule(**options)


def test_a_schedule_does_not_import_numba():
    code = "import sys, deadorgone.sampling.gibbs; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_draws_depend_on_the_seed_and_not_on_threads_or_rounds(posterior, monkeypatch):
    schedule = GibbsSchedule(200, 100, 3)
    draws = draws_of(posterior, schedule)
    assert draws.shape == (3, schedule.draws, len(posterior.parameters))
    assert (draws[0] != draws[1]).all()
    assert (draws != draws_of(posterior, schedule, seed=2)).all()
    monkeypatch.setattr(run, "_SECONDS_A_ROUND", 1e-9)
    assert (draws == draws_of(posterior, schedule, threads=3)).all()


def test_thinning_keeps_every_nth_step_after_burn_in(posterior):
    every = draws_of(posterior, GibbsSchedule(103, 50, 1))
    assert (draws_of(posterior, GibbsSchedule(103, 50, 10)) == every[:, 9::10]).all()


def test_progress_rises_to_one(posterior):
    shares = []
    draws_of(posterior, GibbsSchedule(100, 50, 5), advance=shares.append)
    assert len(shares) > 1 and (np.diff(shares) > 0).all() and shares[-1] == 1


def test_an_interrupt_stops_a_long_run(posterior):
    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        draws_of(posterior, GibbsSchedule(10**9), advance=interrupt)


def test_step_sizes_adapt_in_burn_in_and_then_stop(posterior):
    rng = np.random.default_rng(1)
    chain = start_chain(posterior, random_start(posterior, rng), rng)
    chain.walkers["step_size"] = 1e-5
    path = np.empty((3000, len(posterior.parameters)))
    run.run_steps(chain, rng, path, 0, 3000)
    tuned = chain.walkers["step_size"].copy()
    run.run_steps(chain, rng, path, 3000, 3000)
    assert (chain.walkers["step_size"] == tuned).all()
    accepted = (np.diff(path, axis=0) != 0).mean(axis=0)
    assert ((accepted > 0.2) & (accepted < 0.7)).all()
