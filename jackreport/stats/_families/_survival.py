"""Times to an event, some of them cut short."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._rounding import counted
from jackreport._types import FloatArray
from jackreport.stats import _rank_loops
from jackreport.stats._data import Column, Dataset
from jackreport.stats._r_form import in_r
from jackreport.stats._statistic import POSITIVE
from jackreport.stats._subject import Subject
from jackreport.stats._weighted import OfWeights, WeightedEvaluator, WeightedStatistic, codes_of

_FEW_EVENTS = 6
_TOLERANCE = 2.0**-26  # as in R's survival package


class KaplanMeier:
    """The survival curve at each distinct time, for any weights of the rows."""

    def __init__(self, times: FloatArray, events: FloatArray) -> None:
        (self.times, self._places), self._events = codes_of(times), events

    def __call__(self, weights: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Resamples × times of the share surviving, of the events, and of the number at risk."""
        events, leaving = (
            _rank_loops.tallies(each, self._places, len(self.times))
            for each in (weights * self._events, weights)
        )
        at_risk = np.cumsum(leaving[:, ::-1], axis=1)[:, ::-1]
        hazard = np.divide(events, at_risk, out=np.zeros_like(events), where=events != 0)
        return np.cumprod(1 - hazard, axis=1), events, at_risk

    def halfway(self, curves: FloatArray) -> FloatArray:
        """When each curve reaches one half, or +∞. If it rests there, midway to its next step."""
        times = np.append(self.times, np.inf)
        reaches, passes = (
            times[np.pad(curves < limit, [(0, 0), (0, 1)], constant_values=True).argmax(axis=1)]
            for limit in (0.5 + _TOLERANCE, 0.5 - _TOLERANCE)
        )
        return np.where(np.isinf(passes), reaches, (reaches + passes) / 2)


def _median(times: FloatArray, events: FloatArray) -> OfWeights:
    curve = KaplanMeier(times, events)
    return lambda weights: curve.halfway(curve(weights)[0])


def _details(sample: WeightedEvaluator) -> dict[str, float]:
    (times, events), counts = sample.values, sample.row_weights
    return {"events": counts @ events, "censored": counts @ (1 - events), "last_time": times.max()}


def _doubts(sample: WeightedEvaluator) -> Iterator[Finding]:
    if np.isinf(sample.estimate[0]):
        yield Finding(
            "median_not_reached",
            "warning",
            "The survival curve never falls to one half, so the median lies beyond the end of "
            "follow-up and cannot be estimated.",
            "Report it as “not reached”, with the lower limit if there is one.",
        )
    elif (events := sample.details["events"]) < _FEW_EVENTS:
        yield Finding(
            "few_events",
            "warning",
            f"The curve rests on {counted(int(events), 'event')}, too few for the interval to keep "
            "its level.",
            "Show the curve, and treat the median as rough.",
        )


@dataclass(repr=False, eq=False, kw_only=True)
class _Survival(WeightedStatistic):
    def phrase(self, subject: Subject, term: str | None = None) -> str:
        if len(subject.columns) != len(self.roles):
            return self.noun
        time, event = subject.columns
        is_condition = any(sign in event for sign in "=<>")
        return f"median survival ({time} until {event if is_condition else f'{event} = 1'})"

    def checked_columns(self, data: Dataset) -> list[Column]:
        times, events = columns = super().checked_columns(data)
        if (other := events.values[~np.isin(events.values, (0, 1))]).size:
            raise InputError(
                f'"{events.name}" holds {other[0]:g}, but the second column must be 1 where the '
                "event was seen and 0 where it was not.",
                "Give the times first. If the event has another code, compare with it, as in "
                f'"{events.name} == 2".',
            )
        if (times.values < 0).any():
            raise InputError(f'"{times.name}" holds a negative time.')
        return columns


_IN_R = (
    "times <- sort(unique(x[y == 1 & w > 0])); "
    "alive <- cumprod(vapply(times, function(t) 1 - sum(w * y * (x == t)) / sum(w[x >= t]), 0)); "
    "reaches <- min(times[alive < 0.5 + 2^-26], Inf); "
    "passes <- min(times[alive < 0.5 - 2^-26], Inf); "
    "if (is.finite(passes)) (reaches + passes) / 2 else reaches"
)
HEADING = "Survival"
DECLARED = [
    _Survival(
        "median_survival",
        _median,
        shape="table",
        roles=("the time", "1 for the event or 0 if censored"),
        noun="median survival time",
        definition="where the Kaplan–Meier curve reaches one half",
        bounds=POSITIVE,
        smooth=False,
        can_be_infinite=True,
        if_infinite="not reached",
        measured=False,
        details=_details,
        doubts=_doubts,
        cost=10,
        intervals=(
            (
                "brookmeyer",
                "it allows for censoring, and keeps its level in small samples better than the "
                "log scale that R uses by default",
            ),
        ),
        unit="{0}",
        figure="survival",
        sources=("kaplan1958",),
        in_r=in_r("x, y", f"w <- rep(1, length(x)); {_IN_R}", _IN_R),
    ),
]
