"""Which findings bear on the recommended interval, and when it cannot be trusted at all."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from jackreport._results import NO_TRUSTED_INTERVAL, Finding
from jackreport._rounding import counted
from jackreport.resampling import METHODS, VERY_FEW, Problem
from jackreport.stats import Custom, Statistic

_FEWEST_UNITS = 5
_OF_THE_CALL = {
    "probably_paired": "the statistic treats the samples as pairs, but they were resampled apart",
    "two_heaps": "the resampled values fall in two separate heaps",
}
_CAUSES = {
    **_OF_THE_CALL,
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
    "two_heaps": {*_MISSHAPEN, "long_tail"},
    "probably_paired": {*_MISSHAPEN, "flat_acceleration", "partial_acceleration"},
}
_OF_SIZE = {"few_rows", "few_clusters"}
_OF_AGREEMENT = {"methods_disagree", "errors_disagree"}
_OF_RESAMPLING = {
    *("boundary_estimate", "constant_replicates", "failed_replicates", "wild_replicates"),
    *("two_heaps", "few_resamples", "large_bias", "failed_deletions", "undefined_term"),
}


@dataclass(frozen=True)
class Headline:
    """The interval that is reported for one term."""

    problem: Problem
    term: str
    method: str
    low: float
    high: float
    statistic: Statistic  # the built-in that a user's function equals, if there is one
    is_linear: bool = False  # a mean, a difference between means, or a least-squares coefficient

    @property
    def by_formula(self) -> bool:
        """Whether it comes from theory for a known statistic, whatever the resamples do."""
        known = not isinstance(self.statistic, Custom)
        return known and not METHODS[self.method].uses_replicates and self.low < self.high

    @property
    def allows_for_size(self) -> bool:
        """Whether it is known to keep its level in a small sample, where other methods do not."""
        method, is_quantile = METHODS[self.method], self.statistic.share is not None
        return self.by_formula or (method.for_small_samples and (self.is_linear or is_quantile))

    def is_touched_by(self, finding: Finding) -> bool:
        code, is_yes_no = finding.code, self.statistic.reads == "yes_no"
        if code in _OF_SIZE:
            return not self.allows_for_size or self.problem.units.fewest < VERY_FEW
        if code in _OF_AGREEMENT:
            return not self.allows_for_size
        if code == "constant_replicates":  # a column of 0s need not be yes/no data
            return not (self.by_formula and is_yes_no)
        if code == "influential_row":  # a lone success is no slip of the pen
            return not (self.by_formula and is_yes_no)
        if code == "influential_cluster":  # the formula allows for a cluster that is merely large
            return not self.by_formula
        return not (code in _OF_RESAMPLING and self.by_formula)


def weighed(
    findings: Iterable[Finding], headlines: Sequence[Headline]
) -> tuple[list[Finding], dict[str, str]]:
    """The findings as they bear on these intervals; and by term, why one cannot be trusted."""
    found = [_weighed(finding, headlines) for finding in _without_echoes(list(findings))]
    causes = {headline.term: _why_untrusted(headline, found) for headline in headlines}
    untrusted = {term: cause for term, cause in causes.items() if cause}
    hopeless = [no_trusted_interval(cause, term) for term, cause in untrusted.items()]
    return hopeless + found, untrusted


def no_trusted_interval(cause: str, term: str, group: str | None = None) -> Finding:
    return Finding(
        NO_TRUSTED_INTERVAL,
        "severe",
        f"No interval can be trusted here, because {cause}.",
        "Use none of them until the cause is mended."
        if cause in _OF_THE_CALL.values()
        else "Treat the intervals as a rough guide, and collect more data if you can.",
        term,
        group,
    )


def _weighed(finding: Finding, headlines: Sequence[Headline]) -> Finding:
    about = [headline for headline in headlines if finding.term in (None, headline.term)]
    touched = [headline for headline in about if headline.is_touched_by(finding)]
    if about and not touched:
        return _for_other_methods(finding, about[0])
    if touched and all(headline.by_formula for headline in touched):
        finding = _for_a_formula(finding, touched[0])
    if len(touched) < len(about):
        return replace(finding, concerns=tuple(dict.fromkeys(h.method for h in touched)))
    return finding


def _for_other_methods(finding: Finding, headline: Headline) -> Finding:
    """A note that stays with the methods shown for comparison, and passes no verdict."""
    if finding.code in _OF_SIZE:
        advice = "The recommended interval allows for the size of the sample."
    elif finding.code in _OF_AGREEMENT:
        advice = "The recommended interval allows for a small sample, which most others do not."
    elif finding.code in _OF_RESAMPLING:
        advice = "This concerns the resampled intervals, and the recommended one is not among them."
    else:
        return replace(finding, severity="note")
    others = [name for name, method in METHODS.items() if method.uses_replicates]
    concerns = tuple(name for name in others if name != headline.method)
    concerns = ("bootstrap", "jackknife") if headline.by_formula else concerns
    return replace(finding, severity="note", advice=advice, concerns=concerns)


def _for_a_formula(finding: Finding, headline: Headline) -> Finding:
    """What is fatal to resampling leaves a formula resting on its assumptions."""
    problem = headline.problem
    if finding.code in _OF_SIZE:
        some = counted(problem.units.fewest, problem.size_word)
        each = " in the smallest group" if len(problem.data.sizes) > 1 else ""
        return replace(
            finding,
            severity="warning",
            message=f"With only {some}{each}, the interval rests on assumptions that the data "
            "cannot check, such as a population with no long tail and no outliers.",
            advice=f"Show the raw values, and collect more {problem.size_word}s if you can.",
        )
    if finding.code == "constant_replicates":
        return replace(
            finding,
            message="The values do not vary. The interval takes them to be yes/no data, coded as "
            "1 and 0.",
            advice="If they are counts or measurements, it does not apply.",
        )
    return finding


def _without_echoes(findings: list[Finding]) -> list[Finding]:
    """Where the real cause is known, its symptoms would only point elsewhere."""
    causes = [finding for finding in findings if finding.code in _SYMPTOMS and _is_grave(finding)]

    def echoes(finding: Finding, cause: Finding) -> bool:
        return finding.code in _SYMPTOMS[cause.code] and cause.term in (None, finding.term)

    return [f for f in findings if not any(echoes(f, cause) for cause in causes)]


def _is_grave(finding: Finding) -> bool:
    return finding.severity == "severe" or finding.code == "constant_replicates"


def _why_untrusted(headline: Headline, findings: Iterable[Finding]) -> str | None:
    """The cause, if the data are too few or too flat. It takes no simulation to see."""
    if headline.by_formula:
        return None
    for finding in findings:
        if finding.term in (None, headline.term) and finding.code in _CAUSES and _is_grave(finding):
            return _CAUSES[finding.code]
    if (count := headline.problem.units.count) < _FEWEST_UNITS:
        return f"{count} {headline.problem.size_word}s are too few to resample"
    return None
