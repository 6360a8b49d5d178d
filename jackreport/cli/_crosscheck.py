"""`jackreport crosscheck`."""

import contextlib
import json
import sys
from typing import Annotated, Any

import typer

from jackreport.cli._data_options import takes_data

_R_STATISTIC = typer.Option(
    "--r-statistic",
    metavar="SOURCE",
    help='Your own statistic in R: "function(x) mad(x)", or an .R file that ends with it.',
)
_TIMEOUT = typer.Option("--timeout", metavar="SECONDS", help="Stop R if a step takes this long.")


@takes_data
def crosscheck(
    options: dict[str, Any],
    r_statistic: Annotated[str | None, _R_STATISTIC] = None,
    timeout: Annotated[float, _TIMEOUT] = 300,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Run the analysis in R as well, and compare each number.

    Both draw what R draws for the seed. There are 1,999 resamples unless you say otherwise.
    """
    from jackreport.r import analysis_to_check, check_file, read_r_file

    if r_statistic and r_statistic.lower().endswith(".r"):
        r_statistic = read_r_file(r_statistic)
    with contextlib.redirect_stdout(sys.stderr):
        checked = check_file(analysis_to_check(options), r_statistic, timeout)
    print(json.dumps(checked.to_dict(), indent=2, allow_nan=False) if as_json else checked)
    if not checked.passed:
        raise typer.Exit(1)
