"""The default model, written once for both peers and sharing no code with the package's.

It has the economies that a careful user would think of: fates and sexes are summed out,
identical records are counted once, the gamma tail is evaluated once for each distinct age, and
b0 is sampled as b0 + b1·T, as our own sampler does.
"""

from math import log
from typing import Any

import numpy as np
import pandas as pd

SEXES = ("female", "male")
COLUMNS = ["sex", "first_age", "last_age", "fate", "immigrant"]


def covariates_of(records: pd.DataFrame) -> list[str]:
    """Name the columns that act on mortality in the benchmark with covariates."""
    return [column for column in ("habitat", "mother", "mass") if column in records]


def peer_model(records: pd.DataFrame, alpha: float, start: float, peer: Any) -> Any:
    """Declare the priors through `peer`, and return the log-likelihood.

    `peer` has `sample(name, family, *numbers)`, `keep(name, value)`, and the library's maths.
    """
    records = records[records["last_age"] > start]
    if (records["fate"] == "dispersed").any():
        raise ValueError("The peers' model has no confirmed departures.")
    span = float(np.quantile(records["last_age"], 0.95)) - start
    p = {sex: _mortality_priors(sex, span, peer) for sex in SEXES}
    p["male"] |= {
        "shape": peer.sample("dispersal_shape[male]", "LogNormal", log(5), 0.6),
        "delay": peer.sample("dispersal_delay[male]", "LogNormal", log(span / 5), 0.6),
        "stay": peer.sample("stay[male]", "Uniform", 0.0, 1.0),
    }
    z = pd.get_dummies(records[["sex", *covariates_of(records)]], prefix_sep="=", drop_first=True)
    z = z.drop(columns=list(z.filter(like="sex=")))
    spread = {name: 1.0 if "=" in name else z[name].std() for name in z}
    z = z - [0.0 if "=" in name else z[name].mean() for name in z]
    for sex in SEXES:
        p[sex]["effects"] = {
            name: peer.sample(f"mortality:{name}[{sex}]", "Normal", 0.0, 1.0 / spread[name])
            for name in z
        }
    distinct = records[COLUMNS].join(z).value_counts().reset_index()
    total = 0.0
    for sex, group in distinct.groupby("sex"):
        if sex == "unknown":
            terms = peer.logaddexp(*(_terms(group, p[s], alpha, start, peer) for s in SEXES))
        else:
            terms = _terms(group, p[str(sex)], alpha, start, peer)
        total += (terms * group["count"].to_numpy(dtype=float)).sum()
    return total


def _mortality_priors(sex: str, span: float, peer: Any) -> dict[str, Any]:
    b1 = peer.sample(f"b1[{sex}]", "LogNormal", log(3 / span), 0.5)
    in_old_age = peer.sample(f"old_{sex}", "Normal", -1.5 - log(span) + b1 * span, 1.5)
    return {
        "a0": peer.sample(f"a0[{sex}]", "Normal", 1 - log(span), 1.5),
        "a1": peer.sample(f"a1[{sex}]", "LogNormal", log(10 / span), 0.75),
        "c": peer.sample(f"c[{sex}]", "HalfNormal", 2 / span),
        "b0": peer.keep(f"b0[{sex}]", in_old_age - b1 * span),
        "b1": b1,
        "recovery": peer.sample(f"recovery[{sex}]", "Uniform", 0.0, 1.0),
    }


def _terms(group: pd.DataFrame, p: dict[str, Any], alpha: float, start: float, peer: Any) -> Any:
    first, last = np.maximum(group["first_age"].to_numpy(), start), group["last_age"].to_numpy()
    alive, dead, missing = (
        (group["fate"] == fate).to_numpy(dtype=float) for fate in ("alive", "dead", "missing")
    )
    x, (entry, exit_) = _distinct(first - start, last - start)
    young, old = peer.exp(p["a0"] - p["a1"] * x), peer.exp(p["b0"] + p["b1"] * x)
    cumulative = -young / p["a1"] + p["c"] * x + old / p["b1"]  # H, less a constant
    grown = (last > alpha).astype(float)
    reported = (1 - grown) * (1 - alive) + grown * (missing + (dead - missing) * p["recovery"])
    mu, terms = (young + p["c"] + old)[exit_], cumulative[entry] - cumulative[exit_]
    if p["effects"]:
        z = {name: group[name].to_numpy(dtype=float) for name in p["effects"]}
        m = peer.exp(sum(beta * z[name] for name, beta in p["effects"].items()))
        mu, terms = m * mu, m * terms
    ending = alive + reported * mu

    native = ~group["immigrant"].to_numpy()
    if "stay" in p and (native & (last > alpha)).any():
        delays, (since, until) = _distinct(
            *(native * np.maximum(y - alpha, 0) for y in (first, last))
        )
        began, delays = (delays > 0).astype(float), np.where(delays > 0, delays, 1.0)
        shape, rate, leaves = p["shape"], p["shape"] / p["delay"], began * (1 - p["stay"])
        home = 1 - leaves * peer.gammainc(shape, rate * delays)
        log_g = shape * peer.log(rate) + (shape - 1) * np.log(delays) - rate * delays
        ending += missing * (leaves * peer.exp(log_g - peer.gammaln(shape)) / home)[until]
        terms += peer.log(home)[until] - peer.log(home)[since]
    return terms + peer.log(ending)


def _distinct(first: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    values, places = np.unique(np.r_[first, last], return_inverse=True)
    return values, places.reshape(2, -1)
