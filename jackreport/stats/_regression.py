"""What every statistic that is given by a formula shares."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from jackreport._errors import InputError, first_few
from jackreport._results import Names
from jackreport._types import FloatArray, IntArray
from jackreport.stats._data import Dataset, is_table
from jackreport.stats._formula import require_formula, resolve
from jackreport.stats._linear_algebra import Factored, least_squares
from jackreport.stats._statistic import Evaluator, Statistic
from jackreport.stats._subject import Subject
from jackreport.stats._units import Units

if TYPE_CHECKING:
    from jackreport.stats._design import Design

Parts = tuple[FloatArray, FloatArray, FloatArray | None]  # predictors, response and offset


class _Alone(Units):
    """The rows of a single fit, which nothing resamples."""


@dataclass(frozen=True)
class Wording:
    """How a report speaks of a kind of model. `{y}` is the response."""

    title: str = "regression"
    fitted_by: str = "least squares"
    changes: str = "on average, {y} changes by"  # empty if a coefficient is no change in {y}
    ratio: str = ""  # what a coefficient is the logarithm of, if the link makes it one
    multiplied: str = "typically, {y} is"  # comes before "multiplied by"


class Regression(Statistic):
    """The coefficients of a model, by term."""

    binary = False  # the response may be two categories
    has_link = False  # it has a statsmodels `family`
    null: float | None = 0.0
    wording = Wording()

    def __init__(self, formula: str) -> None:
        self.formula = require_formula(formula)

    def phrase(self, subject: Subject, term: str | None = None) -> str:
        if term is None:
            return f"coefficients of {self.formula}"
        return "intercept" if term == "Intercept" else f"coefficient of {term}"

    def how(self) -> str:
        return self.name

    def compute(self, data: Dataset) -> Any:
        evaluator = self.bind(data, _Alone(np.array(data.sizes)))
        return dict(zip(evaluator.terms, map(float, evaluator.estimate), strict=True))

    def columns_in(self, names: Iterable[Any]) -> list[Any]:
        """Those of the given columns that the model uses, the response first."""
        return list(resolve(self.formula, names).columns)

    def columns_aside(self) -> list[Any]:
        """Columns with another role than response or predictor."""
        return []

    def columns_used(self, table: Any) -> list[Any]:
        return self.columns_in(table.columns)

    def design(self, table: Any, aside: Iterable[Any] = ()) -> "Design":
        """The response and predictors. A dot in the formula leaves out the columns `aside`."""
        from jackreport.stats._design import Design

        formula = resolve(self.formula, table.columns, aside=(*aside, *self.columns_aside()))
        return Design(formula, table, binary=self.binary)


class RegressionEvaluator(Evaluator):
    """Takes rows of one design matrix, so that a term means the same in every resample."""

    statistic: Regression

    def __init__(self, statistic: Regression, data: Dataset, units: Units) -> None:
        if len(data.arguments) > 1 or not is_table(data.arguments[0]):
            raise InputError(
                f'"{statistic.name}" needs one table with named columns.',
                'Pass a DataFrame, or a dict such as {"x": x, "y": y}.',
            )
        self.statistic, self.data, self.units = statistic, data, units
        self.alone = isinstance(units, _Alone)
        self.design = statistic.design(data.arguments[0], data.design_columns)
        self.last_failure = ""
        self.terms = self.find_terms()
        self.estimate = self.fit_in_full()

    def find_terms(self) -> tuple[str, ...]:
        """Their names, if the data determine them all."""
        design = self.design
        self.factored = self.factor(design.x, design.y, design.offset)
        if len(self.factored.kept) < len(design.terms):
            raise _redundant(design.terms, self.factored)
        return design.terms

    def predictions(self, table: Any, sets: FloatArray) -> FloatArray:
        """Sets of coefficients × rows, before any link. NaN wherever a lost term is needed."""
        x, offset = self.design.predictors_of(table), self.design.offset_of(table)
        heights = np.nan_to_num(sets) @ x.T + (0 if offset is None else offset)
        heights[np.isnan(sets) @ (x.T != 0)] = np.nan
        return heights

    def title(self, term: str, names: Names | None = None) -> str:
        meanings = self.design.meanings(names)
        return meanings[term].title if term in meanings else term

    def fit_in_full(self) -> FloatArray:
        raise NotImplementedError

    def fit(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
    ) -> FloatArray:
        """The coefficients, with NaN for each that these rows do not determine."""
        raise NotImplementedError

    def on_rows(self, rows: IntArray, weights: FloatArray | None = None) -> FloatArray:
        return self._attempt(self.fit, *self.rows_of_design(rows), weights)

    def rows_of_design(self, rows: IntArray) -> Parts:
        design = self.design
        offset = None if design.offset is None else design.offset[rows]
        return design.x[rows], design.y[rows], offset

    def design_of(self, table: Any) -> Parts:
        design = self.design
        return design.predictors_of(table), design.response_of(table), design.offset_of(table)

    def on_weights(self, weights: FloatArray) -> FloatArray:
        return np.array([self.weighted(by_unit) for by_unit in weights])

    def weighted(self, by_unit: FloatArray) -> FloatArray:
        """The plain computation for one set of unit weights."""
        by_row = by_unit[self.units.unit_of_row]
        rows = np.flatnonzero(by_row)
        return self.on_rows(rows, by_row[rows])

    def without(self, unit: int) -> FloatArray:
        if self.units.stratified and self.takes_weights:
            return self.weighted(self.units.weights_without(np.array([unit]))[0])
        return self.on_rows(self.units.rows_without(unit))

    def factor(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
    ) -> Factored:
        """Least squares on the given rows, noting a term that they lose."""
        y = y if offset is None else y - offset
        factored = least_squares(x, y, weights, intercept=self.design.has_intercept)
        if not factored.estimable.all():
            lost = next(term for j, term in enumerate(self.design.terms) if j not in factored.kept)
            self.last_failure = (
                f'a resample whose rows do not determine "{self.title(lost)}", as when a level '
                "is absent."
            )
        return factored

    def _compute(self, arguments: tuple[Any, ...]) -> Any:
        return self.fit(*self.design_of(arguments[0]))


def _redundant(terms: tuple[str, ...], factored: Factored) -> InputError:
    lost = next(term for j, term in enumerate(terms) if j not in factored.kept)
    partners = [f'"{terms[j]}"' for j in factored.kept if not factored.estimable[j]]
    if not partners or partners == ['"Intercept"']:
        reason = "is the same in every row"
    else:
        reason = f"is fixed by the other terms ({first_few(partners, 4)})"
    return InputError(
        f'The term "{lost}" {reason}, so it has no coefficient of its own.',
        "Leave it out of the formula. Among categories, look for a combination that has no rows.",
    )
