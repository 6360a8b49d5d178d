"""`jackreport report`: `render estimate`, with friendlier flags. Also other reports' commands."""

import contextlib
import json
import sys
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from jackreport._options import OF_A_LAB_REPORT
from jackreport.cli._flags import Command, takes_options_of
from jackreport.cli._outcome import conclude
from jackreport.cli._render import AsJson, Engine, Output, To, list_paths, render_and_list


@takes_options_of("estimate", writes_report=True)
def report(
    options: dict[str, Any], to: To = None, output: Output = None, engine: Engine = "auto"
) -> None:
    """Write a lab report on a data file, and print where it is."""
    where: dict[str, Any] = {"to": to, "output": output, "name": f"{_stem(options)}-report"}
    if (saved := saved_boot(options)) is None:
        render_and_list("estimate", options, engine=engine, **where)
        return
    from jackreport._render import render_result

    chosen = {option.name: options.get(option.name) for option in OF_A_LAB_REPORT}
    list_paths(render_result(saved, chosen, engine=engine, **where))


def saved_boot(options: dict[str, Any]) -> Any:
    """The result for a file that holds an object of R's boot package, and otherwise None."""
    if PurePath(options["data"]).suffix.lower() not in (".rds", ".rdata", ".rda"):
        return None
    from jackreport.analysis import Request, analyze_saved_boot

    return analyze_saved_boot(Request(options))


def report_command(
    template: str,
    analyse: Callable[[dict[str, Any]], Any],
    as_text: Callable[[Any], str],
    help: str,
) -> Command:
    """A command that prints a report's answer and writes the report, from one analysis.

    `analyse` turns the options that were given into what the template calls `result`.
    """

    def quietly(options: dict[str, Any]) -> Any:
        # What a user's own statistic prints must not end up among the results.
        with contextlib.redirect_stdout(sys.stderr):
            return analyse(options)

    def answered(options: dict[str, Any]) -> Any:
        result = quietly(options)
        print(as_text(result), end="\n\n", flush=True)
        return result

    def command(
        options: dict[str, Any],
        to: To = None,
        output: Output = None,
        engine: Engine = "auto",
        as_json: AsJson = False,
    ) -> None:
        if as_json:
            stored = quietly(options).to_dict()
            print(json.dumps(stored, indent=2, allow_nan=False))
            conclude(stored)
            return
        name = f"{_stem(options)}-{template}"
        render_and_list(
            template, options, to=to, output=output, engine=engine, name=name, analyse=answered
        )

    command.__doc__ = help
    return takes_options_of(template, writes_report=True)(command)


def _stem(options: dict[str, Any]) -> str:
    source = options["data"]
    return "data" if source == "-" else PurePath(source.removeprefix("example:")).stem
