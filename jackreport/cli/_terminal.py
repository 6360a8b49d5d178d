"""An analysis as plain text."""

import shutil
import textwrap
from collections.abc import Sequence

from jackreport._results import Finding
from jackreport._rounding import counted, significant
from jackreport.analysis import (
    Case,
    FileAnalysis,
    cases_of,
    check_coverage,
    confidence,
    method_title,
    pvalue_text,
)

_WIDEST = 92
_SEVERITIES = {"severe": "Serious problem", "warning": "Take care", "note": "Note"}


def as_text(result: FileAnalysis) -> str:
    analysis, data = result.analysis, result.inputs.data
    blocks = [block for case in cases_of(result) for block in _case(result, case)]
    # With no runs, the check still knows when the data are too few or too flat for any interval.
    hopeless = check_coverage(analysis, runs=0).findings
    if hopeless or any(finding.severity == "severe" for finding in analysis.findings):
        warnings = [_finding(finding, len(analysis.terms) > 1) for finding in hopeless]
        blocks = [*(warnings or ["A check found a serious problem; see the end."]), *blocks]
    blocks += [_finding(finding, len(analysis.terms) > 1) for finding in analysis.findings]
    dropped = f", {analysis.n_dropped:,} dropped" if analysis.n_dropped else ""
    request = result.inputs.request
    seed = f"seed {request.seed}" if request.r_seed is None else f"R's seed {request.r_seed}"
    scheme = f" ({analysis.settings['scheme']})" if request.scheme else ""
    resamples = counted(request.resamples, "resample") + scheme
    blocks.append(
        _wrapped(f"{data.name}: {counted(analysis.n, 'row')} used{dropped}; {resamples}; {seed}.")
    )
    return "\n\n".join(blocks)


def _case(result: FileAnalysis, case: Case) -> list[str]:
    def number(value: float) -> str:
        return case.rounded(value, plain=True)

    best, boot, jack = case.best, case.part.bootstrap, case.part.jackknife
    group = case.part.group
    opening = "The" if group is None else f"For {result.inputs.by} {group}, the"
    answer = (
        f"{opening} {case.quantity} is {number(case.estimate)} ({confidence(result)} confidence "
        f"interval {case.span(best.low, best.high, plain=True)}, n = {case.n:,}). The "
        f"{method_title(best.method)} interval is recommended because {best.reason}."
    )
    if test := case.part.permutation:
        sided = "two-sided" if test.two_sided else "one-sided"
        error = significant(case.of(test.mc_error), 1)
        answer += (
            f" A {sided} permutation test gives p {pvalue_text(test, term=case.term)} "
            f"({'exact' if test.exact else f'Monte Carlo error {error}'})."
        ).replace("≤", "<=")
    errors = [("", "Standard error", "Bias")]
    errors += [
        (name, number(case.of(found.se)), number(case.of(found.bias)))
        for name, found in (("bootstrap", boot), ("jackknife", jack))
    ]
    intervals = [("Interval", "Low", "High", "")]
    intervals += [
        (
            method_title(row.method),
            number(row.low),
            number(row.high),
            "<- recommended" * row.recommended,
        )
        for row in case.intervals().itertuples()
    ]
    return [_wrapped(answer), _table(errors), _table(intervals)]


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "   ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
        for first, *rest in rows
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def _finding(finding: Finding, name_term: bool) -> str:
    about = ", ".join(filter(None, (finding.group, name_term and finding.term)))  # type: ignore[arg-type]
    heading = _SEVERITIES[finding.severity] + (f" ({about})" if about else "")
    return _wrapped(f"{heading}: {finding.message} {finding.advice}", indent="  ")


def _wrapped(text: str, indent: str = "") -> str:
    # A control character in a user's label must not reach the terminal.
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    width = min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)
    return textwrap.fill(
        text,
        max(width, 40),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
