"""`jackreport crosscheck`."""

import contextlib
import json
import sys
from typing import Any

import typer

from jackreport.cli._declared import takes_options_of
from jackreport.cli._render import AsJson


@takes_options_of("crosscheck", writes_report=False)
def crosscheck(options: dict[str, Any], as_json: AsJson = False) -> None:
    """Run the analysis in R as well, and compare each number."""
    from jackreport.analysis import Request
    from jackreport.r import analysis_to_check, check_file, read_r_file

    request = Request(options, "crosscheck")
    r_statistic = request.r_statistic
    if r_statistic and r_statistic.lower().endswith(".r"):
        r_statistic = read_r_file(r_statistic)
    with contextlib.redirect_stdout(sys.stderr):
        checked = check_file(analysis_to_check(request), r_statistic, request.timeout)
    print(json.dumps(checked.to_dict(), indent=2, allow_nan=False) if as_json else checked)
    if not checked.passed:
        raise typer.Exit(1)
