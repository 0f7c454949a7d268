"""Classical survival methods: rates, life tables, catch curves, telemetry and two-group tests.

Equation numbers are those of Krebs (2014), *Ecological Methodology*, chapter 15. Inputs are
lists, arrays or Series. Tables come back as DataFrames, single estimates as an `Estimate` and
tests as a `Comparison`.
"""

from deadorgone.classical.age_composition import age_ratio, catch_curve, chapman_robson
from deadorgone.classical.compare import (
    Comparison,
    likelihood_ratio,
    log_rank,
    log_rank_table,
    time_specific_mortality,
)
from deadorgone.classical.daily import (
    bart_robson,
    bart_robson_sample_size,
    mayfield,
    trent_rongstad,
)
from deadorgone.classical.estimate import Estimate
from deadorgone.classical.examples import load_example
from deadorgone.classical.expectancy import life_expectancy
from deadorgone.classical.life_tables import life_table, life_table_from_records
from deadorgone.classical.plots import (
    plot_catch_curve,
    plot_kaplan_meier,
    plot_life_table,
    plot_time_specific_mortality,
)
from deadorgone.classical.product_limit import kaplan_meier, kaplan_meier_table
from deadorgone.classical.rates import (
    chain_survival,
    finite_survival,
    hazard_to_survival,
    mean_survival,
    rescale_survival,
    survival_to_hazard,
)

__all__ = [
    "Comparison",
    "Estimate",
    "age_ratio",
    "bart_robson",
    "bart_robson_sample_size",
    "catch_curve",
    "chain_survival",
    "chapman_robson",
    "finite_survival",
    "hazard_to_survival",
    "kaplan_meier",
    "kaplan_meier_table",
    "life_expectancy",
    "life_table",
    "life_table_from_records",
    "likelihood_ratio",
    "load_example",
    "log_rank",
    "log_rank_table",
    "mayfield",
    "mean_survival",
    "plot_catch_curve",
    "plot_kaplan_meier",
    "plot_life_table",
    "plot_time_specific_mortality",
    "rescale_survival",
    "survival_to_hazard",
    "time_specific_mortality",
    "trent_rongstad",
]
