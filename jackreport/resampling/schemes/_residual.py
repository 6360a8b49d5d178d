"""Bootstraps that keep the predictors as they are, and draw new errors for the response."""

from collections.abc import Iterator, Sequence

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding, Prose
from jackreport._types import FloatArray
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes._common import (
    Recipe,
    default_stream,
    require_flag,
    uniforms,
)
from jackreport.resampling.schemes._linear_fit import LinearFit
from jackreport.resampling.schemes._new_data import Arguments
from jackreport.stats import require_formula
from jackreport.streams import Stream

_FEW_CLUSTERS = 12
_MOSTLY_HIDDEN = 0.8
_CLEAR, _UNLIKE = 2.5, 1.4  # in standard errors, and as a ratio of variances
_GOLDEN = (1 + np.sqrt(5)) / 2
_EQUALLY_LIKELY = {
    "rademacher": np.array([-1.0, 1.0]),
    "webb": np.r_[-np.sqrt([1.5, 1, 0.5]), np.sqrt([0.5, 1, 1.5])],
}
_WEIGHTS = {
    "rademacher": "random signs",
    "webb": "Webb's six-point weights",
    "mammen": "Mammen's two-point weights",
}


def residual(formula: str | None = None, *, leverage: bool = True) -> Scheme:
    """Fitted values plus resampled, centred residuals; for errors that all have one variance.

    Residuals are exchanged within strata. Clusters exchange theirs whole, so must be equally large.

    Parameters
    ----------
    formula : str, optional
        The model whose residuals are used. By default it is the statistic's own: that of
        `jr.stats.ols` or a curve, a line for "slope", or a constant for one column.
    leverage : bool
        Enlarge each residual by as much as fitting shrank it: divide it by √(1 − leverage).

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> plant = jr.read_table("example:stackloss")
    >>> boot = jr.bootstrap(plant, "STACKLOSS ~ ACIDCONC", scheme="residual", seed=1)
    >>> round(float(boot.se["ACIDCONC"]), 1)
    0.4
    """
    formula = None if formula is None else require_formula(formula)
    return Recipe(
        "residual", _Residual, formula=formula, leverage=require_flag("leverage", leverage)
    )


def wild(
    formula: str | None = None, *, weights: str | None = None, leverage: bool = True
) -> Scheme:
    """Each residual stays in its row, times a random weight that a whole cluster shares.

    The studentized interval divides by each resample's sandwich error, which makes it the wild
    bootstrap-t.

    Parameters
    ----------
    formula : str, optional
        The model whose residuals are used. By default it is the statistic's own: that of
        `jr.stats.ols` or a curve, a line for "slope", or a constant for one column.
    weights : {"rademacher", "webb", "mammen"}, optional
        By default "webb" for 12 clusters or rows or fewer, and otherwise "rademacher".
    leverage : bool
        Enlarge each residual by as much as fitting shrank it. The standard error then tends to HC2,
        or CR2 with clusters; without it, to HC0 or CR0.

    Returns
    -------
    Scheme

    Examples
    --------
    >>> import jackreport as jr
    >>> engel = jr.read_table("example:engel")
    >>> boot = jr.bootstrap(engel, "foodexp ~ income", scheme="wild", n_resamples=999, seed=1)
    >>> round(float(boot.se["income"]), 2)
    0.06
    """
    if weights is not None:
        require_choice("wild weights", weights, _WEIGHTS)
    formula = None if formula is None else require_formula(formula)
    leverage = require_flag("leverage", leverage)
    return Recipe("wild", _Wild, formula=formula, weights=weights, leverage=leverage)


class ErrorSampler(Sampler):
    """Subclasses give `new_errors`. Coefficients follow from them without building any table."""

    yields = "data"
    offers = SAMPLING | Need.UNIT_COUNT | Need.INDEPENDENCE
    limit = "This scheme keeps the predictors fixed, and has no second level of resampling."
    classical = False  # the errors share one variance, so the classical formula studentizes
    recommends: Sequence[tuple[str, str]] | None = (
        ("studentized", "it allows for the uncertainty of the standard error itself"),
        ("percentile", "it makes the fewest demands on the data"),
    )

    def __init__(self, problem: Problem, stream: Stream, total: int, formula: str | None) -> None:
        super().__init__(problem, stream, total)
        self.fit = LinearFit.of(problem, formula, self.name)
        self.evaluates = self.fit.terms is not None
        self.has_errors = self.evaluates and self.fit.model.has_errors
        if self.has_errors:
            self.offers |= Need.OWN_ERRORS
        elif self.evaluates:
            self.recommends = None  # a curve has an interval of its own

    def new_errors(self, start: int, stop: int) -> FloatArray:
        """Resamples × rows."""
        raise NotImplementedError

    def draw(self, start: int, stop: int) -> list[Arguments]:
        return [self.fit.data_with(errors) for errors in self.new_errors(start, stop)]

    def values(self, start: int, stop: int) -> FloatArray:
        return self.fit.coefficients(self.new_errors(start, stop))

    def errors(self, start: int, stop: int) -> FloatArray:
        return self.fit.standard_errors(self.new_errors(start, stop), classical=self.classical)

    def own_errors(self) -> FloatArray:
        residuals = self.fit.model.residuals[None]
        return self.fit.standard_errors(residuals, classical=self.classical)[0]

    def unequal_variances(self) -> Iterator[Finding]:
        """Warn where the rows that move a term most also scatter more, or less, than the rest."""
        model = self.fit.model
        if self.fit.terms is None or not self.classical or not model.residuals.any():
            return
        squares = self.fit.residuals(leverage=True) ** 2
        excess = squares / squares.mean() - 1
        for name, row in zip(
            self.problem.evaluator.terms, model.transform[self.fit.terms], strict=True
        ):
            shares = (row @ model.basis) ** 2
            shares /= shares.sum()
            surplus, noise = shares @ excess, np.sqrt(len(shares) * shares.var() * excess.var())
            if abs(surplus) > _CLEAR * noise and not 1 / _UNLIKE < 1 + surplus < _UNLIKE:
                yield Finding(
                    "unequal_variances",
                    "warning",
                    "This scheme gives every row the same scatter, but the rows that move this "
                    f"term most have {np.sqrt(1 + surplus):.2g} times the usual, so its interval "
                    f"is too {'short' if surplus > 0 else 'long'}.",
                    'Use the "wild" scheme, or the ordinary bootstrap.',
                    name,
                )


