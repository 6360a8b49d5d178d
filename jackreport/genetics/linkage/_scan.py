"""The LOD along a map."""

from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport._progress import progress
from jackreport._results import Answer, Estimate, Finding, Prose, Result, gravest_first, warn
from jackreport.genetics.linkage._chromosomes import split_position
from jackreport.genetics.linkage._fit import Fit, peak_without_q
from jackreport.genetics.linkage._model import build, parse_letters
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._sharing_files import as_sharing


class Scan(Result, Answer):
    """A fit at every position. `peak` is the fit at `position`, where the LOD is highest."""

    _kind = "linkage"
    peak: Fit
    position: Any
    _table: pd.DataFrame

    def __init__(self, table: pd.DataFrame, peak: Fit) -> None:
        findings = list(peak.findings)
        if len(table) > 1 and peak.lod:
            message = (
                f"The peak is the best of {len(table):,} positions, so its p-value is too small "
                "and its Q too large."
            )
            advice = "Judge the LOD against a genome-wide bar of about 3.3, and Q on new families."
            findings.append(Finding("peak_selected", "note", message, advice))
        self._freeze(terms=peak.terms, findings=gravest_first(findings))
        self._freeze(peak=peak, position=peak._position, _table=table)

    def table(self) -> pd.DataFrame:
        """The LOD, its pointwise p-value and the components at each position."""
        return self._table.copy()

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """The LOD along the map."""
        from jackreport.plots import lod_curve, restyle

        chromosomes, places = zip(*map(split_position, self._table["position"]), strict=True)
        if not all(chromosomes):
            chromosomes, places = (), tuple(self._table["position"])
        return restyle(
            lod_curve(places, self._table["lod"], chromosomes=chromosomes, ax=ax), **style
        )

    @property
    def _near_peak(self) -> list[Any]:
        """The positions on the peak's chromosome whose LOD is within 1 of it."""
        lods, own = self._table["lod"], split_position(self.position)[0]
        near = self._table["position"][lods >= lods.max() - 1]
        return [each for each in near if split_position(each)[0] == own]

    @property
    def _told(self) -> Fit:
        return self.peak._replaced(_names=self._names)

    def _nameable(self) -> list[str]:
        return self.peak._nameable()

    def _figure(self) -> tuple[Any, str]:
        return self.plot(), (
            f"The LOD at {len(self._table):,} positions, with all components refitted at each. "
            "The dashed line is the usual bar for linkage."
        )

    @property
    def _estimates(self) -> list[Estimate]:
        return self._told._estimates

    def _heading(self) -> str:
        return self._told._heading()

    def _opening(self) -> Prose:
        return self._told._opening()

    def _methods(self) -> Prose:
        return self._told._methods()

    def _stored(self) -> dict[str, Any]:
        return self.peak._stored() | {
            "scan": self._table.to_dict("records"),
            "near_peak": self._near_peak,
        }

    def _title(self) -> str:
        return f"Scan of {len(self._table):,} positions: LOD {self.peak.lod:.2f} at {self.position}"


def scan(
    pedigree: Pedigree, trait: Any, *, ibd: Any, model: str = "AQE", covariates: Any = None
) -> Scan:
    """Fit the model at each position along the map.

    Parameters
    ----------
    pedigree, trait, model, covariates
        As in `fit`.
    ibd : Sharing, path or dict
        What `read_ibd` reads or gives, or a matrix for each position.

    Returns
    -------
    Scan

    Examples
    --------
    >>> from jackreport.genetics import linkage
    >>> pedigree, ibd = linkage.example("island")
    >>> scan = linkage.scan(pedigree, "trait", ibd={cm: ibd.matrix(cm) for cm in (20, 40, 60)})
    >>> scan.position, scan.table()["lod"].round(1).tolist()
    (40, [0.9, 7.8, 0.1])
    """
    letters = parse_letters(model, has_ibd=ibd is not None)
    if "Q" not in letters or letters == "Q":
        raise InputError(
            f'The model "{model}" has no LOD.', 'A scan needs Q and more, as in "AQE".'
        )
    built = build(pedigree, trait, letters, covariates)
    sharing, null = as_sharing(ibd, pedigree, built.people), peak_without_q(built)
    rows, best = [], None
    with progress("Scanning", len(sharing.positions)) as advance:
        for position, matrix in sharing._matrices.items():
            fit = Fit(built, matrix, null, sharing.findings, position)
            rows.append(
                {"position": position, "lod": fit.lod, "pvalue": fit.pvalue, **fit.components}
            )
            if best is None or fit.loglik > best.loglik + 1e-9:
                best = fit
            advance(1)
    assert best is not None
    result = Scan(pd.DataFrame(rows), best)
    warn(result.findings)
    return result
