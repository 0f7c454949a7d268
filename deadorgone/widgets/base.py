"""What the widgets share: one script that serves both live Jupyter and the static site."""

from __future__ import annotations

import json
import math
import re
from numbers import Real
from pathlib import Path
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from deadorgone import style
from deadorgone.errors import InputError

_STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', flags=re.MULTILINE)


def bundle(entry: str) -> str:
    """Join a script and those it imports into one module, which needs no server to load."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        source = (_STATIC / name).read_text(encoding="utf-8")
        for imported in _IMPORT.findall(source):
            add(imported)
        sources[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.M)

    add(entry)
    return "\n".join(sources.values())


def _stylesheet() -> str:
    names = ("BLUE", "VERMILLION", "GREEN", "PURPLE", "ORANGE", "SKY")
    palette = " ".join(f"--dg-{name.lower()}: {getattr(style, name)};" for name in names)
    return f".dg-widget {{ {palette} }}\n" + (_STATIC / "widget.css").read_text(encoding="utf-8")


class Number(traitlets.TraitType[float, float]):
    """A finite number within limits, kept in step with the browser."""

    def __init__(self, low: float = -math.inf, high: float = math.inf, *, strict: bool = False):
        super().__init__(default_value=1.0)
        self.tag(sync=True)
        self.low, self.high, self.strict = low, high, strict

    def validate(self, obj: Any, value: Any) -> float:
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{self.name} must be a finite number, not {value!r}.")
        number = float(value)
        if number > self.high:
            raise InputError(f"{self.name} must be at most {self.high:g}, not {number:g}.")
        if number < self.low or (self.strict and number == self.low):
            limit = "above" if self.strict else "at least"
            raise InputError(f"{self.name} must be {limit} {self.low:g}, not {number:g}.")
        return number


class BookWidget(anywidget.AnyWidget):
    """A widget that also displays as self-contained HTML, for pages with no kernel."""

    _css = _stylesheet()

    def _own_state(self) -> dict[str, Any]:
        inherited = {*anywidget.AnyWidget.class_trait_names(), "_anywidget_id", "_esm", "_css"}
        return {name: getattr(self, name) for name in self.keys if name not in inherited}

    def _standalone_html(self) -> str:
        place = f"dg-{uuid4().hex}"
        state = json.dumps(self._own_state(), separators=(",", ":")).replace("<", "\\u003c")
        return (
            f'<div id="{place}" class="dg-widget">This widget needs JavaScript.</div>\n'
            f"<style>{self._css}</style>\n"
            f'<script type="module">\n{self._esm}\n'
            f'const el = document.getElementById("{place}");\n'
            f"render({{ model: standaloneModel({state}), el }});\n</script>"
        )

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict, dict]:
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        return {**data, "text/html": self._standalone_html()}, metadata

    def __repr__(self) -> str:
        public = (item for item in self._own_state().items() if not item[0].startswith("_"))
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in public)})"
