"""`jackreport estimate`."""

import contextlib
import json
import sys
from typing import Annotated, Any

import typer

from jackreport.cli._data_options import takes_data


@takes_data
def estimate(
    options: dict[str, Any],
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Print an estimate, every interval, and which one to trust."""
    from jackreport.analysis import Request, analyze_file

    # What a user's own statistic prints must not end up among the results.
    with contextlib.redirect_stdout(sys.stderr):
        result = analyze_file(Request.from_parameters(options))
    if as_json:
        print(json.dumps(result.analysis.to_dict(), indent=2, allow_nan=False))
    else:
        from jackreport.cli._terminal import as_text

        print(as_text(result))
