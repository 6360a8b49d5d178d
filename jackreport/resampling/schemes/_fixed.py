"""Resampling for a designed experiment, in which no dose or treatment can vanish."""

from dataclasses import replace

from jackreport._errors import InputError
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Ordinary, Sampler, Scheme
from jackreport.resampling.schemes._parametric import parametric
from jackreport.resampling.schemes._residual import wild
from jackreport.stats import CurveEvaluator, LeastSquaresEvaluator, ModelEvaluator
from jackreport.streams import Stream

_PROFILE = ("profile_likelihood", "it follows the likelihood itself, and so suits small counts")
_JACKKNIFE = ("satterthwaite", "it allows for few replicates, and for uneven scatter")
_TEXTBOOK = ("profile_t", "it is the textbook t interval, widened if the scatter is uneven")


class FixedPredictors(Scheme):
    """New responses to the same predictors: wild for least squares, or else from the model."""

    name = "fixed predictors"

    def sampler(self, problem: Problem, stream: Stream, total: int) -> Sampler:
        model = problem.evaluator
        if isinstance(model, CurveEvaluator):
            return wild().sampler(problem, stream, total)
        try:
            scheme = wild() if isinstance(model, LeastSquaresEvaluator) else parametric()
            sampler = scheme.sampler(problem, stream, total)
        except InputError:  # such as a Poisson response that is no count
            return Ordinary().sampler(problem, stream, total)
        if isinstance(model, ModelEvaluator) and model.statistic.binary:
            sampler.recommends = (_PROFILE, *(sampler.recommends or ()))
            return sampler
        # Along a line, each dose's few residuals say too little to replace the pooled scatter.
        is_line = isinstance(model, LeastSquaresEvaluator) and not model.design.has_categories
        sampler.recommends = (_TEXTBOOK if is_line else _JACKKNIFE, *(sampler.recommends or ()))
        sampler.findings = [replace(f, concerns=("bootstrap",)) for f in sampler.findings]
        return sampler
