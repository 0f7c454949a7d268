"""Plots of fits with covariates, pooled sexes, other hazards, windows and capture histories."""

import io
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import deadorgone as dg
from deadorgone import analysis, plots
from deadorgone.simulate import Design, draw

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MASS, WOOD = r"_mass [$\kg{$]", "森 $wood$"
ALPHA = 1.75


def fitted(records, model):
    return dg.fit(records, model, seed=1, target_ess=100, progress=False, checks=False, cores=1)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def study():
    effects = {f"mortality:habitat={WOOD}": 1.5, f"mortality:{MASS}": -0.02}
    design = Design(
        births=700,
        recovery=0.4,
        mortality=dg.Siler(c=0.1),
        covariates={"habitat": ["plain", WOOD], MASS: dg.Normal(100, 15)},
        effects=effects | {f"leaving:habitat={WOOD}": 0.7},
        changing={"habitat": 4.0},
    )
    return draw(design, seed=1)


@pytest.fixture(scope="module")
def fit(study):
    model = dg.Model(
        ALPHA,
        hazard="constant",
        pool_sexes=True,
        mortality_covariates=["habitat", MASS],
        leaving_covariates=["habitat"],
        covariate_reference={MASS: 100},
    )
    return fitted(study.records, model)


@pytest.fixture(scope="module")
def captures():
    design = Design(
        births=1500,
        mortality=dg.Siler(c=0.3),
        dispersing_sex="none",
        recovery=0,
        study_length=5,
        surveys=range(6),
        detection=0.5,
    )
    model = dg.Model(dispersing_sex="none", hazard="constant", pool_sexes=True)
    return fitted(draw(design, seed=1).records, replace(model, detection_by_survey=True))


def lines(ax, name):
    found = [one for one in ax.lines if name in (one.get_label(), one.get_gid())]
    return [np.array(one.get_data(), dtype=float) for one in found if len(one.get_xdata())]


def column(fit, label):
    return fit.draws()[label].to_numpy()


def test_a_group_has_its_own_hazard_and_its_own_truth(fit, study):
    ax = plots.hazard(fit, by="habitat", at={MASS: 120}, truth=study.parameters)
    c, wood, mass = (
        column(fit, f"{n}[both]") for n in ("c", f"mortality:habitat={WOOD}", f"mortality:{MASS}")
    )
    drawn = [one.get_ydata()[5] for one in ax.lines if one.get_label().startswith("habitat")]
    assert drawn == approx([np.mean(c * np.exp(20 * mass + z * wood)) for z in (0, 1)])
    assert [y[5] for _, y in lines(ax, "truth")] == approx(0.1 * np.exp([-0.4, 1.1]))
    assert ax.get_legend().get_title().get_text().endswith("120")


def test_a_number_is_drawn_at_three_round_values(fit):
    labels = [text.get_text() for text in plots.survival(fit, by=MASS).get_legend().get_texts()]
    values = [float(label.split()[-1]) for label in labels]
    assert values == approx(list(fit.records[MASS].quantile([0.1, 0.5, 0.9])), abs=1)


def test_an_effect_on_leaving_is_a_power_of_the_share_still_at_home(fit):
    ((ages, mean),) = lines(plots.age_at_leaving(fit, at={"habitat": WOOD}), "Males")
    names = ("dispersal_shape", "dispersal_rate", "stay", f"leaving:habitat={WOOD}")
    shape, rate, stay, eta = (column(fit, f"{name}[male]")[:, None] for name in names)

    def home(age):
        return (stay + (1 - stay) * stats.gamma.sf(age, shape, ALPHA, 1 / rate)) ** np.exp(eta)

    assert mean == approx((home(ages - 1e-5) - home(ages + 1e-5)).mean(axis=0) / 2e-5, abs=1e-6)

    table = analysis.apparent_survival(fit, [4.0], 0.5, at={"habitat": WOOD}).set_index("sex")
    true = np.exp(-column(fit, "c[both]") * np.exp(column(fit, f"mortality:habitat={WOOD}[both]")))
    apparent = true * (home(5.0) / home(4.0)).ravel()
    assert list(table["true_survival"]) == approx([true.mean()] * 2)
    assert list(table["apparent_survival"]) == approx([true.mean(), apparent.mean()])
    assert table.loc["male", "apparent_survival_upper"] == approx(np.quantile(apparent, 0.75))
    ax = plots.apparent_survival(fit, at={"habitat": WOOD})
    assert np.interp(4, *lines(ax, "male: apparent")[0]) == approx(apparent.mean(), abs=0.005)
    assert not lines(ax, "female: apparent")


