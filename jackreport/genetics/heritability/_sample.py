"""A response with its relationship matrix and covariates: what one estimate is made from."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_choice
from jackreport._results import Finding
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.genetics import _phenotypes as phenotypes
from jackreport.genetics.heritability._files import read
from jackreport.genetics.heritability._relationship import Design, row_ids
from jackreport.genetics.heritability._spectrum import Spectrum, decompose

_LEAST_CONTRASTS = 4


@dataclass(frozen=True, eq=False)
class Sample:
    """Complete rows only. `whole` is the design when its own decomposition applies."""

    relationship: FloatArray
    response: FloatArray
    covariates: FloatArray
    n_columns: int | None
    column_variance: float
    labels: tuple[Any, ...] = ()
    whole: Design | None = None
    trait: str = "the response"
    covariate_names: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return len(self.response)

    @property
    def n_contrasts(self) -> int:
        return self.n - self.basis.shape[1]

    @cached_property
    def basis(self) -> FloatArray:
        return phenotypes.orthonormal_basis(self.covariates)

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.whole._spectrum if self.whole else decompose(self.relationship, self.basis)

    @cached_property
    def contrasts(self) -> FloatArray:
        """u = Uᵀy. Centring first keeps a large mean from costing digits."""
        return (self.response - self.response.mean()) @ self.spectrum.vectors

    @cached_property
    def relative_spread(self) -> float:
        """The variance of K's eigenvalues over their squared mean, without decomposing it."""
        along = self.relationship @ self.basis
        within = self.basis.T @ along
        trace = np.trace(self.relationship) - np.trace(within)
        if trace <= 1e-9 * np.trace(self.relationship):
            return 0.0
        squares = [np.vdot(part, part) for part in (self.relationship, along, within)]
        return float(self.n_contrasts * np.dot(squares, [1, -2, 1]) / trace**2 - 1)

    def take(self, rows: IntArray) -> "Sample":
        """Those rows, with the columns standardized as they were on the whole."""
        relationship = self.relationship[rows][:, rows]
        return Sample(
            relationship,
            self.response[rows],
            self.covariates[rows],
            self.n_columns,
            self.column_variance,
        )

    def without(self, rows: IntArray) -> "Sample":
        return self.take(np.delete(np.arange(self.n), rows))


def prepare(X: Any, y: Any, covariates: Any, missing: str) -> tuple[Sample, list[Finding]]:
    """Check and line up what the user gave."""
    require_choice("choice for missing", missing, ["raise", "drop"])
    if isinstance(X, str | os.PathLike) or hasattr(X, "dosage_chunks"):
        X = read(X)
    if not isinstance(X, Design):
        X = phenotypes.as_frame(X, "design matrix")
    ids, n = (X.ids, X.n) if isinstance(X, Design) else (row_ids(X), len(X))
    response = phenotypes.one_each(y, ids, n, "response")
    named = phenotypes.covariate_columns(covariates, ids, n)
    fixed = named.to_numpy()
    complete = ~np.isnan(response) & ~np.isnan(fixed).any(axis=1)
    if not isinstance(X, Design):
        complete &= ~X.isna().to_numpy().any(axis=1)
    labels = np.arange(n) if ids is None else np.array(ids, dtype=object)
    findings = _account_for_gaps(complete, labels, missing)
    findings += phenotypes.unmatched(y, ids, "response")

    if isinstance(X, Design) and not complete.all():
        design, whole, relationship = X, None, X.relationship[complete][:, complete]
    else:
        design = X if isinstance(X, Design) else Design(X if complete.all() else X[complete])
        whole, relationship = design if fixed.shape[1] == 1 else None, design.relationship
    names = tuple(labels[complete].tolist())
    sample = Sample(
        relationship,
        response[complete],
        fixed[complete],
        design.n_columns,
        design._column_variance,
        names,
        whole,
        str(getattr(y, "name", None) or Sample.trait),
        tuple(map(str, named.columns[1:])),
    )
    _require_enough(sample)
    return sample, [*design.findings, *findings]


def _account_for_gaps(complete: BoolArray, labels: Any, missing: str) -> list[Finding]:
    if complete.all():
        return []
    gaps = f"{(~complete).sum()} of {len(complete)} rows ({phenotypes.some(labels[~complete])})"
    if not complete.any():
        raise InputError(
            "Every row has a missing value.", "Fill in or leave out the columns with gaps."
        )
    if missing == "raise":
        raise InputError(f"{gaps} have a missing value.", 'Pass missing="drop" to leave them out.')
    return [Finding("dropped_rows", "note", f"{gaps} had a missing value and were left out.")]


def _require_enough(sample: Sample) -> None:
    if sample.n <= _LEAST_CONTRASTS or sample.n_contrasts < _LEAST_CONTRASTS:
        raise InputError(
            f"{sample.n} complete rows are too few to tell signal from noise.",
            f"At least {_LEAST_CONTRASTS} are needed beyond one for the mean and each covariate.",
        )
    phenotypes.require_variation(sample.response, sample.basis, "response")
    if sample.relative_spread < 1e-11:
        raise InputError(
            "Every pair of rows is equally related, so signal cannot be told from noise.",
            "Check the relationship matrix, and that the covariates do not repeat the columns.",
        )
