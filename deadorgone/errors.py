"""The package's errors and warnings, so that a program can catch or silence each kind."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the value and a remedy."""


class RecordsError(InputError):
    """A table of records cannot be read, or holds impossible rows."""


class ModelError(InputError):
    """A model's options are invalid, or contradict the records."""


class FitFileError(InputError):
    """A saved fit is damaged, is not a fit, or comes from a newer version."""


class DataWarning(UserWarning):
    """The data can be used, but something in them may mislead."""


class ConvergenceWarning(UserWarning):
    """The sampler's draws may not represent the posterior."""
