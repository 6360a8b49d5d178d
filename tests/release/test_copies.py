"""Users' copies of the released templates render, and give the release's numbers.

One alone: `pytest "tests/release/test_copies.py::test_copy[compare]"`.
"""

import re

import pytest

import jackreport as jr
from tests.release import programs
from tests.release.comparing import losses
from tests.release.departures import DEPARTURES

# Some reports hold the results of optimizers, whose last digits depend on the processor.
TOLERANCE = 1e-4


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, marks=[pytest.mark.needs_r] if case in programs.NEED_R else [])
        for case in programs.copy_cases()
    ],
)
def test_copy(case, tmp_path):
    text, saved = programs.render_copy(case, tmp_path)
    page = programs.recorded(f"pages/{case}")
    filled = programs.filled_sections(text)
    assert [title for title in page["sections"] if title not in filled] == []
    assert not re.search(r" at 0x[0-9a-f]+|Markdown\(source", text), "an object shows as its repr"
    if "numbers" in page:
        then, now = page["numbers"], programs.worksheet_numbers(text)
    else:
        then, now = programs.recorded(f"results/report-{case}"), jr.read_result(saved)
    assert losses(then, now, f"report-{case}", TOLERANCE, DEPARTURES) == []
