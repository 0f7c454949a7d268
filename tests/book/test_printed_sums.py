"""Keying the sums of Chapters 4 to 7, 16 and 17 into a calculator gives the printed answers."""

import re
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
PAGES = sorted([*BOOK.glob("0[4-7]_*.md"), *BOOK.glob("1[67]_*.md")])
SUM = re.compile(r"(?:^|= )([-\d.+*/() ]*\d[-\d.+*/() ]*) = (-?[\d.]*\d)$")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_each_sum_gives_its_answer(page):
    text = re.sub(r"\$\$.*?\$\$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    formulas = [maths.replace(r"\times", "*") for maths in re.findall(r"\$([^$]+)\$", text)]
    sums = [found.groups() for maths in formulas if (found := SUM.search(maths))]
    assert sums
    for working, answer in sums:
        last_digit = 10.0 ** -len(answer.partition(".")[2])
        assert eval(working) == pytest.approx(float(answer), abs=0.9 * last_digit), working
