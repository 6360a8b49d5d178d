"""Each statistic as a numerator and a denominator at every site (Patterson et al. 2012).

A term that needs more alleles than were called is NaN, which leaves that site out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from jackreport._types import FloatArray, IntArray

Terms = tuple[FloatArray, FloatArray | float]


class Alleles:
    """One population's allele counts at a run of sites."""

    def __init__(self, copies: IntArray, called: IntArray) -> None:
        self.n = called
        with np.errstate(invalid="ignore"):
            self.p = copies / called

    @cached_property
    def noise(self) -> FloatArray:
        """The unbiased estimate of the sampling variance of p."""
        with np.errstate(invalid="ignore"):
            return self.p * (1 - self.p) / (self.n - 1)

    @cached_property
    def h(self) -> FloatArray:
        """The unbiased estimate of p(1 − p)."""
        return self.noise * self.n


def heterozygosity(a: Alleles) -> Terms:
    return 2 * a.h, 1.0


def f2(a: Alleles, b: Alleles) -> Terms:
    return (a.p - b.p) ** 2 - a.noise - b.noise, 1.0


def fst(a: Alleles, b: Alleles) -> Terms:
    """Hudson's estimator, as a ratio of sums (Bhatia et al. 2013)."""
    between, _ = f2(a, b)
    return between, between + a.h + b.h


def f3(target: Alleles, a: Alleles, b: Alleles) -> Terms:
    return (target.p - a.p) * (target.p - b.p) - target.noise, 1.0


def f3_normalized(target: Alleles, a: Alleles, b: Alleles) -> Terms:
    return f3(target, a, b)[0], 2 * target.h


def f4(w: Alleles, x: Alleles, y: Alleles, z: Alleles) -> Terms:
    return (w.p - x.p) * (y.p - z.p), 1.0


def d(w: Alleles, x: Alleles, y: Alleles, z: Alleles) -> Terms:
    return f4(w, x, y, z)[0], (w.p + x.p - 2 * w.p * x.p) * (y.p + z.p - 2 * y.p * z.p)


def f4_ratio(
    target: Alleles, source: Alleles, other: Alleles, relative: Alleles, outgroup: Alleles
) -> Terms:
    return f4(relative, outgroup, target, other)[0], f4(relative, outgroup, source, other)[0]


@dataclass(frozen=True)
class Formula:
    """A statistic's terms, how its populations are written, and which orders of them repeat it."""

    title: str
    terms: Callable[..., Terms]
    layout: str
    equivalent_orders: tuple[tuple[int, ...], ...]

    @property
    def n_populations(self) -> int:
        return self.layout.count("{}")


def _quartet_orders() -> Iterator[tuple[int, ...]]:
    """Swapping within a pair flips only the sign; swapping the pairs changes nothing."""
    for left, right in product([(0, 1), (1, 0)], [(2, 3), (3, 2)]):
        yield from (left + right, right + left)


_PAIR = ("{}, {}", ((0, 1), (1, 0)))
_TRIPLE = ("{}; {}, {}", ((0, 1, 2), (0, 2, 1)))
_QUARTET = ("{}, {}; {}, {}", tuple(_quartet_orders()))
FORMULAS = {
    "heterozygosity": Formula("Heterozygosity", heterozygosity, "{}", ((0,),)),
    "fst": Formula("Fst", fst, *_PAIR),
    "f2": Formula("f2", f2, *_PAIR),
    "f3": Formula("f3", f3, *_TRIPLE),
    "f3_normalized": Formula("Normalized f3", f3_normalized, *_TRIPLE),
    "f4": Formula("f4", f4, *_QUARTET),
    "d": Formula("D", d, *_QUARTET),
    "f4_ratio": Formula(
        "f4-ratio", f4_ratio, "{}; {}, {}; {}, {}", ((0, 1, 2, 3, 4), (0, 1, 2, 4, 3))
    ),
}
