"""The package's errors and warnings, so that a program can catch or silence each kind."""

from numbers import Integral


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


class CheckWarning(DataWarning):
    """A fit failed one of its checks, which `Fit.checks` lists."""


class ConvergenceWarning(UserWarning):
    """The sampler's draws may not represent the posterior."""


def whole_number(name: str, value: object, least: int, error: type[InputError] = InputError) -> int:
    """Return an option's value as an int, or refuse anything but a whole number from `least` up."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise error(f"{name} must be a whole number, {least} or more, but got {value!r}.")
    return int(value)
