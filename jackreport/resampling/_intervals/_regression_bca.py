"""BCa as plain `boot.ci` gives it: influence comes from regressing the replicates on the draws."""

import numpy as np

from jackreport._types import FloatArray
from jackreport.intervals import formulas, regression_influence
from jackreport.resampling._engine._leave_out_math import is_flat
from jackreport.resampling._engine._run import Run, Term
from jackreport.resampling._intervals._replicate_intervals import corrected
from jackreport.stats import count_draws

_MOST_DRAWS = 3 * 10**7  # the regression holds them all


def why_not(run: Run) -> str | None:
    count, word = run.problem.units.count, run.problem.unit_word
    if len(run.values) <= count:
        return f"Its regression needs more resamples than {word}s."
    if len(run.values) * count > _MOST_DRAWS:
        return f"Its regression takes up to {_MOST_DRAWS:,} {word}s × resamples."
    return None


def points(term: Term, probabilities: FloatArray, convention: str) -> FloatArray:
    run, acceleration = term.run, regression_acceleration(term)
    if np.isnan(acceleration):
        term.note(
            "undetermined_influence",
            "warning",
            "Too few resamples have a value for the regression, so the {method} interval does "
            "not exist.",
            "Use more resamples, or the BCa interval.",
        )
        return np.full(len(probabilities), np.nan)
    term.note(
        "regression_influence",
        "note",
        "The BCa and {method} intervals differ only in how they measure each row's influence. The "
        "first leaves each row out in turn. The second, like R's boot.ci, regresses the replicates "
        f"on how often each row was drawn, which gives an acceleration of {acceleration:.3g} "
        f"against {run.acceleration(term.number, exact=convention != 'default').value:.3g}.",
        "Either may be reported.",
    )
    return corrected(term, acceleration, probabilities, convention)


def regression_acceleration(term: Term) -> float:
    return term.run.keep(("regression", term.number), lambda: _acceleration(term))


def _acceleration(term: Term) -> float:
    run, units = term.run, term.run.problem.units
    counts = count_draws(run.sampler.draw(0, len(run.values)), units.count)
    influence = regression_influence(counts, run.values[:, term.number], units.stratum)
    if influence is None:
        return np.nan
    return 0.0 if is_flat(influence, term.estimate, term.se) else formulas.acceleration(influence)
