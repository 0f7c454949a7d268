import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import deadorgone as dg
from deadorgone.errors import CheckWarning
from deadorgone.results.checks import Headline, other_warnings
from deadorgone.simulate import Design, draw
from deadorgone.studies.simulated import checks as faults

pytestmark = pytest.mark.filterwarnings("ignore::deadorgone.ConvergenceWarning")
DESIGN, MODEL = Design(births=1000), dg.Model(1.75)
RECORDS = draw(DESIGN, seed=1).records
FEMALES = RECORDS[RECORDS["sex"] == "female"]
STAY = dg.Model(dispersing_sex="none")


def quick(records, model=MODEL, **options):
    options = {"checks": False, "target_ess": 100, "max_steps": 2000, "chains": 2} | options
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "There is one sex only")
        return dg.fit(records, model, seed=1, progress=False, **options)


def failed(fit, **options):
    table = fit.checks(**options).query("not passed and check != 'convergence'")
    assert (table["remedy"] != "").all()
    assert not table["remedy"].str.contains("deaths_at_start=True").any()
    return table.set_index(["check", "sex"]).sort_index()


@pytest.fixture(scope="module")
def sound():
    return quick(RECORDS, checks=True)


def test_a_sound_study_passes_and_keeps_its_life_expectancy(sound):
    table = sound.checks()
    assert list(table) == ["check", "population", "sex", "passed", "finding", "remedy"]
    names = "convergence fit ages_watched early_deaths passers_by instant_exits outliers"
    assert list(table["check"].unique()) == names.split()
    assert failed(sound).empty and other_warnings(sound.contents) == ()
    life = sound.summary().query("parameter == 'life_expectancy'")
    assert list(sound.headline()["mean"]) == approx(list(life["mean"]))


def test_a_loaded_fit_gives_the_same_checks(sound, tmp_path):
    sound.save(tmp_path / "fit.nc")
    assert dg.load(tmp_path / "fit.nc").checks().equals(sound.checks())


@pytest.mark.parametrize("ages", [(0, 4.5), (2, 9), (2, np.inf)])
def test_time_lived_matches_quadrature(sound, ages):
    values = sound.draws().iloc[7]
    siler = dg.Siler(*(values[f"{name}[male]"] for name in ("a0", "a1", "c", "b0", "b1")))
    lived = quad(siler.survival, ages[0], min(ages[1], 80))[0] / siler.survival(ages[0])
    assert Headline(*ages).draws(sound.contents.run(), "male")[7] == approx(lived)


def test_a_wrong_shape_is_warned_of_once():
    with pytest.warns(dg.DataWarning) as caught:
        fit = quick(RECORDS, replace(MODEL, hazard="constant"), checks=True)
    (message,) = (str(w.message) for w in caught if "check 'fit'" in str(w.message))
    assert "For females" in message and "For males" in message and message in fit.warnings
    assert 'hazard="siler" (--hazard siler)' in message
    assert CheckWarning in {w.category for w in caught} and other_warnings(fit.contents) == ()


def test_life_before_anyone_was_watched_is_no_part_of_the_headline():
    late = faults.watch_from_two(FEMALES, None)
    fit = quick(late, STAY)
    assert "start_age=2 (--start-age 2)" in failed(fit).loc[("ages_watched", "female"), "remedy"]
    headline = fit.headline().iloc[0]
    assert (headline["measure"], headline["age_from"]) == ("years_lived", 2)
    assert headline["age_to"] == approx(late["last_age"].nlargest(10).iloc[-1], abs=0.1)
    assert failed(quick(late, replace(STAY, start_age=2))).empty


