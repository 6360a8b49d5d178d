"""One run of a study: a simulated data set, and what every method makes of it."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.analysis._study._study_plan import (
    JACKKNIFES,
    Cell,
    Method,
    StudyPlan,
    call_with,
    checked_truth,
    wanted_by,
)
from jackreport.intervals import Interval, endpoints, tail_probabilities
from jackreport.resampling import (
    BootstrapResult,
    JackknifeResult,
    Problem,
    Run,
    auto_meaning,
    confidence_points,
    delete_12_of,
    delete_d_of,
    jackknife_of,
    method_named,
    prepare,
    require_method,
    resample,
)
from jackreport.stats import as_statistic

FIELDS = ("truth", "estimate", "variance", "bias", "low", "high", "status")
# The status of one method and term in one run.
ABSENT, NO_INTERVAL, INTERVAL, REFUSED, FAILED = range(5)
_ANSWER_KEYS = {"estimate", "se", "variance", "bias", "low", "high"}


@dataclass(frozen=True)
class Outcome:
    terms: tuple[str, ...]
    values: FloatArray  # methods × terms × FIELDS
    errors: dict[str, str]  # by method


class _Misuse(InputError):
    """A mistake in the study itself, which must stop it rather than count as a failure."""


def run_trials(plan: StudyPlan, task: tuple[int, tuple[int, ...]]) -> list[Outcome]:
    """The given runs of one cell."""
    with (
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        auto_meaning(plan.rule),
    ):
        return [_Trial(plan, plan.cells[task[0]], run).outcome() for run in task[1]]


class _Trial:
    def __init__(self, plan: StudyPlan, cell: Cell, run: int) -> None:
        self.plan, self.cell = plan, cell
        self.stream = plan.stream.child(f"{cell.key}/{run}")
        self.data = call_with(cell.generate, "generator", cell.values, self.stream.generator(0))
        self._jackknives: dict[str, JackknifeResult] = {}

    def outcome(self) -> Outcome:
        truth = self.cell.truth
        if callable(truth):
            truth = checked_truth(call_with(truth, "truth", self.cell.values | {"data": self.data}))
        by_term = isinstance(truth, dict)
        terms = tuple(truth) if by_term else (self._lone_term(),)
        values = np.full((len(self.plan.methods), len(terms), len(FIELDS)), np.nan)
        values[..., 0] = list(truth.values()) if by_term else truth
        errors = {}
        for row, (label, method) in zip(values, self.plan.methods.items(), strict=True):
            try:
                _record(row, self._answer(label, method), terms if by_term else None, label)
            except _Misuse as error:
                raise InputError(error.problem, error.hint) from None
            except MemoryError:
                raise
            except InputError as error:
                row[:, -1], errors[label] = REFUSED, str(error)
            except Exception as error:
                row[:, -1], errors[label] = FAILED, f"{type(error).__name__}: {error}"
        return Outcome(terms, values, errors)

    def _lone_term(self) -> str:
        statistic = self.cell.statistic
        return "estimate" if statistic is None else as_statistic(statistic).name

    @cached_property
    def problem(self) -> Problem:
        design = {name: value for name, value in self.plan.options.items() if name != "scheme"}
        return prepare(self.data, self.cell.statistic, **design)

    @cached_property
    def run(self) -> Run:
        scheme, stream = self.plan.options.get("scheme"), self.stream.child("bootstrap")
        return resample(self.problem, self.plan.n_resamples, stream, scheme, workers=1)

    def _jackknife(self, kind: str) -> JackknifeResult:
        makers: dict[str, Callable[[Problem], JackknifeResult]] = {
            "delete-1 jackknife": jackknife_of,
            "delete-1-2 jackknife": delete_12_of,
            "delete-half jackknife": lambda problem: delete_d_of(
                problem, problem.units.count // 2, self.plan.n_resamples, self.stream.child(kind)
            ),
        }
        if kind not in self._jackknives:
            self._jackknives[kind] = makers[kind](self.problem)
        return self._jackknives[kind]

    def _answer(self, label: str, method: Method) -> Mapping[str, Any]:
        if callable(method):
            return self._own_answer(label, method)
        if method in JACKKNIFES:
            kind, interval = JACKKNIFES[method]
            return self._from_jackknife(self._jackknife(kind), interval)
        return self._from_bootstrap(self.run, method)

    def _own_answer(self, label: str, method: Callable[..., Any]) -> Mapping[str, Any]:
        supply: dict[str, Callable[[], Any]] = {
            "rng": lambda: self.stream.child(f"method {label}").generator(0),
            "level": lambda: self.plan.level,
            "alternative": lambda: self.plan.alternative,
            "bootstrap": lambda: BootstrapResult(self.run),
        }
        given = {
            name: self.cell.values[name] if name in self.cell.values else supply[name]()
            for name in wanted_by(method, self.cell)
        }
        answer = method(_copied(self.data), **given)
        if isinstance(answer, JackknifeResult):
            return self._from_jackknife(answer, "se")
        if isinstance(answer, BootstrapResult):
            return self._from_bootstrap(answer._run, "auto")
        if answer is None:
            raise InputError("It returned None.")
        if isinstance(answer, Interval | tuple | list | np.ndarray) and len(answer) == 2:
            answer = {"low": answer[0], "high": answer[1]}
        if not isinstance(answer, Mapping) or not answer or not set(answer) <= _ANSWER_KEYS:
            raise _Misuse(
                f'The method "{label}" returned {answer!r:.80}.',
                "Return (low, high), a jackknife or bootstrap result, or a dict with any of "
                "estimate, se, variance, bias, low and high.",
            )
        if "estimate" not in answer and self.cell.statistic is not None:
            evaluator = self.problem.evaluator
            return {
                **answer,
                "estimate": dict(zip(evaluator.terms, evaluator.estimate, strict=True)),
            }
        return answer

    def _from_jackknife(self, jack: JackknifeResult, method: str) -> Mapping[str, Any]:
        ends = jack._ends(method, self.plan.level, self.plan.alternative)[0]
        variances = np.array(jack.variance, ndmin=1)
        return _by_field(jack.terms, [jack._estimate, variances, jack._summary.bias, *ends.T])

    def _from_bootstrap(self, run: Run, method: str) -> Mapping[str, Any]:
        require_method(run, method, "default")
        probabilities = tail_probabilities(self.plan.level, self.plan.alternative)
        rows = []
        for term in run.terms:
            name = method_named(method, term, probabilities)
            ends = endpoints(confidence_points(term, name, probabilities)[0], self.plan.alternative)
            rows.append((term.estimate, term.se**2, term.bias, *ends))
        return _by_field(run.evaluator.terms, np.transpose(rows))


def _by_field(terms: tuple[str, ...], columns: Any) -> dict[str, dict[str, float]]:
    pairs = zip(FIELDS[1:-1], columns, strict=True)
    return {field: dict(zip(terms, column, strict=True)) for field, column in pairs}


def _copied(data: Any) -> Any:
    """A method may sort or change its data, which the next one must not see."""
    if type(data) is tuple:
        return tuple(map(_copied, data))
    return data.copy() if isinstance(data, np.ndarray | pd.Series | pd.DataFrame | list) else data


def _record(
    row: FloatArray, answer: Mapping[str, Any], terms: tuple[str, ...] | None, label: str
) -> None:
    """Fill terms × FIELDS from a method's answer; `terms` is None if the truth is one number."""
    row[:, -1] = ABSENT
    for key, given in answer.items():
        for j, value in _by_position(given, terms, label).items():
            if key == "se":
                row[j, FIELDS.index("variance")] = value * value
            else:
                row[j, FIELDS.index(key)] = value
            row[j, -1] = max(row[j, -1], INTERVAL if key in ("low", "high") else NO_INTERVAL)
    if terms and (row[:, -1] == ABSENT).all():
        raise _Misuse(
            f'The method "{label}" gives none of the terms of the truth: {", ".join(terms)}.',
            "Use the same names in both.",
        )


def _by_position(given: Any, terms: tuple[str, ...] | None, label: str) -> dict[int, float]:
    named = isinstance(given, Mapping | pd.Series)
    values = {str(k): v for k, v in (given.items() if named else enumerate(np.ravel(given)))}
    if named and terms:
        return {j: float(values[term]) for j, term in enumerate(terms) if term in values}
    if len(values) != (expected := len(terms) if terms else 1):
        raise _Misuse(
            f'The method "{label}" gives {len(values)} values where the truth has {expected}.',
            f"Give the truth as a dict with these terms: {', '.join(map(str, values))}.",
        )
    return dict(enumerate(map(float, values.values())))
