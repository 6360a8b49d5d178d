"""How alike the rows are: the relationship matrix K that every estimator works from."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError, require_count, some
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.genetics._phenotypes import as_frame, as_id, as_numbers, has_labels
from jackreport.genetics.heritability._spectrum import Spectrum, decompose
from jackreport.genetics.popgen._data_findings import skipped_sites
from jackreport.genetics.popgen._genotypes import as_dosages


class Design:
    """The relationship matrix K = ZZᵀ/p of an n × p matrix, Z its standardized columns.

    Fits that are given the same Design share one eigendecomposition.

    Parameters
    ----------
    X : array or DataFrame
        A row for each individual and a column for each site.
    standardize : bool
        False uses the columns as they are.
    """

    relationship: FloatArray
    n_columns: int | None
    ids: tuple[str, ...] | None
    findings: tuple[Finding, ...]
    # The mean variance of the columns behind K. Other programs scale them a little differently.
    _column_variance = 1.0

    def __init__(self, X: Any, *, standardize: bool = True) -> None:
        frame = as_frame(X, "design matrix")
        columns = as_numbers(frame, "design matrix")
        _require_complete(columns, frame)
        if standardize:
            columns = _standardized(columns, frame.columns)
        p = columns.shape[1]
        self._set(columns @ columns.T / p, p, row_ids(frame), [])

    def _set(
        self,
        relationship: FloatArray,
        n_columns: int | None,
        ids: Sequence[str] | None,
        findings: Iterable[Finding],
    ) -> "Design":
        relationship.flags.writeable = False
        self.relationship, self.n_columns = relationship, n_columns
        self.ids, self.findings = None if ids is None else tuple(ids), tuple(findings)
        return self

    @classmethod
    def from_relationship(
        cls, relationship: Any, *, n_columns: int | None = None, ids: Sequence[Any] | None = None
    ) -> "Design":
        """The design of a ready-made relationship matrix.

        Parameters
        ----------
        relationship : array or DataFrame
            An n × n matrix, whose diagonal should average about 1.
        n_columns : int, optional
            How many sites it was made from. `dicker` needs it.
        ids : sequence, optional
            A label for each row, by which y is matched.

        Returns
        -------
        Design
        """
        frame = as_frame(relationship, "relationship matrix")
        matrix = _symmetric(as_numbers(frame, "relationship matrix"))
        if ids is not None and len(ids) != len(matrix):
            raise InputError(
                f"There are {len(ids)} ids for a matrix of {len(matrix)} rows.",
                "Give one id a row.",
            )
        if n_columns is not None:
            n_columns = require_count("n_columns", n_columns)
        matrix, findings = _without_negative_variances(matrix)
        labels = row_ids(frame) if ids is None else [as_id(label) for label in ids]
        design = cls.__new__(cls)._set(matrix, n_columns, labels, findings + _check_scale(matrix))
        design._column_variance = (np.trace(matrix) - matrix.sum() / design.n) / (design.n - 1)
        return design

    @classmethod
    def _from_genotypes(cls, genotypes: Any) -> "Design":
        """Sum over a few thousand sites at a time, so that memory does not grow with the sites."""
        n = len(genotypes.samples)
        total, n_sites, n_used, n_filled = np.zeros((n, n)), 0, 0, 0
        skipped: Counter[str] = Counter()
        for chunk in genotypes._chunks(skipped):
            dosages = as_dosages(chunk.calls).T.astype(np.float64)
            varying = dosages[:, np.fmax.reduce(dosages) > np.fmin.reduce(dosages)]
            centred = np.nan_to_num(varying - np.nanmean(varying, axis=0))
            scaled = centred / np.sqrt((centred**2).sum(axis=0) / (n - 1))
            total += scaled @ scaled.T
            n_sites, n_used = n_sites + dosages.shape[1], n_used + varying.shape[1]
            n_filled += int(np.isnan(varying).sum())
        if not n_used:
            raise InputError(f"None of the {n_sites} sites varies.", "Check the genotype file.")
        notes = list(filter(None, [skipped_sites(skipped, n_sites)]))
        if n_used < n_sites:
            message = f"{n_sites - n_used:,} of {n_sites:,} sites do not vary and were left out."
            notes.append(Finding("constant_sites", "note", message))
        if n_filled:
            share = n_filled / (n * n_used)
            message = f"{n_filled:,} missing calls ({share:.1%}) were set to their site's mean."
            notes.append(Finding("missing_calls", "note", message))
        return cls.__new__(cls)._set(total / n_used, n_used, genotypes.samples, notes)

    @property
    def n(self) -> int:
        """The number of rows."""
        return len(self.relationship)

    @cached_property
    def _spectrum(self) -> Spectrum:
        return decompose(self.relationship, np.full((self.n, 1), self.n**-0.5))

    def __repr__(self) -> str:
        return f"Design(n={self.n}, n_columns={self.n_columns})"


def row_ids(frame: pd.DataFrame) -> list[str] | None:
    """The rows' own labels as text, if they have any."""
    return [as_id(label) for label in frame.index] if has_labels(frame) else None


