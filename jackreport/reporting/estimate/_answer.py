"""The answer that opens the report, and the findings that qualify it."""

import math
import re
from dataclasses import replace
from typing import Any

from jackreport import plots
from jackreport._render import Markdown, join, markdown
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport.analysis import (
    READING,
    Case,
    article,
    capitalized,
    confidence,
    listed,
    method_title,
    no_effect,
    quantity,
)
from jackreport.reporting import _elements as blocks
from jackreport.reporting.estimate._run import Results
from jackreport.reporting.estimate._test import in_answer

_MOST_IN_SENTENCE = 3
_MOST_IN_FOREST = 40
# These concern the jackknife alone, and the answer comes from the bootstrap.
_JACKKNIFE_ONLY = {"jackknife_unsuitable", "flat_jackknife", "unequal_pseudovalues"}
_JACKKNIFE_ONLY |= {"negative_variance"}


def title(results: Results) -> str:
    """A title that says what was estimated."""
    by = f", by {results.inputs.by}" if results.inputs.by else ""
    return f"The {quantity(results)}{by}"


def answer(results: Results) -> Markdown:
    """The estimate, the recommended interval and why that one; for several, a table and a plot."""
    opening = _one(results, results.cases[0]) if results.single else _several(results)
    box = blocks.answer(
        _distrust(results),
        opening,
        join(
            _why(results),
            _checked(results),
            _against_no_effect(results),
            in_answer(results),
            _cautions(results),
            separator=" ",
        ),
    )
    return box if results.single else join(box, _summary(results), _summary_figures(results))


def _one(results: Results, case: Case) -> Markdown:
    low, high, side = case.best.low, case.best.high, results.inputs.request.alternative
    interval, span = "{article} {level} confidence interval of **{span}**", case.span(low, high)
    if side != "two-sided":
        interval = (
            f"a {{level}} {'upper' if side == 'less' else 'lower'} confidence limit of **{{span}}**"
        )
        span = case.rounded(high if side == "less" else low)
    return markdown(
        "The {quantity} is **{estimate}**, with "
        + ("no confidence interval" if math.isnan(low) or math.isnan(high) else interval)
        + " (*n* = {n:,}).",
        article=article(confidence(results)),
        quantity=f"{case.quantity} for {case.label}" if case.label else case.quantity,
        estimate=case.rounded(case.estimate),
        level=confidence(results),
        span=span,
        n=case.n,
    )


def _several(results: Results) -> Markdown:
    cases, one_term = results.cases, len(results.analysis.terms) == 1
    if not one_term and (len(cases) > _MOST_IN_SENTENCE or results.inputs.by):
        return markdown(
            "@tbl-summary gives {count} of the {quantity}, with {level} confidence intervals.",
            count=counted(len(cases), "estimate"),
            quantity=quantity(results),
            level=confidence(results),
        )
    everyone = len(cases) <= _MOST_IN_SENTENCE
    ranked = sorted(cases, key=lambda case: case.estimate)
    parts = [
        markdown(
            ("**{estimate}** for {label}" if one_term else "{quantity} is **{estimate}**")
            + (" ({level} confidence interval {span})" if at == 0 else " ({span})"),
            estimate=case.rounded(case.estimate),
            label=case.label,
            quantity=f"the {case.quantity}" if at else f"The {case.quantity}",
            level=confidence(results),
            span=case.span(case.best.low, case.best.high),
        ).source
        for at, case in enumerate(cases if everyone else [ranked[0], ranked[-1]])
    ]
    if not one_term:
        return Markdown(listed(parts) + ".")
    return markdown(
        "The {quantity} is {parts}." if everyone else "The {quantity} runs from {parts}.",
        quantity=cases[0].quantity,
        parts=Markdown(listed(parts) if everyone else " to ".join(parts)),
    )


def _why(results: Results) -> Markdown:
    reasons = {case.best.method: case.best.reason for case in reversed(results.cases)}
    if len(reasons) > 1:
        whys = (
            f"The {method_title(m)} interval is chosen because {r}." for m, r in reasons.items()
        )
        return join("Each uses the method that suits its own data.", whys, separator=" ")
    ((method, reason),) = reasons.items()
    return markdown(
        "{subject} is the {method} interval, recommended because {reason}.",
        subject="This" if results.single else "Each",
        method=method_title(method),
        reason=reason,
    )


def _against_no_effect(results: Results) -> str | None:
    null, best = no_effect(results), results.cases[0].best
    if null is None or not results.single or not best.low < best.high or _grave(results):
        return None
    if best.low <= null <= best.high:
        return f"The interval includes {null:g}, so the truth could lie on either side of it."
    return f"The interval lies wholly {'above' if best.low > null else 'below'} {null:g}."


def _grave(results: Results) -> list[Finding]:
    """The findings that undo an answer, those of the coverage check first."""
    found = [*(results.coverage.findings if results.coverage else ()), *results.analysis.findings]
    aside = {*_JACKKNIFE_ONLY, "group_skipped"}
    return [f for f in found if f.severity == "severe" and f.code not in aside]


