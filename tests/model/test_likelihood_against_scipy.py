"""The compiled likelihood against one written a record at a time, with SciPy and quadrature."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import deadorgone as dg

ALPHA = 1.5


def siler(p):
    def hazard(x):
        return math.exp(p["a0"] - p["a1"] * x) + p["c"] + math.exp(p["b0"] + p["b1"] * x)

    def survival(x):
        return math.exp(-integrate.quad(hazard, 0, x)[0]) if x > 0 else 1.0

    return hazard, survival


def plain_terms(animal, sex, model, p):
    """Return the likelihood of the record for this sex: without leaving, and by leaving."""
    switched_off = {"makeham": ["a0"], "gompertz": ["a0", "c"], "constant": ["a0", "b0"]}
    p = p | {n: 0.0 if n == "c" else -math.inf for n in switched_off.get(model.hazard, [])}
    hazard, survival = siler(p)
    first, last, start, fate = animal.first_age, animal.last_age, model.start_age, animal.fate
    shared = survival(last - start) / survival(first - start)
    disperses, flagged = sex in model.dispersers, animal.expert is True
    natal = stats.gamma(p["dispersal_shape"], ALPHA, 1 / p["dispersal_rate"])
    second = stats.gamma(p["secondary_shape"], ALPHA, 1 / p["secondary_rate"])

    way, stay, conditioned = None, 0.0, True
    if disperses and not animal.immigrant:
        way, stay = natal, p["stay"] * model.stayers
    elif disperses and model.secondary == "all":
        way, stay = second, p["secondary_stay"] * model.stayers
    elif disperses and model.secondary == "flagged":  # noqa: SIM102
        if flagged and fate == "missing" and first > ALPHA:
            way, conditioned = second, False
    home, leaving = 1.0, 0.0
    if way:
        home, leaving = stay + (1 - stay) * way.sf(last), (1 - stay) * way.pdf(last)
        shared /= stay + (1 - stay) * way.sf(max(first, start)) if conditioned else 1
    if disperses and animal.immigrant and first > ALPHA and model.arrivals != "ignored":
        shared *= natal.pdf(first)
        if model.arrivals == "selected":
            arrive = integrate.quad(lambda y: natal.pdf(y) * survival(y - start), ALPHA, 40)[0]
            shared *= survival(first - start) / arrive

    if_died = if_left = 1.0
    if fate == "dispersed" and not way:
        fate = "alive"
    if fate == "missing" and way is natal and last > ALPHA and animal.sex == sex:
        if model.expert == "noisy" and animal.expert is not None:
            if_died = p["flag_if_died"] if flagged else 1 - p["flag_if_died"]
            if_left = p["flag_if_left"] if flagged else 1 - p["flag_if_left"]
        elif model.expert in ("certain", "filter"):
            fate = "dead" if not flagged else {"certain": "dispersed"}.get(model.expert, fate)
    r = (p["recovery"], 1 - p["recovery"]) if model.recovery and last > ALPHA else (1, 1)
    t = (p["tracked"], 1 - p["tracked"]) if model.recovery else (1, 1)
    dying = hazard(last - start) * home
    stayed, left = {
        "alive": (home, 0.0),
        "dead": (r[0] * dying, 0.0),
        "dispersed": (0.0, t[0] * leaving),
        "missing": (r[1] * dying * if_died, t[1] * leaving * if_left),
    }[fate]
    return shared * stayed, shared * left


def random_case(rng):
    pick = lambda *choices: choices[rng.integers(len(choices))]  # noqa: E731
    model = dg.Model(
        ALPHA,
        start_age=pick(0.0, 0.25, 2.0),
        dispersing_sex=pick("male", "female", "both", "none"),
        hazard=pick("siler", "siler", "makeham", "gompertz", "constant"),
        female_share=rng.uniform(0.3, 0.7),
        arrivals=pick("ignored", "published", "selected"),
        recovery=pick(True, False),
        stayers=pick(True, False),
        secondary=pick("none", "flagged", "all"),
        expert=pick("ignored", "certain", "filter", "noisy"),
    )
    rows = []
    for _ in range(30):
        sex, first = pick("female", "male", "unknown"), pick(0.0, rng.uniform(0.1, 4))
        last = max(first, model.start_age) + rng.exponential(2.5)
        known = sex != "unknown"
        fate = pick(
            "dead", "alive", "missing", "missing", "dispersed" if last > ALPHA and known else "dead"
        )
        rows.append(
            (
                sex,
                first,
                last,
                fate,
                known and first > 0 and pick(True, False),
                pick(True, False, None),
            )
        )
    # One confirmed leaver of each sex, so that `tracked` is estimated wherever it can be.
    rows += [(sex, 0.0, 3.0, "dispersed", False, None) for sex in ("female", "male")]
    columns = ["sex", "first_age", "last_age", "fate", "immigrant", "expert"]
    ranges = {"a0": (-2, 0), "a1": (0.2, 2), "c": (0.01, 0.3), "b0": (-5, -3), "b1": (0.05, 0.3)}
    for way in ("dispersal", "secondary"):
        ranges |= {f"{way}_shape": (1.1, 9), f"{way}_rate": (0.8, 3)}
    for chance in ("stay", "secondary_stay", "recovery", "tracked", "flag_if_left", "flag_if_died"):
        ranges[chance] = (0.05, 0.95)
    values = {s: {n: rng.uniform(*r) for n, r in ranges.items()} for s in ("female", "male")}
    return pd.DataFrame(rows, columns=columns), model, values


@pytest.mark.parametrize("seed", range(40))
def test_random_options_and_records(seed):
    records, model, values = random_case(np.random.default_rng(seed))
    labelled = {f"{n}[{sex}]": value for sex, own in values.items() for n, value in own.items()}
    table = dg.log_likelihood(records, model, labelled)
    for animal, ours in zip(records.itertuples(), table.itertuples(), strict=True):
        shares = {"female": model.female_share, "male": 1 - model.female_share}
        shares = shares if animal.sex == "unknown" else {animal.sex: 1.0}
        terms = {
            sex: share * np.array(plain_terms(animal, sex, model, values[sex]))
            for sex, share in shares.items()
        }
        total = sum(terms.values())
        assert ours.log_likelihood == pytest.approx(math.log(total.sum()), abs=1e-7)
        assert ours.p_female == pytest.approx(
            np.sum(terms.get("female", 0)) / total.sum(), abs=1e-8
        )
        if animal.fate != "dispersed":
            assert ours.p_dispersed == pytest.approx(total[1] / total.sum(), abs=1e-8)
