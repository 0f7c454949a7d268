import numpy as np
import pytest
from scipy import integrate, stats

import deadorgone as dg
from deadorgone import simulate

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


def test_the_life_table_is_that_of_each_draws_hazard(fit):
    table, silers = fit.life_table([7, 0.25, 2]).query("sex == 'male'"), male_silers(fit)
    assert table[["age", "age_to"]].to_numpy().tolist() == [[0.25, 2], [2, 7], [7, 12]]
    x, x_to = table["age"].to_numpy() - 0.25, table["age_to"].to_numpy() - 0.25
    alive, later = (np.array([siler.survival(ages) for siler in silers]) for ages in (x, x_to))
    left = np.array([siler.life_expectancy(x) for siler in silers])
    for name, draws in {"l": alive, "p": later / alive, "q": 1 - later / alive, "e": left}.items():
        np.testing.assert_allclose(table[name], draws.mean(axis=0), rtol=1e-6)
        np.testing.assert_allclose(table[f"{name}_upper"], np.quantile(draws, 0.975, 0), rtol=1e-6)
    assert fit.life_table()["age"].tolist()[:3] == [0.25, 1, 2]


def test_the_numbers_at_risk_are_those_in_the_records(fit, records):
    table = fit.life_table([0.25, 2, 7])
    for age, counted in table.groupby("age")["at_risk"].sum().items():
        assert counted == ((records["first_age"] <= age) & (age < records["last_age"])).sum()
    males = records.query("sex == 'male' and first_age <= 7 < last_age")
    assert table["at_risk"].iloc[-1] == len(males)  # the unsexed all died young


def test_the_ageing_rate_is_the_slope_of_the_log_hazard(fit):
    x, slopes = 5.75, []
    for s in male_silers(fit):
        rise = s.b1 * np.exp(s.b0 + s.b1 * x) - s.a1 * np.exp(s.a0 - s.a1 * x)
        slopes.append(rise / s.hazard(x))
    row = fit.ageing_rate([6, 30]).query("sex == 'male'")
    assert row["mean"].iloc[0] == pytest.approx(np.mean(slopes), rel=1e-4)
    assert row["watched"].tolist() == [True, False]


def test_the_count_that_left_varies_by_more_than_the_animals_own_luck(fit):
    chances = fit.fates().query("fate == 'missing'")["p_dispersed"]
    left, died = fit.fate_counts().to_dict("records")
    assert left["mean"] == pytest.approx(chances.sum())
    assert left["mean"] + died["mean"] == pytest.approx(len(chances))
    assert left["sd"] > 1.1 * np.sqrt((chances * (1 - chances)).sum())
    assert (left["lower"] + left["upper"]) / 2 == pytest.approx(left["mean"], abs=left["sd"] / 2)


@pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
def test_a_fit_shows_its_checks_first_and_says_whom_it_describes():
    drawn = simulate.draw(simulate.Design(births=300, lost_at_start=0.1), seed=0).records
    fit = dg.fit(drawn, dg.Model(1.75, hazard="gompertz"), seed=1, target_ess=50)
    lost = (drawn["last_age"] == 0).sum()
    assert all(f"leaving out {lost} animals" in words for words in fit.headline()["describes"])
    shown = repr(fit)
    assert shown.startswith("Failed") and shown.index("instant_exits") < shown.index("expectancy")
    assert "Not yet run: immigrants_leave" in shown
    fit.checks(refit=True)
    assert "Not yet run" not in repr(fit)
