"""A design's true values, under the labels that a fit gives them."""

from __future__ import annotations

from deadorgone.errors import ModelError
from deadorgone.model.definitions import SEXES
from deadorgone.model.options import Model
from deadorgone.records.captures.frame import time_text
from deadorgone.simulate.covariates import effect_names
from deadorgone.simulate.design import Design
from deadorgone.simulate.hazards import hazard_parameters
from deadorgone.simulate.traits import true_values, values_of_sex


def truth_of_sex(design: Design, sex: str) -> dict[str, float]:
    """Return one sex's parameters, and its life expectancy at the covariates' reference."""
    traits, names = design.for_sex(sex), effect_names(design.covariates)
    values, effects = true_values(traits), values_of_sex(design.effects, sex, names)
    for name in names:
        if traits.leaving is not None or name.startswith("mortality:"):
            values[name] = effects.get(name, 0.0)
    if isinstance(traits.detection, tuple | list):
        chances = zip(design.surveys or (), traits.detection, strict=True)
        values |= {f"detection:{time_text(time)}": chance for time, chance in chances}
    elif design.surveys is not None:
        values["detection"] = traits.detection
    return {name: float(value) for name, value in values.items()}


def labelled_truth(design: Design, model: Model | None) -> dict[str, float]:
    """Return every value by label. What the model gives to both sexes must be the same in both."""
    pooled = getattr(model, "pool_sexes", False)
    shared = ["mortality"] if pooled or getattr(model, "shared_effects", False) else []
    if pooled:
        shared += ["recovery", "detection", "life_expectancy"]
        shared += [n for sex in SEXES for n in hazard_parameters(design.for_sex(sex).mortality)]
    labelled: dict[str, float] = {}
    for sex in SEXES:
        for name, value in truth_of_sex(design, sex).items():
            label = f"{name}[{'both' if name.partition(':')[0] in shared else sex}]"
            if labelled.setdefault(label, value) != value:
                raise ModelError(
                    f"The model has one {name} for both sexes, but the design's are "
                    f"{labelled[label]:g} and {value:g}. Leave the model out to get each."
                )
    return labelled
