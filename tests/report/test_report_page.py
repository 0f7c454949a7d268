"""The report: its numbers, its words under each option, and its safety."""

import base64
import re
import warnings
from dataclasses import replace
from html.parser import HTMLParser

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deadorgone as dg
from deadorgone.report import numbers, tables, write_report
from deadorgone.report.assumptions import ALTERNATIVES, assumptions
from deadorgone.report.methods import model_as_code
from deadorgone.simulate import Design, draw

MARKUP = '<script>alert("$x_$")</script> {{ 7*7 }}'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.parts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self.parts).split("</style>")[-1].split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self.parts.append(" " * (tag in ("td", "th", "p", "br")))

    def handle_endtag(self, tag):
        if tag == "style":
            self.parts.clear()

    def handle_data(self, data):
        self.parts.append(data)

    @property
    def figures(self):
        sources = [attrs["src"] for tag, attrs in self.tags if tag == "img"]
        return [base64.b64decode(source.partition(",")[2]).decode() for source in sources]


def quick_fit(records, model, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return dg.fit(records, model, **{"seed": 1, "target_ess": 100, "progress": False} | options)


def page_of(fit, folder, **options):
    return Page(write_report(fit, folder / "report.html", **{"sensitivity": False} | options))


@pytest.fixture(scope="module")
def records():
    design = Design(births=300, recovery=0.3, unsexed=0.3, flag_if_left=0.8, flag_if_died=0.2)
    return draw(design, seed=1).records


@pytest.fixture(scope="module")
def fit(records):
    named = records.assign(population=MARKUP, id=MARKUP + records["id"])
    return quick_fit(named, dg.Model(1.75, start_age=0.25))


@pytest.fixture(scope="module")
def shifts(fit):
    return dg.analysis.sensitivity(fit, target_ess=50, progress=False)


@pytest.fixture(scope="module")
def report(fit, shifts, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    return write_report(fit, path, title=MARKUP, source=MARKUP, sensitivity=shifts)


def test_the_numbers_are_those_of_the_records_and_the_draws(report, fit, records, shifts):
    text = Page(report).text
    years = fit.draws()["life_expectancy[male]"]
    lower, upper = years.quantile([0.025, 0.975])
    assert f"Males {years.mean():.2f} years 95% interval {lower:.2f} to {upper:.2f}" in text
    means = shifts.loc[shifts["sex"] == "male", "mean"]
    assert f"Under other assumptions, {means.min():.2f} to {means.max():.2f}" in text
    assert text.count("Under other assumptions") == 1  # females cannot leave
    fitted = records[records["last_age"] > 0.25]
    fates = fitted.loc[fitted["sex"] == "female", "fate"].tolist()
    counts = [fates.count(fate) for fate in ("dead", "missing", "dispersed", "alive")]
    assert f"Females {' '.join(map(str, counts))} {len(fates)}" in text
    assert f"{len(records) - len(fitted)} records that the model left out" in text
    assert all(name in text for name in fit.left_out()["id"])
    assert f"about {fit.fates()['p_dispersed'].sum():.0f} did" in text


def test_every_alternative_and_parameter_is_explained(shifts):
    assert set(shifts["assumption"]) - set(ALTERNATIVES) == {"as fitted"}
    assert set(tables.MEANINGS) == {*dg.model.columns.NAMES, "life_expectancy"}


def test_a_users_text_stays_text_and_nothing_is_fetched(report):
    page = Page(report)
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
        assert page.evaluate("[...document.images].filter((i) => i.naturalWidth).length") == 8
        assert errors == []


def test_females_that_leave_with_ages_in_months(records, tmp_path):
    mirrored = records.assign(
        sex=records["sex"].replace({"male": "female", "female": "male"}),
        first_age=12 * records["first_age"],
        last_age=12 * records["last_age"],
    )
    fit = quick_fit(mirrored, dg.Model(21, dispersing_sex="female", hazard="makeham"))
    page = page_of(fit, tmp_path, unit="months")
    assert "Only females older than 21 months leave" in page.text
    assert "how far female life expectancy moves" in page.text
    assert "Every missing male counts as a death" in page.text
    assert "Makeham hazard with 3 parameters" in page.text
    assert not re.search(r"\byears?\b", page.text + "".join(page.figures))


def test_both_sexes_leave(tmp_path):
    records = draw(Design(births=300, dispersing_sex="both", recovery=0.3), seed=1).records
    page = page_of(quick_fit(records, dg.Model(1.75, dispersing_sex="both")), tmp_path)
    assert "Only animals of either sex older than" in page.text
    assert sum("if the missing left" in figure for figure in page.figures) == 2


@pytest.mark.parametrize("dispersing_sex", ["none", "male"])
def test_one_sex_that_cannot_leave(records, tmp_path, dispersing_sex):
    females = records[records["sex"] == "female"]
    fit = quick_fit(females, dg.Model(1.75, dispersing_sex=dispersing_sex, hazard="constant"))
    text = page_of(fit, tmp_path, sensitivity=True).text
    assert "None of these animals can leave" in text and "treated as dead" in text
    assert not re.search("Males|Dead or gone\\? Of|assumptions matter|Unsexed|Immigrants", text)


def test_a_fit_that_did_not_converge_says_so_first_and_in_the_methods(records, tmp_path):
    schedule = dg.GibbsSchedule(steps=60, burn_in=20, thin=2)
    model = dg.Model.published(1.75, expert="certain")
    fit = quick_fit(records, model, sampler="gibbs", schedule=schedule)
    text = page_of(fit, tmp_path).text
    assert text.index("do not quote these numbers") < text.index("95% interval")
    assert fit.warnings and all(warning in text for warning in fit.warnings)
    assert "rerun before you publish" in text and "Metropolis-within-Gibbs" in text
    assert "leaves no fate in doubt" in text and "The sampler converged" not in text


def test_many_populations_each_have_a_section_and_settings_are_left_alone(records, tmp_path):
    females = records[records["sex"] == "female"]
    split = females.assign(population=np.resize(["C", "b", "A", "D"], len(females)))
    before = dict(matplotlib.rcParams)
    page = page_of(quick_fit(split, dg.Model(dispersing_sex="none", hazard="constant")), tmp_path)
    assert "in 4 populations, each fitted separately" in page.text
    assert page.text.count("Does the curve fit?") == 4
    assert dict(matplotlib.rcParams) == before


def test_each_option_changes_the_stated_assumptions():
    def stated(model):
        present = ["immigrants", "unsexed", "opinions"]
        return str(assumptions(model, ["dispersal_shape"], present, "years"))

    changes = [{}, {"stayers": False}, {"state_prior": True}, {"female_share": 0.51}]
    changes += [{"priors": "published"}, {"priors": {"c": "HalfNormal(1)"}}, {"prior_span": 9}]
    for name, choices in dg.model.options.CHOICES.items():
        changes += [{name: choice} for choice in choices[1:] if choice != "none"]
    assert len({stated(replace(dg.Model(1.5), **change)) for change in changes}) == len(changes)


def test_the_code_in_the_report_remakes_the_model():
    model = dg.Model.published(1.5, priors={"c[male]": dg.HalfNormal(0.123456)}, expert="noisy")
    assert eval(model_as_code(model), {"dg": dg}) == model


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
