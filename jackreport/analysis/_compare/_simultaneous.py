"""How strict each of several intervals must be for all of them to hold at once.

The independent units are resampled for all the contrasts together, so that contrasts which share
a control or their subjects move together. Each contrast's t is put on the scale of its own
resampled distribution (Beran 1988), and the largest of them is taken in each resample.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._types import FloatArray
from jackreport.analysis._compare._contrasts import Contrast, Settings
from jackreport.analysis._compare._group_layout import Cell
from jackreport.resampling import prepare, resample, standard_errors, stratum_influence


def joint_level(contrasts: Sequence[Contrast], settings: Settings) -> float:
    """The level for each interval. It lies between the level asked for and Bonferroni's."""
    influences = pd.concat([_influence(contrast) for contrast in contrasts], axis=1).fillna(0)
    influences = influences.sort_index()
    cells = list(dict.fromkeys(cell for contrast in contrasts for cell in contrast.cells))
    if "count" in cells[0].rows and "cluster" not in cells[0].rows:
        role, labels = "count", pd.concat(c.rows for c in cells).groupby("unit")["count"].first()
    else:
        role, labels = "strata", _strata(cells)
    design = {role: labels.loc[influences.index].to_numpy()}
    return level_from_influences(influences.to_numpy().T, design, settings)


def level_from_influences(
    influences: FloatArray, design: dict[str, Any], settings: Settings
) -> float:
    """From contrasts × units, and the keywords that say how those units are resampled."""
    risk, count = 1 - settings.level, len(influences)
    if not (np.isfinite(influences).all() and influences.any(axis=1).all()):
        return 1 - risk / count
    sign = {"less": -1, "greater": 1}.get(settings.alternative)
    largest: FloatArray | float = 0.0
    for influence in influences:
        t = _resampled_t(influence, design, settings)
        largest = np.maximum(largest, _ranks(np.abs(t) if sign is None else sign * t))
    each = 1 - np.quantile(largest, 1 - risk) / (settings.n_resamples + 1)
    return 1 - float(np.clip(each, risk / count, risk))


def _ranks(values: FloatArray) -> FloatArray:
    """Few values give few distinct t, whose ties must not be broken by rounding."""
    values = values.clip(-1e6, 1e6).round(8)
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1) / 2


def _influence(contrast: Contrast) -> pd.Series:
    """How much each unit moves the estimate, by the unit's number."""
    run, cells = contrast.analysis.bootstrap._run, contrast.changes or contrast.cells
    if (counted := run.problem.cells) is not None:
        numbers = np.concatenate([cell.rows["unit"] for cell in cells])
        return pd.Series(counted.influence(0), numbers[: len(counted.counts)])
    units = run.problem.units
    numbers = np.concatenate([np.repeat(cell.rows["unit"], cell.counts) for cell in cells])
    values = stratum_influence(run.leave_out()[:, 0], units.sizes)
    return pd.Series(values).groupby(numbers[units.first_rows]).mean()


def _strata(cells: Sequence[Cell]) -> pd.Series:
    """Units that were measured in the same cells are resampled among themselves."""
    places = list(dict.fromkeys((cell.group, cell.level) for cell in cells))
    seen = pd.concat(pd.Series(places.index((c.group, c.level)), c.rows["unit"]) for c in cells)
    table = pd.get_dummies(seen).groupby(level=0).any()
    strata = table.groupby(list(table.columns), sort=False).ngroup()
    return strata if strata.value_counts().min() > 1 else strata * 0


def _resampled_t(influence: FloatArray, design: dict[str, Any], settings: Settings) -> FloatArray:
    """The same seed draws the same units for every contrast."""
    problem = prepare(influence / np.abs(influence).max(), "mean", **design)
    run = resample(problem, settings.n_resamples, settings.stream.child("simultaneous"))
    # Among so many individuals that only their counts are drawn, the error hardly varies.
    errors = standard_errors(run)[1][:, 0] if problem.cells is None else 1
    with np.errstate(all="ignore"):
        return np.nan_to_num((run.values[:, 0] - run.evaluator.estimate[0]) / errors)
