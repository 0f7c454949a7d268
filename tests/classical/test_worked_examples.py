"""Every value recomputed from the textbook's examples, from the data that the package ships."""

import json
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from deadorgone import classical as cl
from deadorgone.classical import age_composition, compare, daily, expectancy
from deadorgone.errors import DataWarning

FILE = json.loads(Path(__file__).with_name("worked_examples.json").read_text(encoding="utf-8"))
EXAMPLES = {name: example for name, example in FILE.items() if isinstance(example, dict)}
Z = stats.norm.ppf(0.975)


def limits(result):
    return [result.lower, result.upper]


def box_15_1_hare(S, days):
    return {f"S_{n}_days": cl.rescale_survival(S, observed=days, wanted=n) for n in (365, 7)}


def box_15_1_lupine(annual_mortality):
    return {"S_10_years": cl.rescale_survival(1 - annual_mortality, observed=1, wanted=10)}


def rate_conversions(S):
    return {"i": -cl.survival_to_hazard(S)}


def table_15_1(**_):
    alive = cl.load_example("buffalo_females").alive
    geometric = cl.life_table(alive=alive, midpoint="geometric")
    return dict(cl.life_table(alive=alive), e0_geometric=geometric.e[0])


def box_15_2(deaths_per_1000_ages_0_and_1, r, **_):
    skulls, young = cl.load_example("buffalo_skulls").skulls, deaths_per_1000_ages_0_and_1
    multiplier = (1000 - sum(young)) / skulls.sum()
    table = cl.life_table(deaths=[*young, *(skulls * multiplier)], growth_rate=r)
    return {
        "skull_multiplier": multiplier,
        "d_corrected": table.d,
        "total": table.n[0],
        "l": table.l,
        "e0": table.e[0],
    }


def box_15_3(r, **_):
    from deadorgone.classical.life_tables import correct_for_growth

    thar = cl.load_example("thar")
    with pytest.warns(DataWarning, match="outlive"):
        by_eye = cl.life_table(alive=thar.smoothed_by_eye, open_ended=True)
    return {
        "corrected": correct_for_growth(thar["count"].to_numpy(), r),
        "l": by_eye.l,
        "d": by_eye.d[:-1] / by_eye.n[0],
        "q": by_eye.q[:-1],
        "smoothed_isotonic": cl.life_table(alive=thar["count"], growth_rate=r, smooth=True).n,
    }


def mean_alive(n):
    def lived_in_first_class(midpoint):
        table = cl.life_table(alive=n, midpoint=midpoint)
        return table.e[0] * n[0] - table.e[1] * n[1]

    return {f"L_{kind}": lived_in_first_class(kind) for kind in ("arithmetic", "geometric")}


def box_15_4(months_per_class, **_):
    hares = cl.load_example("hares")
    n, a = hares.alive, hares.accidental
    table = cl.life_table(alive=n)
    classes = cl.life_expectancy(n, accidental=a)
    months = cl.life_expectancy(n, accidental=a, width=months_per_class)
    censored = cl.life_expectancy(n, accidental=a, accidental_as="censored")
    with pytest.warns(DataWarning, match="first 6 classes"):
        last_halved = cl.life_expectancy(n[:6], accidental=a[:6], survivors=n[6])
    total = (table.e * table.n).to_numpy()
    return dict(table) | {
        "L": total - np.append(total[1:], 0),
        "T": total,
        "e0": classes.estimate,
        "S": expectancy.survivorship_sums(table.q.to_numpy())[:-1],
        "var": classes.se**2,
        "se": classes.se,
        "e0_months": months.estimate,
        "se_months": months.se,
        "ci_months": limits(months),
        "var_no_accidental": cl.life_expectancy(n).se ** 2,
        "S_last_halved": expectancy.survivorship_sums(table.q.to_numpy()[:6]),
        "var_last_halved": last_halved.se**2,
        "e0_accidental_censored": censored.estimate,
        "var_accidental_censored": censored.se**2,
    }


def fin_whale(first_age_used, **_):
    percent = cl.load_example("fin_whales").percent.to_numpy()[first_age_used:]
    animals, years = age_composition.age_totals(percent)
    with pytest.warns(DataWarning, match="real counts"):
        plain = cl.chapman_robson(percent)
        return {
            "age_ratio_4_to_5": cl.age_ratio(younger=percent[0], older=percent[1]).estimate,
            "T": years,
            "R": animals,
            "S": plain.estimate,
            "var": plain.se**2,
            "S_plus_group": cl.chapman_robson(percent, plus_group=True).estimate,
        }


def petrale_sole(slope):
    ages = np.arange(8, 19)
    return {"S": cl.catch_curve(1e4 * np.exp(slope * ages), ages=ages).estimate}


def age_counts_check(**_):
    counts = cl.load_example("thar")["count"][1:]
    line, mean_age = cl.catch_curve(counts), cl.chapman_robson(counts)
    animals, years = age_composition.age_totals(counts.to_numpy())
    return {
        "catch_curve_slope": math.log(line.estimate),
        "catch_curve_slope_se": line.se / line.estimate,
        "catch_curve_S": line.estimate,
        "catch_curve_ci": limits(line),
        "chapman_robson_T": years,
        "chapman_robson_R": animals,
        "chapman_robson_S": mean_age.estimate,
        "chapman_robson_var": mean_age.se**2,
    }


