"""The functions that Chapters 16 to 18 write, against lives drawn step by step from the hazards.

The pages compare them with the engine. The lives here use none of the pages' formulas.
"""

import ast
import re
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from deadorgone import plain

FEMALE, MALE = (-1.4, 0.65, 0.07, -3.8, 0.2), (-1.2, 0.7, 0.16, -3.5, 0.23)
ALPHA, DELAY = 1.75, stats.gamma(10, scale=1 / 3)
LIVES = 1_000_000
AGES = np.linspace(0, 40, 20_001)


def chapter(number):
    """Return the functions defined in a chapter's cells."""
    (page,) = (Path(__file__).parents[2] / "book").glob(f"{number}_*.md")
    names = vars(plain) | {"pairwise": pairwise, "alpha": ALPHA, "gamma": (10, 3)}
    names |= {"theta": MALE, "male": MALE, "female": FEMALE}
    cells = re.findall(r"\{code-cell\} ipython3\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    for cell in cells:
        if re.search(r"^def ", cell, re.M):
            functions = [each for each in ast.parse(cell).body if isinstance(each, ast.FunctionDef)]
            exec(compile(ast.Module(functions, []), page.name, "exec"), names)
    return SimpleNamespace(**names)


def clock(rates, rng):
    """Draw the ages at which a hazard, tabulated at AGES, strikes."""
    risk = integrate.cumulative_trapezoid(rates, AGES, initial=0)
    return np.interp(rng.exponential(size=LIVES), risk, AGES)


def males(rng, on_dying=1.0, on_leaving=1.0):
    """Draw the ages at death and at leaving."""
    leaving = DELAY.pdf(AGES - ALPHA) / DELAY.sf(AGES - ALPHA)
    return clock(on_dying * plain.hazard(AGES, *MALE), rng), clock(on_leaving * leaving, rng)


def share(events, among=None):
    """Return the share of the lives with an event, to within four standard errors."""
    events = events if among is None else events[among]
    return approx(events.mean(), abs=4 * events.std() / np.sqrt(len(events)))


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_echo_in_the_wood_with_a_brother(rng):
    page, (death, leaving) = chapter(16), males(rng, on_dying=2, on_leaving=3)
    exit_age = np.minimum(death, leaving)
    about_four = abs(exit_age - 4) < 0.05
    assert page.dying(4, 2)[1] == share(death > 4)
    assert page.leaving(4, 3)[1] == share(leaving > 4)
    assert page.stretch(3, 5, 2, 3) == share(exit_age > 5, among=exit_age > 3)
    assert 0.1 * page.missing(0, 4, 2, 3) == share(about_four)
    assert share(leaving < death, among=about_four) == 0.66


def test_a_move_to_the_wood_at_three(rng):
    page, ends = chapter(16), np.minimum(*males(rng, np.where(AGES < 3, 1, 2), 3))
    likelihood = page.stretch(0, 3, 1, 3) * page.missing(3, 4, 2, 3)
    assert 0.1 * likelihood == share(abs(ends - 4) < 0.05)


def test_the_ratio_of_vanishing_is_what_deaths_over_exposure_gives(rng):
    def rate(ends):
        return (abs(ends - 4) < 0.05).sum() / np.clip(ends - 3.95, 0, 0.1).sum()

    alone, brothers = (rate(np.minimum(*males(rng, 1, ratio))) for ratio in (1, 3))
    assert chapter(16).vanishing_ratio(4, 1, 3) == approx(brothers / alone, rel=0.04)


def test_a_window_from_three_to_four(rng):
    death, leaving = males(rng)
    within = abs(np.minimum(death, leaving) - 3.5) < 0.5
    died, left = chapter(17).exits(3, 4)
    assert died == share(within & (death < leaving))
    assert left == share(within & (leaving < death))


@pytest.mark.parametrize(("mu", "interval"), [(0.5, 1), (4, 0.5)])
def test_the_short_cuts(rng, mu, interval):
    last = interval * np.floor(rng.exponential(1 / mu, LIVES) / interval)
    assert chapter(17).short_cuts(mu, interval) == {
        "Last sightings": share(last),
        "Midpoints": share(last + interval / 2),
        "Last sightings, if seen twice": share(last, among=last > 0),
    }


@pytest.mark.parametrize("watched", [1, 6, 12])
def test_a_lioness_met_in_a_population_with_steady_births(rng, watched):
    age, death = rng.uniform(4, 10, LIVES), clock(plain.hazard(AGES, *FEMALE), rng)
    dies_then = abs(death - age - watched) < 0.1
    assert 0.2 * chapter(17).over_ages(4, 10, watched) == share(dies_then, among=death > age)


def test_three_surveys(rng):
    there = (rng.random((2, LIVES)) < 0.8).cumprod(axis=0)
    second, third = there * (rng.random((2, LIVES)) < 0.6)
    for history, chance in chapter(18).history_chances(0.8, 0.6).items():
        assert chance == share((second == int(history[1])) & (third == int(history[2])))


def test_a_male_that_is_never_seen_again(rng):
    page, (death, leaving) = chapter(18), males(rng)
    ends, ages = np.minimum(death, leaving), np.arange(1, 6)
    seen = (ends[:, None] > ages) & (rng.random((LIVES, 5)) < 0.6)
    found = (death < leaving) & (ends < 5) & (rng.random(LIVES) < 0.8)
    vanished = seen[:, 2] & ~seen[:, 3:].any(axis=1) & ~found
    fate = np.select([ends > 5, leaving < death], [2, 1], 0)
    parts = page.vanished([3, 4, 5], 0.6, 0.8)
    assert list(parts / parts.sum()) == [share(fate == each, vanished) for each in range(3)]
    assert page.likelihood("10100", ages, 0.6, 0.8) == share(vanished & ~seen[:, 1], seen[:, 0])
