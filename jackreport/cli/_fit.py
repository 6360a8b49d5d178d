"""`jackreport fit`."""

from typing import Any

from jackreport.cli._report import report_command


def _analyse(options: dict[str, Any]) -> Any:
    from jackreport.analysis import Request, fit_file
    from jackreport.r import with_crosscheck

    request = Request(options, "fit")
    return with_crosscheck(fit_file(request), request)


def _as_text(result: Any) -> str:
    from jackreport.cli._terminal import answer_as_text

    return answer_as_text(result)


fit = report_command(
    "fit", _analyse, _as_text, "Fit a model or a curve: print its answer, and write the report."
)
