"""The command and the Python that give the same numbers again."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from jackreport._render import Markdown, sha256_of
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
from jackreport.reporting._reproduce import call, literal, reproduction, script
from jackreport.stats import Statistic, WrittenInR


def reproduce(results: Analysis, parameters: Mapping[str, Any] | None = None) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256.

    `parameters` is not needed: the results know what was asked for.
    """
    inputs = results._inputs
    return reproduction(results.seed, inputs, python_source, inputs and _statistic_file(inputs))


def _statistic_file(inputs: Inputs) -> dict[str, str]:
    """The name and SHA-256 of the file that holds a user's own statistic, if there is one."""
    named, in_r = inputs.request.statistic, isinstance(inputs.statistic, WrittenInR)
    own = (named,) if in_r else split_file_statistic(named or "")
    return {os.path.basename(own[0]): sha256_of(Path(own[0]).expanduser())} if own else {}


def python_source(inputs: Inputs) -> str:
    imports, (*lines, statistic) = statistic_source(inputs)
    lines = [*_reshaping(inputs), *lines]
    keywords = inputs.keywords_for(analyze)
    return "\n".join([*imports, script(inputs, analyze, statistic, keywords, lines)])


def _reshaping(inputs: Inputs) -> Iterator[str]:
    request = inputs.request
    if request.groups:
        column = inputs.between if request.between else inputs.by
        order = literal(list(inputs.frame[column].unique()))
        yield f"table = pd.concat([table[table[{literal(column)}] == group] for group in {order}])"
    if request.independent:
        others = [name for name in (*inputs.data.labels, inputs.count) if name is not None]
        options = {"id_vars": others or None, "var_name": STACKED_NAME, "ignore_index": False}
        yield call("table = table.melt", [], options | {"value_name": "stacked value"})
        yield f'table = table.rename(columns={{"stacked value": "{STACKED_VALUE}"}})'
        yield f'table = table.dropna(subset="{STACKED_VALUE}")'


def statistic_source(inputs: Inputs) -> tuple[list[str], list[str]]:
    """The imports, and lines of which the last is the statistic itself."""
    request = inputs.request
    imports = ["import pandas as pd"] * bool(request.groups)
    own = split_file_statistic(request.statistic or "")
    if own is None:
        in_r = isinstance(inputs.statistic, WrittenInR)
        return imports, [literal(request.statistic if in_r else inputs.statistic.name)]
    lines = [f"function = runpy.run_path({literal(os.path.expanduser(own[0]))})[{literal(own[1])}]"]
    function, names = load_statistic(str(request.statistic)), list(inputs.columns)
    if isinstance(function, Statistic):
        given = "function"
    elif inputs.whole or takes_table(function, names) or (inputs.between and len(names) > 1):
        given = f"lambda *tables: function(*(rows[{literal(names)}] for rows in tables))"
    elif inputs.between:
        given = "lambda *samples: function(*(sample.to_numpy(copy=True) for sample in samples))"
    else:
        arrays = ", ".join(f"rows[{literal(name)}].to_numpy(copy=True)" for name in names)
        given = f"lambda rows: function({arrays})"
    return ["import runpy", *imports], [*lines, f"statistic = {given}", "statistic"]
