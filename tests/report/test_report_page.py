"""The report: its numbers, its words under each option, and its safety."""

import re
from dataclasses import replace

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deadorgone as dg
from deadorgone.report import numbers, write_report
from deadorgone.report.assumptions import assumptions
from deadorgone.report.methods import model_as_code
from deadorgone.report.shifts import ALTERNATIVES
from deadorgone.simulate import Design, draw

MARKUP = '<script>alert("$x_$")</script> {{ 7*7 }}'


@pytest.fixture(scope="module")
def records():
    design = Design(births=300, recovery=0.3, unsexed=0.3, flag_if_left=0.8, flag_if_died=0.2)
    return draw(design, seed=1).records


@pytest.fixture(scope="module")
def fit(records, quick_fit):
    named = records.assign(population=MARKUP, id=MARKUP + records["id"])
    return quick_fit(named, dg.Model(1.75, start_age=0.25))


@pytest.fixture(scope="module")
def shifts(fit):
    return dg.analysis.sensitivity(fit, target_ess=50, progress=False)


@pytest.fixture(scope="module")
def report(fit, shifts, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    return write_report(fit, path, title=MARKUP, source=MARKUP, sensitivity=shifts)


def test_the_numbers_are_those_of_the_records_and_the_draws(
    report, fit, records, shifts, read_page
):
    text = read_page(report).text
    years = fit.draws()["life_expectancy[male]"]
    lower, upper = years.quantile([0.025, 0.975])
    assert f"at age 0.25 {years.mean():.2f} years 95% interval {lower:.2f} to {upper:.2f}" in text
    males = shifts[shifts["sex"] == "male"]
    models = males[~males["assumption"].str.startswith("all missing")]
    assert models["lower"].min() <= lower and upper <= models["upper"].max()
    reach = f"{models['lower'].min():.2f} to {models['upper'].max():.2f}"
    assert f"Under other assumptions, {reach}" in text
    assert text.count("Under other assumptions") == text.count("Under other priors") == 1
    methods = text[text.index("Methods to adapt") :]
    assert all(f"{name}" in methods for name in males["assumption"][1:])
    assert all(numbers.estimate(row) in methods for row in males.to_dict("records"))
    assert "no upper bound" in text and "extremes" not in text and "deaths-at-start" not in text
    fitted = records[records["last_age"] > 0.25]
    fates = fitted.loc[fitted["sex"] == "female", "fate"].tolist()
    counts = [fates.count(fate) for fate in ("dead", "missing", "dispersed", "alive")]
    assert f"Females {' '.join(map(str, counts))} {len(fates)}" in text
    assert f"{len(records) - len(fitted)} records that the model left out" in text
    assert all(name in text for name in fit.left_out()["id"])
    assert f"We excluded {len(records) - len(fitted)} records that ended before" in methods
    assert re.search(rf"that {fit.fates()['p_dispersed'].sum():.0f} \(\d+ to \d+\) left", text)


def test_every_alternative_is_explained(shifts):
    assert set(shifts["assumption"]) <= set(ALTERNATIVES)


def test_a_users_text_stays_text_and_nothing_is_fetched(report, read_page):
    page = read_page(report)
    assert f"Population {MARKUP}" in page.text
    assert "script" not in [tag for tag, _ in page.tags]
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert links and all(link.startswith(("data:", "#")) for link in links)
    assert all(attrs["alt"] for tag, attrs in page.tags if tag == "img")


def test_it_fits_a_phone_and_every_figure_loads(report):
    browser = pytest.importorskip("tools.browser")
    if browser.find_chromium() is None:
        pytest.skip(browser.NO_BROWSER)
    with (
        browser.serve(report.parent) as address,
        browser.chromium() as chromium,
        browser.visit(chromium, f"{address}/report.html", browser.PHONE) as (page, errors),
    ):
        page.evaluate("document.querySelectorAll('details').forEach((box) => box.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == browser.PHONE["width"]
        assert page.evaluate("[...document.images].filter((i) => i.naturalWidth).length") == 7
        assert errors == []


def test_females_that_leave_with_ages_in_months(records, quick_fit, page_of):
    mirrored = records.assign(
        sex=records["sex"].replace({"male": "female", "female": "male"}),
        first_age=12 * records["first_age"],
        last_age=12 * records["last_age"],
    )
    fit = quick_fit(mirrored, dg.Model(21, dispersing_sex="female", hazard="makeham"))
    page = page_of(fit, unit="months")
    assert "Only females older than 21 months leave" in page.text
    assert "other priors and other ideas of leaving" in page.text
    assert "Every missing male counts as a death" in page.text
    assert "Makeham hazard with 3 parameters" in page.text
    assert not re.search(r"\byears?\b", page.text + "".join(page.figures))


def test_both_sexes_leave(quick_fit, page_of):
    records = draw(Design(births=300, dispersing_sex="both", recovery=0.3), seed=1).records
    page = page_of(quick_fit(records, dg.Model(1.75, dispersing_sex="both")))
    assert "Only animals of either sex older than" in page.text
    assert sum("if the missing left" in figure for figure in page.figures) == 2


@pytest.mark.parametrize("dispersing_sex", ["none", "male"])
def test_one_sex_that_cannot_leave(records, quick_fit, page_of, dispersing_sex):
    females = records[records["sex"] == "female"]
    fit = quick_fit(females, dg.Model(1.75, dispersing_sex=dispersing_sex, hazard="constant"))
    text = page_of(fit, sensitivity=True).text
    assert "None of these animals can leave" in text and "treated as dead" in text
    assert not re.search("Males|missing animals, the|missing left|Unsexed|Immigrants", text)


def test_a_fit_that_did_not_converge_says_so_first_and_in_the_methods(records, quick_fit, page_of):
    schedule = dg.GibbsSchedule(steps=60, burn_in=20, thin=2)
    model = dg.Model.published(1.75, expert="certain")
    fit = quick_fit(records, model, sampler="gibbs", schedule=schedule)
    text = page_of(fit).text
    assert text.index("do not quote these numbers") < text.index("95% interval")
    assert all(finding in text for finding in fit.checks()["finding"]) and "belong to lions" in text
    assert "rerun before you publish" in text and "Metropolis-within-Gibbs" in text
    assert "leaves no fate in doubt" in text and "Passed all" not in text


def test_many_populations_each_have_a_section_and_settings_are_left_alone(
    records, quick_fit, page_of
):
    females = records[records["sex"] == "female"]
    split = females.assign(population=np.resize(["C", "b", "A", "D"], len(females)))
    before = dict(matplotlib.rcParams)
    page = page_of(quick_fit(split, dg.Model(dispersing_sex="none", hazard="constant")))
    assert "in 4 populations, each fitted separately" in page.text
    assert page.text.count("Does the curve fit?") == 4
    assert dict(matplotlib.rcParams) == before


def test_each_option_changes_the_stated_assumptions():
    def stated(model):
        features = ["dispersal_shape", "immigrants", "unsexed", "opinions", "captures"]
        return str(assumptions(model, features, "years"))

    changes = [{}, {"stayers": False}, {"state_prior": True}, {"female_share": 0.51}]
    changes += [{"priors": "published"}, {"priors": {"c": "HalfNormal(1)"}}, {"prior_span": 9}]
    changes += [{"hazard": "piecewise", "age_breaks": [2]}, {"settling_time": 1}]
    changes += [{name: True} for name in ("pool_sexes", "detection_by_survey", "marked_at_birth")]
    changes += [{"leaving_covariates": ["mass"]}, {"mortality_covariates": ["mass"]}]
    changes += [{"mortality_covariates": ["mass"], "shared_effects": True}]
    for name, choices in dg.model.options.CHOICES.items():
        changes += [{name: choice} for choice in choices[1:] if choice not in ("none", "piecewise")]
    assert len({stated(replace(dg.Model(1.5), **change)) for change in changes}) == len(changes)


def test_the_code_in_the_report_remakes_the_model():
    model = dg.Model.published(1.5, priors={"c[male]": dg.HalfNormal(0.123456)}, expert="noisy")
    field = dg.Model(
        1.5,
        hazard="piecewise",
        age_breaks=[1, 2.5],
        mortality_covariates=["it's", "mass"],
        covariate_reference={"it's": "wood", "mass": np.float64(100)},
        priors={"mortality:it's=plain": dg.Normal(0, 2)},
    )
    assert [eval(model_as_code(own), {"dg": dg}) for own in (model, field)] == [model, field]


@settings(max_examples=200, derandomize=True)
@given(st.floats(1e-6, 1e6), st.floats(1e-3, 10), st.sampled_from([-1, 1]))
def test_rounding_is_small_beside_the_interval(size, spread, sign):
    row = {"mean": sign * size, "lower": (sign - spread) * size, "upper": (sign + spread) * size}
    written = float(numbers.mean(row).replace("−", "-").replace(",", ""))
    assert abs(written - row["mean"]) <= 0.051 * size * min(spread, 1)


def test_it_refuses_before_any_work_and_keeps_an_earlier_report(fit, tmp_path):
    (path := tmp_path / "report.html").write_text("earlier")
    for arguments, options, message in [
        ((fit, path), {}, "overwrite=True"),
        ((fit, tmp_path), {}, "is a folder"),
        ((fit, tmp_path / "absent" / "r.html"), {}, "no folder"),
        ((fit.summary(), path), {}, "needs a Fit"),
        ((fit, path), {"overwrite": True, "sensitivity": pd.DataFrame()}, "sensitivity must be"),
    ]:
        with pytest.raises(dg.InputError, match=message):
            write_report(*arguments, **options)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "earlier"
