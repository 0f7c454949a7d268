"""Two directives that let a reader check their own work, with no kernel.

`{self-check}` holds a question and a list of options, each `[ ]` or `[x]` and followed by its
feedback. `{answer}` stands in a solution, takes a number from the running page, and becomes a box
in the exercise.
"""

from __future__ import annotations

import math
import re
from html import escape
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from myst_nb.core.variables import RetrievalError
from myst_nb.ext.eval import retrieve_eval_data
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

logger = logging.getLogger(__name__)

MARK = re.compile(r"\[([ x])\] +")
ANSWER_BOX = """<form class="answer" data-value="{value!r}" data-within="{within!r}" \
data-hint="{hint}"><label><span>{title}</span> <input autocomplete="off" size="8"></label>
<button>Check</button><output aria-live="polite"></output></form>"""


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


class SelfCheck(SphinxDirective):
    """Each option is a <details>, which a keyboard, a screen reader and JupyterLab all know."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        body = nodes.Element()
        self.state.nested_parse(self.content, self.content_offset, body)
        if len(body) < 2 or not isinstance(body[-1], nodes.bullet_list) or len(body[-1]) < 2:
            raise self.error("A self-check is a question, then one list of two or more options.")
        *question, options = body.children
        marks = [MARK.match(option.astext()) for option in options]
        if not all(marks) or [mark[1] for mark in marks].count("x") != 1:
            raise self.error("Start the right option with [x], and each of the others with [ ].")
        if any(len(option) < 2 for option in options):
            raise self.error("Follow each option with a blank line and its feedback, indented.")

        box = nodes.admonition("", nodes.title("", "Check yourself"), classes=["self-check"])
        box += question
        for (label, *feedback), mark in zip(options, marks, strict=True):
            label[0] = nodes.Text(label[0][mark.end() :])
            kind, verdict = ("right", "Right.") if mark[1] == "x" else ("wrong", "Not quite.")
            if not isinstance(feedback[0], nodes.paragraph):
                feedback.insert(0, nodes.paragraph())
            feedback[0][:0] = [nodes.strong("", verdict), nodes.Text(" ")]
            box += [
                _html(f'<details class="option {kind}"><summary>'),
                nodes.inline("", "", *label.children),
                _html('</summary><div class="feedback">'),
                *feedback,
                _html("</div></details>"),
            ]
        return [box]


class Answer(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar = {"value": directives.unchanged_required, "within": float}

    def run(self) -> list[nodes.Node]:
        if set(self.options) != set(self.option_spec) or not self.content:
            raise self.error("An answer needs a title, :value:, :within: and a hint.")
        expression, within = self.options["value"], self.options["within"]
        try:
            outputs = retrieve_eval_data(self.state.document, f"float({expression})")
        except RetrievalError as error:
            raise self.error(f"{expression} is not a number here. {error}") from error
        value = float(outputs[-1].data["text/plain"])
        if not (math.isfinite(value) and within >= 0):
            raise self.error(f"No reader could give {value} to within {within}.")
        title, hint = escape(self.arguments[0]), escape(" ".join(self.content).strip())
        box = _html(ANSWER_BOX.format(value=value, within=within, title=title, hint=hint))
        box["answer"] = True
        self.set_source_info(box)
        return [box]


def move_answers(app: Sphinx, doctree: nodes.document) -> None:
    """Move each answer's box from the solution, which knows its value, to the exercise."""

    def of_type(kind: str) -> list[nodes.Element]:
        return [node for node in doctree.findall(nodes.Element) if node.get("type") == kind]

    exercises = {node["label"]: node for node in of_type("exercise")}
    homes = {
        id(box): exercises.get(solution["target_label"])
        for solution in of_type("solution")
        for box in solution.findall(nodes.raw)
    }
    for box in [node for node in doctree.findall(nodes.raw) if node.get("answer")]:
        if (exercise := homes.get(id(box))) is None:
            logger.warning("an answer belongs in a solution on its exercise's page", location=box)
            continue
        box.parent.remove(box)
        exercise += box


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("self-check", SelfCheck)
    app.add_directive("answer", Answer)
    app.add_js_file("answers.js", loading_method="defer")
    app.connect("doctree-read", move_answers)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
