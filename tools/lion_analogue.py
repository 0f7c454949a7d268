"""Make the lion analogue that ships in deadorgone/simulate/analogue.

    python -m tools.lion_analogue                 draw the animals from the stored designs
    python -m tools.lion_analogue --fit datSH.txt   first fit the designs to the real records

Only fitted parameters, counts and shares pass from the real records (Dryad,
doi:10.5061/dryad.2382q) to the designs. No row does.
"""

from __future__ import annotations

import argparse
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

import deadorgone as dg
from deadorgone.simulate import draw
from deadorgone.simulate.analogue import DESIGNS, FATES, FOLDER, RECORDS, SEED, read_designs

MIN_DISPERSAL_AGE = 1.5
ROUNDING = 0.01
MODELLED_ON = {"Simulated Plains": "s", "Simulated Woodland": "h"}
SEXING_AGES = [ROUNDING, 0.25, 0.5, 1.0, 2.0, 3.0]


def describe(records: pd.DataFrame, target_ess: int) -> dict[str, Any]:
    """Return the options of a design that imitates one real population."""
    model = dg.Model(MIN_DISPERSAL_AGE, secondary="all", expert="noisy")
    fit = dg.fit(records, model, seed=SEED, target_ess=target_ess, progress=False)
    if not fit.converged:
        raise SystemExit("The fit did not converge, so the designs are unchanged.")
    # The mean delay is better determined than the rate, and fixes it.
    means = fit.draws().mean().filter(regex="^(?!life_expectancy|.*_rate)")
    for sex, curve in fit.curves().groupby("sex"):
        labels = [f"{name}[{sex}]" for name in ("a0", "a1", "c", "b0", "b1")]
        means[labels] = _nearest_siler(curve, start=means[labels])

    natives = records[~records["immigrant"]]
    born = natives[natives["first_age"] == 0]
    step = np.searchsorted(SEXING_AGES, born["last_age"], side="right")
    unsexed = [(born["sex"][step == i] == "unknown").mean() for i in range(len(SEXING_AGES))]
    arrivals = records.loc[records["immigrant"], "first_age"]
    shape, _, scale = stats.gamma.fit(arrivals, floc=0)
    return {
        "births": len(born),
        "female_share": _short(fit.fates().query("first_age == 0")["p_female"].mean()),
        "lost_at_start": _short((born["last_age"] == 0).mean()),
        "unsexed": [_short(share) for share in unsexed],
        "unsexed_before": SEXING_AGES,
        # The real immigrants arrive later than the natives leave, so they get their own ages.
        "immigration": 0.0,
        "newcomers": len(arrivals),
        "newcomer_ages": {"min_age": 0.0, "shape": _short(shape), "rate": _short(1 / scale)},
        "study_length": _study_length(born),
        "lead_in": float(np.ceil(natives["first_age"].max())),
        "rounding": ROUNDING,
        "min_dispersal_age": MIN_DISPERSAL_AGE,
        "parameters": {label: _short(value) for label, value in means.items()},
    }


def _nearest_siler(curve: pd.DataFrame, start: pd.Series) -> np.ndarray:
    """Return the Siler parameters that best follow the posterior mean of survival.

    The posterior lies on a curved ridge, so the parameters' own means fall off it: for the
    smaller population they would add a third of a year to life expectancy.
    """
    lowest = [-np.inf, 0, 0, -np.inf, 0]
    return optimize.least_squares(
        lambda theta: dg.Siler(*theta).survival(curve["age"]) - curve["survival"],
        start,
        bounds=(lowest, np.inf),
    ).x


def _study_length(born: pd.DataFrame) -> float:
    """Return the years of steady births that would leave as many alive at the end."""
    # The number present is the birth rate times the mean time that an animal stays.
    ages, ended = born["last_age"].to_numpy(), (born["fate"] != "alive").to_numpy()
    curve = stats.ecdf(stats.CensoredData.right_censored(ages, ~ended)).sf
    staying = np.diff(curve.quantiles, prepend=0) @ np.r_[1, curve.probabilities[:-1]]
    return float(round(len(born) * staying / (born["fate"] == "alive").sum()))


def fit_designs(dryad_file: Path, folder: Path, target_ess: int = 4000) -> None:
    """Fit both real populations, and store a design for each."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.DataWarning)  # the file's oddities are known
        real = dg.read_records(dryad_file)
        designs = {
            name: describe(real[real["population"] == code], target_ess)
            for name, code in MODELLED_ON.items()
        }
    (folder / DESIGNS).write_text(json.dumps(designs, indent=2) + "\n", encoding="utf-8")


def draw_animals(folder: Path) -> None:
    """Draw the animals of the stored designs, and store them beside these."""
    simulation = draw(read_designs(folder), seed=SEED)
    simulation.records.to_csv(folder / RECORDS, index=False, lineterminator="\n")
    simulation.fates.round(4).to_csv(folder / FATES, index=False, lineterminator="\n")


def _short(value: float) -> float:
    return float(f"{value:.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the simulated lion analogue.")
    parser.add_argument("--fit", type=Path, metavar="datSH.txt", help="refit the designs first")
    if dryad_file := parser.parse_args().fit:
        fit_designs(dryad_file, FOLDER)
    draw_animals(FOLDER)


if __name__ == "__main__":
    main()
