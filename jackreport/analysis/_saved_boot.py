"""The intervals and findings of a `boot` object that was saved in R. R itself is not needed."""

from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._options import Group, declared_report, spelled
from jackreport._results import READING, Finding, unwarned
from jackreport._types import FloatArray
from jackreport.analysis._request import Request
from jackreport.intervals import regression_influence
from jackreport.io import SavedBoot, read_saved_boot, read_source
from jackreport.resampling import from_replicates
from jackreport.stats import count_draws
from jackreport.streams import RGenerator, RStream

_USEFUL = ("data", "sheet", "level", "alternative", "convention")
_MOST_DRAWS = 3 * 10**7


def analyze_saved_boot(request: Request) -> Any:
    """The result, or None if the request's file holds anything else."""
    source = read_source(request.data)
    if (saved := read_saved_boot(source, request.sheet)) is None:
        return None
    _require_use_for(request)
    t0, t = _replicates(saved, source.name)
    given: dict[str, Any] = {}
    if not saved.has_data and len(t0) == 2:  # as save_boot writes it, with variances
        given = {"se": np.sqrt(t0[1]), "replicate_se": np.sqrt(t[:, 1])}
        t0, t = t0[:1], t[:, :1]
    terms = saved.names[: len(t0)]
    if len(set(terms) - {""}) < len(t0):
        terms = ["statistic"] if len(t0) == 1 else [f"t{k + 1}" for k in range(len(t0))]
    influence, how = _influence(saved, t)
    if influence is not None:  # BCa needs the jackknife's values only up to a shift
        given["jackknife_values"] = -influence / len(influence)
    with unwarned():
        result: Any = from_replicates(dict(zip(terms, t0, strict=True)), t, **given)
    convention = "boot" if request.convention == "default" else request.convention
    return result._read_from(
        {"name": source.name, "sha256": source.sha256},
        len(saved.fields["strata"]) if "strata" in saved.fields else None,
        [Finding(READING, "note", how)],
        level=request.level,
        alternative=request.alternative,
        convention=convention,
    )


def _require_use_for(request: Request) -> None:
    for name, option in declared_report(request.report).options.items():
        unused = name not in _USEFUL and option.group is not Group.REPORT
        if unused and option.is_changed(getattr(request, name)):
            raise InputError(
                f"A saved boot object is already resampled, so it has no use for {spelled(name)}.",
                "Leave it out, or give the data in place of the object.",
            )


def _replicates(saved: SavedBoot, name: str) -> tuple[FloatArray, FloatArray]:
    fields, problem = saved.fields, ""
    if "t0" not in fields or "t" not in fields:
        problem = "lacks the estimate t0 or the replicates t"
    elif saved.sim == "permutation":
        problem = "holds permutations, which test a hypothesis and give no interval"
    elif "weights" in saved.arguments:
        problem = "was drawn with importance weights, so its replicates give no plain interval"
    if problem:
        raise InputError(f'The boot object in "{name}" {problem}.', "Save an ordinary bootstrap.")
    return fields["t0"].ravel(order="F"), fields["t"].reshape(len(fields["t"]), -1)


def _influence(saved: SavedBoot, t: FloatArray) -> tuple[FloatArray | None, str]:
    """Rows × terms, as `boot.ci` finds them: the object's seed gives its resamples again."""
    fields, lacking = saved.fields, "BCa is left out, because {}."
    if "L" in fields and t.shape[1] == 1:
        return fields["L"].reshape(-1, 1), "BCa uses the influence values that the object holds."
    generator = RGenerator.at(fields.get("seed", ()))
    if saved.sim != "ordinary" or "simple" in saved.arguments or generator is None:
        return None, lacking.format("these resamples cannot be drawn again from the object's seed")
    sizes = np.unique(fields["strata"], return_counts=True)[1]
    count, total = int(sizes.sum()), len(t)
    if count * total > _MOST_DRAWS:
        return None, lacking.format("its regression on the resamples would take too long")
    counts = count_draws(RStream(generator).indices(0, total, sizes), count)
    strata = np.repeat(np.arange(len(sizes)), sizes)
    found = [regression_influence(counts, column, strata) for column in t.T]
    if any(values is None for values in found):
        return None, lacking.format("it needs more resamples than rows")
    how = "As in boot.ci, BCa's influence values come from a regression on the resamples."
    return np.column_stack(found), how  # type: ignore[arg-type]
