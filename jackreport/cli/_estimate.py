"""`jackreport estimate`."""

import contextlib
import json
import sys
from typing import Any

from jackreport.cli._declared import takes_options_of
from jackreport.cli._outcome import conclude
from jackreport.cli._render import AsJson


@takes_options_of("estimate", writes_report=False)
def estimate(options: dict[str, Any], as_json: AsJson = False) -> None:
    """Print an estimate, every interval, and which one to trust."""
    from jackreport.analysis import Request, analyze_file
    from jackreport.r import with_crosscheck

    # What a user's own statistic prints must not end up among the results.
    with contextlib.redirect_stdout(sys.stderr):
        request = Request(options)
        result = with_crosscheck(analyze_file(request), request)
    if as_json:
        print(json.dumps(result.analysis.to_dict(), indent=2, allow_nan=False))
    else:
        from jackreport.cli._terminal import as_text

        print(as_text(result.analysis))
    if request.crosscheck:
        conclude(result.to_dict())
