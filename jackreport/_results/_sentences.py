"""The sentences that open a report, made from a result's estimates and findings."""

import math
from collections.abc import Sequence

from jackreport._results._estimate import Estimate
from jackreport._results._findings import NO_TRUSTED_INTERVAL, Finding
from jackreport._results._prose import Prose, article, listed, run_on
from jackreport._rounding import percent

MOST_IN_SENTENCE = 3


def opening_sentence(rows: Sequence[Estimate]) -> Prose:
    """The estimates with their intervals; of many, the least and the greatest or the first few."""
    if len(rows) == 1:
        return _one(rows[0])
    few = len(rows) <= MOST_IN_SENTENCE
    if len({row.quantity for row in rows}) == 1:
        ranked = sorted(rows, key=lambda row: row.estimate)
        shown = rows if few else [ranked[0], ranked[-1]]
        parts = [_part("**{estimate}** for {label}", row, row is shown[0]) for row in shown]
        return Prose(
            "The {quantity} is {parts}." if few else "The {quantity} runs from {parts}.",
            quantity=rows[0].quantity,
            parts=run_on(parts, ", ", " and " if few else " to "),
        )
    parts = [
        _part("{quantity} is **{estimate}**", row, row is rows[0], "the " if number else "The ")
        for number, row in enumerate(rows[:MOST_IN_SENTENCE])
    ]
    return Prose(
        "{parts}." if few else "{parts}; there are {count:,} estimates in all.",
        parts=run_on(parts, ", ", " and "),
        count=len(rows),
    )


def _named(row: Estimate) -> str:
    return row.quantity if row.group is None else f"{row.quantity} for {row.group}"


def _part(markup: str, row: Estimate, first: bool, lead: str = "") -> Prose:
    interval = "{level} confidence interval {span}" if first else "{span}"
    observed = "" if row.observed is None else "; {observed} before correction for bias"
    return Prose(
        f"{lead}{markup} ({interval}{observed})",
        observed=row.stated(row.plain),
        quantity=_named(row),
        estimate=row.stated(),
        label=row.label,
        level=row.confidence,
        span=row.stated_span(),
    )


def _one(row: Estimate) -> Prose:
    interval, span = "{article} {level} confidence interval of **{span}**", row.stated_span()
    if math.isnan(row.low) or math.isnan(row.high):
        interval = "no confidence interval"
    elif row.alternative != "two-sided":
        side, end = ("upper", row.high) if row.alternative == "less" else ("lower", row.low)
        interval, span = f"a {{level}} {side} confidence limit of **{{span}}**", row.stated(end)
    size = "" if row.n is None else " (*n* = {n:,})"
    observed = "" if row.observed is None else " after correction for bias (observed: {observed})"
    return Prose(
        f"The {{quantity}} is **{{estimate}}**{observed}, with {interval}{size}.",
        observed=row.stated(row.plain),
        quantity=f"{row.quantity} for {row.label}" if row.label else row.quantity,
        estimate=row.stated(),
        article=article(percent(row.level)),
        level=row.confidence,
        span=span,
        n=row.n,
    )


def why_recommended(rows: Sequence[Estimate]) -> Prose:
    reasons = {row.method_title: row.reason for row in reversed(rows) if row.reason}
    if len(reasons) > 1:
        whys = [f"The {title} interval is chosen because {why}." for title, why in reasons.items()]
        return run_on(["Each uses the method that suits its own data.", *whys])
    subject = "This" if len(rows) == 1 else "Each"
    return run_on(
        f"{subject} is the {title} interval, recommended because {why}."
        for title, why in reasons.items()
    )


def against_no_effect(row: Estimate) -> str:
    if row.null is None or not row.low < row.high:
        return ""
    if row.low <= row.null <= row.high:
        return f"The interval includes {row.null:g}, so the truth could lie on either side of it."
    return f"The interval lies wholly {'above' if row.low > row.null else 'below'} {row.null:g}."


def distrust(rows: Sequence[Estimate], findings: Sequence[Finding]) -> Prose:
    """Which estimates are not to be used, and why. It is empty if all can be."""
    grave = [
        finding
        for finding in findings
        if finding.severity == "severe" and any(row.is_doubted_by(finding) for row in rows)
    ]
    if not grave:
        return Prose("")
    labels = [row.label for row in rows if any(map(row.is_doubted_by, grave))]
    which = listed(labels) if len(labels) <= MOST_IN_SENTENCE else f"{len(labels)} of the estimates"
    scope = "" if len(labels) == len(rows) else f" for {which}"
    hopeless = [finding for finding in grave if finding.code == NO_TRUSTED_INTERVAL]
    causes = list(dict.fromkeys(finding.message for finding in hopeless or grave))
    cause = causes[0] if len(causes) == 1 or len(rows) == 1 else "The findings say why."
    if hopeless and not scope and cause in causes:
        return Prose("**{cause}**", cause=cause)
    return Prose("**Do not rely on the result{scope}.** {cause}", scope=scope, cause=cause)
