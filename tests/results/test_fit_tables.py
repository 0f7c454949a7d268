import numpy as np
import pytest
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import analysis, simulate

MODEL = dg.Model(1.75, start_age=0.25)


@pytest.fixture(scope="module")
def records():
    drawn = simulate.draw(simulate.Design(births=500, unsexed=0.3, recovery=0.3), seed=0).records
    return drawn.assign(pride="north", p_dispersed="my guess")


@pytest.fixture(scope="module")
def fit(records):
    return dg.fit(records, MODEL, seed=1, target_ess=100)


def male_silers(fit):
    names = [f"{name}[male]" for name in ("a0", "a1", "c", "b0", "b1")]
    return [dg.Siler(*row) for row in fit.draws()[names].to_numpy()]


def test_summary_describes_the_draws(fit):
    summary = fit.summary(level=0.8)
    assert " ".join(summary) == "population sex parameter mean sd lower upper ess r_hat"
    assert set(summary["population"]) == {"all"}
    for row in summary.itertuples():
        draws = fit.draws()[f"{row.parameter}[{row.sex}]"]
        expected = [draws.mean(), draws.std(), *draws.quantile([0.1, 0.9])]
        assert [row.mean, row.sd, row.lower, row.upper] == pytest.approx(expected)


def test_curves_take_ages_since_birth(fit):
    row = fit.curves([3.0]).query("sex == 'male'").iloc[0]
    silers, draws = male_silers(fit), fit.draws()
    hazards = [siler.hazard(2.75) for siler in silers]
    assert [row.hazard_lower, row.hazard_upper] == pytest.approx(
        np.quantile(hazards, [0.025, 0.975])
    )
    yearly = [siler.survival(3.75) / siler.survival(2.75) for siler in silers]
    assert row.yearly_survival == pytest.approx(np.mean(yearly))
    gamma = stats.gamma(draws["dispersal_shape[male]"], 1.75, 1 / draws["dispersal_rate[male]"])
    leaves = 1 - draws["stay[male]"]
    assert row.leaving_density == pytest.approx((leaves * gamma.pdf(3)).mean())
    assert row.still_home == pytest.approx(1 - (leaves * gamma.cdf(3)).mean())


def test_curves_run_from_the_start_until_most_are_dead(fit):
    assert fit.curves().notna().all(axis=None)
    for _, curve in fit.curves().groupby("sex"):
        assert (curve["age"].iloc[0], curve["survival"].iloc[0]) == (0.25, 1.0)
        assert curve["survival"].iloc[-1] == pytest.approx(0.05, abs=0.003)


def test_life_expectancy_is_the_area_under_survival(fit):
    ages = np.linspace(0.25, 60, 1501)
    area = integrate.simpson(fit.curves(ages).query("sex == 'male'")["survival"], x=ages)
    row = fit.lifespan().query("sex == 'male' and measure == 'life_expectancy'")
    assert row["mean"].item() == pytest.approx(area, rel=1e-5)
    assert fit.draws()["life_expectancy[male]"].mean() == pytest.approx(area, rel=1e-5)


def test_every_record_is_fitted_or_listed_with_the_users_columns(fit, records):
    fates, left_out = fit.fates(), fit.left_out()
    assert sorted([*fates["id"], *left_out["id"]]) == sorted(records["id"])
    assert f"Left out {len(left_out)} records ending before" in repr(fit)
    assert set(fates["pride"]) == {"north"}
    assert set(fates["given_p_dispersed"]) == {"my guess"}
    assert (fates.query("sex == 'female' or fate != 'missing'")["p_dispersed"] == 0).all()


def test_fit_says_what_it_leaves_out(records, capsys, monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    model = dg.Model(start_age=0.25, dispersing_sex="none", hazard="constant")
    dg.fit(records, model, target_ess=10)
    assert "ending before the start age" in capsys.readouterr().err
    dg.fit(records, model, target_ess=10, progress=False)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.curves([0.1]), "nothing of age 0.1"),
        (lambda fit: fit.curves([1e4]), "Age 10000 is far beyond"),
        (lambda fit: fit.lifespan("old"), "not 'old'"),
        (lambda fit: fit.summary(level=95), "such as 0.95"),
        (lambda fit: fit.draws("east"), "No population is 'east'. This fit has 'all'"),
        (lambda fit: dg.fit(fit.records, MODEL, seed=-1), "seed must be"),
        (lambda fit: dg.fit(fit.records, MODEL, sampler="nuts"), "'nuts' is not known"),
        (lambda fit: dg.fit(fit.records, MODEL, schedule=dg.GibbsSchedule()), "sampler='gibbs'"),
        (lambda fit: dg.fit(fit.records, 1.5), "The model is a float"),
        (lambda fit: dg.fit(fit.records, dg.Model(1.5, start_age=99)), "Lower start_age"),
    ],
)
def test_bad_arguments_are_refused(fit, call, message):
    with pytest.raises(dg.InputError, match=message):
        call(fit)


@pytest.mark.parametrize(
    ("model", "scale", "message"),
    [
        (dg.Model(1.75, deaths_at_start=True), 1, "false peak"),
        (dg.Model.published(21), 12, "for lions aged in years"),
        (dg.Model(1.75, expert="certain"), 1, "flags no animal"),
    ],
)
@pytest.mark.filterwarnings("ignore::deadorgone.ConvergenceWarning")
def test_options_that_do_not_suit_the_records_are_warned_of(records, model, scale, message):
    ages = (records[["first_age", "last_age"]] * scale).round(1)
    with pytest.warns(dg.DataWarning, match=message):
        dg.fit(records.assign(**ages), model, seed=1, max_steps=10)


def test_sensitivity_brackets_the_fit_with_the_naive_answers(fit):
    table = analysis.sensitivity(fit, target_ess=100)
    males = table[table["sex"] == "male"].set_index("assumption")
    assert males["mean"].idxmin() == "all missing died"
    assert males["mean"].idxmax() == "all missing left"
    assert "expert opinions are a clue" not in males.index
    assert males.loc["as fitted", "mean"] == pytest.approx(
        fit.draws()["life_expectancy[male]"].mean()
    )
    recoded = fit.records.replace({"fate": {"missing": "dead"}})
    naive = dg.fit(recoded, dg.Model(start_age=0.25, dispersing_sex="none"), seed=5).draws()
    years = naive["life_expectancy[male]"]
    assert males.loc["all missing died", "mean"] == pytest.approx(
        years.mean(), abs=0.3 * years.std()
    )
