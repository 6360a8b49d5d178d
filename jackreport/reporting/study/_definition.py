"""A study written in a Python file, and the template's parameters that override it."""

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jackreport._errors import InputError
from jackreport._render import Markdown, join
from jackreport._user_code import run_file
from jackreport.analysis import StudyResult, load_statistic
from jackreport.reporting import _elements as blocks
from jackreport.reporting._shared import answer_box

_ARGUMENTS = ("generate", "statistic", "truth", "grid", "methods", "options")
_WITHOUT_A_FILE: dict[str, Any] = {
    "generate": "exponential",
    "statistic": "mean",
    "methods": ["auto", "percentile", "bca", "jackknife_t"],
}


@dataclass(frozen=True)
class Definition:
    """`arguments` are those of `jr.study`; the rest is the file's own prose."""

    arguments: dict[str, Any]
    path: str | None = None
    overrides: dict[str, Any] = field(default_factory=dict)
    _names: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def answer(self, result: StudyResult) -> Markdown:
        """The opening box: the file's `answer(result)`, or else the best and the worst method."""
        if callable(own := self._names.get("answer")):
            return blocks.answer(own(result))
        return answer_box(result)

    def introduction(self) -> Markdown:
        """The file's docstring, which is Markdown; or else what was simulated."""
        population, statistic = map(self.arguments.get, ("generate", "statistic"))
        if isinstance(population, str) and isinstance(statistic, str) and not self.path:
            return join(
                f"Samples were drawn from a known {population} population, and each method was "
                f"asked for its {statistic}."
            )
        return Markdown(inspect.cleandoc(self._names.get("__doc__") or ""))

    def discussion(self, result: StudyResult) -> Markdown:
        """A section holding what the file's `discuss(result)` returns, if it has that."""
        discuss = self._names.get("discuss")
        return join([blocks.heading("What it shows"), discuss(result)] if discuss else None)


def load(
    path: str | os.PathLike[str] | None = None,
    *,
    scenario: str | None = None,
    statistic: str | None = None,
    truth: float | None = None,
    grid: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    methods: Sequence[str] = (),
) -> Definition:
    """Run the file, if there is one, and put each option that is given in place of its own."""
    names = run_file(path) if path else {}
    given = {"generate": scenario, "statistic": statistic, "truth": truth, "grid": grid or None}
    overrides: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if methods:
        overrides["methods"] = list(methods)
    if path:
        arguments = {name: names[name] for name in _ARGUMENTS if name in names} | overrides
    else:
        axes = set(grid if isinstance(grid, Mapping) else grid[0]) if grid else set()
        axes |= {"generate"} if "scenario" in axes else set()
        arguments = {k: v for k, v in _WITHOUT_A_FILE.items() if k not in axes} | overrides
    if methods and (own := names.get("methods")):
        if not isinstance(own, Mapping):
            own = {getattr(method, "__name__", method): method for method in own}
        arguments["methods"] = {label: own.get(label, label) for label in methods}
    if isinstance(arguments.get("statistic"), str):
        arguments["statistic"] = load_statistic(arguments["statistic"])
    if path and not {"generate", "grid"} & set(arguments):
        raise InputError(
            f'"{path}" defines no study.',
            "Define generate(rng, **cell), truth and methods at its top level.",
        )
    return Definition(arguments, os.fspath(path) if path else None, overrides, names)
