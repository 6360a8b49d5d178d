"""Nonlinear least squares in compiled loops, which run any curve from its tape of operations.

`registers` has a row for each parameter, input, constant and result, and a column for each
distinct setting of the predictors. `outputs` are the rows of the curve and of its derivatives.
"""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray

ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, EXP, LOG, SIN, COS, SIGN = range(10)
_MOST_STEPS = 300
_GOOD_ENOUGH = 1e-10  # the share of the misfit that a further step could still remove
_LEAST_PIVOT = 1e-13
_ROUNDING = 1e-14
_LEAST_DAMPING, _MOST_DAMPING = 1e-7, 1e12


@compiled
def run_tape(tape: IntArray, registers: FloatArray, parameters: FloatArray) -> None:
    """A row of the tape is an operation, its target, two operands, and whether it uses data."""
    r, width = registers, registers.shape[1]
    for j in range(len(parameters)):
        for i in range(width):
            r[j, i] = parameters[j]
    for k in range(len(tape)):
        operation, to, a, b = tape[k, 0], tape[k, 1], tape[k, 2], tape[k, 3]
        to, a, b = np.uint64(to), np.uint64(a), np.uint64(b)  # spares the test for negatives
        count = width if tape[k, 4] else 1
        if operation == MULTIPLY:
            for i in range(count):
                r[to, i] = r[a, i] * r[b, i]
        elif operation == ADD:
            for i in range(count):
                r[to, i] = r[a, i] + r[b, i]
        elif operation == SUBTRACT:
            for i in range(count):
                r[to, i] = r[a, i] - r[b, i]
        elif operation == DIVIDE:
            for i in range(count):
                r[to, i] = r[a, i] / r[b, i]
        else:
            for i in range(count):
                r[to, i] = _function(operation, r[a, i], r[b, i])
        if count < width:
            same = r[to, 0]
            for i in range(width):
                r[to, i] = same


@compiled(inline="always")
def _function(operation: int, a: float, b: float) -> float:
    if operation == EXP:
        return np.exp(a)
    if operation == LOG:
        return np.log(a)
    if operation == POWER:
        return a**b
    if operation == SIN:
        return np.sin(a)
    return np.cos(a) if operation == COS else np.sign(a)


@compiled
def curves(tape: IntArray, output: int, registers: FloatArray, sets: FloatArray) -> FloatArray:
    """Sets of parameters × settings: the height of each curve."""
    heights = np.empty((len(sets), registers.shape[1]))
    for b in range(len(sets)):
        run_tape(tape, registers, sets[b])
        for i in range(registers.shape[1]):
            heights[b, i] = registers[output, i]
    return heights


@compiled(fastmath={"reassoc", "contract"})
def _cross_products(
    registers: FloatArray, outputs: IntArray, cells: FloatArray, z: FloatArray, gram: FloatArray
) -> None:
    """The weighted products of the derivatives and, in the last row, the residuals."""
    p, width = len(gram) - 1, registers.shape[1]
    for j in range(p):
        row = np.uint64(outputs[j + 1])
        for i in range(width):
            slope = registers[row, i]
            # 0 × ∞ arises where the curve is flat in a parameter, as at a dose of 0.
            z[j, i] = slope * cells[0, i] if abs(slope) < np.inf else 0.0
    row = np.uint64(outputs[0])
    for i in range(width):
        z[p, i] = (cells[1, i] - registers[row, i]) * cells[0, i] if cells[0, i] > 0 else 0.0
    for j in range(p + 1):
        for k in range(j + 1):
            total = 0.0
            for i in range(width):
                total += z[j, i] * z[k, i]
            gram[j, k] = total


@compiled
def _step(
    gram: FloatArray, held: int, damping: float, scales: FloatArray, work: FloatArray
) -> float:
    """Put the step in the last row of `work`. Returns the gain it promises, or NaN if singular."""
    p, gain = len(scales), 0.0
    for j in range(p):
        for k in range(j, p + 1):
            total = gram[k, j] + (damping * scales[j] if k == j else 0.0)
            for m in range(j):
                total -= work[k, m] * work[j, m]
            if held in (j, k):
                work[k, j] = 1.0 if k == j else 0.0
            elif k > j:
                work[k, j] = total / work[j, j]
            elif total > _LEAST_PIVOT * gram[j, j]:
                work[j, j] = np.sqrt(total)
            else:
                return np.nan
    for j in range(p - 1, -1, -1):
        total = work[p, j]
        for k in range(j + 1, p):
            total -= work[k, j] * work[p, k]
        work[p, j] = total / work[j, j]
        gain += work[p, j] * (gram[p, j] + damping * scales[j] * work[p, j])
    return gain


