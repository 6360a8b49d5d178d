"""A study's settings, checked: its cells, and what is simulated and tried in each."""

import inspect
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_choice, suggest
from jackreport.analysis._study._scenarios import Population, is_distribution, scenario
from jackreport.resampling import AUTO, RULES, methods_of
from jackreport.stats import as_statistic, name_of
from jackreport.streams import CounterStream

# A study's name for a jackknife method: its resampler, and that resampler's interval.
JACKKNIFES = {
    "jackknife": ("delete-1 jackknife", "se"),
    "jackknife_t": ("delete-1 jackknife", "t"),
    "jackknife_pseudovalue": ("delete-1 jackknife", "pseudovalue"),
    "delete_half": ("delete-half jackknife", "se"),
    "delete_12": ("delete-1-2 jackknife", "se"),
}
OPTIONS = ("paired", "strata", "cluster", "missing", "scheme")
SUPPLIED = ("rng", "level", "alternative", "bootstrap")
_DEFAULT_METHODS = ("auto", "percentile", "bca")
_DEFAULT_SIZES = (10, 20, 50)

Method = str | Callable[..., Any]


@dataclass(frozen=True)
class Cell:
    values: dict[str, Any]
    generate: Callable[..., Any]
    statistic: Any
    truth: Any  # a number, numbers by term, or a function of each run's data

    @property
    def key(self) -> str:
        """Names the cell's random stream, so other cells do not change its data."""
        return json.dumps(self.values, sort_keys=True)

    def __str__(self) -> str:
        return describe_cell(self.values) or "the only cell"


@dataclass(frozen=True)
class StudyPlan:
    cells: tuple[Cell, ...]
    methods: dict[str, Method]
    runs: int
    level: float
    alternative: str
    n_resamples: int
    options: dict[str, Any]
    stream: CounterStream
    rule: str = AUTO  # what "auto" stands for


def describe_cell(values: Mapping[str, Any]) -> str:
    """Such as "lognormal, n = 20"."""
    return ", ".join(v if isinstance(v, str) else f"{k} = {v}" for k, v in values.items())


def make_cells(generate: Any, statistic: Any, truth: Any, grid: Any) -> tuple[Cell, ...]:
    if grid is None:
        named = isinstance(generate, str) or is_distribution(generate)
        grid = {"n": _DEFAULT_SIZES} if named else {}
    cells = tuple(_make_cell(generate, statistic, truth, values) for values in _expand(grid))
    if len({cell.key for cell in cells}) < len(cells):
        raise InputError("The grid holds the same cell twice.", "Remove the repeated value.")
    return cells


def _expand(grid: Any) -> list[dict[str, Any]]:
    if isinstance(grid, Mapping):
        axes = [v if np.iterable(v) and not isinstance(v, str) else [v] for v in grid.values()]
        cells = [dict(zip(grid, values, strict=True)) for values in itertools.product(*axes)]
    elif isinstance(grid, list | tuple) and all(isinstance(cell, Mapping) for cell in grid):
        cells = list(grid)
    else:
        raise InputError(
            f"{grid!r:.60} is not a grid.", 'Give {"n": [20, 50]}, or a list of such cells.'
        )
    if not cells:
        raise InputError("The grid has no cells.", "Give each axis at least one value.")
    if any(set(cell) != set(cells[0]) for cell in cells):
        raise InputError("The cells of the grid must all have the same names.")
    return [{str(name): _plain(name, cell[name]) for name in cells[0]} for cell in cells]


def _plain(name: str, value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, str | int | float):
        raise InputError(
            f'The grid gives "{name}" the value {value!r:.60}, which is not a number or text.',
            "Give it a name, and look the name up inside your generator.",
        )
    return value


def _make_cell(generate: Any, statistic: Any, truth: Any, values: dict[str, Any]) -> Cell:
    generate = _as_generator(values.get("scenario") if generate is None else generate)
    statistic = values.get("statistic") if statistic is None else statistic
    known = None if statistic is None else as_statistic(statistic, one_column=True)
    if isinstance(generate, Population):
        unused = set(values) - {"n", "scenario", "statistic"}
        if "n" not in values or unused:
            raise InputError(
                f"A distribution or scenario takes the sample size n, but the grid has "
                f"{', '.join(values) or 'no axis'}.",
                'Give grid={"n": [20, 50]}; to vary anything else, write generate(rng, n, ...).',
            )
        if truth is None and known is not None:
            truth = generate.truth(known)
    if truth is None:
        raise InputError("A study needs the truth.", "Give a number, or a function of the cell.")
    if not (callable(truth) and "data" in parameters_of(truth)):
        truth = checked_truth(call_with(truth, "truth", values) if callable(truth) else truth)
    return Cell(values, generate, statistic, truth)


