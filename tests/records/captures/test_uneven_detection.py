"""The warnings about detection, on histories from a simulator of their own."""

import numpy as np
import pandas as pd
import pytest

from deadorgone.records.captures import check_captures, read_capture_table
from deadorgone.simulate import Design, draw

SURVEYS = 8


def histories(passing=0.0, after_a_miss=0.6, after_a_sighting=0.6, effort=(1.0,) * SURVEYS):
    rng, size = np.random.default_rng(0), 800
    first, here = rng.integers(SURVEYS - 1, size=size), rng.random(size) >= passing
    seen = first[:, None] == np.arange(SURVEYS)
    for survey in range(1, SURVEYS):
        here &= (survey <= first) | (rng.random(size) < 0.7)
        chance = np.where(seen[:, survey - 1], after_a_sighting, after_a_miss) * effort[survey]
        seen[:, survey] |= here & (survey > first) & (rng.random(size) < chance)
    table = pd.DataFrame(seen.astype(int), columns=range(2001, 2001 + SURVEYS))
    return read_capture_table(table).records


def said(captures, **options):
    return " ".join(check_captures(captures, needs_ages=False, **options))


def test_sound_histories_raise_nothing():
    assert said(histories()) == ""


def test_young_that_die_fast_and_leave_are_not_taken_for_passers_by():
    design = Design(births=3000, surveys=range(13), study_length=12, lead_in=20, unaged=0.3)
    design = design.with_parameters({"a0": 0.0, "detection[male]": 0.4, "detection[female]": 0.8})
    assert check_captures(draw(design, seed=1).records) == []


def test_passers_by_are_found_and_the_remedy_works():
    captures = histories(passing=0.35)
    assert "passers-by" in said(captures)
    marks = captures.filter(like="seen_")
    captures[marks.columns] = marks * (marks.cumsum(axis=1) > 1)
    assert said(captures.drop(columns="seen_2001")) == ""


def test_uneven_surveys_are_found_unless_the_model_has_them():
    captures = histories(effort=(1, 1.5, 1.5, 1.3, 1, 0.5, 0.3, 0.2))
    assert "--detection-by-survey" in said(captures)
    assert said(captures, detection_by_survey=True) == ""


@pytest.mark.parametrize(("missed", "seen"), [(0.25, 0.8), (0.8, 0.25)])
def test_a_reaction_to_capture_is_found(missed, seen):
    found = said(histories(after_a_miss=missed, after_a_sighting=seen))
    assert "react to capture" in found and ("downwards" in found) == (seen > missed)


def test_marking_at_birth_needs_the_young_that_were_never_seen():
    captures = histories()
    captures["birth"] = 2000.5 + captures.filter(like="seen_").to_numpy().argmax(axis=1)
    assert said(captures) == "" and "too high" in said(captures, marked_at_birth=True)
    captures.loc[::3, captures.filter(like="seen_").columns] = 0
    assert said(captures, marked_at_birth=True) == ""
