"""Every parameter that any component defines, and the labels by which users name them."""

from __future__ import annotations

import difflib
import re

from deadorgone.errors import ModelError
from deadorgone.model import reporting
from deadorgone.model.definitions import BOTH, SEXES, Definition
from deadorgone.model.detection import detection
from deadorgone.model.effects import coefficient
from deadorgone.model.hazards import HAZARDS
from deadorgone.model.hazards.piecewise import class_rate
from deadorgone.model.leaving import WAYS

DEFINITIONS = {
    definition.name: definition
    for own in (
        *(hazard.definitions for hazard in HAZARDS.values()),
        *WAYS.values(),
        reporting.DEFINITIONS,
        (detection(),),
    )
    for definition in own
}
# A gamma has two free parameters, so a prior goes on its rate or on its mean delay.
ALTERNATIVES = {rate.name: delay.name for _, rate, _, delay in WAYS.values()}
ALTERNATIVES |= {delay: rate for rate, delay in ALTERNATIVES.items()}


def definition_of(name: str) -> Definition | None:
    """Return a parameter's definition, or None if no component has that name."""
    if re.fullmatch(r"m\d+", name):
        return class_rate(int(name[1:]))
    if re.fullmatch(r"(mortality|leaving):.+", name, re.DOTALL):
        return coefficient(name)
    return detection(name) if name.startswith("detection:") else DEFINITIONS.get(name)


def limits_of(name: str) -> tuple[float, float]:
    """Return the range of a parameter, or of a length of time such as life expectancy."""
    definition = definition_of(name)
    return definition.limits if definition else (0.0, float("inf"))


def split_label(label: str) -> tuple[str, tuple[str, ...]]:
    """Split ``c[male]`` into its name and its sex. A bare ``c`` stands for any sex."""
    match = re.fullmatch(r"\s*(.*?)\s*(?:\[\s*(female|male|both)\s*\])?\s*", str(label), re.DOTALL)
    if match and definition_of(match[1]):
        return match[1], (match[2],) if match[2] in SEXES else (*SEXES, BOTH)
    close = difflib.get_close_matches(str(label).partition("[")[0], DEFINITIONS, n=1)
    hint = f" Did you mean '{close[0]}' or '{close[0]}[male]'?" if close else ""
    raise ModelError(
        f"{label!r} is not a parameter.{hint} The names are {', '.join(DEFINITIONS)}, and effects "
        "such as mortality:mass; add [female] or [male] for one sex."
    )
