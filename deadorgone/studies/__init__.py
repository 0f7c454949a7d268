"""Replicated studies: a runner for your own, and the studies whose results the book stores.

``python -m deadorgone.studies`` lists the stored tables, and regenerates the one that you name.
"""

from deadorgone.studies.runner import run_study

__all__ = ["run_study"]
