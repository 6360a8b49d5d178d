"""The cross-check as the command line and the reports ask for it."""

from typing import Any

from jackreport._errors import DependencyError, JackreportError
from jackreport._options import spelled
from jackreport._user_code import language_of
from jackreport.analysis import FileAnalysis, Request, analyze_file
from jackreport.r._check_result import CrossCheck
from jackreport.r._crosscheck import check, not_run, session_for_checks
from jackreport.stats import read_r_file


def with_crosscheck(result: Any, request: Request) -> Any:
    """Any report's result, carrying the cross-check if the request asks for one."""
    if not request.crosscheck:
        return result
    return result._with_crosscheck(crosscheck_of(result, request))


def crosscheck_of(result: Any, request: Request) -> CrossCheck:
    """Whatever stops the check is told by the outcome, so that the analysis is not lost."""
    source = read_r_file(request.r_statistic)
    try:
        with session_for_checks() as session:
            return check(session, result, source, _advice(request))
    except JackreportError as error:
        return not_run(result, str(error))


def check_file(request: Request, *, in_report: bool = False) -> tuple[FileAnalysis, CrossCheck]:
    """Analyse a file on R's random stream, and check that. A report runs no code but a file's."""
    source = request.r_statistic
    if source and (in_report or language_of(source) == "R"):
        source = read_r_file(source)
    if request.r_seed is None and request.scheme in (None, "iid"):
        request = request.but(r_seed=request.seed)
    result = analyze_file(request)
    try:
        with session_for_checks(request.timeout) as session:
            return result, check(session, result.analysis, source, _advice(request))
    except DependencyError as error:
        if not in_report:
            raise
        return result, not_run(result.analysis, str(error))


def _advice(request: Request) -> str:
    if not request.r_statistic:
        return "One of the two programs is wrong, so find the cause before you use these numbers."
    if request.statistic or request.formula:
        return "Check that the R function computes the same statistic."
    return f"No {spelled('statistic')} was named, so the R function was compared with the mean."
