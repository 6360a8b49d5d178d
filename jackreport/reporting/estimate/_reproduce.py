"""The command and the Python that give the same numbers again."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from typing import Any

from jackreport._render import Markdown, current_session
from jackreport.analysis import (
    STACKED_NAME,
    STACKED_VALUE,
    Inputs,
    Request,
    flag_of,
    load_statistic,
    split_file_statistic,
    takes_table,
)
from jackreport.reporting import _provenance as provenance
from jackreport.reporting.estimate._run import Results
from jackreport.stats import Statistic
from jackreport.streams import RSeed

_LINE = 78
_UNSAID = {"level": 0.95, "alternative": "two-sided", "n_resamples": 9999, "convention": "default"}
_UNSAID |= {"center": "mean"}
_OF_THE_REPORT = ("title", "author", "coverage_runs", "crosscheck", "r_statistic")


def reproduce(results: Results, parameters: Mapping[str, Any] | None = None) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256.

    `parameters` supplies the title, the author and other choices that shape the report alone.
    """
    inputs, request = results.inputs, results.inputs.request
    files = {inputs.data.name: inputs.data.sha256}
    if own := split_file_statistic(request.statistic or ""):
        with open(os.path.expanduser(own[0]), "rb") as file:
            files[os.path.basename(own[0])] = hashlib.file_digest(file, "sha256").hexdigest()
    shaping = {name: (parameters or {}).get(name) for name in _OF_THE_REPORT}
    words = command_words(request, {name: value for name, value in shaping.items() if value != ""})
    # `jackreport report` would not use a user's own copy of the template.
    own_copy = (session := current_session()) and session.command[2:3] != ["estimate"]
    return provenance.reproduce(
        seed=request.seed if request.r_seed is None else f"{request.r_seed}, in R's stream",
        files=files,
        command=None if own_copy else words,
        python=python_source(inputs),
        packages=["statsmodels"] * bool(request.formula),
    )


def command_words(request: Request, more: Mapping[str, Any]) -> list[str]:
    options = request.changed()
    reading = dict(options.pop("reading", {}))
    if reading.get("replace"):
        reading["replace"] = [f"{old}={new}" for old, new in reading["replace"].items()]
    if isinstance(reading.get("header"), bool):
        reading["header"] = int(reading["header"])
    if request.r_seed is None:
        options["seed"] = request.seed
    else:
        options.pop("seed", None)
    for name in ("workers", "scheduler"):  # Neither changes a number.
        options.pop(name, None)
    data = f"./{request.data}" if request.data.startswith("-") else request.data
    flags = (_flag(name, value) for name, value in {**options, **reading, **more}.items())
    return ["jackreport", "report", data, *(word for words in flags for word in words)]


def _flag(name: str, value: Any) -> Iterator[str]:
    for item in value if isinstance(value, list | tuple) else [value]:
        if item is True:
            yield flag_of(name)
        elif item is not None and item is not False:
            text = str(item)
            yield from [f"{flag_of(name)}={text}"] if text[:1] == "-" else [flag_of(name), text]


def python_source(inputs: Inputs) -> str:
    request, data = inputs.request, inputs.data
    labels = [name for name in data.labels if name is not None]
    incomplete = data.frame.isna().any(axis=None)
    reading = {"sheet": request.sheet, **request.reading}
    loading = {
        "labels": labels or None,
        "either": list(data.either) or None,
        "drop": False if incomplete else None,
        **reading,
    }
    imports, statistic = _statistic_source(inputs)
    options = {
        name: value
        for name, value in inputs.options().items()
        if value is not False and value != _UNSAID.get(name) and (incomplete or name != "missing")
    }
    lines = [
        *imports,
        "import jackreport as jr",
        "from jackreport.io import load_columns",
        "",
        _call(
            "table = load_columns", [_literal(request.data), _literal(list(data.numbers))], loading
        )
        + ".frame",
        *_reshaping(inputs),
        *statistic[:-1],
        _call("analysis = jr.analyze", ["table", statistic[-1]], options),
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
        others = [name for name in inputs.data.labels if name is not None]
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
        return imports, [_literal(inputs.statistic.name)]
    lines = [
        f"function = runpy.run_path({_literal(os.path.expanduser(own[0]))})[{_literal(own[1])}]"
    ]
    function, names = load_statistic(str(request.statistic)), list(inputs.columns)
    if isinstance(function, Statistic):
        given = "function"
    elif takes_table(function, names) or (inputs.between and len(names) > 1):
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
