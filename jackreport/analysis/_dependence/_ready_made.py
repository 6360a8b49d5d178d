"""Block jackknives from a table of leave-out estimates that another program made."""

import math
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport.analysis._dependence._block_result import BlockResult, Way
from jackreport.analysis._request import Request
from jackreport.intervals import tail_probabilities
from jackreport.io import listed_rows, load_columns
from jackreport.resampling import jackknife_from_values, recommend

_FAR_FROM_CENTRE = 5


def from_leave_out(request: Request) -> BlockResult:
    estimate, level = request.estimate, request.level
    if estimate is None or not math.isfinite(estimate):
        raise InputError(
            "Leave-out estimates need the estimate from all the data as well.",
            f"Give it as {spelled('estimate', 'NUMBER')}.",
        )
    reading = request.loading
    names = [request.leave_out, *filter(None, [request.weights])]
    source = load_columns(request.data, names, drop=False, **reading)
    values = source.frame[source.numbers[0]]
    sizes = source.frame[source.numbers[-1]].to_numpy() if names[1:] else np.ones(len(values))
    if (unknown := ~np.isfinite(values) & (sizes != 0)).any():
        raise InputError(
            f"There is no leave-out estimate in {listed_rows(list(values.index[unknown]))}.",
            "Give a block with no data the weight 0, or delete its row.",
        )
    ordered, count = request.ordered is not False, f"{np.count_nonzero(sizes):,}"

    def way(title: str, weights: Any, *, adjacent: bool = False) -> Way:
        result = jackknife_from_values(
            estimate,
            values,
            weights=weights,
            labels=values.index,
            in_order=False,
            adjacent=adjacent,
        )
        function = "weightjackr" if result.adjusted else "weightjack"
        return Way(title, count, result, result.interval("t", level=level), function)

    ways = {}
    if len(np.unique(sizes[sizes > 0])) > 1:
        ways["equal"] = way("Jackknife, blocks as equals", sizes > 0)
    ways["blocks"] = way("Jackknife, blocks by weight" if ways else "Block jackknife", sizes)
    if ordered:
        ways["adjusted"] = way("Adjusted jackknife", sizes, adjacent=True)
    best = "adjusted" if ordered else "blocks"
    choice = recommend(None, tail_probabilities(level, "two-sided"), ways[best].result._term(0))
    settings: dict[str, Any] = {
        "leave_out": source.numbers[0],
        "weights": source.numbers[-1] if names[1:] else None,
    }
    settings |= {"estimate": estimate, "ordered": ordered, "level": level, "reading": reading}
    jackknife = ways["blocks"].result
    doubts = (_off_centre(),) if abs(jackknife.bias) > _FAR_FROM_CENTRE * jackknife.se else ()
    return BlockResult(source, None, ways, best, choice.reason, settings, doubts, request)


def _off_centre() -> Finding:
    return Finding(
        "estimate_off_centre",
        "severe",
        "The leave-out estimates do not lie around the estimate that was given, as they would if "
        "each used all the data but one block.",
        "Check the estimate and its digits, and that the column holds estimates without each "
        "block and not from each block.",
    )
