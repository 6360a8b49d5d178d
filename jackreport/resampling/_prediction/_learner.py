"""What the estimates of prediction error share: checked data, a model and a loss."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice
from jackreport._types import FloatArray, IntArray
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._problem import Problem
from jackreport.stats import take_rows

Loss = str | Callable[[Any, Any], Any]

_LOSSES: dict[str, Callable[[Any, Any], Any]] = {
    "squared": lambda y, predicted: (y - predicted) ** 2,
    "absolute": lambda y, predicted: np.abs(y - predicted),
    "misclassification": lambda y, predicted: y != predicted,
}


@dataclass(frozen=True, eq=False)
class Learner:
    """`fit(x, y)` gives a model, and `predict(model, x)` a prediction for each row."""

    problem: Problem
    fit: Callable[..., Any]
    predict: Callable[..., Any]
    loss: Callable[[Any, Any], Any]

    @classmethod
    def of(
        cls, x: Any, y: Any, fit: Any, predict: Any, loss: Loss, cluster: Any = None
    ) -> "Learner":
        for role, given in {"fit": fit, "predict": predict}.items():
            if not callable(given):
                raise InputError(f"{role} must be a function, not {given!r:.60}.")
        if not callable(loss):
            require_choice("loss", loss, _LOSSES)
            loss = _LOSSES[loss]
        if np.ndim(y) != 1 or np.ndim(x) == 0 or len(x) != len(y):
            raise InputError(
                f"x has shape {np.shape(x)} and y has shape {np.shape(y)}.",
                "Give one response in y for each row of x.",
            )
        if pd.isna(np.asarray(x)).any() or pd.isna(np.asarray(y)).any():
            raise InputError("x or y has a missing value.", "Leave out the incomplete rows first.")
        return cls(prepare((x, y), len, paired=True, cluster=cluster), fit, predict, loss)

    @property
    def n(self) -> int:
        return self.problem.data.n

    def predictions(self, training: IntArray, wanted: IntArray) -> np.ndarray:
        """Fit to some rows and predict others."""
        model = self.fit(*self.problem.data.take(training))
        predicted = np.ravel(self.predict(model, take_rows(self.problem.data.arguments[0], wanted)))
        if len(predicted) not in (1, len(wanted)):
            raise InputError(
                f"The model made {len(predicted):,} predictions for {len(wanted):,} rows.",
                "The function that predicts must return one value for each row that it is given.",
            )
        return np.broadcast_to(predicted, len(wanted))

    def losses(self, predicted: np.ndarray) -> FloatArray:
        """Each row's loss, given a prediction for every row."""
        losses = np.ravel(self.loss(np.array(self.problem.data.arguments[1]), predicted))
        if len(losses) != self.n:
            raise InputError(
                f"The loss gave {len(losses):,} values for {self.n:,} rows.",
                "Return each row's own loss, such as (y - predicted) ** 2, and not their mean.",
            )
        return losses.astype(np.float64)
