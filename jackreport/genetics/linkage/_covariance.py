"""What the likelihood needs of the data at one set of variances, summed over unrelated families.

With V = Σθ_k·M_k, W = V⁻¹ and Z the covariates and trait side by side, everything is a sum over
the blocks of V. Small blocks go through one compiled loop, and large ones through LAPACK.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import connected_components

from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.genetics.linkage._small_blocks import LARGEST, small_block_sums


class Sums(NamedTuple):
    """Index k runs over the components, and a over the columns of Z."""

    log_det: FloatArray
    squares: FloatArray  # ZᵀWZ
    traces: FloatArray  # tr(W·M_k)
    slopes: FloatArray  # [k] ZᵀW·M_k·WZ
    curvatures: FloatArray  # [k, a, l, b] ZᵀW·M_k·W·M_l·WZ
    information: FloatArray  # ½·tr(W·M_k·W·M_l)

    def plus(self, other: "Sums", sign: float = 1.0) -> "Sums":
        return Sums(*(mine + sign * theirs for mine, theirs in zip(self, other, strict=True)))


class Blocks:
    """The component matrices and Z, cut into independent blocks. A singular V gives NaN."""

    def __init__(self, matrices: Sequence[sparse.csr_array], columns: FloatArray) -> None:
        self.n, self.columns = len(columns), np.ascontiguousarray(columns)
        pattern = sum(abs(matrix) for matrix in matrices)
        self.block_of = connected_components(pattern, directed=False)[1]
        sizes = np.bincount(self.block_of)
        self.members = np.argsort(self.block_of, kind="stable")
        self.starts = np.append(0, np.cumsum(sizes))
        self.offsets = np.append(0, np.cumsum(sizes**2))
        self.entries = self._packed(matrices, sizes)
        self.largest = int(sizes.max())
        self.small = np.flatnonzero(sizes <= LARGEST)
        self.large = {}
        for block in np.flatnonzero(sizes > LARGEST).tolist():
            people = self.members[self.starts[block] : self.starts[block + 1]]
            stack = self.entries[:, self.offsets[block] : self.offsets[block + 1]]
            self.large[block] = _LargeBlock(people, stack, self.columns[people])

    def _packed(self, matrices: Sequence[sparse.csr_array], sizes: IntArray) -> FloatArray:
        """Each component's blocks, flattened and laid end to end."""
        place = np.empty(self.n, dtype=np.int64)
        place[self.members] = np.arange(self.n) - self.starts[self.block_of[self.members]]
        entries = np.zeros((len(matrices), self.offsets[-1]))
        for packed, matrix in zip(entries, matrices, strict=True):
            rows, columns, values = sparse.find(matrix)
            block = self.block_of[rows]
            packed[self.offsets[block] + place[rows] * sizes[block] + place[columns]] = values
        return entries

    def sums(self, theta: FloatArray, kept: BoolArray, *, reuse: Sums | None = None) -> Sums:
        """The sums over the kept people. `reuse` lends the costly information of a nearby θ."""
        total = self._small_sums(theta, kept, self.small)
        for block in self.large.values():
            total = total.plus(block.sums(theta, kept[block.people], reuse is None))
        if reuse is not None and self.large:
            return total._replace(information=reuse.information)
        return total

    def _small_sums(self, theta: FloatArray, kept: BoolArray, which: IntArray) -> Sums:
        k, c = len(theta), self.columns.shape[1]
        shapes = [(1,), (c, c), (k,), (k, c, c), (k, c, k, c), (k, k)]
        total = Sums(*(np.zeros(shape) for shape in shapes))
        if len(which):
            layout = self.members, self.starts, self.offsets
            small_block_sums(theta, self.entries, self.columns, kept, which, *layout, *total)
        return total


