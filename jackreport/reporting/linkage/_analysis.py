"""From the report's parameters to a fit with every jackknife around it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from jackreport._errors import JackreportWarning, require_choice
from jackreport._results import Finding, gravest_first
from jackreport.genetics import Inputs, linkage
from jackreport.genetics.linkage import Fit, Scan
from jackreport.resampling import JackknifeResult

JACKKNIVES = ("person", "family", "groups", "d")
_FEWEST_FAMILIES = 5


@dataclass(frozen=True)
class Analysis:
    """The fit at `position`, the scan if there is a map, and the jackknives by their titles."""

    inputs: Inputs
    fit: Fit
    position: Any
    scan: Scan | None
    jackknives: dict[str, JackknifeResult]
    findings: tuple[Finding, ...]
    settings: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The results as plain values."""
        fit = self.fit
        jackknives = {
            name: each.table().to_dict("records") for name, each in self.jackknives.items()
        }
        return {
            "schema": 1,
            "kind": "linkage",
            "n": fit.n,
            "trait": str(self.inputs.trait.name),
            "settings": {"model": fit.model, **self.settings},
            "position": self.position,
            "loglik": fit.loglik,
            "lod": fit.lod,
            "pvalue": fit.pvalue,
            "components": fit.table().to_dict("records"),
            "effects": fit.effects.to_dict(),
            "scan": self.scan.table().to_dict("records") if self.scan else None,
            "jackknives": jackknives,
            "findings": [finding.to_dict() for finding in self.findings],
        }


def analyze(
    inputs: Inputs,
    *,
    model: str | None = None,
    position: float | str | None = None,
    jackknives: Sequence[str] = JACKKNIVES,
    groups: int = 20,
    d: int = 10,
    subsets: int = 100,
    seed: int = 1,
) -> Analysis:
    """Fit at `position`, or else at the peak of the scan, and run each jackknife that applies."""
    for name in jackknives:
        require_choice("jackknife", name, JACKKNIVES)
    with warnings.catch_warnings(action="ignore", category=JackreportWarning):
        fit, position, scan, findings = _fit(inputs, model, position)
        n_families = inputs.pedigree.family.iloc[fit._model.people].nunique()
        # Leave most of a small sample in place.
        groups, d, results = min(groups, fit.n // 2), min(d, max(2, fit.n // 4)), {}
        if "person" in jackknives:
            results["delete-1"] = fit.jackknife()
        if "family" in jackknives and n_families >= _FEWEST_FAMILIES:
            results["delete-family"] = fit.jackknife("family")
        if "groups" in jackknives:
            results[f"{groups} random groups"] = fit.jackknife(n_groups=groups, seed=seed)
        if "d" in jackknives and d > 1:
            results[f"delete-{d}"] = fit.delete_d_jackknife(d, n_subsets=subsets, seed=seed)
    # The report's text explains what holds of every such jackknife; findings list the rest.
    for name, result in results.items():
        particular = ["lod_hangs_on_one", "failed_deletions"] + ["refits_on_boundary"] * (
            name == "delete-1"
        )
        stuck_already = fit.components.index[fit.components == 0]
        findings += [
            replace(finding, group=name)
            for finding in result.findings
            if finding.code in particular and finding.term not in stuck_already
        ]
    findings += [*inputs.findings, *inputs.pedigree.findings]
    settings = {"groups": groups, "d": d, "subsets": subsets, "seed": seed}
    return Analysis(inputs, fit, position, scan, results, gravest_first(findings), settings)


def _fit(
    inputs: Inputs, model: str | None, position: Any
) -> tuple[Fit, Any, Scan | None, list[Finding]]:
    sharing, scan, data = inputs.sharing, None, (inputs.pedigree, inputs.trait)
    if sharing is None or "Q" not in (model or "Q").upper():
        fit = linkage.fit(*data, model=model, covariates=inputs.covariates)
        return fit, None, None, list(fit.findings)
    if len(sharing.positions) > 1:
        scan = linkage.scan(*data, ibd=sharing, model=model or "AQE", covariates=inputs.covariates)
        if position is None:
            return scan.peak, scan.position, scan, list(scan.findings)
    position = sharing.positions[0] if position is None else position
    fit = linkage.fit(*data, ibd=sharing.at(position), model=model, covariates=inputs.covariates)
    return fit, position, scan, list(fit.findings)