def _distrust(results: Results) -> Markdown | None:
    if not (grave := _grave(results)):
        return None
    hopeless = [finding for finding in grave if finding.code == "no_trusted_interval"]
    first, meant = grave[0], hopeless or grave
    cases = [
        case.label
        for case in results.cases
        if any(f.group in (None, case.part.group) and f.term in (None, case.term) for f in meant)
    ]
    which = (
        listed(cases) if 0 < len(cases) <= _MOST_IN_SENTENCE else f"{len(cases)} of the estimates"
    )
    scope = "" if len(cases) == len(results.cases) else f" for {which}"
    alike = len({finding.message for finding in meant}) == 1
    if hopeless:
        cause = first.message.partition("here")[2] if alike else "; the findings say why."
        return markdown("**{said}**", said=f"No interval can be trusted{scope or ' here'}{cause}")
    cause = re.split(r"(?<=\.) (?=[A-Z])", first.message)[0] if alike else "The findings say why."
    return markdown("**{said}** {cause}", said=f"Do not rely on the result{scope}.", cause=cause)


def _checked(results: Results) -> str | None:
    case = results.cases[0]
    covered = results.covered(case).get(case.best.method)
    if not results.single or covered is None or _grave(results):
        return None
    return f"In a simulation from these data, it captured the truth {covered} of the time."


def _cautions(results: Results) -> Markdown | None:
    found = results.analysis.findings
    skipped = [finding.group for finding in found if finding.code == "group_skipped"]
    codes = {f.code for f in found if f.severity != "note"} - _JACKKNIFE_ONLY
    if not codes:
        return None
    return join(
        f"{counted(len(skipped), 'group')} could not be analysed." if skipped else None,
        markdown("Read the [findings](#findings) before you quote the result."),
        separator=" ",
    )


def _summary(results: Results) -> Markdown:
    cases, names = results.cases, {}
    if results.inputs.by:
        names[results.inputs.by] = [case.part.group for case in cases]
    if len(results.analysis.terms) > 1:
        names["Term "] = [case.term for case in cases]
    # The spaces keep these headings apart from a user's column of the same name.
    columns: dict[str, list[Any]] = {
        "n ": [case.n for case in cases],
        "Estimate ": [case.rounded(case.estimate) for case in cases],
        f"{capitalized(confidence(results))} interval ": [
            case.span(case.best.low, case.best.high) for case in cases
        ],
        "Method ": [capitalized(method_title(case.best.method)) for case in cases],
    }
    if len(set(columns["Method "])) == 1:
        del columns["Method "]
    caption = f"The {quantity(results)}, with the recommended intervals."
    return blocks.table(names | columns, caption, label="tbl-summary")


def _summary_figures(results: Results) -> Markdown | None:
    """One scale suits the groups of one term, but not terms in different units."""
    cases, order = results.cases, results.analysis.settings["between_order"]
    comparable = len(results.analysis.terms) == 1 or set(results.analysis.terms) == set(order or ())
    if not comparable or len(cases) > _MOST_IN_FOREST:
        return None
    ax = plots.forest(
        [case.label for case in cases],
        [case.estimate for case in cases],
        [case.best.low for case in cases],
        [case.best.high for case in cases],
        reference=no_effect(results),
        label=capitalized(quantity(results)),
    )
    return blocks.figure(
        ax,
        "Each group's estimate and recommended interval. Two groups can differ although their "
        "intervals overlap; to compare them, estimate their difference.",
        alt=f"A dot and a horizontal interval for each of {len(cases)} groups, on one scale.",
        label="fig-summary",
    )


def findings(results: Results) -> Markdown:
    """A callout for each finding. One that several groups or terms share is shown once."""
    shared: dict[Finding, list[Finding]] = {}
    checked = results.coverage.findings if results.coverage else ()
    for finding in (*checked, *results.analysis.findings):
        if finding.code != READING:
            shared.setdefault(replace(finding, group=None, term=None), []).append(finding)
    shown = [replace(bare, group=_about(results, alike)) for bare, alike in shared.items()]
    many = len(results.cases) > _MOST_IN_SENTENCE
    return _condensed(shown) if many else blocks.findings(shown)


def _about(results: Results, alike: list[Finding]) -> str | None:
    several = len(results.analysis.terms) > 1
    names = [", ".join(filter(None, (f.group, f.term if several else None))) for f in alike]
    names = list(dict.fromkeys(filter(None, names)))
    everyone = len(names) == len(results.cases) or set(names) == set(results.analysis.groups)
    return None if not names or everyone else "; ".join(names)


def _condensed(found: list[Finding]) -> Markdown:
    """With many groups, findings of one kind share a callout."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in found:
        kinds.setdefault((finding.code, finding.severity), []).append(finding)
    merged = []
    for first, *others in kinds.values():
        if not others:
            merged.append(first)
            continue
        if first.severity == "note":
            also = "; ".join(other.group or "the others" for other in others)
            merged.append(
                replace(first, message=f"{first.message} Much the same holds for {also}.")
            )
            continue
        items = [
            markdown("**{about}.** {said}", about=f.group or "All", said=f.message)
            for f in (first, *others)
        ]
        merged.append(replace(first, group=None, message=blocks.bullets(items)))  # type: ignore[arg-type]
    return blocks.findings(merged)
