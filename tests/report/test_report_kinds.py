"""The report's verdict, and what it says of each kind of record and model."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import deadorgone as dg
from deadorgone.report import numbers
from deadorgone.simulate import Design, draw

FLAT = Design(births=400, dispersing_sex="none", mortality=dg.Siler(c=0.3))
MODEL = dg.Model(dispersing_sex="none", hazard="constant")
SURVEYS = {"birth_interval": 1, "study_length": 8, "lead_in": 12, "surveys": range(9)}


def test_the_banner_is_green_only_if_every_check_passes(quick_fit, page_of):
    records = draw(FLAT, seed=1).records
    assert page_of(quick_fit(records, MODEL, target_ess=400)).banner == "sound"
    lost = records.assign(last_age=records["last_age"].mask(records.index < 40, 0.0))
    fit = quick_fit(lost, MODEL, target_ess=400)
    page = page_of(fit)
    assert fit.converged and page.banner == "danger"
    assert page.text.index("Many records end at the age") < page.text.index("Life expectancy")
    assert "outlived age 0 (leaving out 40 animals lost at that very age)" in page.text
    assert "We excluded 40 records that ended exactly" in page.text
    assert "The fit failed the check 'instant_exits'" in page.text and "at birth" not in page.text


def test_a_short_study_is_not_given_a_life_expectancy(quick_fit, page_of):
    fit = quick_fit(draw(replace(FLAT, study_length=3), seed=1).records, MODEL)
    text = page_of(fit, sensitivity=True).text
    assert "Time lived between ages 0 and" in text[: text.index("95% interval")]
    assert not re.search(r"Life expectancy( at|,)|: life expectancy at", text)


@pytest.mark.filterwarnings("error")
def test_covariates_spells_and_windows_in_populations_with_any_name(quick_fit, page_of):
    design = replace(
        FLAT,
        births=200,
        covariates={"habitat": ["plain", "<b>wood{x}"]},
        changing={"habitat": 2},
        visit_interval=0.5,
    )
    records = [draw(design, seed=i).records.assign(population=n) for i, n in enumerate("東西")]
    options = {"hazard": "piecewise", "age_breaks": [2], "pool_sexes": True}
    model = replace(MODEL, mortality_covariates=["habitat"], **options)
    fit = quick_fit(pd.concat(records, ignore_index=True), model)
    page = page_of(fit)
    ratios = np.exp(
        fit.draws("西")["mortality:habitat=<b>wood{x}[both]"].quantile([0.5, 0.025, 0.975])
    )
    ratio = numbers.estimate(dict(zip(("mean", "lower", "upper"), ratios, strict=True)))
    assert f"habitat: <b>wood{{x}} against plain {ratio}" in page.text
    for words in [
        "for 400 animals in 2 populations",
        "Population 東 against 西, with habitat plain",
        "2 parameters shared by the sexes and breaks at 2 years",
        "interval-censored",
        "fixed within each spell",
    ]:
        assert words in page.text
    assert "Boths" not in page.text and "How fast do they age" not in page.text
    assert "At risk" in page.figures[0] and ">200<" in page.figures[0]


def test_captures_that_cannot_separate_death_from_leaving(quick_fit, page_of):
    design = Design(births=200, immigration=0, recovery=0, detection=0.6, **SURVEYS)
    model = dg.Model(1.75, hazard="weibull", detection_by_survey=True)
    fit = quick_fit(draw(design, seed=1).records, model, max_steps=500)
    text = page_of(fit).text
    assert text.index("cannot separate death from leaving") < text.index("95% interval")
    assert "For males, the data cannot separate" in text and "True survival" in text
    animal = fit.fates().query("fate == 'missing' and sex == 'male'").iloc[-1]
    chances = " ".join(f"{animal[f'p_{end}']:.2f}" for end in ("died", "dispersed", "present"))
    assert f"{animal['id']} male {chances}" in text
    assert "detection varied by sex and survey" in text and "whenever it is looked for" not in text