def _require_complete(columns: FloatArray, frame: pd.DataFrame) -> None:
    if len(columns) < 2 or not columns.size:
        raise InputError(
            f"The design matrix has {len(columns)} rows and {columns.shape[1]} columns.",
            "Give one row an individual and one column a variable.",
        )
    if (gaps := np.isnan(columns)).any():
        raise InputError(
            f"The design matrix has missing values in {some(frame.columns[gaps.any(axis=0)])}.",
            "Fill them in, or drop those rows. A genotype file may have missing calls.",
        )


def _standardized(columns: FloatArray, names: pd.Index) -> FloatArray:
    if (constant := (columns == columns[0]).all(axis=0)).any():
        raise InputError(
            f"A constant column cannot be standardized: {some(names[constant])}.",
            "Leave it out; the mean is always fitted.",
        )
    centred = columns - columns.mean(axis=0)
    centred /= np.sqrt(np.einsum("ij,ij->j", centred, centred) / (len(columns) - 1))
    return centred


def _symmetric(matrix: FloatArray) -> FloatArray:
    if matrix.shape[0] != matrix.shape[1] or len(matrix) < 2:
        raise InputError(
            f"The relationship matrix has {matrix.shape[0]} rows and {matrix.shape[1]} columns.",
            "It must be square, with a row and a column for each individual.",
        )
    if np.isnan(matrix).any():
        raise InputError("The relationship matrix has missing values.", "Give every entry.")
    gaps = np.abs(matrix - matrix.T)
    if gaps.max() > 1e-4 * np.abs(matrix).max():
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise InputError(
            f"The relationship matrix is not symmetric: row {i + 1}, column {j + 1} holds "
            f"{matrix[i, j]:g}, and its mirror image {matrix[j, i]:g}.",
            "Give both triangles, with rows and columns in the same order.",
        )
    return (matrix + matrix.T) / 2


def _without_negative_variances(matrix: FloatArray) -> tuple[FloatArray, list[Finding]]:
    """Rounding and missing genotypes leave small negative eigenvalues; large ones are a mistake."""
    scale = np.abs(np.diag(matrix)).mean()
    try:
        np.linalg.cholesky(matrix + 1e-9 * scale * np.eye(len(matrix)))
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(matrix)
    else:
        return matrix, []
    if -values[values < 0].sum() >= 0.05 * values[values > 0].sum():
        raise InputError(
            f"The relationship matrix is not a covariance: it has the eigenvalue {values[0]:.3g}.",
            "Check that it holds similarities, not distances, and includes its diagonal.",
        )
    repaired = (vectors * np.maximum(values, 0)) @ vectors.T
    message = f"The relationship matrix had negative eigenvalues, down to {values[0]:.2g}."
    note = Finding("negative_eigenvalues", "note", f"{message} They were set to 0.")
    return repaired, [note] if values[0] < -1e-3 * scale else []


def has_usual_scale(mean_diagonal: float) -> bool:
    return 0.8 <= mean_diagonal <= 1.25


def _check_scale(matrix: FloatArray) -> list[Finding]:
    diagonal = np.diag(matrix).mean()
    if has_usual_scale(diagonal):
        return []
    message = (
        f"The diagonal of the relationship matrix averages {diagonal:.3g}. h² is a share of the "
        "variance only when that average is about 1."
    )
    advice = "Divide the matrix by that average; double it if it holds kinship coefficients."
    return [Finding("relationship_scale", "warning", message, advice)]
