"""`jackreport compare`."""

from typing import Any

from jackreport.cli._report import report_command


def _analyse(options: dict[str, Any]) -> Any:
    from jackreport.analysis import Request, compare_file
    from jackreport.r import with_crosscheck

    request = Request(options, "compare")
    return with_crosscheck(compare_file(request), request)


def _as_text(result: Any) -> str:
    from jackreport.cli._terminal import answer_as_text

    return answer_as_text(result)


compare = report_command(
    "compare", _analyse, _as_text, "Compare groups: print how they differ, and write the report."
)
