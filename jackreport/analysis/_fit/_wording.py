"""What a fit says: its title, its answer and its methods."""

import math
from collections.abc import Sequence
from dataclasses import replace

from jackreport._results import (
    MOST_IN_SENTENCE,
    Estimate,
    Names,
    Prose,
    capitalized,
    listed,
    opening_sentence,
    run_on,
    with_unit,
)
from jackreport._rounding import counted, percent, significant
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.analysis._fit._inverse import Inverse
from jackreport.analysis._fit._rows import Rows, response_name, response_unit
from jackreport.io import as_text
from jackreport.stats import CurveEvaluator

_MOST_IN_TITLE, _MOST_NAMED, _MOST_NUMBERS = 4, 8, 6


def heading(fit: GroupFit, names: Names, by: str | None) -> str:
    design, y = fit.model.design, response_name(fit, names)
    columns = [names.column(str(column)) for column in design.predictors]
    x = (
        listed(columns)
        if 0 < len(columns) <= _MOST_IN_TITLE
        else counted(len(columns), "predictor")
    )
    each = f", by {names.column(by)}" if by else ""
    kind = fit.model.statistic.wording.title
    if isinstance(fit.model, CurveEvaluator):
        return f"{capitalized(kind)} of {y} against {x}{each}"
    log_x, log_y = columns and all(design.predictors.values()), design.response_logarithm
    if log_x and log_y:
        return f"Log–log {kind} of {y} on {x}{each}"
    y, x = f"log {y}" if log_y else y, f"log {x}" if log_x and len(columns) == 1 else x
    return f"{capitalized(kind)} of {y}{f' on {x}' if columns else ''}{each}"


class _Numbers:
    """Writes estimates in turn: the first interval is named in full, and each group gives its n."""

    def __init__(self) -> None:
        self._named = False

    def __call__(self, row: Estimate, *, last: bool) -> Prose:
        if math.isnan(row.estimate):
            return Prose("**not defined**")
        span = "{span}" if self._named else "{level} confidence interval {span}"
        self._named = True
        return Prose(
            f"**{{value}}** ({span}{'; *n* = {n:,}' if last else ''})",
            value=row.stated(),
            level=row.confidence,
            span=row.stated_span(),
            n=row.n,
        )


def opening(groups: Sequence[Rows], inverses: Sequence[Inverse], names: Names) -> Prose:
    count = len(groups[0].readings or groups[0].leading)
    if len(groups) > MOST_IN_SENTENCE or (len(groups) > 1 and count * len(groups) > _MOST_NUMBERS):
        firsts = [(g.readings or [g.ratios.get(c.term, c) for c in g.leading])[0] for g in groups]
        rows = [replace(row, label=g.label) for g, row in zip(groups, firsts, strict=True)]
        rows = [row for row in rows if row.term == rows[0].term]
        return opening_sentence([row for row in rows if not math.isnan(row.estimate)] or rows[:1])
    numbers, sentences = _Numbers(), []
    for rows_of_group in groups:
        own = [inverse for inverse in inverses if inverse.trace.fit is rows_of_group.fit]
        lead = Prose("For {group}, ", group=rows_of_group.label) if rows_of_group.label else None
        if own:
            sentences.append(_readings(rows_of_group, own, names, numbers, lead))
        else:
            sentences.append(_parameters(rows_of_group, names, numbers, lead))
    return run_on(sentences)


def _sentence(lead: Prose | None, markup: str, **values: object) -> Prose:
    """`markup` starts in lower case, or with a name whose case must stay."""
    return Prose(f"{{lead}}{markup if lead else capitalized(markup)}", lead=lead or "", **values)


