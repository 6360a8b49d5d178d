"""`jackreport estimate`."""

import contextlib
import json
import sys
from typing import Any

from jackreport.cli._flags import takes_options_of
from jackreport.cli._outcome import conclude
from jackreport.cli._render import AsJson
from jackreport.cli._report import saved_boot


@takes_options_of("estimate", writes_report=False)
def estimate(options: dict[str, Any], as_json: AsJson = False) -> None:
    """Print an estimate, every interval, and which one to trust."""
    from jackreport import r
    from jackreport.analysis import Request, analyze_file
    from jackreport.cli._terminal import as_text, replicates_as_text

    result, request = (saved := saved_boot(options)), Request(options)
    if saved is None:
        # What a user's own statistic prints must not end up among the results.
        with contextlib.redirect_stdout(sys.stderr):
            result = analyze_file(request).analysis
            result = r.with_crosscheck(result, request) if request.crosscheck else result
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        print(as_text(result) if saved is None else replicates_as_text(result))
    if request.crosscheck:
        conclude(result.to_dict())
