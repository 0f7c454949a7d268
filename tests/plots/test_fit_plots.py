"""What the plots of a fit draw, checked against the draws, the likelihood and lifelines."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import plots
from deadorgone.analysis.watched import kaplan_meier
from deadorgone.plots.density import density
from deadorgone.simulate import Design, draw

AWKWARD = r"_$\bad{$"
SILER = ["a0", "a1", "c", "b0", "b1"]
START, ALPHA = 0.25, 1.75


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def simulation():
    design = Design(births=400, recovery=0.3, unsexed=0.3, rounding=0.05)
    return draw({"East": design, AWKWARD: design}, seed=1)


@pytest.fixture(scope="module")
def fit(simulation):
    model = dg.Model(ALPHA, start_age=START)
    return dg.fit(simulation.records, model, seed=1, target_ess=100, progress=False)


def line(ax, name):
    (found,) = [one for one in ax.lines if name in (one.get_label(), one.get_gid())]
    return np.asarray(found.get_xdata(), float), np.asarray(found.get_ydata(), float)


def legend(owner):
    box = owner.legends[0] if hasattr(owner, "legends") else owner.get_legend()
    return [text.get_text() for text in box.get_texts()]


def male_draws(fit, names):
    return [fit.draws("East")[f"{name}[male]"].to_numpy()[:, None] for name in names]


def siler(x, a0, a1, c, b0, b1):
    hazard = np.exp(a0 - a1 * x) + c + np.exp(b0 + b1 * x)
    total = -np.exp(a0) * np.expm1(-a1 * x) / a1 + c * x + np.exp(b0) * np.expm1(b1 * x) / b1
    return hazard, np.exp(-total)


FORMULAS = {
    plots.hazard: lambda x, p: siler(x, *p)[0],
    plots.survival: lambda x, p: siler(x, *p)[1] / siler(0 * x + x[0], *p)[1],
    plots.age_at_death: lambda x, p: np.prod(siler(x, *p), axis=0) / siler(0 * x + x[0], *p)[1],
    plots.yearly_survival: lambda x, p: siler(x + 1, *p)[1] / siler(x, *p)[1],
}


@pytest.mark.parametrize("plot", FORMULAS, ids=lambda plot: plot.__name__)
def test_a_curve_is_the_mean_of_the_draws_and_the_truth_counts_from_birth(fit, simulation, plot):
    ax = plt.subplots()[1]
    options = {"population": "East", "sex": "male", "truth": simulation.parameters, "level": 0.5}
    assert plot(fit, ax=ax, **options) is ax
    ages, mean = line(ax, "Males")
    curves = FORMULAS[plot](ages - START, male_draws(fit, SILER))
    assert ages[0] == START
    np.testing.assert_allclose(mean, curves.mean(axis=0), rtol=1e-8)
    band = ax.collections[0].get_paths()[0].vertices
    edges = np.unique(band[band[:, 0] == ages[40], 1])
    np.testing.assert_allclose(edges, np.quantile(curves[:, 40], [0.25, 0.75]), rtol=1e-8)
    true = FORMULAS[plot](ages, (-1.2, 0.7, 0.16, -3.5, 0.23))
    np.testing.assert_allclose(line(ax, "truth")[1], true, rtol=1e-8)


def test_the_truth_may_be_a_siler_or_a_dictionary_by_sex(fit):
    for truth, expected in [(dg.Siler(c=0.3), [0.3, 0.3]), ({"male": dg.Siler(c=0.2)}, [0.2])]:
        ax = plots.hazard(fit, population="East", truth=truth)
        assert [one.get_ydata()[5] for one in ax.lines if one.get_gid() == "truth"] == expected
        assert legend(ax) == ["Females", "Males", "Truth"]


def test_age_at_leaving_is_the_gamma_density_of_those_that_leave(fit):
    ax = plots.age_at_leaving(fit, population="East", truth=dg.Leaving(2, 4, 3, stay=0.25))
    ages, mean = line(ax, "Males")
    shape, rate, stay = male_draws(fit, ["dispersal_shape", "dispersal_rate", "stay"])
    expected = (1 - stay) * stats.gamma.pdf(ages - ALPHA, shape, scale=1 / rate)
    np.testing.assert_allclose(mean, expected.mean(axis=0), atol=1e-9)
    true = 0.75 * stats.gamma.pdf(ages - 2, 4, scale=1 / 3)
    np.testing.assert_allclose(line(ax, "truth")[1], true, atol=1e-9)


def test_life_expectancy_is_marked_as_an_age_since_birth(fit):
    ax = plots.hazard(fit, population="East", sex="male", life_expectancy=True, log=True)
    (mark,) = [one for one in ax.lines if one.get_ls() == ":" and len(one.get_xdata())]
    (years,) = male_draws(fit, ["life_expectancy"])
    assert mark.get_xdata()[0] == pytest.approx(START + years.mean())
    assert ax.get_yscale() == "log"
    ax = plots.life_expectancy(fit, population="East", sex="male", truth=dg.Siler(c=0.25))
    np.testing.assert_allclose(line(ax, "interval")[0], np.quantile(years, [0.025, 0.975]))
    assert line(ax, "truth")[0] == pytest.approx(4)


def test_overlaid_series_each_have_their_own_name_and_look(fit):
    ax = plots.survival({"A": fit, "B": fit}, population="East")
    assert legend(ax) == ["A, females", "A, males", "B, females", "B, males"]
    assert len({(one.get_color(), one.get_ls()) for one in ax.get_legend().legend_handles}) == 4
    ax = plots.hazard(fit, population="East", sex="female", label="First", color="red")
    plots.hazard(fit, population="East", sex="male", label="Second", ax=ax)
    assert legend(ax) == ["First", "Second"]
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > line(ax, "Second")[1].max()


def test_panels_give_each_fit_and_population_a_title_and_share_one_legend(fit):
    axes = plots.panels(plots.hazard, {"A": fit, "B": fit}, unit="months")
    assert [ax.get_title() for ax in axes[::2]] == ["A, East", "B, East"]
    assert len(axes) == 4 and len({ax.get_ylim() for ax in axes}) == 1
    assert legend(axes[0].figure) == ["Females", "Males"]
    assert axes[0].figure.get_supylabel() == "Mortality rate (per month)"


@pytest.mark.parametrize(
    "plot",
    [
        lambda fit: plots.hazard(fit, sex="male"),
        lambda fit: plots.survival({AWKWARD: fit}, population="East"),
        lambda fit: plots.survival(fit, population="East", label=AWKWARD),
        lambda fit: plots.p_dispersed(fit, population="East", unit=AWKWARD),
        lambda fit: plots.life_expectancy(fit),
        lambda fit: plots.posterior(fit, "c"),
        lambda fit: plots.panels(plots.survival, fit),
        lambda fit: plots.timelines(fit.records[:1].assign(id=AWKWARD)),
    ],
)
def test_a_users_text_is_drawn_as_typed(fit, plot):
    plot(fit)
    with plt.rc_context({"svg.fonttype": "none"}):
        plt.savefig(svg := io.StringIO(), format="svg")
    assert AWKWARD in svg.getvalue()


def test_the_chance_of_having_left_is_the_leaving_share_of_a_missing_record(fit):
    ax = plots.p_dispersed(fit, population="East")
    ages, mean = line(ax, "Males, fitted")
    shape, rate, stay, r = male_draws(
        fit, ["dispersal_shape", "dispersal_rate", "stay", "recovery"]
    )
    delay = stats.gamma(shape, loc=ALPHA, scale=1 / rate)
    left = (1 - stay) * delay.pdf(ages)
    home = stay + (1 - stay) * delay.sf(ages)
    died = (1 - r) * siler(ages - START, *male_draws(fit, SILER))[0] * home
    np.testing.assert_allclose(mean, (left / (left + died)).mean(axis=0), atol=0.01)
    x, y = line(ax, "Missing native males")
    np.testing.assert_allclose(y, np.interp(x, ages, mean), atol=0.02)


def test_kaplan_meier_curves_match_lifelines(fit):
    lifelines = pytest.importorskip("lifelines")
    fates = fit.fates().query("population == 'East' and p_female < 1 and first_age < last_age")
    assert (fates["sex"] == "unknown").any() and fates["immigrant"].any()
    male, ended = 1 - fates["p_female"], fates["fate"].isin(["dead", "missing"])
    could_leave = (fates["fate"] == "missing") & (fates["last_age"] > ALPHA) & ~fates["immigrant"]
    deaths = {
        "as_fitted": male * ended - fates["p_dispersed"],
        "if_left": male * (ended & ~could_leave),
        "if_died": male * ended,
    }
    begin, curves = kaplan_meier(fit.contents.run("East"), "male")
    assert begin == START
    for name, died in deaths.items():
        # Each animal is a weighted death and a weighted survivor.
        halves = pd.concat([fates.assign(w=died, d=1), fates.assign(w=male - died, d=0)])
        halves = halves[halves["w"] > 1e-12]
        with pytest.warns(Warning, match="weights"):
            peer = lifelines.KaplanMeierFitter().fit(
                halves["last_age"], halves["d"], entry=halves["first_age"], weights=halves["w"]
            )
        young = curves.loc[:8, name]
        np.testing.assert_allclose(young, peer.predict(young.index), atol=1e-9)


def test_only_a_sex_that_leaves_gets_the_two_extremes(fit):
    assert len(legend(plots.against_kaplan_meier(fit, population="East", sex="female"))) == 2
    ax = plots.against_kaplan_meier(fit, population="East", sex="male")
    names = ["… if the missing died", "Kaplan-Meier", "… if the missing left"]
    died, weighted, left = (line(ax, f"male: {name}")[1] for name in names)
    assert (died <= weighted + 1e-12).all() and (weighted <= left + 1e-12).all()
    assert (left - died).max() > 0.1


@pytest.mark.parametrize(
    ("name", "family"),
    [("a0", stats.norm(-2, 3)), ("c", stats.halfnorm()), ("stay", stats.uniform())],
)
def test_a_density_recovers_a_known_one_up_to_its_limits(name, family):
    x, height = density(family.rvs(100_000, random_state=1), name)
    assert integrate.trapezoid(height, x) == pytest.approx(1, abs=0.005)
    np.testing.assert_allclose(height, family.pdf(x), atol=0.04 * family.pdf(x).max())


def test_a_posterior_is_centred_on_its_draws_and_the_truth_moves_to_the_start_age(fit, simulation):
    ax = plots.posterior(fit, "a0[male]", population="East", truth=simulation.parameters)
    x, height = line(ax, "Males")
    (values,) = male_draws(fit, ["a0"])
    assert integrate.trapezoid(x * height, x) == pytest.approx(values.mean(), abs=0.01)
    assert line(ax, "truth")[0] == pytest.approx(-1.2 - 0.7 * START)
    assert [ax.get_xlabel() for ax in plots.posterior(fit)] == ["a₀", "a₁", "c", "b₀", "b₁"]


def test_priors_are_drawn_whether_given_or_implied(fit):
    span = (fit.fates().query("population == 'East'")["last_age"] - START).quantile(0.95)
    c, rate = plots.prior_and_posterior(fit, ["c", "dispersal_rate"], population="East")
    x, height = line(c, "prior")
    np.testing.assert_allclose(height, stats.halfnorm.pdf(x, scale=2 / span))
    # The ratio of two log-normals is log-normal.
    x, height = line(rate, "prior")
    expected = stats.lognorm.pdf(x, 0.6 * np.sqrt(2), scale=25 / span)
    np.testing.assert_allclose(height, expected, atol=0.15 * expected.max())


def test_a_trace_has_a_line_for_each_chain(fit):
    ax = plots.trace(fit, "c[male]", population="East")
    chains = fit.draws("East")["c[male]"].unstack("draw").to_numpy()
    np.testing.assert_array_equal([one.get_ydata() for one in ax.lines], chains)
    assert len(plots.trace(fit, population="East", sex="female")) == 6
    assert len(plots.trace(fit, "c", population="East")) == 2


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (lambda fit: plots.hazard(fit.records), "needs a Fit.*DataFrame"),
        (lambda fit: plots.hazard(fit, population="West"), "no population 'West'.*'East'"),
        (lambda fit: plots.hazard(fit, sex="m"), "no sex 'm'.*'male'"),
        (lambda fit: plots.hazard(fit, truth={"m": dg.Siler(c=1)}), "truth must be"),
        (lambda fit: plots.hazard(fit, level=95), "level must be"),
        (lambda fit: plots.age_at_leaving(fit, sex="female"), "no dispersal_shape for females"),
        (lambda fit: plots.age_at_leaving(fit, secondary=True), "no secondary_shape"),
        (lambda fit: plots.posterior(fit, "d"), "no d in this fit"),
        (lambda fit: plots.posterior(fit, ax=plt.gca()), "5 panels, but ax holds 1"),
        (lambda fit: plots.trace(fit), "one population.*population='East'"),
        (lambda fit: plots.trace({"A": fit}), "one Fit"),
        (lambda fit: plots.panels(plots.hazard, fit, columns=0), "columns must be"),
        (lambda fit: plots.sensitivity(fit.summary()), "analysis.sensitivity"),
    ],
)
def test_a_wrong_argument_is_named_with_a_remedy(fit, plot, message):
    with pytest.raises(dg.InputError, match=message):
        plot(fit)