def test_hazard_ratios_are_for_a_level_or_a_round_step(fit, study):
    ax = plots.hazard_ratios(fit, truth=study.parameters, level=0.9)
    steps = {f"mortality:habitat={WOOD}[both]": 1, f"mortality:{MASS}[both]": 20}
    steps[f"leaving:habitat={WOOD}[male]"] = 1
    for (limits, _), (label, step) in zip(lines(ax, "interval"), steps.items(), strict=True):
        assert limits == approx(np.exp(np.quantile(step * column(fit, label), [0.05, 0.95])))
    assert [x[0] for x, _ in lines(ax, "truth")] == approx(np.exp([1.5, -0.4, 0.7]))
    assert ax.get_yticklabels()[2].get_text().endswith("+20")


def test_kaplan_meier_is_set_against_the_sample_and_not_the_reference_animal(fit):
    ax = plots.against_kaplan_meier(fit)
    ((ages, expected),) = lines(ax, "Both sexes, fitted to this sample")
    steps = np.interp(ages, *lines(ax, "both: Kaplan-Meier")[0])
    assert np.abs(expected - steps).max() < 0.04
    assert np.abs(fit.curves(ages)["survival"] - steps).max() > 0.15


def test_kaplan_meier_follows_spells_and_starts_where_animals_were_watched():
    lifelines = pytest.importorskip("lifelines")
    lives = np.random.default_rng(1).exponential(5, 80)
    early = pd.DataFrame(
        {"id": range(80), "first_age": 60, "last_age": 60 + 0.4 * lives, "fate": "alive"}
    )
    late = early.assign(first_age=60 + 0.6 * lives, last_age=60 + lives, fate="dead")
    table = pd.concat([early, late]).assign(sex="female")
    model = dg.Model(dispersing_sex="none", hazard="constant")
    fit = fitted(dg.read_records(table, spells=True), model)
    ax = plots.against_kaplan_meier(fit)
    peer = lifelines.KaplanMeierFitter().fit(
        table["last_age"], table["fate"] == "dead", entry=table["first_age"]
    )
    ((ages, steps),) = lines(ax, "female: Kaplan-Meier")
    assert steps == approx(peer.predict(ages).to_numpy())
    ((ages, expected),) = lines(ax, "Females, fitted")
    assert (ages[0], ax.get_ylabel()) == (60, "Share alive from age 60")
    assert expected[-1] == approx(np.exp(-column(fit, "c[female]") * (ages[-1] - 60)).mean(), 0.02)


def test_kaplan_meier_at_the_visits_counts_the_animals_found_there():
    design = Design(births=600, dispersing_sex="none", visit_interval=1)
    records = draw(design, seed=1).records
    # The hazard is wrong on purpose: at the visits, the steps must owe nothing to it.
    model = dg.Model(dispersing_sex="none", hazard="constant", pool_sexes=True)
    ax = plots.against_kaplan_meier(fitted(records, model))
    found = [(records["last_age"] >= age - 1e-9).mean() for age in (1, 2, 5)]
    assert np.interp([1, 2, 5], *lines(ax, "both: Kaplan-Meier")[0]) == approx(found, abs=0.003)
    assert "filled in" in ax.get_legend().get_texts()[1].get_text()


def test_kaplan_meier_does_not_take_a_missed_sighting_for_a_death(captures):
    ((ages, steps),) = lines(plots.against_kaplan_meier(captures), "both: Kaplan-Meier")
    assert np.interp(ages[0] + 2, ages, steps) == approx(np.exp(-0.6), abs=0.06)


