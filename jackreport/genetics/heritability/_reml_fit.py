"""What only a REML fit has: a likelihood, a parametric bootstrap and the ALBI interval."""

from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, require_count
from jackreport._results import Prose, run_on, warn
from jackreport._rounding import percent
from jackreport._types import FloatArray
from jackreport.analysis import software_used
from jackreport.genetics.heritability._albi import albi
from jackreport.genetics.heritability._fit import Fit
from jackreport.genetics.heritability._parametric import ParametricBootstrap
from jackreport.genetics.heritability._reml import log_likelihood
from jackreport.intervals import Interval, tail_probabilities
from jackreport.streams import Seed, as_stream

_N_DRAWS = 10_000


class RemlFit(Fit):
    """A REML fit, which also has a likelihood, a parametric bootstrap and the ALBI interval."""

    @property
    def loglik(self) -> float:
        """The restricted log-likelihood, which is the normal log-density of the contrasts."""
        return float(log_likelihood(self._sample, np.array(self.h2)))

    def likelihood(self, h2: Any = None) -> pd.Series:
        """The restricted log-likelihood at the given values of h², by default 201 from 0 to 1."""
        values = np.linspace(0, 1, 201) if h2 is None else _heritabilities(h2)
        return pd.Series(log_likelihood(self._sample, values), pd.Index(values, name="h2"))

    def interval(
        self,
        method: str = "auto",
        *,
        term: str = "h2",
        level: float = 0.95,
        n_resamples: int = _N_DRAWS,
        seed: Seed = 1,
    ) -> Interval:
        """A confidence interval for h², the signal or the noise.

        Parameters
        ----------
        method : {"auto", "albi", "parametric", "formula"}
            "albi", the default for h², holds every h² that could well have given the estimate.
            "parametric" is the parametric bootstrap's mean ± z·sd, which covers too seldom near 1.
            "formula" is the estimate ± z·se, not clipped, and the only one for the other terms.
        term : {"h2", "signal", "noise"}
        level : float
            The confidence level.
        n_resamples : int
            How many responses "albi" and "parametric" simulate.
        seed : int
            It is fixed by default, so that one fit gives one interval.

        Returns
        -------
        Interval
        """
        require_choice("interval for REML", method, ["auto", "albi", "parametric", "formula"])
        if method == "formula" or (method == "auto" and term != "h2"):
            return super().interval("formula", term=term, level=level)
        if term != "h2":
            raise InputError(f'The "{method}" interval is for h2, not "{term}".', 'Use "formula".')
        tail_probabilities(level, "two-sided")
        if method == "parametric":
            drawn = self.parametric_bootstrap(n_resamples=n_resamples, seed=seed)
            low, high = drawn.interval(level=level)
            return Interval(low, high, method, level, findings=drawn.findings)
        # Fewer than five draws in each tail would leave the quantiles to chance.
        n_draws = require_count("n_resamples", n_resamples, least=round(10 / (1 - level)))
        low, high = albi(self.eigenvalues, self.h2, level, n_draws, as_stream(seed).seed)
        return Interval(low, high, "albi", level)

    def parametric_bootstrap(
        self, *, n_resamples: int = _N_DRAWS, seed: Seed = None, h2: float | None = None
    ) -> ParametricBootstrap:
        """How the estimate would vary if h² were as estimated, or as given.

        Parameters
        ----------
        n_resamples : int
            How many responses to simulate.
        seed : int, optional
            The same seed gives the same responses.
        h2 : float, optional
            The heritability to simulate; by default the estimate.

        Returns
        -------
        ParametricBootstrap

        Examples
        --------
        >>> from jackreport.genetics import heritability
        >>> fit = heritability.reml(*heritability.example())
        >>> drawn = fit.parametric_bootstrap(seed=1, h2=0.1)
        >>> print(f"{drawn.mass_at_zero:.0%} of estimates would be exactly 0")
        25% of estimates would be exactly 0
        """
        truth = self.h2 if h2 is None else float(_heritabilities(h2)[0])
        count = require_count("n_resamples", n_resamples, least=2)
        result = ParametricBootstrap(self.eigenvalues, truth, count, seed)
        warn(result.findings)
        return result

    def plot(self, *, level: float = 0.95, ax: Any = None, **style: Any) -> Any:
        """The likelihood of h², with the estimate and its ALBI interval."""
        from jackreport.plots import likelihood_curve, restyle

        curve, interval = self.likelihood(), self.interval(level=level)
        ax = likelihood_curve(curve.index, curve - self.loglik, self.h2, interval, ax=ax)
        return restyle(ax, **style)

    def _figure(self) -> tuple[Any, str]:
        return self.plot(), "The restricted log-likelihood of h², with its 95% ALBI interval."

    def _methods(self) -> Prose:
        return run_on([self._how_estimated(0.95, _N_DRAWS), software_used(1)])

    def _how_estimated(self, level: float, n_draws: int) -> Prose:
        return Prose(
            f"Heritability was estimated by {self._estimator.cited}. Its {percent(level)} interval "
            f"was found by ALBI (@schweiger2016), from {n_draws:,} simulated responses at each of "
            "101 values of h²."
        )

    def _own_intervals(self) -> list[tuple[str, str]]:
        return [*super()._own_intervals(), ("h2", "parametric"), ("h2", "albi")]


def _heritabilities(given: Any) -> FloatArray:
    values = np.atleast_1d(pd.to_numeric(np.ravel(given), errors="coerce")).astype(float)
    if not len(values) or not ((values >= 0) & (values <= 1)).all():
        raise InputError(f"h2 must lie between 0 and 1, not {given!r}.", "It is a share.")
    return values
