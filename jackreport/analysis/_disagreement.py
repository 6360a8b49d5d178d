"""Doubts that arise only when the methods are set side by side."""

from collections.abc import Iterator, Mapping

import numpy as np

from jackreport._results import Finding
from jackreport.resampling import METHODS, JackknifeResult, Term

Ends = Mapping[tuple[str, str], tuple[float, float]]  # by term and method

_COMPARED = ("normal", "percentile", "bca", "studentized")
_FAR_APART = 1.0  # standard errors: a quarter of a 95% interval
_UNLIKE = 1.5
_EXPLAINS_JACKKNIFE = {"jackknife_unsuitable", "flat_jackknife", "failed_deletions"}


def compare_methods(
    term: Term, ends: Ends, chosen: str, jack: JackknifeResult
) -> Iterator[Finding]:
    if not term.usable or not term.se > 0:
        return
    own = {method: pair for (name, method), pair in ends.items() if name == term.name}
    yield from _ends_disagree(term, own, chosen)
    yield from _errors_disagree(term, jack)
    yield from _impossible_ends(term, own)


def _ends_disagree(
    term: Term, ends: Mapping[str, tuple[float, float]], chosen: str
) -> Iterator[Finding]:
    gaps = []
    for side, word in enumerate(["lower", "upper"]):
        found = [(ends[m][side], m) for m in (*_COMPARED, chosen) if m in ends]
        found = sorted(pair for pair in found if np.isfinite(pair[0]))
        if found:
            gaps.append(((found[-1][0] - found[0][0]) / term.se, word, found[0][1], found[-1][1]))
    if gaps and max(gaps)[0] > _FAR_APART:
        gap, word, one, other = max(gaps)
        yield Finding(
            "methods_disagree",
            "warning",
            f"The methods disagree: the {word} ends of the {METHODS[one].title} and "
            f"{METHODS[other].title} intervals are {gap:.1f} standard errors apart. With enough "
            "well-behaved data they would nearly coincide.",
            "Report the recommended interval, name its method, and draw no conclusion that "
            f"depends on exactly where its {word} end falls.",
            term.name,
        )


def _errors_disagree(term: Term, jack: JackknifeResult) -> Iterator[Finding]:
    explained = any(
        finding.code in _EXPLAINS_JACKKNIFE and finding.term in (None, term.name)
        for finding in jack.findings
    )
    ratio = jack._se[term.number] / term.se
    if not explained and (ratio > _UNLIKE or ratio < 1 / _UNLIKE):
        yield Finding(
            "errors_disagree",
            "warning",
            f"The jackknife's standard error is {ratio:.2g} times the bootstrap's. They agree when "
            "the statistic changes smoothly with the data and no single row dominates.",
            "Look for an outlier in the influence plot, and rely on the bootstrap's intervals.",
            term.name,
        )


def _impossible_ends(term: Term, ends: Mapping[str, tuple[float, float]]) -> Iterator[Finding]:
    least, most = term.run.problem.statistic.bounds
    outside = [
        METHODS[method].title
        for method, pair in ends.items()
        if any(np.isfinite(end) and not least <= end <= most for end in pair)
    ]
    if outside:
        yield Finding(
            "outside_range",
            "note",
            f"Some intervals reach values that this statistic cannot take: {', '.join(outside)}.",
            "They are shown for comparison only.",
            term.name,
        )