def _readings(
    rows: Rows, inverses: Sequence[Inverse], names: Names, numbers: _Numbers, lead: Prose | None
) -> Prose:
    fit = rows.fit
    parts: list[Prose] = []
    shown = list(zip(inverses, rows.readings, strict=True))[:MOST_IN_SENTENCE]
    for inverse, row in shown:
        trace = inverse.trace
        given = with_unit(f"{inverse.response:.10g}", response_unit(fit, names))
        markup = "where {y} is measured as {given}, {x} is estimated as {value}"
        if fit.is_binary:
            markup = 'the fitted chance of "{y}" is {given} where {x} is {value}'
            given = percent(inverse.response)
        if math.isnan(row.estimate):
            markup = "the fitted {y} **never reaches** {given}"
        if inverse.extrapolates:
            markup += ", **by extrapolation** beyond the data"
        category = ""
        if trace.within:
            markup, (column, level) = "for {category}, " + markup, trace.within
            category = f"{names.column(str(column))} {names.group(as_text(level))}"
        parts.append(
            _sentence(
                None if parts else lead,
                markup + ".",
                y=response_name(fit, names),
                x=names.column(str(trace.column)),
                given=given,
                category=category,
                value=numbers(row, last=not parts),
            )
        )
    more = len(inverses) - len(shown)
    return run_on([*parts, more and f"The table has {more:,} more."])


def _parameters(rows: Rows, names: Names, numbers: _Numbers, lead: Prose | None) -> Prose:
    fit, cases = rows.fit, rows.leading
    if isinstance(fit.model, CurveEvaluator):
        shown = cases[:_MOST_NUMBERS]
        parts = [
            Prose("{name} is {value}", name=c.title, value=numbers(c, last=c is shown[-1]))
            for c in shown
        ]
        start = "{parts}." if lead else "in the fitted curve, {parts}."
        return _sentence(lead, start, parts=run_on(parts, ", ", " and "))
    if len(cases) > MOST_IN_SENTENCE:
        clear = [case.title for case in cases if case.low > 0 or case.high < 0]
        return _sentence(
            lead,
            "of the {count} for {y}, **{clear}** {have} a {level} confidence interval that "
            "excludes 0{which}.",
            count=counted(len(cases), "coefficient"),
            y=response_name(fit, names),
            clear=len(clear) or "none",
            have="have" if len(clear) > 1 else "has",
            level=cases[0].confidence,
            which=f": {'; '.join(clear)}" if 0 < len(clear) <= _MOST_NAMED else "",
        )
    return run_on(
        _effect(rows, case, names, numbers, lead if case is cases[0] else None) for case in cases
    )


def _effect(
    rows: Rows, case: Estimate, names: Names, numbers: _Numbers, lead: Prose | None
) -> Prose:
    fit, design = rows.fit, rows.fit.model.design
    step, ratio = rows.steps.get(case.term), rows.ratios.get(case.term)
    row, markup, x, y = case, "the {quantity} is {value}.", "", response_name(fit, names)
    if is_power_law(fit):
        markup = "on log–log axes, the slope of {y} on {x} is {value}."
        x = names.column(str(next(iter(design.predictors))))
    elif ratio is not None:
        row, markup = (
            ratio,
            fit.model.statistic.wording.multiplied + " multiplied by {value} {step}.",
        )
    elif step and fit.model.statistic.wording.changes:
        markup = fit.model.statistic.wording.changes + " {value} {step}."
        # "For each mm more" gives the rest of a slope's unit.
        row = replace(case, unit="" if design.response_logarithm else response_unit(fit, names))
        y = design.response_title(names) if design.response_logarithm else y
    return _sentence(
        lead,
        markup,
        y=y,
        x=x,
        step=step,
        quantity=case.quantity,
        value=numbers(row, last=case is rows.leading[0]),
    )


def is_power_law(fit: GroupFit) -> bool:
    """Whether one logarithm is fitted by a straight line in another, to the same base."""
    design = fit.model.design
    if fit.family or isinstance(fit.model, CurveEvaluator) or not design.response_logarithm:
        return False
    slopes = [meaning for term, meaning in design.meanings().items() if term != "Intercept"]
    bases = [meaning.logarithm and meaning.logarithm[1] for meaning in slopes]
    return bases == [design.response_logarithm[1]]


