"""The Python that repeats the blocks report's recommended interval."""

from typing import Any

from jackreport._render import Markdown
from jackreport.analysis import BlockResult
from jackreport.io import is_number
from jackreport.reporting import _provenance as provenance
from jackreport.reporting._reproduce import IMPORTS, call, literal
from jackreport.reporting.estimate._reproduce import statistic_source


def reproduce(results: BlockResult) -> Markdown:
    """The command, the Python for the recommended interval, the versions and the SHA-256."""
    return provenance.reproduce(
        seed=results.settings.get("seed"),
        files={results.source.name: results.source.sha256},
        python=python_source(results),
    )


def python_source(results: BlockResult) -> str:
    settings, source, best = results.settings, results.source, results.best

    def load(name: str, numbers: list[str], **options: Any) -> str:
        arguments = [literal(results.request.data), literal(numbers)]
        return call(f"{name} = load_columns", arguments, options | settings["reading"]) + ".frame"

    imports: list[str] = []
    if results.inputs is None:
        weights = settings["weights"]
        lines = [load("table", list(source.numbers), drop=False)]
        arguments = [repr(settings["estimate"]), f"table[{literal(settings['leave_out'])}]"]
        arguments.append(f"table[{literal(weights)}]" if weights else "[1] * len(table)")
    else:
        imports, (*defining, statistic) = statistic_source(results.inputs)
        labels = [settings["cluster"]] if settings["cluster"] else None
        kinds = {"labels": labels, "either": source.either or None, "count": source.count}
        lines = [load("table", list(source.numbers), **kinds)]
        if results.order is not None:
            column, key = [settings["order"]], f"order[{literal(settings['order'])}]"
            if results.order.dtype.kind == "f":
                lines.append(load("order", column, drop=False))
            else:
                imports.append("import pandas as pd")
                lines.append(load("order", [], labels=column, drop=False))
                key = f'pd.to_datetime({key}, format="ISO8601", utc=True)'
            lines.append(f'table = table.loc[{key}[table.index].sort_values(kind="stable").index]')
        if success := results.inputs.success:
            names = results.inputs.columns[: 1 if results.request.formula else None]
            same = [success, *([float(success)] if is_number(success) else [])]
            for name in map(literal, names):
                lines.append(f"table[{name}] = 1.0 * table[{name}].isin({literal(same)})")
        if source.count:
            lines.append(
                f"table = table.loc[table.index.repeat(table.pop({literal(source.count)}))]"
            )
        lines, arguments = [*lines, *defining], ["table", statistic]
    method = literal(results.row.method)
    return "\n".join(
        [
            *imports,
            *IMPORTS,
            *lines,
            call(f"result = jr.{best.function}", arguments, best.options),
            f"print(result.interval({method}, level={settings['level']}))",
        ]
    )