def test_detection_is_drawn_at_each_survey(captures):
    ((times, means),) = lines(plots.detection(captures), "Both sexes")
    assert means == approx([column(captures, f"detection:{t:g}[both]").mean() for t in times])
    assert times[-1] == 5


def test_pooled_sexes_are_drawn_apart_when_sex_is_a_covariate(study):
    model = dg.Model(dispersing_sex="none", hazard="constant", pool_sexes=True)
    fit = fitted(study.records, replace(model, mortality_covariates="sex"))
    males = column(fit, "c[both]") * np.exp(column(fit, "mortality:sex=male[both]"))
    assert lines(plots.hazard(fit), "Males")[0][1] == approx(males.mean())
    assert lines(plots.life_expectancy(fit, sex="male"), "mean")[0][0] == approx((1 / males).mean())


@pytest.mark.parametrize(
    "hazard", [dg.Weibull(2, 0.2, c=0.1), dg.Logistic(-3, 0.5, 1.0), dg.Piecewise([2], [0.5, 0.1])]
)
def test_the_truth_may_be_any_hazard(fit, hazard):
    simulation = draw(Design(births=10, mortality=hazard), seed=1)
    table = simulation.parameters
    if isinstance(hazard, dg.Piecewise):
        with pytest.raises(dg.InputError, match="where a piecewise hazard changes"):
            plots.hazard(fit, truth=table)
        table = simulation
    ((ages, true),) = lines(plots.hazard(fit, truth=table), "truth")
    assert true == approx(hazard.hazard(ages))


@pytest.mark.parametrize(
    "plot",
    [
        plots.hazard_ratios,
        plots.p_dispersed,
        lambda fit: plots.hazard(fit, by=MASS),
        lambda fit: plots.life_expectancy(fit, by="habitat"),
        lambda fit: plots.trace(fit, f"mortality:{MASS}"),
        lambda fit: plots.prior_and_posterior(fit, f"mortality:{MASS}[both]"),
    ],
)
def test_a_covariates_name_is_drawn_as_typed(fit, plot):
    plot(fit)
    with plt.rc_context({"svg.fonttype": "none"}):
        plt.savefig(svg := io.StringIO(), format="svg")
    assert r"[$\kg{$]" in svg.getvalue()


def test_parameters_of_two_reference_animals_are_not_compared(fit, study):
    other = fitted(study.records, replace(fit.model, covariate_reference={MASS: 120}))
    fits = {"light": fit, "heavy": other}
    with pytest.raises(dg.InputError, match="c does not mean the same"):
        analysis.kl_divergences(fits, between="models")
    table = analysis.kl_divergences(fits, between="models", parameters=f"mortality:{MASS}")
    assert table["calibrated"].item() < 0.7
    labels = [text.get_text() for text in plots.hazard(fits).get_legend().get_texts()]
    assert [label[-4:] for label in labels] == ["100)", "120)"]
    assert lines(plots.hazard(other, truth=study), "truth")[0][1] == approx(0.1 * np.exp(-0.4))


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (lambda fit: plots.hazard(fit, by="rank"), "by='rank' is not among.*'habitat'"),
        (lambda fit: plots.age_at_leaving(fit, by=MASS), "leaving_covariates"),
        (lambda fit: plots.hazard(fit, by=MASS, at={MASS: 1}), "both `by` and `at`"),
        (lambda fit: plots.hazard(fit, at={"habitat": "sea"}), "'sea'.*'plain'"),
        (lambda fit: plots.hazard(fit, at="wood"), "Give a dictionary"),
        (lambda fit: plots.hazard(fit, truth={"male": dg.Siler(c=1)}), "one for each"),
        (lambda fit: plots.detection(fit), "capture histories"),
        (lambda fit: plots.compare_hazards(fit), "analysis.compare_hazards"),
        (lambda fit: analysis.apparent_survival(fit, [-1]), "age -1"),
    ],
)
def test_a_wrong_argument_is_named_with_a_remedy(fit, plot, message):
    with pytest.raises(dg.InputError, match=message):
        plot(fit)


def test_a_fit_without_covariates_has_no_ratios(captures):
    with pytest.raises(dg.InputError, match="no effects to plot"):
        plots.hazard_ratios(captures)
