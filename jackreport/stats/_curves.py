"""Nonlinear least squares: the named curves, and a formula of the user's own."""

import ast
import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from jackreport._errors import InputError, suggest
from jackreport._options import spelled
from jackreport._results import Names
from jackreport._types import FloatArray, IntArray
from jackreport.stats import _curve_loops, _loops
from jackreport.stats._curve_formula import curve_in_r, read_curve, with_parameters
from jackreport.stats._curve_shapes import SHAPES
from jackreport.stats._data import Dataset
from jackreport.stats._r_form import RForm
from jackreport.stats._regression import Regression, RegressionEvaluator, Wording
from jackreport.stats._subject import Subject
from jackreport.stats._tape import Tape
from jackreport.stats._units import Units

if TYPE_CHECKING:
    from jackreport.stats._design import Design

# How far a fit may be from the best, as a share of the residuals. Derivatives need it nearer.
_NEAR, _NEAREST = 1e-6, 1e-12
_MOST_ROWS_FOR_STARTS = 400
_COST_OF_A_ROW = 150
_UNSETTLED = "a fit that did not settle, as when a parameter runs off without limit."


class Curve(Regression):
    """The parameters of a curve. One that is not named has no `curve_shape`, and needs `start`."""

    null = None
    sources = ("bates1988",)
    intervals = (("profile_t", "it follows the curve's own shape, and allows for uneven scatter"),)

    def __init__(self, formula: str, kind: str, start: Mapping[str, Any] | None) -> None:
        super().__init__(formula)
        self.curve_shape, self.start = SHAPES.get(kind), _checked(start or {})
        title = f"{self.curve_shape.title} curve" if self.curve_shape else "curve"
        self.wording = Wording(title, "nonlinear least squares", changes="")
        guesses = [f"{name}={value!r}" for name, value in self.start.items()]
        self.name = f"{kind}({', '.join([self.formula, *guesses])})"
        if self.curve_shape is None and not self.start:
            raise InputError(
                "A curve of your own needs a first guess at each parameter.",
                f"Give {spelled('start', {'Vmax': 200, 'Km': 0.1})}, or choose a curve that "
                f"starts itself: {', '.join(SHAPES)}.",
            )
        known = self.curve_shape.meanings if self.curve_shape else self.start
        for name in self.start.keys() - known:
            raise InputError(f'The {kind} curve has no parameter "{name}".', suggest(name, known))

    def phrase(self, subject: Subject, term: str | None = None) -> str:
        return term or f"parameters of the {self.wording.title} {self.formula}"

    def how(self) -> str:
        return self.wording.fitted_by

    def bind(self, data: Dataset, units: Units) -> "CurveEvaluator":
        return CurveEvaluator(self, data, units)

    def columns_in(self, names: Iterable[Any]) -> list[Any]:
        if self.curve_shape:
            return super().columns_in(names)
        used = with_parameters(self.formula, names, self.start).columns
        return [column for column in used if column not in self.start]

    def design(self, table: Any, aside: Iterable[Any] = ()) -> "Design":
        from jackreport.stats._design import Design

        if self.curve_shape:
            return super().design(table, aside)
        return Design(read_curve(self.formula, table.columns, self.start).formula, table)


def _checked(start: Any) -> dict[str, float]:
    if not isinstance(start, Mapping):
        raise InputError(
            f"{spelled('start')} names each guess, as in {spelled('start', {'a': 1})}."
        )
    numbers = {}
    for name, value in start.items():
        try:
            numbers[str(name)] = float(value) if isinstance(value, Real | str) else math.nan
        except ValueError:
            numbers[str(name)] = math.nan
        if not math.isfinite(numbers[str(name)]):
            raise InputError(f'The first guess at "{name}" must be a number, not {value!r:.40}.')
    return numbers