class _Residual(ErrorSampler):
    """Residuals are exchanged within strata, and clusters of one size exchange theirs whole."""

    name = "residual"
    description = Prose("the residual bootstrap (@freedman1981)")

    def __init__(
        self, problem: Problem, stream: Stream, total: int, formula: str | None, leverage: bool
    ) -> None:
        super().__init__(problem, stream, total, formula)
        units = problem.units
        if np.ptp(units.lengths):
            raise InputError(
                f"Clusters of {units.lengths.min():,} to {units.lengths.max():,} rows cannot "
                "exchange their residuals.",
                'Use the "wild" scheme, which takes clusters of any size.',
            )
        self.classical = not (units.clustered or units.stratified)
        self.options = {"formula": formula, "leverage": leverage}
        self.findings = list(self.unequal_variances())
        rows = np.argsort(units.unit_of_row, kind="stable")
        self._places = np.argsort(rows)
        pool = self.fit.residuals(leverage=leverage)[rows].reshape(units.count, -1)
        means = np.add.reduceat(pool, units.starts[:-1]) / units.sizes[:, None]
        self._pool = pool - means[units.stratum]

    def new_errors(self, start: int, stop: int) -> FloatArray:
        units = self.problem.units
        drawn = self.stream.indices(start, stop, units.sizes, total=self.total)
        errors = self._pool.take(drawn, axis=0).reshape(stop - start, -1)
        return errors if units.of_row is None else errors.take(self._places, axis=1)


class _Wild(ErrorSampler):
    name = "wild"

    def __init__(
        self,
        problem: Problem,
        stream: Stream,
        total: int,
        formula: str | None,
        weights: str | None,
        leverage: bool,
    ) -> None:
        super().__init__(problem, stream, total, formula)
        units = problem.units
        self._weights = weights or ("webb" if units.count <= _FEW_CLUSTERS else "rademacher")
        self._stream = default_stream(stream).child("wild")
        self._residuals = self.fit.residuals(leverage=leverage)
        self.options = {"formula": formula, "weights": self._weights, "leverage": leverage}
        self.findings = list(self._diagnose())
        kind = "cluster bootstrap (@cameron2008)" if units.clustered else "bootstrap (@wu1986)"
        self.description = Prose(f"the wild {kind} with {_WEIGHTS[self._weights]}")

    def new_errors(self, start: int, stop: int) -> FloatArray:
        units = self.problem.units
        if self._weights == "mammen":
            low = uniforms(self._stream, start, stop, units.count) < _GOLDEN / np.sqrt(5)
            weights = np.where(low, 1 - _GOLDEN, _GOLDEN)
        else:
            points = _EQUALLY_LIKELY[self._weights]
            weights = points.take(self._stream.indices(start, stop, len(points), units.count))
        by_row = weights if units.of_row is None else weights.take(units.of_row, axis=1)
        return by_row * self._residuals

    def _diagnose(self) -> Iterator[Finding]:
        """Warn of a term that rests on residuals that the fit has forced to 0."""
        model, problem = self.fit.model, self.problem
        if self.fit.terms is None:
            return
        units = problem.units
        for name, row in zip(problem.evaluator.terms, model.transform[self.fit.terms], strict=True):
            sensitivity = row @ model.basis
            # By unit: the share of its errors' effect on the term that shows in no residual.
            effect = units.total(sensitivity[None] ** 2)[0]
            absorbed = units.total(sensitivity * model.basis) ** 2
            if (hidden := absorbed.sum() / effect.sum()) > _MOSTLY_HIDDEN:
                yield Finding(
                    "hidden_errors",
                    "severe",
                    f"The fit absorbs {hidden:.0%} of the errors that move this term, as when a "
                    f"level occurs in a single {problem.unit_word}. The residuals cannot show "
                    "them, so the standard error is far too small.",
                    "Do not use this term's interval.",
                    name,
                )
