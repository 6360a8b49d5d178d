"""The command and the Python that give a report's numbers again."""

import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from jackreport._render import Markdown
from jackreport.analysis import Loaded
from jackreport.reporting import _provenance as provenance
from jackreport.streams import RSeed

IMPORTS = ("import jackreport as jr", "from jackreport.io import load_columns", "")
_LINE = 78


def reproduction(
    seed: object,
    source: Loaded | None,
    python_source: Callable[[Any], str],
    other_files: Mapping[str, str] | None = None,
) -> Markdown:
    """The appendix of a report on a table. `other_files` maps names to SHA-256 digests."""
    seed = f"{seed.value}, in R's stream" if isinstance(seed, RSeed) else seed
    if source is None:  # only the user's own code has the data
        return provenance.reproduce(seed=seed)
    asked = source.request.command() if source.is_as_requested else None
    return provenance.reproduce(
        seed=seed,
        files={source.data.name: source.data.sha256, **(other_files or {})},
        command=provenance.running_command() or asked,
        python=python_source(source) if source.is_as_requested else None,
        packages=["statsmodels"] * bool(source.request.formula),
    )


def script(
    source: Loaded,
    function: Callable[..., Any],
    argument: str,
    keywords: Mapping[str, Any],
    preparing: Sequence[str] = (),
) -> str:
    """Python that loads the table and calls one of our functions."""
    incomplete = bool(source.data.frame.isna().any(axis=None))
    options = unusual(function, keywords)
    if not incomplete:
        del options["missing"]
    lines = [
        *IMPORTS,
        loading(source, keep_incomplete=incomplete),
        *preparing,
        call(f"analysis = jr.{function.__name__}", ["table", argument], options),
        "print(analysis)",
    ]
    return "\n".join(lines)


def loading(source: Loaded, *, keep_incomplete: bool) -> str:
    """The line that loads `table`."""
    request, data = source.request, source.data
    options = {
        "labels": [name for name in data.labels if name is not None] or None,
        "either": list(data.either) or None,
        "count": data.count,
        "drop": False if keep_incomplete else None,
        **request.loading,
    }
    named = [literal(request.data), literal(data.numbers)]
    return call("table = load_columns", named, options) + ".frame"


def unusual(function: Callable[..., Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that differ from the function's defaults and can change an interval."""
    parameters = inspect.signature(function).parameters
    return {
        name: value
        for name, value in keywords.items()
        if name not in ("workers", "coverage_runs") and value != parameters[name].default
    }


def call(function: str, arguments: list[str], options: Mapping[str, Any]) -> str:
    given = (f"{name}={literal(value)}" for name, value in options.items() if value is not None)
    parts = [*arguments, *given]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= _LINE:
        return line
    inner = ", ".join(parts) if len(", ".join(parts)) < _LINE - 4 else ",\n    ".join(parts) + ","
    return f"{function}(\n    {inner}\n)"


def literal(value: Any) -> str:
    if isinstance(value, RSeed):
        return f"jr.RSeed({value.value})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    printable = isinstance(value, str) and value.isprintable()
    return json.dumps(value, ensure_ascii=False) if printable else repr(value)