class CurveEvaluator(RegressionEvaluator):
    """Every refit starts from the full fit. The loops' own parameters are called `inner`.

    `basis`, `transform`, `residuals` and `leverage` are those of least squares on the plane that
    touches the curve at the estimate.
    """

    statistic: Curve
    fast = takes_weights = True
    cost = _COST_OF_A_ROW

    def title(self, term: str, names: Names | None = None) -> str:
        return term

    def find_terms(self) -> tuple[str, ...]:
        shape, design = self.statistic.curve_shape, self.design
        if design.offset is not None:
            raise InputError("A curve cannot have an offset.", "Subtract it from the response.")
        if design.has_categories:
            raise InputError(
                f'A curve runs along numbers, but "{self.statistic.formula:.80}" has categories.',
                f"For a curve in each group, give {spelled('by')}.",
            )
        if shape is None:
            own = read_curve(
                self.statistic.formula, self.data.arguments[0].columns, self.statistic.start
            )
            self._tree, self._names, self._input_names = own.tree, own.parameters, own.inputs
            return tuple(self.statistic.start)
        if len(design.terms) - design.has_intercept != 1:
            raise InputError(
                f"A {shape.title} curve has one predictor, as in y ~ x.",
                f"For a curve in each group, give {spelled('by')}.",
            )
        if shape.log_x and any(design.predictors.values()):
            raise InputError(
                f"A {shape.title} curve takes the logarithm of its predictor by itself.",
                f"Give {next(iter(design.predictors))} as it is.",
            )
        if shape.from_zero and (least := design.x[:, -1].min()) < 0:
            raise InputError(
                f'"{design.terms[-1]}" holds {least:g}, but a {shape.title} curve needs values '
                "of 0 or more.",
                "If they are logarithms to base 10, write the predictor as I(10^x).",
            )
        self._tree = ast.parse(shape.code, mode="eval").body
        self._names, self._input_names = tuple(shape.meanings), ("x", "log_x")
        return self._names

    def fit_in_full(self) -> FloatArray:
        y, p = self.design.y, len(self.terms)
        self._settings, self._cell_of_row = _distinct(self._inputs(self.design.x))
        if len(self._settings) < p or len(y) <= p:
            raise InputError(
                f"The curve has {p} parameters, but the data have {len(y):,} rows at "
                f"{len(self._settings):,} different values of the predictor.",
                f"It needs at least {p} different values, and more than {p} rows.",
            )
        self._unit_of_row = np.array(self.units.unit_of_row, np.int64)
        self._ones, self._y = np.ones((1, self.units.count)), np.array(y[None])
        self._inner = self._best_fit()
        self.residuals = (
            y - self.tape.heights(self._settings, self._inner[None])[0][self._cell_of_row]
        )
        slopes = self.tape.slopes(self._settings, self._inner)[self._cell_of_row]
        sizes = np.hypot.reduce(slopes, axis=0)
        basis, triangle = np.linalg.qr(slopes / sizes)
        self.basis, self._to_inner = basis.T, np.linalg.inv(triangle) / sizes[:, None]
        estimate = self._outer(self._inner)
        self.transform = self._to_inner * np.where(self._signs, estimate, 1)[:, None]
        return estimate

    def on_units(self, batches: Iterable[IntArray]) -> FloatArray:
        counted = (_loops.count_draws(batch, self.units.count) for batch in batches)
        return np.concatenate([self._refit(counts, self._y, _NEAR) for counts in counted])

    def on_weights(self, weights: FloatArray) -> FloatArray:
        return self._refit(weights, self._y, _NEAREST)

    def on_responses(self, responses: FloatArray) -> FloatArray:
        """Resamples × terms, from resamples × rows of new responses to the same predictors."""
        return self._refit(self._ones, np.array(responses, order="C"), _NEAR)

    def fit(
        self,
        x: FloatArray,
        y: FloatArray,
        offset: FloatArray | None,
        weights: FloatArray | None = None,
    ) -> FloatArray:
        rows = np.arange(len(y))
        by_row = np.ones(len(y)) if weights is None else weights
        parts = (self.tape.registers(self._inputs(x)), rows, rows, np.array([by_row], np.float64))
        inner, _, settled = _curve_loops.fit(
            self.tape.whole, self.tape.outputs, *parts, np.array([y]), self._inner, -1, _NEAREST
        )
        return self._where_settled(inner, settled)[0]

    def predictions(self, table: Any, sets: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            inner = np.where(self._signs, np.log(np.abs(sets)), sets)
        return self.tape.heights(self._inputs(self.design.predictors_of(table)), inner)

    def on_basis(self, table: Any) -> FloatArray:
        slopes = self.tape.slopes(self._inputs(self.design.predictors_of(table)), self._inner)
        return slopes @ self._to_inner

    @cached_property
    def leverage(self) -> FloatArray:
        return np.einsum("ji,ji->i", self.basis, self.basis)

    @property
    def in_r(self) -> RForm:
        """R's `nls`, started from the full fit as every refit here is."""
        columns = {name: f"m[, {j}]" for j, name in enumerate(self._input_names, 1)}
        if self.statistic.curve_shape:
            columns = {"x": "m[, ncol(m)]", "log_x": "suppressWarnings(log(x))"}
        start = dict(zip(self._names, map(float, self.estimate), strict=True))
        return curve_in_r(self._tree, start, columns)

    def profile_limit(self, number: int, errors: float) -> float:
        """Where the best fit with this parameter held is worse by `errors`² residual variances.

        The sign of `errors` gives the side. The end is open if the data never rule it out.
        """
        from scipy.optimize import brentq

        least = self.residuals @ self.residuals
        scale = math.sqrt(least / (len(self.residuals) - len(self.terms)))
        if not errors * scale:
            return float(self.estimate[number])
        row = self._to_inner[number]
        # The others move with it along the tangent plane, and then as they have moved so far.
        direction = self._to_inner @ (row / np.hypot.reduce(row)) * scale * errors
        direction *= self._signs[number] or 1
        at, inside, below = 0.0, self._inner, -abs(errors)

        def excess(reach: float) -> tuple[float, FloatArray]:
            if reach == at:
                return below, inside
            moved = inside + (reach - at) * direction
            kept = np.where(np.arange(len(moved)) == number, moved, inside)
            fits = [self._run(self._ones, self._y, start, number, _NEAR) for start in (moved, kept)]
            inner, misfit, _ = min(fits, key=lambda fit: np.nan_to_num(fit[1][0], nan=np.inf))
            worse = math.sqrt(max(misfit[0] - least, 0)) / scale - abs(errors)
            return worse if math.isfinite(worse) else abs(errors), inner[0]

        limit = inside.copy()
        limit[number] = math.copysign(math.inf, direction[number])
        for reach in 0.5 * 1.5 ** np.arange(28):
            if self._signs[number] and abs(reach * direction[number]) > 300:
                break
            worse, inner = excess(reach)
            if worse >= 0:
                found = brentq(lambda r: excess(r)[0], at, reach, xtol=1e-9)
                limit = inside + (found - at) * direction
                break
            direction, at, inside, below = (inner - inside) / (reach - at), reach, inner, worse
        return float(self._outer(limit)[number])

    def _inputs(self, x: FloatArray) -> FloatArray:
        if self.statistic.curve_shape is None:
            return x
        with np.errstate(all="ignore"):
            return np.column_stack([x[:, -1], np.log(np.abs(x[:, -1]))])

    def _starts(self) -> FloatArray:
        shape, guessed = self.statistic.curve_shape, self.statistic.start
        if shape is None:
            return np.array([list(guessed.values())])
        x, y = self.design.x[:, -1], self.design.y
        spaced = np.linspace(0, len(x) - 1, min(len(x), _MOST_ROWS_FOR_STARTS)).astype(int)
        rows = np.argsort(x, kind="stable")[spaced]
        starts = shape.starts(x[rows], y[rows])
        given = [guessed.get(term, own) for term, own in zip(self.terms, starts[0], strict=True)]
        return np.vstack([given, starts]) if guessed else starts

    def _best_fit(self) -> FloatArray:
        shape, fits = self.statistic.curve_shape, []
        with np.errstate(all="ignore"):
            starts = self._starts()
            self._signs = np.sign(starts[-1]) * np.isin(
                self.terms, shape.one_signed if shape else []
            )
            starts = np.where(self._signs, np.log(np.abs(starts)), starts)
        self.tape = Tape(self._tree, self._names, self._input_names, self._signs)
        self._registers = self.tape.registers(self._settings)
        for start in starts:
            inner, misfit, settled = self._run(self._ones, self._y, start, -1, _NEAREST)
            if settled[0] and np.isfinite(self._outer(inner[0])).all():
                fits.append((misfit[0], inner[0]))
        if fits:
            return min(fits, key=lambda fit: fit[0])[1]
        if shape is None and not np.isfinite(misfit[0]):
            raise InputError(
                "With these first guesses, the curve is undefined or infinite for some rows.",
                "Look for a division by 0, or the logarithm or root of a negative number.",
            )
        raise InputError(
            f"No best {f'{shape.title} ' if shape else ''}curve was found for "
            f'"{self.statistic.formula:.80}": the data do not fix all of its parameters.',
            shape.if_unsettled
            if shape
            else "Try other first guesses, and check that no parameter can stand in for another.",
        )

    def _run(
        self, weights: FloatArray, responses: FloatArray, start: FloatArray, held: int, near: float
    ) -> Any:
        fixed = (self.tape.whole, self.tape.outputs, self._registers, self._cell_of_row)
        return _curve_loops.fit(*fixed, self._unit_of_row, weights, responses, start, held, near)

    def _refit(self, weights: Any, responses: FloatArray, near: float) -> FloatArray:
        weights = np.array(weights, np.float64, order="C")
        inner, _, settled = self._run(weights, responses, self._inner, -1, near)
        return self._where_settled(inner, settled)

    def _where_settled(self, inner: FloatArray, settled: np.ndarray) -> FloatArray:
        if not settled.all():
            self.last_failure = _UNSETTLED
        return np.where(settled[:, None], self._outer(inner), np.nan)

    def _outer(self, inner: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.where(self._signs, self._signs * np.exp(inner), inner)


def _distinct(inputs: FloatArray) -> tuple[FloatArray, IntArray]:
    settings, cell_of_row = np.unique(inputs, axis=0, return_inverse=True)
    return settings, np.array(cell_of_row.ravel(), np.int64)