@compiled
def _pool(
    cell_of_row: IntArray,
    unit_of_row: IntArray,
    weights: FloatArray,
    y: FloatArray,
    cells: FloatArray,
) -> tuple[float, float]:
    """Each setting's root weight and mean. Returns the squares within settings, and in all."""
    for i in range(cells.shape[1]):
        cells[0, i] = cells[1, i] = 0.0
    for row in range(len(y)):
        weight = weights[unit_of_row[row]]
        cells[0, cell_of_row[row]] += weight
        cells[1, cell_of_row[row]] += weight * y[row]
    for i in range(cells.shape[1]):
        cells[1, i] = cells[1, i] / cells[0, i] if cells[0, i] > 0 else 0.0
        cells[0, i] = np.sqrt(cells[0, i])
    within = whole = 0.0
    for row in range(len(y)):
        weight = weights[unit_of_row[row]]
        within += weight * (y[row] - cells[1, cell_of_row[row]]) ** 2
        whole += weight * y[row] ** 2
    return within, whole


@compiled
def fit(
    tape: IntArray,
    outputs: IntArray,
    registers: FloatArray,
    cell_of_row: IntArray,
    unit_of_row: IntArray,
    weights: FloatArray,
    responses: FloatArray,
    start: FloatArray,
    held: int,
    tolerance: float,
) -> tuple[FloatArray, FloatArray, np.ndarray]:
    """Levenberg and Marquardt's method, for each row of unit weights or of responses.

    Parameter number `held` keeps its start. Returns the parameters, the sums of squares, and
    whether each fit settled.
    """
    count, p, width = max(len(weights), len(responses)), len(start), registers.shape[1]
    found, misfits, settled = np.empty((count, p)), np.empty(count), np.zeros(count, np.bool_)
    cells, z = np.empty((2, width)), np.empty((p + 1, width))
    gram, tried, work = np.empty((p + 1, p + 1)), np.empty((p + 1, p + 1)), np.empty((p + 1, p))
    trial, scales = np.empty(p), np.empty(p)
    at_start = registers.copy()
    run_tape(tape, at_start, start)
    registers = at_start.copy()
    for b in range(count):
        by_unit, y = weights[b % len(weights)], responses[b % len(responses)]
        within, whole = _pool(cell_of_row, unit_of_row, by_unit, y, cells)
        _cross_products(at_start, outputs, cells, z, gram)
        for j in range(p):
            found[b, j], scales[j] = start[j], 1e-300
        damping = 0.0
        for _ in range(_MOST_STEPS):
            for j in range(p):
                scales[j] = max(scales[j], gram[j, j])
            misfit, gain = gram[p, p] + within, _step(gram, held, 0.0, scales, work)
            floor = _ROUNDING**2 * whole
            settled[b] = gain <= _GOOD_ENOUGH * misfit + floor and misfit < np.inf
            if gain <= tolerance**2 * misfit + floor and settled[b]:
                for j in range(p):
                    found[b, j] += work[p, j]
                break
            if np.isnan(gain):
                damping = max(damping, _LEAST_DAMPING)
            if damping:
                gain = _step(gram, held, damping, scales, work)
            if damping > _MOST_DAMPING or not gain > floor:
                break
            for j in range(p):
                trial[j] = found[b, j] + work[p, j]
            run_tape(tape, registers, trial)
            _cross_products(registers, outputs, cells, z, tried)
            fall = gram[p, p] - tried[p, p] + _ROUNDING * np.sqrt(misfit) * np.sqrt(whole)
            if fall >= 0:
                gram, tried = tried, gram
                for j in range(p):
                    found[b, j] = trial[j]
            if not fall > 0.25 * gain:
                damping = max(8 * damping, _LEAST_DAMPING)
            elif fall > 0.5 * gain:
                damping = damping / 5 if damping > _LEAST_DAMPING / 100 else 0.0
        misfits[b] = gram[p, p] + within
    return found, misfits, settled
