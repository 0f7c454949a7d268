"""The flags that make a `Model`. Each has the name of its option."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deadorgone.errors import InputError

if TYPE_CHECKING:
    from deadorgone.model.options import Model


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def _switch(text: str) -> Any:
    return typer.Option(help=text, show_default=False)


# A flag that is not given is None, and takes its value from the preset.
MinDispersalAge = Annotated[
    float | None,
    _flag("AGE", "The age up to which no animal leaves. Needed with a FILE, unless none leave."),
]
StartAge = Annotated[float | None, _flag("AGE", "Fit mortality from this age. Default: 0.")]
DispersingSex = Annotated[
    str | None, _flag("SEX", "Who may leave: male (default), female, both or none.")
]
Hazard = Annotated[
    str | None,
    _flag(
        "NAME",
        "siler (default), makeham, gompertz or constant; weibull or logistic, alone or with "
        "-makeham or -bathtub; or piecewise.",
    ),
]
FemaleShare = Annotated[
    float | None, _flag("SHARE", "The prior chance that an unsexed animal is female. Default: 0.5.")
]
Published = Annotated[
    bool,
    typer.Option(
        "--published",
        help="Start from the model of Barthold et al. (2016): --arrivals published --no-recovery "
        "--no-stayers --state-prior --deaths-at-start --priors published. Other flags override it.",
    ),
]
Arrivals = Annotated[
    str | None,
    _flag(
        "NAME",
        "How immigrants' ages on arrival inform the age at leaving: ignored (default), published "
        "or selected.",
    ),
]
Recovery = Annotated[
    bool | None, _switch("Estimate the chance that a death is confirmed. Default: on.")
]
Stayers = Annotated[bool | None, _switch("Estimate the share that never leaves. Default: on.")]
StatePrior = Annotated[
    bool | None, _switch("Weight each open fate by its published prior odds. Default: off.")
]
Secondary = Annotated[
    str | None, _flag("NAME", "Which immigrants may leave again: none (default), flagged or all.")
]
Expert = Annotated[
    str | None,
    _flag("NAME", "How to use the expert's opinions: ignored (default), certain, filter or noisy."),
]
DeathsAtStart = Annotated[
    bool | None,
    _switch(
        "Keep deaths with no time at risk, as the papers do. With weak priors this can give a "
        "false peak: use --visit-interval instead. Default: off."
    ),
]
Priors = Annotated[str | None, _flag("NAME", "The set of priors: weak (default) or published.")]
Prior = Annotated[
    list[str] | None,
    _flag("NAME=PRIOR", 'Replace a prior, as in "c[male]=HalfNormal(0.1)". Repeat it for each.'),
]
PriorSpan = Annotated[
    float | None,
    _flag("AGES", "The life span that scales the weak priors. Default: from the last ages."),
]
AgeBreaks = Annotated[str | None, _flag("AGES", "Where a piecewise hazard changes, as in 1,2,4.")]
PoolSexes = Annotated[bool | None, _switch("Give both sexes one hazard. Default: off.")]
MortalityCovariates = Annotated[
    list[str] | None, _flag("COLUMNS", "Columns that change the risk of death, as in mass,habitat.")
]
LeavingCovariates = Annotated[
    list[str] | None, _flag("COLUMNS", "Columns that change the rate of first leaving.")
]
CovariateReference = Annotated[
    list[str] | None,
    _flag("COLUMN=VALUE", "The animal that curves describe, as in habitat=plain,mass=100."),
]
SharedEffects = Annotated[
    bool | None,
    _switch("Give the sexes one coefficient for each effect on mortality. Default: off."),
]
SettlingTime = Annotated[
    float | None, _flag("TIME", "Count an immigrant only from this long after it arrives.")
]
DetectionBySurvey = Annotated[
    bool | None, _switch("Capture histories: estimate detection at each survey. Default: off.")
]
MarkedAtBirth = Annotated[
    bool | None, _switch("Capture histories: count a known birth as a sighting. Default: off.")
]


def model_from(*, published: bool, prior: list[str] | None, **flags: Any) -> "Model":
    """Build the model from its preset and the flags that were given."""
    from deadorgone.model import priors
    from deadorgone.model.options import Model

    options = {name: value for name, value in flags.items() if value not in (None, [], ())}
    for name in {"mortality_covariates", "leaving_covariates"} & set(options):
        options[name] = [part.strip() for text in options[name] for part in text.split(",")]
    if "covariate_reference" in options:
        options["covariate_reference"] = _reference(options["covariate_reference"])
    if "age_breaks" in options:
        options["age_breaks"] = _ages(options["age_breaks"])
    if "min_dispersal_age" not in options and options.get("dispersing_sex") != "none":
        raise InputError(
            "Give --min-dispersal-age, the age up to which no animal leaves (1.5 years for "
            "lions), or --dispersing-sex none if none ever does."
        )
    base = options.get("priors", "published" if published else "weak")
    options["priors"] = priors.Priors(base, _changes(prior or []))
    return Model.published(**options) if published else Model(**options)


def _ages(text: str) -> list[float]:
    try:
        return [float(age) for age in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"--age-breaks is {text!r}. Give ages with commas, as in 1,2,4.") from None


def _reference(texts: list[str]) -> dict[str, str]:
    # A comma begins a new pair only before another "column=", since a level may hold one.
    pairs = [pair.partition("=") for text in texts for pair in re.split(r",(?=[^,]*=)", text)]
    for column, equals, _ in pairs:
        if not equals:
            raise InputError(
                f"--covariate-reference {column!r} gives no value. Write it as in habitat=plain."
            )
    return {column.strip(): value.strip() for column, _, value in pairs}


def _changes(texts: list[str]) -> dict[str, str]:
    changes: dict[str, str] = {}
    for text in texts:
        # An effect's own name may hold "=", as in mortality:habitat=wood.
        match = re.fullmatch(r"\s*(.+?)\s*=([^=(]*(?:\([^()]*\)?)?\s*)", text)
        label, prior = (match[1], match[2].replace(" ", "")) if match else ("(", "")
        if "(" in label and ":" not in label:
            raise InputError(
                f"--prior {text!r} names no parameter. Write it as in --prior "
                '"c[male]=HalfNormal(0.1)", with the quotes.'
            )
        if changes.setdefault(label, prior) != prior:
            raise InputError(f"--prior gives {label} both {changes[label]} and {prior}. Keep one.")
    return changes
