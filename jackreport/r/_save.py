"""A bootstrap result as an object of R's `boot` package."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport.resampling import (
    BootstrapResult,
    Term,
    listed_methods,
    standard_errors,
    stratum_influence,
)


def save_boot(
    result: BootstrapResult, path: str | os.PathLike[str], *, term: str | None = None
) -> Path:
    """Write an .rds file for R's `boot.ci(readRDS(path))`.

    It holds one term's replicates; their variances, where `result.intervals()` lists the
    studentized interval; and the jackknife influence values that BCa needs. It holds no data.

    Parameters
    ----------
    result : BootstrapResult
    path : str or path
        The file to write.
    term : str, optional
        Which term, if the statistic has several.

    Returns
    -------
    Path
    """
    if not isinstance(result, BootstrapResult):
        raise InputError(
            f"save_boot needs a bootstrap result, not a {type(result).__name__}.",
            "Pass what jr.bootstrap returns, or analysis.bootstrap.",
        )
    if term is None and len(result.terms) > 1:
        raise InputError(
            f"boot.ci takes one term at a time, and this result has {len(result.terms)}.",
            f'Choose one, as in term="{result.terms[0]}".',
        )
    from rdata.unparser import unparse_file

    target = Path(path).expanduser()
    content = _as_boot_object(_fields(result._run.term(result._term_number(term))))
    try:
        unparse_file(target, content)
    except OSError as error:
        raise InputError(f'"{target}" cannot be written: {error.strerror}.') from None
    return target


def _fields(term: Term) -> dict[str, Any]:
    run, number = term.run, term.number
    estimates, replicates, listed = [term.estimate], [run.values[:, number]], listed_methods(run)
    if "studentized" in listed:
        own, by_replicate = standard_errors(run)
        estimates.append(own[number] ** 2)
        replicates.append(by_replicate[:, number] ** 2)
    fields = {
        "t0": np.array(estimates),
        "t": np.column_stack(replicates),
        "R": float(len(run.values)),
        # boot.ci leaves out BCa for a time-series bootstrap, and so for any that cannot have it.
        "sim": "ordinary" if "bca" in listed else "fixed",
        "stype": "i",
    }
    if "bca" in listed:
        units = run.problem.units
        fields["L"] = units.count * stratum_influence(run.leave_out()[:, number], units.sizes)
        fields["strata"] = units.stratum + 1.0
    return fields


def _as_boot_object(fields: dict[str, Any]) -> Any:
    from rdata.conversion import ConverterFromPythonToR
    from rdata.conversion.to_r import build_r_list, build_r_object
    from rdata.parser import RObjectType

    converter, kind = ConverterFromPythonToR(), "boot" if "L" in fields else "tsboot"
    values = [converter.convert_to_r_object(value) for value in fields.values()]
    call = build_r_list([converter.convert_to_r_sym(kind)]).value
    values.append(build_r_object(RObjectType.LANG, value=call))
    attributes = {"names": np.array([*fields, "call"]), "class": "boot", "boot_type": kind}
    content = converter.convert_to_r_data(None)
    content.object = build_r_object(
        RObjectType.VEC,
        value=values,
        is_object=True,
        attributes=converter.convert_to_r_attributes(attributes),
    )
    return content
