"""A fit with every jackknife around it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from jackreport._errors import require_choice
from jackreport._results import Estimate, Finding, Prose, gravest_first, run_on, unwarned
from jackreport.analysis import software_used
from jackreport.genetics.linkage._fit import Fit, fit
from jackreport.genetics.linkage._inputs import Inputs
from jackreport.genetics.linkage._scan import Scan, scan
from jackreport.resampling import JackknifeResult

JACKKNIVES = ("person", "family", "groups", "d")
_FEWEST_FAMILIES, _MANY_FAMILIES = 5, 20


class JackknifedFit(Fit):
    """The fit, the scan if there is a map, and the jackknives by their titles."""

    inputs: Inputs | None  # None if it began with a fit or a scan
    fit: Fit
    position: Any
    scan: Scan | None
    jackknives: dict[str, JackknifeResult]
    settings: dict[str, Any]

    def __init__(self, fit: Fit, **fields: Any) -> None:
        self._freeze(**vars(fit) | fields, fit=fit, position=fit._position)

    @property
    def by_family(self) -> JackknifeResult | None:
        """The jackknife of whole families, if they are enough for its errors to be the best."""
        found = self.jackknives.get("delete-family")
        return found if found and len(found.labels) >= _MANY_FAMILIES else None

    @property
    def has_influence(self) -> bool:
        return self.lod is not None and "delete-1" in self.jackknives

    @property
    def trait_summary(self) -> dict[str, float]:
        return {"mean": self._model.trait.mean(), "sd": self._model.trait.std(ddof=1)}

    @property
    def _estimates(self) -> list[Estimate]:
        if (families := self.by_family) is None:
            return super()._estimates
        errors = families.table().set_index("term")["se"]
        return self._rows(errors, stdtrit(len(families.labels) - 1, 0.975), "t")

    def _figure(self) -> tuple[Any, str]:
        return self.scan._figure() if self.scan else super()._figure()

    def _remarks(self) -> list[Prose | str]:
        remarks: list[Prose | str] = [f.message for f in self.findings if f.code == "peak_selected"]
        if self.lod and self.has_influence:
            left = self.influence()["lod_without"]
            remarks.append(
                f"Whoever is left out, the LOD stays at {np.floor(100 * left.min()) / 100:.2f} or "
                f"more; {left.idxmin()} adds most to it."
            )
        return remarks

    def _methods(self) -> Prose:
        by_family = "t intervals from the jackknife of families"
        deleted = (
            f"Jackknives ({', '.join(self.jackknives)}) deleted trait values, kept the pedigree "
            "whole, and refitted every parameter to convergence; groups of unequal size were "
            "weighted by their size (@busing1999)."
        )
        return run_on(
            [
                self._how_fitted(by_family) if self.by_family else self._how_fitted(),
                self.jackknives and Prose(deleted),
                software_used(self.settings["seed"]),
            ]
        )

    def _stored(self) -> dict[str, Any]:
        people = (
            self.influence()[["trait", "lod_without", "influence"]] if self.has_influence else None
        )
        return {
            "scan": None,
            **(self.scan._stored() if self.scan else {}),
            **super()._stored(),
            "trait": self._model.trait_name,
            "trait_summary": self.trait_summary,
            "pedigree": self._model.head_counts(),
            "settings": {"model": self.model, **self.settings},
            "jackknives": {
                k: each.table().to_dict("records") for k, each in self.jackknives.items()
            },
            "influence": None if people is None else people.reset_index().to_dict("list"),
        }


def analyze_linkage(
    inputs: Inputs | Fit | Scan,
    *,
    model: str | None = None,
    position: float | str | None = None,
    jackknives: Sequence[str] = JACKKNIVES,
    groups: int = 20,
    d: int = 10,
    subsets: int = 100,
    seed: int = 1,
) -> JackknifedFit:
    """Fit at `position`, or else at the peak of the scan, and run each jackknife that applies.

    A fit or a scan gains its jackknives, and a finished analysis is returned as it is.
    """
    if isinstance(inputs, JackknifedFit):
        return inputs
    read = inputs if isinstance(inputs, Inputs) else None
    for name in jackknives:
        require_choice("jackknife", name, JACKKNIVES)
    with unwarned():
        if isinstance(inputs, Inputs):
            fitted, scanned = _fit(inputs, model, position)
        else:
            fitted, scanned = (inputs.peak, inputs) if isinstance(inputs, Scan) else (inputs, None)
        n_families = fitted._model.head_counts()["phenotyped"]["families"]
        # Leave most of a small sample in place.
        groups, d, results = min(groups, fitted.n // 2), min(d, max(2, fitted.n // 4)), {}
        if "person" in jackknives:
            results["delete-1"] = fitted.jackknife()
        if "family" in jackknives and n_families >= _FEWEST_FAMILIES:
            results["delete-family"] = fitted.jackknife("family")
        if "groups" in jackknives:
            results[f"{groups} random groups"] = fitted.jackknife(n_groups=groups, seed=seed)
        if "d" in jackknives and d > 1:
            results[f"delete-{d}"] = fitted.delete_d_jackknife(d, n_subsets=subsets, seed=seed)
    findings = [*(scanned if scanned and scanned.peak is fitted else fitted).findings]
    findings += [*_particular(results, fitted), *fitted._model.pedigree.findings]
    return JackknifedFit(
        fitted,
        inputs=read,
        _names=(fitted if isinstance(inputs, Inputs) else inputs)._names,
        scan=scanned,
        jackknives=results,
        findings=gravest_first([*findings, *(read.findings if read else ())]),
        settings={"groups": groups, "d": d, "subsets": subsets, "seed": seed},
    )


def _particular(jackknives: dict[str, JackknifeResult], fitted: Fit) -> list[Finding]:
    """The report's text explains what holds of every such jackknife; these are the rest."""
    stuck_already = fitted.components.index[fitted.components == 0]
    return [
        # That the LOD hangs on one person is a doubt about the answer, not about a jackknife.
        finding if finding.code == "lod_hangs_on_one" else replace(finding, group=name)
        for name, result in jackknives.items()
        for finding in result.findings
        if finding.term not in stuck_already
        and (
            finding.code in ("lod_hangs_on_one", "failed_deletions")
            or (finding.code, name) == ("refits_on_boundary", "delete-1")
        )
    ]


def _fit(inputs: Inputs, model: str | None, position: Any) -> tuple[Fit, Scan | None]:
    sharing, scanned, data = inputs.sharing, None, (inputs.pedigree, inputs.trait)
    if sharing is None or "Q" not in (model or "Q").upper():
        return fit(*data, model=model, covariates=inputs.covariates), None
    if len(sharing.positions) > 1:
        scanned = scan(*data, ibd=sharing, model=model or "AQE", covariates=inputs.covariates)
        if position is None:
            return scanned.peak, scanned
    ibd = sharing if position is None else sharing.at(position)
    return fit(*data, ibd=ibd, model=model, covariates=inputs.covariates), scanned
