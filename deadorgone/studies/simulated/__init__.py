"""The replicated studies whose results the book stores, one to a file.

A file ``NAME.py`` here becomes the command ``python -m deadorgone.studies NAME``. The first line
of its docstring describes it, and the rest explains its tables' columns. It defines:

``CASES``
    What differs between the parts of the study, by name.
``REPLICATES``
    How many times the stored study runs each case. Fix it before looking at any result.
``one_replicate(case, seed, *, target_ess)``
    A DataFrame, or a dictionary for one row. All its randomness comes from `seed`.
``summarise(results)``
    The tables to store, under names that start with NAME, from the replicates' stacked rows.
"""
