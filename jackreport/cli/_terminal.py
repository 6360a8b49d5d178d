"""A result as plain text."""

import shutil
import textwrap
from collections.abc import Sequence
from typing import Any

from jackreport._results import Answer, Finding, run_on
from jackreport._rounding import counted, significant
from jackreport.analysis import Analysis, Case
from jackreport.resampling import METHODS
from jackreport.streams import RSeed

_WIDEST = 92
_SEVERITIES = {"severe": "Serious problem", "warning": "Take care", "note": "Note"}
_IN_ASCII = str.maketrans({"−": "-", "∞": "inf", "≤": "<="})


def answer_as_text(result: Answer) -> str:
    """Any result's answer, a table if it has several estimates, and its findings."""
    rows = result._estimates
    blocks = [wrapped(str(run_on([result._opening(), *result._remarks()])))]
    if len(rows) > 1:
        cells = [(row.label, row.rounded(), row.span()) for row in rows]
        blocks.append(_table([("", "Estimate", f"{rows[0].confidence} interval"), *cells]))
    return "\n\n".join(_with_doubts(result, blocks))


def as_text(analysis: Analysis) -> str:
    """An analysis with every interval of every estimate."""
    settings, seed = analysis.settings, analysis.seed
    blocks = [block for case in analysis._estimates for block in _case(case, settings["by"])]
    dropped = f", {analysis.n_dropped:,} dropped" if analysis.n_dropped else ""
    drawn = f"R's seed {seed.value}" if isinstance(seed, RSeed) else f"seed {seed}"
    scheme = "" if settings["scheme"] == "iid" else f" ({settings['scheme']})"
    resamples = counted(settings["n_resamples"], "resample") + scheme
    used = f"{settings['data']['name']}: {counted(analysis.n, 'row')} used{dropped}"
    return "\n\n".join([*_with_doubts(analysis, blocks), wrapped(f"{used}; {resamples}; {drawn}.")])


def replicates_as_text(result: Any) -> str:
    """Replicates from elsewhere, with every interval of every term."""
    blocks = [wrapped(str(run_on([result._opening(), *result._remarks()])))]
    for row in result._estimates:
        cells = [(row.label or "Interval", "Low", "High", "")]
        for own in result._every_interval.query("term == @row.term").itertuples():
            ends = (row.rounded(end, plain=True) for end in (own.low, own.high))
            mark = "<- recommended" if own.method == row.method else ""
            cells.append((METHODS[own.method].title, *ends, mark))  # type: ignore[arg-type]
        blocks.append(_table(cells))
    return "\n\n".join(_with_doubts(result, blocks))


def _with_doubts(result: Answer, blocks: list[str]) -> list[str]:
    several = len({row.term for row in result._estimates}) > 1
    warning = [wrapped(f"Serious problem: {distrust}")] if (distrust := result._distrust()) else []
    return [*warning, *blocks, *(_finding(f, several) for f in result._titled_findings())]


def _case(case: Case, by: str | None) -> list[str]:
    def number(value: float) -> str:
        return case.rounded(value, plain=True)

    boot, jack = case.part.bootstrap, case.part.jackknife
    opening = "The" if case.group is None else f"For {by} {case.group}, the"
    corrected = (
        "" if case.observed is None else f" after correcting the observed {number(case.plain)}"
    )
    answer = (
        f"{opening} {case.quantity} is {case.stated()}{corrected} ({case.confidence} confidence "
        f"interval {case.stated_span()}, n = {case.n:,}). The {case.method_title} interval is "
        f"recommended because {case.reason}."
    )
    if test := case.part.permutation:
        sided = "two-sided" if test.two_sided else "one-sided"
        error = significant(case.of(test.mc_error), 1)
        answer += (
            f" A {sided} permutation test gives p {test._text(case.term)} "
            f"({'exact' if test.exact else f'Monte Carlo error {error}'})."
        )
    errors = [("", "Standard error", "Bias")]
    errors += [
        (name, number(case.of(found.se)), number(case.of(found.bias)))
        for name, found in (("bootstrap", boot), ("jackknife", jack))
    ]
    intervals = [("Interval", "Low", "High", "")]
    for row in case.intervals().itertuples():
        mark = "<- recommended" if row.recommended else ""
        intervals.append((METHODS[row.method].title, number(row.low), number(row.high), mark))
    return [wrapped(answer), _table(errors), _table(intervals)]


def _table(rows: Sequence[Sequence[str]]) -> str:
    rows = [[_printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "   ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
        for first, *rest in rows
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def _finding(finding: Finding, name_term: bool) -> str:
    about = ", ".join(filter(None, (finding.group, name_term and finding.term)))  # type: ignore[arg-type]
    heading = _SEVERITIES[finding.severity] + (f" ({about})" if about else "")
    return wrapped(f"{heading}: {finding.message} {finding.advice}", indent="  ")


def _printable(text: str) -> str:
    """A control character in a user's label must not reach the terminal."""
    return "".join(mark if mark.isprintable() else " " for mark in text.translate(_IN_ASCII))


def wrapped(text: str, indent: str = "") -> str:
    width = min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)
    return textwrap.fill(
        _printable(text),
        max(width, 40),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
