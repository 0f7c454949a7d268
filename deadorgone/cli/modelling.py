"""The flags that make a `Model`. Each has the name of its option."""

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
Hazard = Annotated[str | None, _flag("NAME", "siler (default), makeham, gompertz or constant.")]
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
    bool | None, _switch("Keep the records that end exactly at the start age. Default: off.")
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


def model_from(*, published: bool, prior: list[str] | None, **flags: Any) -> "Model":
    """Build the model from its preset and the flags that were given."""
    from deadorgone.model import priors
    from deadorgone.model.options import Model

    options = {name: value for name, value in flags.items() if value is not None}
    if "min_dispersal_age" not in options and options.get("dispersing_sex") != "none":
        raise InputError(
            "Give --min-dispersal-age, the age up to which no animal leaves (1.5 years for "
            "lions), or --dispersing-sex none if none ever does."
        )
    base = options.get("priors", "published" if published else "weak")
    options["priors"] = priors.Priors(base, _changes(prior or []))
    return Model.published(**options) if published else Model(**options)


def _changes(texts: list[str]) -> dict[str, str]:
    changes: dict[str, str] = {}
    for text in texts:
        label, equals, prior = text.replace(" ", "").partition("=")
        if not equals or "(" in label:
            raise InputError(
                f"--prior {text!r} names no parameter. Write it as in --prior "
                '"c[male]=HalfNormal(0.1)", with the quotes.'
            )
        if changes.setdefault(label, prior) != prior:
            raise InputError(f"--prior gives {label} both {changes[label]} and {prior}. Keep one.")
    return changes
