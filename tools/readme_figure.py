"""Draw the README's figure: `python -m tools.readme_figure`."""

from pathlib import Path

import matplotlib.pyplot as plt

import deadorgone as dg
from deadorgone import plots, simulate, style

FIGURE = Path(__file__).resolve().parents[1] / "book" / "_static" / "readme.png"


def main() -> None:
    analogue = simulate.lion_analogue()
    records = analogue.records.query("population == 'Simulated Plains'")
    fits = {
        "Dead or gone": dg.fit(records, dg.Model(min_dispersal_age=1.5), seed=1),
        "All the missing died": dg.fit(records, dg.Model(dispersing_sex="none"), seed=1),
    }
    style.use_style()
    _, ax = plt.subplots(figsize=(6.4, 3.0))
    plots.hazard(fits, sex="male", truth=analogue.parameters, ax=ax)
    ax.set_title("Mortality of simulated male lions")
    plt.savefig(FIGURE, dpi=150)


if __name__ == "__main__":
    main()
