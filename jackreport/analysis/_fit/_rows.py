"""The rows of a fit's summary: its parameters, the ratios that they imply, and inverse readings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from jackreport._results import Estimate, Names, capitalized, with_unit
from jackreport._rounding import percent
from jackreport.analysis._cases import Case
from jackreport.analysis._fit._group_fit import GroupFit
from jackreport.analysis._fit._inverse import Inverse
from jackreport.io import as_text
from jackreport.stats import CurveEvaluator, Meaning, Subject


@dataclass(frozen=True)
class Rows:
    """One group's. `ratios` and `steps` are by term, for those that can be read by themselves."""

    fit: GroupFit
    label: str
    parameters: list[Case]
    steps: dict[str, str]
    ratios: dict[str, Estimate]
    readings: list[Estimate]

    @property
    def all(self) -> list[Estimate]:
        return [*self.parameters, *self.ratios.values(), *self.readings]

    @property
    def leading(self) -> list[Case]:
        """The parameters that people quote: of a regression, all but the intercept."""
        if self.fit.shape is not None:
            return [case for case in self.parameters if case.term in self.fit.shape.leading]
        return [case for case in self.parameters if case.term != "Intercept"] or self.parameters


def rows_of(
    fit: GroupFit, cases: list[Case], inverses: list[Inverse], names: Names, label: str
) -> Rows:
    is_curve = isinstance(fit.model, CurveEvaluator)
    meanings = {} if is_curve else fit.model.design.meanings(names)
    cases = [
        replace(
            case,
            quantity=fit.model.statistic.phrase(Subject(), case.title),
            label=", ".join(filter(None, (label, case.title))),
        )
        for case in cases
    ]
    ratios = {
        case.term: ratio
        for case in cases
        if not is_curve and (ratio := _ratio(fit, case, meanings[case.term], label))
    }
    return Rows(
        fit,
        label,
        [replace(case, unit=_unit(fit, case.term, meanings, names)) for case in cases],
        {term: (term in ratios and m.doubling) or m.step for term, m in meanings.items()},
        ratios,
        [_reading(inverse, cases[0], names, label) for inverse in inverses],
    )


def response_name(fit: GroupFit, names: Names) -> str:
    """The response as it is drawn: a logarithm is undone."""
    design = fit.model.design
    logarithm = design.response_logarithm
    name = names.column(str(logarithm[0])) if logarithm else design.response_title(names)
    success = fit.success or design.success if fit.is_binary else None
    return f"{name} = {names.group(success)}" if success else name


def response_unit(fit: GroupFit, names: Names) -> str:
    design = fit.model.design
    column = design.response_logarithm[0] if design.response_logarithm else design.response
    return "" if fit.is_binary else names.unit(str(column))


def _unit(fit: GroupFit, term: str, meanings: dict[str, Meaning], names: Names) -> str:
    design = fit.model.design
    up = "" if design.response_logarithm or fit.family else response_unit(fit, names)
    if fit.shape is not None:
        along = design.terms[-1]
        across = names.unit(along) if along in design.predictors else ""
        per = f"per {across}" if across else ""
        return fit.shape.units.get(term, "").format(x=across, y=up, per_x=per)
    if term == "Intercept" or (term in meanings and meanings[term].contrast):
        return up
    across = names.unit(term) if term in design.predictors and meanings else ""
    return f"{up} per {across}" if up and across else ""


def _ratio(fit: GroupFit, case: Case, meaning: Meaning, label: str) -> Estimate | None:
    logarithm = fit.model.design.response_logarithm
    noun = fit.model.statistic.wording.ratio if fit.family else "ratio" if logarithm else ""
    if not (noun and meaning.step):
        return None
    size, step = math.log(logarithm[1]) if logarithm and not fit.family else 1, meaning.step
    if meaning.doubling:
        size, step = size * math.log(2), meaning.doubling
    with np.errstate(over="ignore"):
        value, low, high = map(float, np.exp(size * np.array([case.estimate, case.low, case.high])))
    title = f"{noun} {step}"
    return replace(
        Estimate(**{name: getattr(case, name) for name in Estimate.__dataclass_fields__}),
        title=capitalized(title),
        quantity=title,
        label=", ".join(filter(None, (label, title))),
        estimate=value,
        low=low,
        high=high,
        se=min(value * size * case.se, (value - low) / 2, 2 * low or math.inf),
        null=1.0,
        unit="",
    )


def _reading(inverse: Inverse, model: Case, names: Names, label: str) -> Estimate:
    trace, fit = inverse.trace, inverse.trace.fit
    (low, high), response = inverse.ends, response_name(fit, names)
    at = f"{response} {with_unit(f'{inverse.response:.10g}', response_unit(fit, names))}"
    if fit.is_binary:
        at = f"{percent(inverse.response)} {response}"
    title = f"{names.column(str(trace.column))} at {at}"
    if trace.within:
        title += f", {names.column(str(trace.within[0]))} {names.group(as_text(trace.within[1]))}"
    return Estimate(
        term=inverse.term,
        title=title,
        quantity=title,
        label=", ".join(filter(None, (label, title))),
        group=model.group,
        estimate=inverse.estimate,
        low=low,
        high=high,
        se=np.fmin(inverse.estimate - low, high - inverse.estimate) / fit.multiple,
        level=model.level,
        method="inverted_band",
        method_title="inverted band",
        resampler="bootstrap",
        n=model.n,
        unit=names.unit(str(trace.column)),
    )
