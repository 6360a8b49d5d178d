"""When no interval at all can be trusted."""

from collections.abc import Iterable
from dataclasses import replace

from jackreport._results import NO_TRUSTED_INTERVAL, Finding
from jackreport.resampling import Problem

_FEWEST_UNITS = 5
_CAUSES = {
    "probably_paired": "the statistic treats the samples as pairs, but they were resampled apart",
    "two_heaps": "the resampled values fall in two separate heaps",
    "constant_replicates": "the data vary too little to measure the uncertainty",
    "boundary_estimate": "resampling cannot reach beyond the most extreme value in the data",
    "failed_replicates": "the statistic cannot be computed in many of the resamples",
    "undefined_term": "the statistic is undefined for these data",
    "too_few_for_quantile": "the sample is too small to bracket so extreme a quantile",
}
_MISSHAPEN = {
    *("large_bias", "skewed_replicates", "wild_replicates", "methods_disagree", "errors_disagree"),
    *("extreme_endpoint", "infinite_bias_correction", "boundary_estimate", "stretch_limited"),
}
_SYMPTOMS = {
    "constant_replicates": {"flat_jackknife"},
    "two_heaps": _MISSHAPEN,
    "probably_paired": _MISSHAPEN
    | {"flat_acceleration", "partial_acceleration", "influential_row"},
}
_OF_RESAMPLING = {
    "two_heaps",
    *("boundary_estimate", "constant_replicates", "failed_replicates", "wild_replicates"),
    *("few_resamples", "few_rows", "large_bias", "methods_disagree", "errors_disagree"),
    *("failed_deletions", "undefined_term", "influential_row"),
}


def about_resampling(finding: Finding) -> Finding:
    """The finding, limited to the resampled intervals if it says nothing against a formula."""
    if finding.code not in _OF_RESAMPLING:
        return finding
    return replace(finding, severity="note", concerns=("bootstrap", "jackknife"))


def without_echoes(findings: list[Finding]) -> list[Finding]:
    """Where the real cause is known, its symptoms would only point elsewhere."""
    causes = [f for f in findings if f.code in _SYMPTOMS and _is_grave(f)]
    return [
        finding
        for finding in findings
        if not any(
            finding.code in _SYMPTOMS[c.code] and c.term in (None, finding.term) for c in causes
        )
    ]


def _is_grave(finding: Finding) -> bool:
    return finding.severity == "severe" or finding.code == "constant_replicates"


def why_untrusted(problem: Problem, findings: Iterable[Finding], term: str) -> str | None:
    """The cause, if the data are too few or too flat. It takes no simulation to see."""
    for finding in findings:
        if finding.term in (None, term) and finding.code in _CAUSES and _is_grave(finding):
            return _CAUSES[finding.code]
    if (count := problem.units.count) < _FEWEST_UNITS:
        return f"{count} {problem.unit_word}s are too few to resample"
    return None


def no_trusted_interval(cause: str, term: str, group: str | None = None) -> Finding:
    return Finding(
        NO_TRUSTED_INTERVAL,
        "severe",
        f"No interval can be trusted here, because {cause}.",
        "Treat the intervals as a rough guide, and collect more data if you can.",
        term,
        group,
    )
