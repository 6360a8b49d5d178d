"""The command and the Python that give the same numbers again."""

import hashlib
import inspect
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from jackreport._render import Markdown
from jackreport.analysis import (
    STACKED_NAME,
    STACKED_VALUE,
    Analysis,
    Inputs,
    analyze,
    load_statistic,
    split_file_statistic,
    takes_table,
)
from jackreport.reporting import _provenance as provenance
from jackreport.stats import Statistic, WrittenInR
from jackreport.streams import RSeed

_LINE = 78


def reproduce(results: Analysis, parameters: Mapping[str, Any] | None = None) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256.

    `parameters` is not needed: the results know what was asked for.
    """
    return reproduction(results, python_source)


def reproduction(results: Analysis, python_source: Callable[[Inputs], str]) -> Markdown:
    seed = results.seed
    seed = f"{seed.value}, in R's stream" if isinstance(seed, RSeed) else seed
    if (inputs := results._inputs) is None:  # only the user's own code has the data
        return provenance.reproduce(seed=seed)
    request = inputs.request
    files = {inputs.data.name: inputs.data.sha256}
    in_r = isinstance(inputs.statistic, WrittenInR)
    if own := (request.statistic,) if in_r else split_file_statistic(request.statistic or ""):
        with open(os.path.expanduser(own[0]), "rb") as file:
            files[os.path.basename(own[0])] = hashlib.file_digest(file, "sha256").hexdigest()
    asked = request.command() if inputs.is_as_requested else None
    return provenance.reproduce(
        seed=seed,
        files=files,
        command=provenance.running_command() or asked,
        python=python_source(inputs) if inputs.is_as_requested else None,
        packages=["statsmodels"] * bool(request.formula),
    )


def python_source(inputs: Inputs) -> str:
    imports, (*lines, statistic) = _statistic_source(inputs)
    lines = [*_reshaping(inputs), *lines]
    return "\n".join([*imports, script(inputs, analyze, statistic, inputs.options(), lines)])


def script(
    inputs: Inputs,
    function: Callable[..., Any],
    argument: str,
    keywords: Mapping[str, Any],
    preparing: Sequence[str] = (),
) -> str:
    """Python that loads the table and calls one of our functions, with the keywords that matter."""
    request, data = inputs.request, inputs.data
    incomplete = data.frame.isna().any(axis=None)
    loading = {
        "labels": [name for name in data.labels if name is not None] or None,
        "either": list(data.either) or None,
        "count": data.count,
        "drop": False if incomplete else None,
        **request.loading,
    }
    usual = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    options = {
        name: value
        for name, value in keywords.items()
        if value != usual[name] and (incomplete or name != "missing")
    }
    named = [_literal(request.data), _literal(list(data.numbers))]
    lines = [
        "import jackreport as jr",
        "from jackreport.io import load_columns",
        "",
        _call("table = load_columns", named, loading) + ".frame",
        *preparing,
        _call(f"analysis = jr.{function.__name__}", ["table", argument], options),
        "print(analysis)",
    ]
    return "\n".join(lines)


def _reshaping(inputs: Inputs) -> Iterator[str]:
    request = inputs.request
    if request.groups:
        column = inputs.between if request.between else inputs.by
        order = _literal(list(inputs.frame[column].unique()))
        yield f"table = pd.concat([table[table[{_literal(column)}] == group] for group in {order}])"
    if request.independent:
        others = [name for name in (*inputs.data.labels, inputs.count) if name is not None]
        options = {"id_vars": others or None, "var_name": STACKED_NAME, "ignore_index": False}
        yield _call("table = table.melt", [], options | {"value_name": "stacked value"})
        yield f'table = table.rename(columns={{"stacked value": "{STACKED_VALUE}"}})'
        yield f'table = table.dropna(subset="{STACKED_VALUE}")'


def _statistic_source(inputs: Inputs) -> tuple[list[str], list[str]]:
    """The imports, and lines of which the last is the statistic itself."""
    request = inputs.request
    imports = ["import pandas as pd"] * bool(request.groups)
    own = split_file_statistic(request.statistic or "")
    if own is None:
        in_r = isinstance(inputs.statistic, WrittenInR)
        return imports, [_literal(request.statistic if in_r else inputs.statistic.name)]
    lines = [
        f"function = runpy.run_path({_literal(os.path.expanduser(own[0]))})[{_literal(own[1])}]"
    ]
    function, names = load_statistic(str(request.statistic)), list(inputs.columns)
    if isinstance(function, Statistic):
        given = "function"
    elif inputs.whole or takes_table(function, names) or (inputs.between and len(names) > 1):
        given = f"lambda *tables: function(*(rows[{_literal(names)}] for rows in tables))"
    elif inputs.between:
        given = "lambda *samples: function(*(sample.to_numpy(copy=True) for sample in samples))"
    else:
        arrays = ", ".join(f"rows[{_literal(name)}].to_numpy(copy=True)" for name in names)
        given = f"lambda rows: function({arrays})"
    return ["import runpy", *imports], [*lines, f"statistic = {given}", "statistic"]


def _call(function: str, arguments: list[str], options: Mapping[str, Any]) -> str:
    given = (f"{name}={_literal(value)}" for name, value in options.items() if value is not None)
    parts = [*arguments, *given]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= _LINE:
        return line
    inner = ", ".join(parts) if len(", ".join(parts)) < _LINE - 4 else ",\n    ".join(parts) + ","
    return f"{function}(\n    {inner}\n)"


def _literal(value: Any) -> str:
    if isinstance(value, RSeed):
        return f"jr.RSeed({value.value})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    printable = isinstance(value, str) and value.isprintable()
    return json.dumps(value, ensure_ascii=False) if printable else repr(value)
