"""Dicker's (2014) moment estimator, from ‖y‖² and ‖Zᵀy‖² = p·yᵀKy."""

from dataclasses import dataclass

import numpy as np

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import FloatArray, IntArray
from jackreport.genetics.heritability._estimator import Estimator, Solution
from jackreport.genetics.heritability._sample import Sample


@dataclass(frozen=True)
class Dicker(Estimator):
    """If `published`, y is taken to have mean 0 and all n rows count, as in the paper."""

    published: bool = False
    name = "Dicker"
    pairwise_below = np.inf
    cited = "Dicker's estimator (@dicker2014)"
    error_verdict = "Fine for independent columns"

    def solve(self, sample: Sample) -> Solution:
        self._require_inputs(sample)
        residuals, m = self._residuals(sample)
        signal, h = self.estimate(sample)
        total, p = residuals @ residuals / m, sample.n_columns or 0
        variances, findings = _relative_variances(h, p, m), []
        if (variances <= 0).any():
            clipped = _relative_variances(np.clip(h, 0, 1), p, m)
            variances = np.where(variances > 0, variances, clipped)
            message = (
                f"Dicker's variance formula is negative at h² = {h:.2f}, so it was evaluated at "
                f"h² = {np.clip(h, 0, 1):g}."
            )
            advice = "Treat the standard error as rough."
            findings.append(Finding("negative_formula_variance", "warning", message, advice))
        errors = np.sqrt(variances) * [total, total, 1]
        return Solution(np.array([signal, total - signal, h]), errors, findings)

    def estimate(self, sample: Sample) -> FloatArray:
        residuals, m = self._residuals(sample)
        return _moments(
            residuals @ sample.relationship @ residuals, residuals @ residuals, m, sample
        )

    def can_downdate(self, sample: Sample, d: int) -> bool:
        return True

    def downdate(self, sample: Sample, deleted: IntArray) -> FloatArray:
        """The new residual is `columns @ mix` with the deleted entries, `lost`, taken away."""
        residuals, m = self._residuals(sample)
        columns = (
            residuals[:, None] if self.published else np.column_stack([residuals, sample.basis])
        )
        mix, left = np.ones((len(deleted), 1)), np.full(len(deleted), m - deleted.shape[1])
        if not self.published:
            rows = sample.basis[deleted].transpose(0, 2, 1)
            remaining = np.eye(rows.shape[1]) - rows @ rows.transpose(0, 2, 1)
            sizes, axes = np.linalg.eigh(remaining)
            # A covariate that only deleted rows had goes with them, and frees a degree of freedom.
            real = sizes > 1e-10
            along = np.einsum("bij,bik,bk->bj", axes, rows, residuals[deleted])
            shift = np.einsum("bij,bj->bi", axes, along / np.where(real, sizes, np.inf))
            mix, left = np.hstack([mix, shift]), left + (~real).sum(axis=1)
        spread = sample.relationship @ columns
        lost, pulled = (np.einsum("bdc,bc->bd", each[deleted], mix) for each in (columns, spread))
        among = sample.relationship[deleted[:, :, None], deleted[:, None, :]]
        quadratic = (mix @ (columns.T @ spread) * mix).sum(axis=1)
        quadratic += (lost * (np.einsum("bde,be->bd", among, lost) - 2 * pulled)).sum(axis=1)
        squares = (mix @ (columns.T @ columns) * mix).sum(axis=1) - (lost**2).sum(axis=1)
        # Where nearly everything cancels, NaN sends the case to a plain refit.
        trusted = (squares > 1e-6 * (residuals @ residuals)) & (left > 1)
        return _moments(quadratic, np.where(trusted, squares, np.nan), np.maximum(left, 1), sample)

    def _residuals(self, sample: Sample) -> tuple[FloatArray, int]:
        if self.published:
            return sample.response, sample.n
        centred = sample.response - sample.response.mean()
        return centred - sample.basis @ (centred @ sample.basis), sample.n_contrasts

    def _require_inputs(self, sample: Sample) -> None:
        if sample.n_columns is None:
            raise InputError(
                "Dicker's estimator needs the number of columns behind the relationship matrix.",
                "Give it as n_columns, or use REML.",
            )
        if self.published and sample.covariates.shape[1] > 1:
            raise InputError(
                "The published form of Dicker's estimator fits no mean, and so no covariates.",
                'Use form="unbiased".',
            )


def _moments(
    quadratic: FloatArray, squares: FloatArray, m: int | IntArray, sample: Sample
) -> FloatArray:
    # p/m magnifies any error in the scale of K, so a ready-made one is brought to unit columns.
    excess = quadratic / sample.column_variance - squares
    signal = (sample.n_columns or 0) * excess / (m * (m + 1))
    return np.stack([signal, signal * m / squares], axis=-1)


def _relative_variances(h: float, p: int, m: int) -> FloatArray:
    """Variances of signal, noise and h², when the total variance is 1."""
    spread = 1 + p / m - (1 - h) ** 2
    return 2 / m * np.array([spread + 3 * h**2, p / m + (1 - h) ** 2 + h**2, spread])
