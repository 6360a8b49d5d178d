"""The parametric bootstrap: new data from a model, in place of the rows that were observed."""

from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import chdtrc, ndtri

from jackreport._errors import InputError, suggest
from jackreport._results import Finding, Prose
from jackreport._types import FloatArray
from jackreport.resampling._engine._needs import SAMPLING, Need
from jackreport.resampling._engine._prepare import as_dataset
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.resampling.schemes import _distributions
from jackreport.resampling.schemes._common import (
    Recipe,
    default_stream,
    uniforms,
)
from jackreport.resampling.schemes._new_data import Arguments, CellSampler, Maker, table_with
from jackreport.resampling.schemes._residual import ErrorSampler
from jackreport.resampling.schemes._responses import Responses
from jackreport.stats import Curve, LeastSquares, Regression, name_of
from jackreport.streams import CounterStream, Stream

_OVERDISPERSED = 1.3
_FROM_MODEL = SAMPLING | Need.UNIT_COUNT | Need.INDEPENDENCE
_REFITTED = Need.OWN_ERRORS | Need.NESTING  # where the model can be fitted to each resample
_LIMIT = "These resamples come from a model, and not from the observed rows."
_PERCENTILE = (("percentile", "it reads the interval straight from the model's own replicates"),)
_TITLE = "the parametric bootstrap (@efron1993)"


def parametric(model: Any = None, **fixed: float | None) -> Scheme:
    """New data from a model, in place of the rows that were observed.

    Parameters
    ----------
    model : optional
        What to draw from.

        - By default, the statistic's own fit: normal errors for least squares and curves, or the
          family of a generalised linear model.
        - A name such as "normal", "gamma" or "poisson", or a `scipy.stats` family. It is fitted to
          each sample and stratum by maximum likelihood; "normal" also fits several columns jointly.
        - A distribution with its parameters, such as `scipy.stats.t(4)`.
        - A statsmodels result for the same table (OLS, WLS, GLM, Logit, Probit or Poisson), whose
          distribution of the response is used.
        - A function `generate(rng, *data)` that returns new data. Only this allows clusters.
    **fixed
        A family's parameters to hold fixed, as in `parametric("t", df=4)`. A family of positive
        values starts at 0 unless you pass `loc=None`.

    Returns
    -------
    Scheme

    Notes
    -----
    Draws invert the distribution function. A function, and a distribution with no quick inverse,
    use NumPy's generators, whose draws may change between its releases.

    Examples
    --------
    >>> import jackreport as jr
    >>> food = jr.read_table("example:engel")["foodexp"]
    >>> scheme = jr.schemes.parametric("gamma")
    >>> round(jr.bootstrap(food, "mean", scheme=scheme, n_resamples=999, seed=1).se)
    17
    """
    model = _distributions.family_by_name(model) if isinstance(model, str) else model
    is_family = model is not None and _distributions.is_family(model)
    known = _distributions.parameter_names(model) if is_family else []
    for name, value in fixed.items():
        if name not in known:
            hint = (
                suggest(name, known) if known else "Only a continuous family has parameters to fix."
            )
            raise InputError(f'The parametric scheme has no option "{name}" for this model.', hint)
        if value is not None and not isinstance(value, Real):
            raise InputError(f"{name} must be a number, not {value!r:.60}.")
    if is_family:
        return Recipe("parametric", _FromDistribution, model=model, fixed=fixed)
    if hasattr(model, "rvs") or hasattr(model, "icdf"):
        return Recipe("parametric", _FromDistribution, model=model, fixed=None)
    if model is None or (hasattr(model, "model") and hasattr(model, "params")):
        return Recipe("parametric", _from_fit, model=model)
    if not callable(model):
        raise InputError(
            f"{model!r:.60} is not a model to draw from.",
            "Give a distribution or its name, a statsmodels result, or generate(rng, *data).",
        )
    return Recipe("parametric", _FromFunction, model=model)


def _from_fit(problem: Problem, stream: Stream, total: int, model: Any) -> Sampler:
    statistic = problem.statistic
    if problem.units.clustered:
        raise InputError(
            "The fitted model draws each row by itself, which would ignore the clusters.",
            'Use the ordinary or the "wild" bootstrap, or write generate(rng, data).',
        )
    if model is not None:
        return _FromResponses(problem, stream, total, Responses.of_fit(model, problem.data), False)
    if isinstance(statistic, LeastSquares | Curve):
        return _NormalErrors(problem, stream, total)
    if getattr(statistic, "kind", None) == "glm":
        responses = Responses.of_evaluator(problem.evaluator)
        return _FromResponses(problem, stream, total, responses, True)
    raise InputError(
        f'"{statistic.name}" says nothing about the distribution of the data.',
        "Use the ordinary bootstrap."
        if isinstance(statistic, Regression)
        else 'Name one, as in parametric("normal") or parametric("gamma").',
    )


