"""The rows or clusters that move a fit's parameters most."""

from dataclasses import dataclass

import numpy as np

from jackreport.analysis._fit._rows import Rows

_LISTED = 5


@dataclass(frozen=True)
class Influence:
    """One row or cluster, and the parameter that it moves most."""

    label: str
    term: str
    without: float
    change: float  # in jackknife standard errors
    leverage: float | None


def most_influential(rows: Rows) -> list[Influence]:
    jack, cases, fit = rows.fit.part.jackknife, rows.leading, rows.fit
    without = np.column_stack([case.of(jack.values) for case in cases])
    with np.errstate(all="ignore"):
        shifts = (without - [case.plain for case in cases]) / [case.of(jack.se) for case in cases]
    sizes = np.where(np.isfinite(shifts), np.abs(shifts), 0)
    single = (
        fit.is_least_squares and len(without) == len(fit.table) and not fit.model.units.clustered
    )
    leverage = fit.model.units.total(fit.model.leverage[None])[0] if single else None
    return [
        Influence(
            str(jack.labels[i]),
            cases[j].term,
            without[i, j],
            shifts[i, j],
            None if leverage is None else leverage[i],
        )
        for i in np.argsort(-sizes.max(axis=1), kind="stable")[:_LISTED]
        for j in [sizes[i].argmax()]
        if sizes[i, j]
    ]