def cottontail(**_):
    rabbits, results = cl.load_example("cottontails").iloc[0], {}
    for kind in ("poisson", "binomial"):
        day = cl.trent_rongstad(radio_days=rabbits.radio_days, deaths=rabbits.deaths, limits=kind)
        month = cl.rescale_survival(day, observed=1, wanted=28)
        results |= {f"ci_{kind}": limits(day), f"ci_{kind}_28_days": limits(month)}
    return results | {"S": day.estimate, "S_28_days": month.estimate}


def periodic_checks(name):
    visits = cl.load_example(name)
    days, s, f = visits.to_numpy().T
    mayfield, best = cl.mayfield(**visits), cl.bart_robson(**visits)
    slope, curvature = daily.slope_and_curvature(mayfield.estimate, days, s, f)
    radio_days = days @ (s + f)
    mean_interval = radio_days / (s + f).sum()
    root_lower, root, root_upper = np.sqrt(
        1 - np.array([best.upper, best.estimate, best.lower]) ** mean_interval
    )
    return {
        "radio_days": radio_days,
        "trent_rongstad": cl.trent_rongstad(radio_days=radio_days, deaths=f.sum()).estimate,
        "mayfield_exposure": daily.mayfield_exposure(days, s, f),
        "mayfield": mayfield.estimate,
        "A_first": slope,
        "B_first": curvature,
        "S_first": mayfield.estimate + slope / curvature,
        "S_ml": best.estimate,
        "fisher_information": best.se**-2,
        "se": best.se,
        "mean_interval": mean_interval,
        "S_transformed": root,
        "se_transformed": (root_upper - root_lower) / (2 * Z),
        "ci": limits(best),
    }


def table_15_3(**_):
    return periodic_checks("doves")


def box_15_5(**_):
    return periodic_checks("squirrels")


def sample_size(S, lower_limit, mean_interval, tail_probability):
    level = 1 - 2 * tail_probability
    return {
        "n": daily.intervals_needed(S, lower_limit, mean_interval, Z),
        "n_rounded_up": cl.bart_robson_sample_size(
            survival=S, lower=lower_limit, mean_interval=mean_interval, level=level
        ),
    }


def table_15_4(**_):
    from scipy.optimize import brentq

    quail = cl.load_example("quail").drop(columns="week")
    curve = cl.kaplan_meier_table(**quail)
    hazards = cl.time_specific_mortality(at_risk=quail.at_risk, deaths=quail.deaths)
    ends = {
        kind: cl.kaplan_meier_table(**quail, limits=kind).iloc[-1]
        for kind in ("normal", "t_end", "t_mean")
    }

    def implied_df(end):
        return brentq(lambda df: stats.t.ppf(0.975, df) * end.se - end.upper + end.survival, 1, 99)

    return {f"ci_{kind}": limits(end) for kind, end in ends.items()} | {
        "added": curve.added,
        "S": curve.survival,
        "var": curve.se**2,
        "S_final": curve.survival.iloc[-1],
        "se_final": curve.se.iloc[-1],
        "df_end": implied_df(ends["t_end"]),
        "df_mean": implied_df(ends["t_mean"]),
        "bound_censored_died": curve.if_censored_died.iloc[-1],
        "bound_censored_lived": curve.if_censored_lived.iloc[-1],
        "m": hazards.hazard,
        "m_var": hazards.se**2,
    }


def box_15_6(**_):
    _, r1, d1, r2, d2 = cl.load_example("quail_autumns").to_numpy().T
    ratio = cl.likelihood_ratio(deaths=(d1, d2), exposure=(r1, r2))
    results = {
        "lrt_exposure": ratio.groups.exposure,
        "lrt_rates": ratio.groups.hazard,
        "lrt_pooled_rate": ratio.groups.expected[0] / ratio.groups.exposure[0],
        "lrt_chi2": ratio.chi2,
        "lrt_p": ratio.p_value,
    }
    for kind in ("hypergeometric", "krebs"):
        result = cl.log_rank_table(at_risk=(r1, r2), deaths=(d1, d2), variance=kind)
        expected, variance = compare.log_rank_terms(r1, r2, d1 + d2, kind)
        results |= {
            f"variance_sum_{kind}": variance.sum(),
            f"chi2_{kind}": result.chi2,
            f"p_{kind}": result.p_value,
        }
    return results | {
        "expected": expected,
        "variance": variance,
        "expected_sum": result.groups.expected[0],
    }


@cache
def computed(name):
    return globals()[name](**EXAMPLES[name]["inputs"])


@pytest.mark.parametrize(
    ("name", "quantity"), [(name, key) for name in EXAMPLES for key in EXAMPLES[name]["results"]]
)
def test_value(name, quantity):
    expected = EXAMPLES[name]["results"][quantity]["value"]
    np.testing.assert_allclose(computed(name)[quantity], expected, rtol=1e-9, atol=1e-12)