class _FromDistribution(CellSampler):
    """A family is fitted to each sample and stratum, and again to each resample for nesting."""

    name = "parametric"
    offers, limit, recommends = _FROM_MODEL, _LIMIT, _PERCENTILE

    def __init__(
        self,
        problem: Problem,
        stream: Stream,
        total: int,
        model: Any,
        fixed: Mapping[str, float | None] | None,
    ) -> None:
        if isinstance(problem.statistic, Regression):
            raise InputError(
                "One distribution for every row would ignore the model's predictors.",
                "Use parametric() with no distribution, which draws from the fitted model.",
            )
        self._model, self._fixed = model, fixed
        super().__init__(problem, stream, total)
        if fixed is not None:
            self.offers |= _REFITTED
        label = model.name if fixed is not None else _describe(model)
        self.options = {"model": label, **(fixed or {})}
        how = "" if fixed is None else ", fitted by maximum likelihood"
        self.description = Prose(f"{_TITLE} from the {{label}} distribution{how}", label=label)
        self.findings = [
            Finding(
                "assumed_distribution",
                "note",
                f"The resamples come from the {label} distribution and not from the data, so the "
                "intervals are only as good as that assumption.",
                "Compare them with those of the ordinary bootstrap.",
            )
        ]

    def fit(self, values: FloatArray) -> Maker:
        if self._fixed is None:
            return _distributions.given(self._model)
        return _distributions.fit(self._model, values, self._fixed)


def _describe(distribution: Any) -> str:
    if not hasattr(distribution, "dist"):
        plain = type(distribution).__name__.removesuffix("_frozen")
        return repr(distribution) if hasattr(distribution, "icdf") else plain
    named = (f"{name}={value}" for name, value in distribution.kwds.items())
    return f"{distribution.dist.name}({', '.join([*map(str, distribution.args), *named])})"


class _NormalErrors(ErrorSampler):
    name = "parametric"
    classical = True
    description = Prose(f"{_TITLE} with normal errors")

    def __init__(self, problem: Problem, stream: Stream, total: int) -> None:
        super().__init__(problem, stream, total, None)
        self._stream = default_stream(stream).child("parametric")
        self.findings, model = list(self.unequal_variances()), self.fit.model
        self._sd = np.linalg.norm(model.residuals) / np.sqrt(problem.data.n - len(model.terms))

    def new_errors(self, start: int, stop: int) -> FloatArray:
        return self._sd * ndtri(uniforms(self._stream, start, stop, self.problem.data.n))


class _FromResponses(Sampler):
    name = "parametric"
    yields = "data"
    offers, limit, recommends = _FROM_MODEL, _LIMIT, _PERCENTILE

    def __init__(
        self, problem: Problem, stream: Stream, total: int, responses: Responses, own: bool
    ) -> None:
        super().__init__(problem, stream, total)
        self._stream, self._responses = default_stream(stream).child("parametric"), responses
        self.evaluates = own
        self.options = {} if own else {"model": f"a fitted {responses.family} model"}
        self.description = Prose(f"{_TITLE} from the fitted {responses.family} model")
        self.findings = list(self._diagnose())

    def draw(self, start: int, stop: int) -> list[Arguments]:
        table, column = self.problem.data.arguments[0], self._responses.column
        return [(table_with(table, {column: y}),) for y in self._new(start, stop)]

    def values(self, start: int, stop: int) -> FloatArray:
        return self.problem.evaluator.on_responses(self._new(start, stop))  # type: ignore[attr-defined]

    def _new(self, start: int, stop: int) -> FloatArray:
        return self._responses.quantiles(uniforms(self._stream, start, stop, self.problem.data.n))

    def _diagnose(self) -> Iterator[Finding]:
        responses, n = self._responses, self.problem.data.n
        binary = responses.family == "Binomial" and (responses.weights == 1).all()
        excess = responses.dispersion if responses.fixes_dispersion and not binary else 1
        if excess > _OVERDISPERSED and chdtrc(n, n * excess) < 0.01:
            yield Finding(
                "overdispersed",
                "warning",
                f"The response varies {excess:.1f} times as much as a {responses.family} model "
                "allows, so resamples drawn from it give intervals that are too short.",
                "Use the ordinary bootstrap, which keeps the data's own spread.",
            )


class _FromFunction(Sampler):
    name = "parametric"
    yields = "data"
    offers, limit, recommends = _FROM_MODEL, _LIMIT, _PERCENTILE
    description = Prose(f"{_TITLE} from a given generator")

    def __init__(
        self, problem: Problem, stream: Stream, total: int, model: Callable[..., Any]
    ) -> None:
        super().__init__(problem, stream, total)
        self._stream, self._generate = default_stream(stream).child("parametric"), model
        self.offers |= _REFITTED
        self.options = {"model": name_of(model)}

    def draw(self, start: int, stop: int) -> list[Arguments]:
        arguments = self.problem.data.arguments
        return [self._one(self._stream, b, arguments) for b in range(start, stop)]

    def draw_nested(self, replicate: int, drawn: Arguments, count: int) -> list[Arguments]:
        inner = self._stream.child(f"nested {replicate}")
        return [self._one(inner, b, drawn) for b in range(count)]

    def _one(self, stream: CounterStream, replicate: int, arguments: Arguments) -> Arguments:
        copies = as_dataset(arguments, paired=False).arguments  # the function may change them
        try:
            made = self._generate(stream.generator(replicate), *copies)
        except Exception as error:
            raise InputError(
                f"The generator failed: {type(error).__name__}: {error}",
                "It is called as generate(rng, *data), and returns new data of the same form.",
            ) from error
        new = as_dataset(made, paired=False).arguments
        if len(new) != len(arguments):
            raise InputError(
                f"The generator returned {len(new)} samples in place of {len(arguments)}.",
                "Return a tuple with one new sample for each of the data's.",
            )
        return new