class Anchor:
    """The sums at the full fit, from which those without a few people follow in O(n²)."""

    def __init__(self, blocks: Blocks, theta: FloatArray) -> None:
        self.blocks, self.theta, self.everyone = blocks, theta, np.ones(blocks.n, dtype=bool)
        self.total = blocks.sums(theta, self.everyone)
        self.parts = {}
        for index, block in blocks.large.items():
            inverse, log_det = block.invert(theta, self.everyone[block.people])
            products = block.products(inverse)
            self.parts[index] = inverse, log_det, products, block.gather(inverse, log_det, products)

    def without(self, kept: BoolArray) -> Sums:
        blocks, touched = self.blocks, np.unique(self.blocks.block_of[~kept])
        small = touched[[index not in blocks.large for index in touched]]
        total = self.total.plus(blocks._small_sums(self.theta, kept, small))
        total = total.plus(blocks._small_sums(self.theta, self.everyone, small), -1)
        for index in np.setdiff1d(touched, small):
            block = blocks.large[index]
            inverse, log_det, products, whole = self.parts[index]
            gone = np.flatnonzero(~kept[block.people])
            corner = inverse[np.ix_(gone, gone)]
            lever = np.linalg.solve(corner, inverse[gone]).T
            reduced = block.gather(
                inverse - np.dot(lever, inverse[gone]),
                log_det + np.linalg.slogdet(corner)[1],
                [product - np.dot(lever, product[gone]) for product in products],
            )
            total = total.plus(reduced).plus(whole, -1)
        return total


class _LargeBlock:
    def __init__(self, people: IntArray, flat: FloatArray, columns: FloatArray) -> None:
        self.people, self.columns, self.flat = people, columns, np.ascontiguousarray(flat)
        self.matrices = self.flat.reshape(len(flat), len(people), len(people))
        self.is_identity = [np.array_equal(each, np.eye(len(people))) for each in self.matrices]

    def sums(self, theta: FloatArray, kept: BoolArray, with_information: bool) -> Sums:
        inverse, log_det = self.invert(theta, kept)
        return self.gather(inverse, log_det, self.products(inverse) if with_information else [])

    def invert(self, theta: FloatArray, kept: BoolArray) -> tuple[FloatArray, float]:
        """W and ln det V over the kept people, W having zeros in the places of the others."""
        covariance, gone = (theta @ self.flat).reshape(len(kept), len(kept)), np.flatnonzero(~kept)
        covariance[gone] = covariance[:, gone] = 0
        covariance[gone, gone] = 1
        factor, failed = lapack.dpotrf(covariance.T, lower=1, overwrite_a=1)
        if failed or factor.diagonal().min() < 1e-6:
            return np.zeros_like(covariance), np.nan
        log_det = 2 * np.log(factor.diagonal()).sum()
        half = lapack.dpotri(factor, lower=1, overwrite_c=1)[0].T
        inverse = half + half.T
        np.fill_diagonal(inverse, half.diagonal() * kept)
        return inverse, log_det

    def products(self, inverse: FloatArray) -> list[FloatArray]:
        pairs = zip(self.matrices, self.is_identity, strict=True)
        return [inverse if is_identity else inverse @ matrix for matrix, is_identity in pairs]

    def gather(self, inverse: FloatArray, log_det: float, products: list[FloatArray]) -> Sums:
        k, (n, c) = len(self.flat), self.columns.shape
        weighted = inverse @ self.columns
        spread = self.matrices @ weighted
        side_by_side = spread.transpose(1, 0, 2).reshape(n, k * c)
        information = np.zeros((k, k))
        for i, product in enumerate(products):
            flipped = product if self.is_identity[i] else product.T.copy()
            for j in range(i + 1):
                information[i, j] = information[j, i] = np.vdot(flipped, products[j]) / 2
        return Sums(
            np.array([log_det]),
            self.columns.T @ weighted,
            self.flat @ inverse.ravel(),
            weighted.T @ spread,
            (side_by_side.T @ (inverse @ side_by_side)).reshape(k, c, k, c),
            information,
        )
