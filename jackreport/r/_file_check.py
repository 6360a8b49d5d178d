"""The cross-check of a data file, as the command line and the reports ask for it."""

from pathlib import Path

from jackreport._errors import InputError
from jackreport._user_code import language_of
from jackreport.analysis import FileAnalysis, Request, analyze_file
from jackreport.r._crosscheck import CrossCheck, check, job_for
from jackreport.r._session import RSession


def analysis_to_check(request: Request) -> FileAnalysis:
    """Load and analyse a file, drawing what R draws for the seed."""
    return analyze_file(request.but(r_seed=_seed_of(request)))


def check_file(
    result: FileAnalysis, r_statistic: str | None = None, timeout: float = 300
) -> CrossCheck:
    """Compare the data and statistic of each group, with the analysis's seed as R's."""
    request, settings = result.inputs.request, result.analysis.settings
    jobs = {
        group: job_for(
            part.bootstrap._run.problem,
            r_statistic,
            seed=_seed_of(request),
            n_resamples=settings["n_resamples"],
            level=settings["level"],
            spread=True,
        )
        for group, part in result.analysis.groups.items()
    }
    lost = [f for f in result.analysis.findings if f.code == "group_skipped"]
    with RSession(timeout) as session:
        return check(session, jobs, [f"{finding.group}: {finding.message}" for finding in lost])


def read_r_file(path: str | None) -> str | None:
    """The source in a file that ends with a function. Reports take no code as a parameter."""
    if not path:
        return None
    if language_of(path) != "R":
        raise InputError(
            f'"{path}" is not an .R file, so it is not run.',
            "Save your statistic, such as function(x) mad(x), in an .R file and name that.",
        )
    try:
        return Path(path).expanduser().read_text(encoding="utf-8-sig")
    except (OSError, ValueError):
        raise InputError(
            f'There is no readable R file "{path}".',
            "Save your statistic, such as function(x) mad(x), in a UTF-8 file and name that.",
        ) from None


def _seed_of(request: Request) -> int:
    return request.seed if request.r_seed is None else request.r_seed
