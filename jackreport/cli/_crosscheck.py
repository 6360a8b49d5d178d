"""`jackreport crosscheck`."""

import contextlib
import json
import sys
from typing import Any

import typer

from jackreport.cli._flags import takes_options_of
from jackreport.cli._render import AsJson


@takes_options_of("crosscheck", writes_report=False)
def crosscheck(options: dict[str, Any], as_json: AsJson = False) -> None:
    """Run the analysis in R as well, and compare each number."""
    from jackreport.analysis import Request
    from jackreport.r import check_file

    with contextlib.redirect_stdout(sys.stderr):
        _, checked = check_file(Request(options, "crosscheck"))
    print(json.dumps(checked.to_dict(), indent=2, allow_nan=False) if as_json else checked)
    if not checked.passed:
        raise typer.Exit(1)
