"""A fit to the file that a command or a report names."""

from dataclasses import replace
from typing import Any

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import gravest_first, unwarned
from jackreport.analysis._file_analysis import Inputs, load_inputs, with_source
from jackreport.analysis._fit._fit import fit, model_named
from jackreport.analysis._fit._result import Fit
from jackreport.analysis._request import Request


def load_for_fit(request: Request) -> Inputs:
    if not request.formula:
        raise InputError(
            f"The {request.report} report needs a formula.",
            "Name the response and its predictors, as in "
            f"{spelled('formula', 'mass ~ length + sex')}.",
        )
    model = model_named(request.model, request.formula, request.start)
    if request.trials is None:
        return load_inputs(request, model)
    # The totals are read as any column of counts is.
    inputs = load_inputs(request.but(count=request.trials), model)
    return replace(inputs, request=request, trials=inputs.count)


def fit_with_source(result: Fit, inputs: Inputs) -> Fit:
    """The same fit, also recording the file and any doubts about how it was read."""
    analysis = with_source(result._together, inputs)
    findings = gravest_first([*result.findings, *analysis.findings])
    return result._replaced(_together=analysis, _names=analysis._names, findings=findings)


def fit_keywords(inputs: Inputs) -> dict[str, Any]:
    """Those of `fit`, with columns spelled as in the file."""
    return inputs.keywords_for(fit) | {"model": inputs.request.model or "ols"}


def fit_file(request: Request) -> Fit:
    """Findings are carried by the result, and not raised as warnings."""
    inputs = load_for_fit(request)
    with unwarned():
        result = fit(inputs.frame, request.formula, **fit_keywords(inputs))
    return fit_with_source(result, inputs)._labelled(request.labels)