def _as_generator(given: Any) -> Callable[..., Any]:
    if isinstance(given, str):
        return scenario(given)
    if is_distribution(given):
        return Population(given)
    if not callable(given):
        raise InputError(
            f"{given!r:.60} cannot generate data.",
            'Give a function generate(rng, **cell), a scipy distribution or a name like "normal".',
        )
    return given


def checked_truth(truth: Any) -> float | dict[str, float]:
    by_term = isinstance(truth, Mapping | pd.Series)
    values = dict(truth) if by_term else {"": truth}
    if not values or not all(isinstance(v, Real) and math.isfinite(v) for v in values.values()):
        raise InputError(
            f"The truth {truth!r:.60} cannot be used.",
            "Give a finite number, or a dict with one for each term.",
        )
    return {str(term): float(v) for term, v in values.items()} if by_term else float(truth)


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}


def call_with(
    function: Callable[..., Any], role: str, offered: Mapping[str, Any], *first: Any
) -> Any:
    """Call the generator or the truth with the values that it names; neither may fail."""
    parameters, takes_all = parameters_of(function), _takes_any(function)
    given = {name: value for name, value in offered.items() if takes_all or name in parameters}
    try:
        return function(*first, **given)
    except MemoryError:
        raise
    except Exception as error:
        cell = describe_cell({k: v for k, v in offered.items() if k != "data"})
        raise InputError(
            f"The {role} fails{f' at {cell}' if cell else ''}: {type(error).__name__}: {error}"
        ) from error


def make_methods(given: Any, cells: Iterable[Cell]) -> dict[str, Method]:
    """Each method by its label."""
    if given is None:
        given = _DEFAULT_METHODS
    if isinstance(given, Mapping):
        methods = {str(label): method for label, method in given.items()}
    else:
        listed = [given] if isinstance(given, str) or callable(given) else list(given)
        methods = {m if isinstance(m, str) else _label(m): m for m in listed}
        if len(methods) < len(listed):
            raise InputError("Two methods have the same name.", "Give a dict of label: method.")
    if not methods:
        raise InputError("A study needs at least one method.", 'Try methods=["auto"].')
    for cell in cells:
        for label, method in methods.items():
            _check_method(label, method, cell)
    return methods


def require_axes_used(cell: Cell, functions: Iterable[Any]) -> None:
    """An axis that no function takes is a slip, and would only repeat the same cell."""
    if isinstance(cell.generate, Population) or _takes_any(cell.generate):
        return
    taken = {name for given in functions if callable(given) for name in parameters_of(given)}
    if unused := [name for name in cell.values if name not in {*taken, "scenario", "statistic"}]:
        raise InputError(
            f'Neither the generator, the truth nor a method takes the grid\'s "{unused[0]}".',
            suggest(unused[0], sorted(taken)),
        )


def _takes_any(function: Callable[..., Any]) -> bool:
    return any(p.kind is p.VAR_KEYWORD for p in parameters_of(function).values())


def _label(method: Any) -> str:
    return "custom" if name_of(method) == "statistic" else name_of(method)


def wanted_by(method: Callable[..., Any], cell: Cell) -> list[str]:
    """The parameters, after the data, that a study fills in."""
    return [p for p in list(parameters_of(method))[1:] if p in SUPPLIED or p in cell.values]


def _check_method(label: str, method: Any, cell: Cell) -> None:
    if not callable(method):
        require_choice("method", method, [*RULES, *methods_of("bootstrap"), *JACKKNIFES])
    else:
        for parameter in list(parameters_of(method).values())[1:]:
            starred = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
            optional = starred or parameter.default is not parameter.empty
            if not optional and parameter.name not in wanted_by(method, cell):
                raise InputError(
                    f'The method "{label}" asks for "{parameter.name}", which a study cannot give.',
                    f"After the data, it may ask for: {', '.join([*SUPPLIED, *cell.values])}.",
                )
    if cell.statistic is None and (not callable(method) or "bootstrap" in wanted_by(method, cell)):
        raise InputError(f'The method "{label}" needs a statistic.', 'Give one, such as "mean".')