def test_a_short_study_reports_the_time_that_it_watched():
    fit = quick(draw(replace(DESIGN, study_length=5, immigration=0), seed=1).records)
    assert list(failed(fit).loc["ages_watched"].index) == ["female", "male"]
    assert "--prior-span" in failed(fit)["remedy"].iloc[0]
    for row in fit.headline().itertuples():
        assert row.age_from == 0 and 4 < row.age_to < 5
        truth = quad(DESIGN.for_sex(row.sex).mortality.survival, 0, row.age_to)[0]
        assert abs(row.mean - truth) < 3 * row.sd


def test_enrolling_only_survivors_is_caught_but_rounding_is_not_taken_for_it():
    fit = quick(faults.enrol_survivors(FEMALES, None), STAY)
    advised = re.search(r"start_age=([\d.]+)", failed(fit).loc[("early_deaths", "all"), "remedy"])
    assert 1 <= float(advised[1]) <= 1.25
    whole_years = failed(quick(FEMALES.assign(last_age=np.floor(FEMALES["last_age"])), STAY))
    assert "instant_exits" in whole_years.index and "early_deaths" not in whole_years.index


def test_nomads_and_cubs_seen_once_are_counted():
    records = faults.add_passers_by(RECORDS, np.random.default_rng(1))
    records.loc[:39, "last_age"] = 0.0
    table = failed(quick(records))
    assert "settling_time=" in table.loc[("passers_by", "male"), "remedy"]
    assert "--settling-time" in table.loc[("passers_by", "male"), "remedy"]
    instant = table.loc["instant_exits", "all"]
    assert instant["finding"].startswith(f"40 of {len(records):,} losses")
    assert "visit_interval" in instant["remedy"] and "--visit-interval" in instant["remedy"]


@pytest.mark.parametrize("copies", [1, 4])
def test_stale_records_are_named_even_when_they_shield_each_other(copies):
    records = FEMALES[: 75 * copies]
    for number in range(copies):
        records = faults.add_stale_record(records, None).replace({"id": {"stale": f"s{number}"}})
    finding = failed(quick(records, STAY)).loc[("outliers", "female"), "finding"]
    assert all(f"'s{number}' (alive at 45)" in finding for number in range(copies))
    assert "by roughly +" in finding


def test_immigrants_that_leave_again_need_the_refit():
    design = Design(births=400, female_share=0, recovery=0.5, secondary=dg.Leaving(1.75, 10, 3))
    fit = quick(draw(design, seed=1).records)
    assert "immigrants_leave" not in set(fit.checks()["check"])
    remedy = failed(fit, refit=True).loc[("immigrants_leave", "male"), "remedy"]
    assert 'secondary="all" (--secondary all)' in remedy


def test_the_published_priors_are_said_to_belong_to_lions():
    with pytest.warns(dg.DataWarning) as caught:
        quick(RECORDS[:100], dg.Model.published(1.75), checks=True, max_steps=10)
    assert any("belong to lions" in str(w.message) for w in caught)


@pytest.mark.filterwarnings("ignore::deadorgone.DataWarning")
@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("change", [{}, {"fate": "alive"}, {"sex": "unknown"}, {"immigrant": True}])
def test_the_checks_survive_tiny_and_odd_studies(size, change):
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        table = quick(RECORDS[:size].assign(**change), max_steps=10).checks()
    assert {"convergence", "fit", "ages_watched"} <= set(table["check"])
    assert not table["finding"].str.contains(r"\b(?:nan|inf)\b").any()


def test_losses_at_the_start_age_are_mended_by_the_start_age_advised():
    records = FEMALES.assign(last_age=np.where(np.arange(len(FEMALES)) < 30, 0, FEMALES.last_age))
    remedy = failed(quick(records, STAY)).loc[("instant_exits", "all"), "remedy"]
    advised = float(re.search(r"--start-age ([\d.]+)\)", remedy)[1])
    assert "--published" not in remedy and advised < 0.5
    assert failed(quick(records, replace(STAY, start_age=advised))).empty
    lions = failed(quick(records, replace(STAY, priors="published")))
    assert "needs the default model" in lions.loc[("instant_exits", "all"), "remedy"]
