"""A curve's formula and its derivatives, as a list of operations for the compiled loops to run.

Nothing that a user writes is executed or compiled, so any formula is as quick as a named curve.
"""

import ast
import math
from collections.abc import Sequence

import numpy as np

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.stats import _curve_loops as loops
from jackreport.stats._curve_loops import ADD, COS, DIVIDE, EXP, LOG, MULTIPLY, POWER, SIGN, SIN
from jackreport.stats._curve_loops import SUBTRACT as MINUS

_OPERATORS: dict[type, int] = {ast.Add: ADD, ast.Sub: MINUS, ast.Mult: MULTIPLY, ast.Div: DIVIDE}
_OF_ONE = {"exp": EXP, "log": LOG, "ln": LOG, "sin": SIN, "cos": COS}
_BASES = {"log2": 2.0, "log10": 10.0}
FUNCTIONS = (*_OF_ONE, *_BASES, "sqrt", "abs")


class Tape:
    """`tree` is arithmetic on the names in `parameters` and `inputs`.

    A parameter with a sign of 1 or −1 keeps that sign: the loops work on its logarithm.
    """

    def __init__(
        self, tree: ast.expr, parameters: Sequence[str], inputs: Sequence[str], signs: FloatArray
    ) -> None:
        self._first_input = len(parameters)
        self._uses_data = [False] * len(parameters) + [True] * len(inputs)
        self._constants: dict[float, int] = {}
        self._steps: dict[tuple[int, int, int], int] = {}
        self._zero, self._one = self._constant(0), self._constant(1)
        self._named = {name: number for number, name in enumerate([*parameters, *inputs])}
        for number in map(int, np.flatnonzero(signs)):
            size = self._do(EXP, number)
            self._named[parameters[number]] = size if signs[number] > 0 else self._negated(size)
        height = self._read(tree)
        steps = list(self._steps.items())
        self.of_height = self._listed()
        slopes = [self._derivative(steps, height, j) for j in range(len(parameters))]
        self.outputs, self.whole = np.array([height, *slopes]), self._listed()

    def registers(self, inputs: FloatArray) -> FloatArray:
        """Ready to run, for settings × inputs."""
        registers = np.zeros((len(self._uses_data), len(inputs)))
        registers[self._first_input : self._first_input + inputs.shape[1]] = inputs.T
        for value, row in self._constants.items():
            registers[row] = value
        return registers

    def heights(self, inputs: FloatArray, sets: FloatArray) -> FloatArray:
        """Sets of parameters × settings."""
        registers = self.registers(inputs)
        return loops.curves(self.of_height, self.outputs[0], registers, np.array(sets, order="C"))

    def slopes(self, inputs: FloatArray, parameters: FloatArray) -> FloatArray:
        """Settings × parameters."""
        registers = self.registers(inputs)
        loops.run_tape(self.whole, registers, np.array(parameters))
        return np.nan_to_num(registers[self.outputs[1:]].T, nan=0.0, posinf=0.0, neginf=0.0)

    def _listed(self) -> np.ndarray:
        rows = [(op, to, a, b, self._uses_data[to]) for (op, a, b), to in self._steps.items()]
        return np.array(rows, np.int64).reshape(-1, 5)

    def _read(self, node: ast.expr) -> int:
        match node:
            case ast.Name(id=name) if name in self._named:
                return self._named[name]
            case ast.Constant(value=int() | float() as value):
                return self._constant(value)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                value = self._read(operand)
                return self._negated(value) if isinstance(sign, ast.USub) else value
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return self._do(POWER, self._read(left), self._read(right))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return self._do(_OPERATORS[type(op)], self._read(left), self._read(right))
            case ast.Call(func=function, args=[argument], keywords=[]):
                name = ast.unparse(function).removeprefix("np.").removeprefix("numpy.")
                if name in FUNCTIONS:
                    return self._call(name, self._read(argument))
        raise InputError(
            "The formula does something with a parameter that a curve cannot.",
            f"Parameters can go into + - * / ^ and {', '.join(FUNCTIONS)}.",
        )

    def _call(self, name: str, value: int) -> int:
        if name in _BASES:
            return self._do(DIVIDE, self._do(LOG, value), self._constant(math.log(_BASES[name])))
        if name == "sqrt":
            return self._do(POWER, value, self._constant(0.5))
        if name == "abs":
            return self._do(MULTIPLY, value, self._do(SIGN, value))
        return self._do(_OF_ONE[name], value)

    def _derivative(self, steps: list[tuple[tuple[int, int, int], int]], of: int, by: int) -> int:
        do, known = self._do, {by: self._one}
        for (operation, a, b), result in steps:
            da, db = known.get(a, self._zero), known.get(b, self._zero)
            if da == db == self._zero or operation == SIGN:
                continue
            if operation in (ADD, MINUS):
                slope = do(operation, da, db)
            elif operation == MULTIPLY:
                slope = do(ADD, do(MULTIPLY, da, b), do(MULTIPLY, a, db))
            elif operation == DIVIDE:
                slope = do(DIVIDE, do(MINUS, da, do(MULTIPLY, result, db)), b)
            elif operation == POWER:
                slope = self._of_power(a, b, da, db, result)
            elif operation == EXP:
                slope = do(MULTIPLY, result, da)
            elif operation == LOG:
                slope = do(DIVIDE, da, a)
            else:
                other = do(COS, a) if operation == SIN else self._negated(do(SIN, a))
                slope = do(MULTIPLY, other, da)
            known[result] = slope
        return known.get(of, self._zero)

    def _of_power(self, a: int, b: int, da: int, db: int, result: int) -> int:
        relative = self._do(MULTIPLY, b, self._do(DIVIDE, da, a))
        if db != self._zero:
            relative = self._do(ADD, relative, self._do(MULTIPLY, db, self._do(LOG, a)))
        return self._do(MULTIPLY, result, relative)

    def _negated(self, value: int) -> int:
        return self._do(MINUS, self._zero, value)

    def _do(self, operation: int, a: int, b: int | None = None) -> int:
        """The register that holds the result. Nothing is computed twice, or needlessly."""
        if operation == MULTIPLY and self._zero in (a, b):
            return self._zero
        if b is not None and (operation, a) in ((ADD, self._zero), (MULTIPLY, self._one)):
            return b
        if b == (self._zero if operation in (ADD, MINUS) else self._one):
            return a
        if (operation, a) == (DIVIDE, self._zero):
            return a
        step = (operation, a, a if b is None else b)
        if step not in self._steps:
            self._steps[step] = self._new(self._uses_data[a] or self._uses_data[step[2]])
        return self._steps[step]

    def _constant(self, value: float) -> int:
        if value not in self._constants:
            self._constants[value] = self._new(False)
        return self._constants[value]

    def _new(self, uses_data: bool) -> int:
        self._uses_data.append(uses_data)
        return len(self._uses_data) - 1
