"""The components and LOD without some people, each refit starting from the full fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from jackreport._blas import threads_for
from jackreport._errors import InputError
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.genetics._refitted import Refitted
from jackreport.genetics.linkage._covariance import Anchor, Blocks
from jackreport.genetics.linkage._maximize import Point, best_of_starts, climb, may_have_a_rival
from jackreport.genetics.linkage._model import Model

# Likelihoods of so few people often have two peaks, and searching them anew costs little.
_SMALL_SAMPLE = 100


@dataclass(frozen=True, eq=False)
class Peak:
    """One model's blocks, and its maximum on everyone."""

    blocks: Blocks
    top: Point

    @classmethod
    def find(cls, blocks: Blocks, letters: str, also: FloatArray | None = None) -> "Peak":
        with threads_for(blocks.largest):
            top = best_of_starts(blocks, np.ones(blocks.n, dtype=bool), also)
        if top is None:
            raise InputError(
                f'The model "{letters}" has no valid covariance matrix for these people.',
                "Include E, and check the IBD matrix.",
            )
        return cls(blocks, top)

    @cached_property
    def anchor(self) -> Anchor:
        return Anchor(self.blocks, self.top.theta)

    def refit(self, kept: BoolArray) -> Point | None:
        found = climb(self.blocks, self.top.theta, kept, self.anchor.without(kept))
        if found is None or not found.converged:
            found = best_of_starts(self.blocks, kept)
        elif kept.sum() <= _SMALL_SAMPLE or may_have_a_rival(found):
            found = best_of_starts(self.blocks, kept, found.theta)
        return found if found is not None and found.converged else None


def lod_of(full: Point, null: Point, q: int) -> float:
    """The log₁₀ likelihood ratio, which is exactly 0 when Q, component number q, is."""
    return max(full.loglik - null.loglik, 0.0) / np.log(10) if full.theta[q] > 0 else 0.0


class Refits(Refitted):
    """`null` is the model without Q, or None if no LOD is wanted."""

    def __init__(self, model: Model, estimate: pd.Series, full: Peak, null: Peak | None) -> None:
        super().__init__("components", estimate, model.pedigree.ids[model.people], "person")
        self.fitted, self.full, self.without_q = model, full, null

    def without(self, deleted: IntArray) -> FloatArray:
        with threads_for(self.full.blocks.largest):
            return np.array([self._without(people) for people in deleted])

    def _without(self, people: IntArray) -> FloatArray:
        kept = np.ones(len(self.labels), dtype=bool)
        kept[people] = False
        failed = np.full(len(self.estimate), np.nan)
        enough = kept.sum() >= self.fitted.columns.shape[1] + len(self.fitted.letters)
        if not enough or (full := self.full.refit(kept)) is None:
            return failed
        if self.without_q is None:
            return full.theta * self.fitted.scale**2
        if (null := self.without_q.refit(kept)) is None:
            return failed
        q = self.fitted.letters.index("Q")
        if null.loglik > full.loglik + 1e-7:  # the nearest peak is not the highest
            full = best_of_starts(self.full.blocks, kept, np.insert(null.theta, q, 0)) or full
        return np.append(full.theta * self.fitted.scale**2, lod_of(full, null, q))
