"""A paragraph for a paper, and how to repeat the comparison."""

from collections.abc import Iterable, Mapping
from typing import Any

from jackreport._options import Group, declared_report, is_given
from jackreport._render import Markdown, join
from jackreport.analysis import arrangements_used, confidence, software_used
from jackreport.reporting import _provenance as provenance
from jackreport.reporting._references import references
from jackreport.reporting.compare._answer import centre
from jackreport.reporting.compare._run import MOST_FOR_ALL_PAIRS, Comparison
from jackreport.reporting.compare._sections import shuffling, tested_quantity
from jackreport.reporting.estimate._run import Results
from jackreport.resampling import METHODS

_REFERENCES = {
    "Cohen 1988": "Cohen, J. (1988). *Statistical Power Analysis for the Behavioral Sciences*, "
    "2nd edition. Erlbaum.",
    "Holm 1979": "Holm, S. (1979). A simple sequentially rejective multiple test procedure. "
    "*Scandinavian Journal of Statistics* 6, 65–70.",
}


def methods(comparison: Comparison) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    paragraph = (
        f"{_estimation(comparison)} {_testing(comparison)} "
        f"{software_used(comparison.differences.seed)}"
    )
    cited = [entry for key, entry in _REFERENCES.items() if key in paragraph]
    return join(paragraph, references(paragraph, cited))


def _estimation(comparison: Comparison) -> str:
    groups, contrasts = comparison.groups, comparison.contrasts
    which = f"{contrasts[0].first} and {contrasts[0].second}"
    if len(groups.samples) > MOST_FOR_ALL_PAIRS:
        which = f"each group and {contrasts[0].second}"
    elif not comparison.single:
        which = f"each pair of the {len(groups.samples)} groups"
    strata = f" and stratum of {groups.inputs.strata}" if groups.inputs.strata else ""
    drawn = "whole subjects" if groups.paired else f"observations within each group{strata}"
    how = _named_methods(contrast.difference for contrast in contrasts)
    if (for_effects := _named_methods(contrast.effect for contrast in contrasts)) not in ("", how):
        how = f"{how} for differences, and the {for_effects} for Cohen's d"
    return (
        f"We estimated the difference in {centre(comparison)} between {which}, and Cohen's d with "
        f"the pooled standard deviation (Cohen 1988). Their {confidence(comparison.differences)} "
        f"confidence intervals come from {groups.inputs.request.resamples:,} bootstrap resamples "
        f"of {drawn} (Efron 1979), by the {how}."
    )


def _named_methods(results: Iterable[Results | None]) -> str:
    used = dict.fromkeys(found.cases[0].method for found in results if found)
    return " or the ".join(str(METHODS[name].cited()) for name in used)


def _testing(comparison: Comparison) -> str:
    result = comparison.overall
    sentence = (
        f"The {tested_quantity(comparison)} was tested by permutation (Pitman 1937): the values "
        f"were {shuffling(comparison)}, using {arrangements_used(result)}."
    )
    if not comparison.single:
        return (
            f"{sentence} Each difference was tested likewise, taking twice the smaller tail, and "
            "these p-values were adjusted by Holm's method (Holm 1979)."
        )
    if result.two_sided:
        return f"{sentence} The two-sided p-value is twice the smaller tail."
    return f"{sentence} The test was one-sided, for a difference {result.alternative} than zero."


def reproduce(comparison: Comparison, parameters: Mapping[str, Any]) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256."""
    inputs, request = comparison.groups.inputs, comparison.groups.inputs.request
    report = declared_report("compare")
    given = {
        name: value
        for name, value in report.values(parameters).items()
        if is_given(value) and report.options[name].group is not Group.REPORT
    }
    written = "".join(f"    {name!r}: {value!r},\n" for name, value in given.items())
    return provenance.reproduce(
        seed=request.seed if request.r_seed is None else f"{request.r_seed}, in R's stream",
        files={inputs.data.name: inputs.data.sha256},
        python="from jackreport.reporting import compare\n\n"
        f"parameters = {{\n{written}}}\nprint(compare.run(parameters).table())",
    )
