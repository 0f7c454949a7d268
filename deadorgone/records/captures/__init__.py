"""Capture histories: at which of a study's surveys each marked animal was seen."""

from deadorgone.records.captures.checks import capture_counts, check_captures
from deadorgone.records.captures.frame import is_captures, sightings, survey_header, survey_times
from deadorgone.records.captures.layouts import holds_captures
from deadorgone.records.captures.read import read_capture_table, read_captures

__all__ = [
    "capture_counts",
    "check_captures",
    "holds_captures",
    "is_captures",
    "read_capture_table",
    "read_captures",
    "sightings",
    "survey_header",
    "survey_times",
]
