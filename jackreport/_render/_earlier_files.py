"""Files that already bear a report's name: another program's JSON, and formats left behind."""

import itertools
import json
import os
from pathlib import Path
from typing import Any

from jackreport._render._job import Job
from jackreport._render._outputs import FORMATS, Destination
from jackreport._render._session import RESULTS_FILE

# Beside "schema", which parameter files have too, every built-in result has one of these.
_RESULT_FIELDS = {"findings", "terms", "passed", "settings"}


def place_results(job: Job, destination: Destination, inputs: list[Path]) -> list[Path]:
    """Put any JSON among the job's outputs, and note the older reports that it outdates.

    Returns where the JSON will be published.
    """
    results = job.folder / RESULTS_FILE
    if not results.exists():
        _note_other_formats(job, destination, inputs, "may be")
        return []
    fresh = _read(results)
    usual = destination.path("json")
    others = (usual.with_stem(f"{usual.stem}-{number}") for number in itertools.count(2))
    candidates = itertools.chain([usual], others)
    target = next(p for p in candidates if not os.path.exists(p) or _is_ours(_read(p), fresh))
    if target != usual:
        job.notices.append(
            f'"{usual}" is not a jackreport result, so it is kept. The results are in "{target}".'
        )
    if _read(target) != fresh:
        _note_other_formats(job, destination, inputs, "is now")
    results.replace(job.out / target.name)
    return [target]


def _read(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None


def _is_ours(earlier: Any, fresh: dict[str, Any]) -> bool:
    if not isinstance(earlier, dict):
        return False
    if isinstance(earlier.get("schema"), int) and _RESULT_FIELDS & earlier.keys():
        return True
    # A user's own template saves what it likes, and much the same fields each time.
    return 2 * len(earlier.keys() & fresh.keys()) >= len(earlier.keys() | fresh.keys())


def _note_other_formats(job: Job, destination: Destination, inputs: list[Path], verb: str) -> None:
    for ending in FORMATS:
        path = destination.path(ending)
        left_behind = ending not in destination.formats and os.path.isfile(path)
        if left_behind and not any(map(path.samefile, inputs)):
            job.notices.append(
                f'"{path}" {verb} out of date. To render it too, add {ending} to --to.'
            )
