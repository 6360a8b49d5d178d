"""The blocks report for a table of leave-out estimates that another program made."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import Finding
from jackreport.analysis import Request
from jackreport.io import listed_rows, load_columns
from jackreport.reporting.blocks._results import BlockResults, Method
from jackreport.reporting.estimate._reproduce import _call, _literal
from jackreport.resampling import jackknife_from_values

_FAR_FROM_CENTRE = 5


def from_leave_out(request: Request) -> BlockResults:
    estimate, level = request.estimate, request.level
    if estimate is None or not math.isfinite(estimate):
        raise InputError(
            "Leave-out estimates need the estimate from all the data as well.",
            f"Give it as {spelled('estimate', 'NUMBER')}.",
        )
    reading = {"sheet": request.sheet, **request.reading}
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

    def method(title: str, call: str, weights: Any, **options: Any) -> Method:
        result = jackknife_from_values(
            estimate, values, weights=weights, labels=values.index, in_order=False, **options
        )
        return Method(title, count, result, result.interval("t", level=level), call)

    methods, given = {}, f"{estimate!r}, values, weights"
    if len(np.unique(sizes[sizes > 0])) > 1:
        call = f"jr.weightjack({given} > 0)"
        methods["equal"] = method("Jackknife, blocks as equals", call, sizes > 0)
    title = "Jackknife, blocks by weight" if methods else "Block jackknife"
    methods["blocks"] = method(title, f"jr.weightjack({given})", sizes)
    recommended, reason = "blocks", "it counts each block by its weight"
    if ordered:
        adjusted = method("Adjusted jackknife", f"jr.weightjackr({given})", sizes, adjacent=True)
        if not adjusted.result.adjusted:  # weightjackr itself refuses
            adjusted = replace(adjusted, call=methods["blocks"].call)
        methods["adjusted"] = adjusted
        recommended, reason = "adjusted", "it allows for correlation between neighbouring blocks"
    loading = [_literal(request.data), _literal(list(source.numbers))]
    setup = [
        _call("table = load_columns", loading, {"drop": False, **reading}) + ".frame",
        f"values = table[{_literal(source.numbers[0])}]",
        f"weights = table[{_literal(source.numbers[-1])}]"
        if names[1:]
        else "weights = [1] * len(values)",
    ]
    settings: dict[str, Any] = {
        "leave_out": source.numbers[0],
        "weights": source.numbers[-1] if names[1:] else None,
    }
    settings |= {"estimate": estimate, "ordered": ordered, "level": level, "reading": reading}
    jackknife = methods["blocks"].result
    quantity = request.quantity or "estimate"
    doubts = (_off_centre(),) if abs(jackknife.bias) > _FAR_FROM_CENTRE * jackknife.se else ()
    return BlockResults(
        source, quantity, methods, recommended, reason, jackknife, settings, setup, doubts=doubts
    )


def _off_centre() -> Finding:
    return Finding(
        "estimate_off_centre",
        "severe",
        "The leave-out estimates do not lie around the estimate that was given, as they would if "
        "each used all the data but one block.",
        "Check the estimate and its digits, and that the column holds estimates without each "
        "block and not from each block.",
    )