def meaning(rows: Rows, inverses: Sequence[Inverse], names: Names, *, alone: bool) -> Prose | str:
    """How to read the opening sentence."""
    fit, y = rows.fit, response_name(rows.fit, names)
    if inverses and fit.is_binary:
        doses = dict.fromkeys(percent(inverse.response)[:-1] for inverse in inverses)
        effective, lethal = (listed(kind + dose for dose in doses) for kind in ("ED", "LD"))
        return f"For a dose, that is the {effective}; if the outcome is death, the {lethal}."
    if inverses:
        return "The interval allows for the noise in that one measurement, as well as in the curve."
    if fit.shape is not None:
        x = fit.model.design.meanings(names)[fit.model.design.terms[-1]].title
        said = (f"{c.title} is {fit.shape.meanings[c.term].format(x=x, y=y)}" for c in rows.leading)
        return f"Here {'; '.join(said)}."
    if is_power_law(fit) and alone:
        (ratio,) = rows.ratios.values()
        return Prose(
            "So {y} is multiplied by {value} ({span}) {step}.",
            y=y,
            value=ratio.rounded(),
            span=ratio.span(),
            step=rows.steps[ratio.term],
        )
    if any(one.crossed for one in fit.model.design.meanings().values()):
        return (
            "A term that is also part of an interaction gives its effect where the others are 0, "
            "or in their first category."
        )
    several = len(fit.model.design.predictors) > 1 and not isinstance(fit.model, CurveEvaluator)
    return "Each coefficient holds the other terms fixed." if several else ""


def what_was_fitted(fit: GroupFit, used: str) -> Prose:
    """An equation keeps the columns' own names, since a label of several words would blur it."""
    names = Names()
    statistic, design = fit.model.statistic, fit.model.design
    formula = statistic.formula
    if fit.shape is not None:
        x = design.meanings(names)[design.terms[-1]].title
        formula = f"{design.response_title(names)} = {fit.shape.equation.format(x=x)}"
    return Prose(
        "We fitted the {title} {formula} by {how} to {used}.",
        title=statistic.wording.title,
        formula=formula,
        how=statistic.wording.fitted_by,
        used=used,
    )


def how_banded(fits: Sequence[GroupFit], inverses: Sequence[Inverse]) -> Prose:
    fit = fits[0]
    floors = ["the classical one"] if fit.is_least_squares else []
    if any(each.growing_scatter is not None for each in fits):
        floors.append("that for scatter in proportion to the response")
    floors += ["the jackknife's"] if any(each.uses_jackknife for each in fits) else []
    band = Prose(
        "The band is the fit ± *t* standard errors at each point{scale}, taking the error from the "
        "resampled fits{floor}.",
        scale=", on the scale of the link" if fit.family else "",
        floor=f" or {' or '.join(floors)}, whichever was larger" if floors else "",
    )
    if fit.is_plain_binomial:
        band = Prose(
            "The band is the fit ± *z* classical standard errors at each point, on the scale of "
            "the link."
        )
    if not inverses:
        return band
    noise = "" if fit.is_binary else ", widened by the scatter of one new measurement,"
    inverted = "The interval for a value read back from the curve holds every value at which"
    return run_on([band, Prose(f"{inverted} the band{noise} holds the response (@fieller1954).")])


def goodness(fit: GroupFit, names: Names, explained: float | None) -> Prose:
    """How closely a least-squares fit follows its rows."""
    design = fit.model.design
    unit = "" if design.response_logarithm else response_unit(fit, names)
    markup = "The residuals of {y} have a standard deviation of {sd}"
    if explained is not None:
        markup += ", and the fit explains {share} of its variance (*R*²)"
    return Prose(
        f"{markup}.",
        y=design.response_title(names),
        sd=with_unit(significant(fit.scatter), unit),
        share="over 99.9%" if (explained or 0) > 0.999 else percent(explained or 0, 1),
    )
