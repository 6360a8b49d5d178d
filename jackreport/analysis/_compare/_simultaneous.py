"""How strict each of several intervals must be for all of them to hold at once.

The independent units are resampled for all the contrasts together, so that contrasts which share
a control or their subjects move together. Each contrast's t is put on the scale of its own
resampled distribution (Beran 1988), and the largest of them is taken in each resample.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from jackreport._types import FloatArray
from jackreport.analysis._compare._contrasts import Contrast
from jackreport.analysis._compare._layout import Cell
from jackreport.resampling import prepare, resample, standard_errors, stratum_influence
from jackreport.streams import Stream


def joint_level(contrasts: Sequence[Contrast], stream: Stream) -> float:
    """The level for each interval. It lies between the level asked for and Bonferroni's."""
    settings = contrasts[0].analysis.settings
    risk, count = 1 - settings["level"], settings["n_resamples"]
    influences = pd.concat([_influence(contrast) for contrast in contrasts], axis=1).fillna(0)
    cells = list(dict.fromkeys(cell for contrast in contrasts for cell in contrast.cells))
    if not (np.isfinite(influences).all(axis=None) and influences.any().all()):
        return 1 - risk / len(contrasts)
    design = {"strata": _strata(cells).loc[influences.index].to_numpy()}
    if "count" in cells[0].rows and "cluster" not in cells[0].rows:
        counts = pd.concat(cell.rows for cell in cells).groupby("unit")["count"].first()
        design = {"count": counts.loc[influences.index].to_numpy()}
    sign = {"less": -1, "greater": 1}.get(settings["alternative"])
    largest = np.zeros(count)
    for _, influence in influences.items():
        t = _resampled_t(influence.to_numpy(), design, count, stream)
        largest = np.maximum(largest, rankdata(np.abs(t) if sign is None else sign * t))
    each = 1 - np.quantile(largest, 1 - risk) / (count + 1)
    return 1 - float(np.clip(each, risk / len(contrasts), risk))


def _influence(contrast: Contrast) -> pd.Series:
    """How much each unit moves the estimate, by the unit's number."""
    run, cells = contrast.analysis.bootstrap._run, contrast.cells
    if (counted := run.problem.cells) is not None:
        numbers = np.concatenate([cell.rows["unit"] for cell in cells])
        return pd.Series(counted.influence(0), numbers[: len(counted.counts)])
    units = run.problem.units
    numbers = np.concatenate([np.repeat(cell.rows["unit"], cell.counts) for cell in cells])
    values = stratum_influence(run.leave_out()[:, 0], units.sizes)
    return pd.Series(values).groupby(numbers[units.first_rows]).mean()


def _strata(cells: Sequence[Cell]) -> pd.Series:
    """Units that were measured in the same cells are resampled among themselves."""
    places = {(cell.group, cell.level): None for cell in cells}
    seen = pd.concat(
        pd.Series(list(places).index((cell.group, cell.level)), cell.rows["unit"]) for cell in cells
    )
    table = pd.get_dummies(seen).groupby(level=0).any()
    strata = table.groupby(list(table.columns)).ngroup()
    return strata if strata.value_counts().min() > 1 else strata * 0


def _resampled_t(
    influence: FloatArray, design: dict[str, Any], count: int, stream: Stream
) -> FloatArray:
    """The same seed draws the same units for every contrast."""
    problem = prepare(influence / np.abs(influence).max(), "mean", **design)
    run = resample(problem, count, stream.child("simultaneous"))
    # Among so many individuals that only their counts are drawn, the error hardly varies.
    errors = standard_errors(run)[1][:, 0] if problem.cells is None else 1
    with np.errstate(all="ignore"):
        return np.nan_to_num((run.values[:, 0] - run.evaluator.estimate[0]) / errors)
