"""One statistic jackknifed over blocks of the genome."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import pandas as pd

from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    gravest_first,
    listed,
    run_on,
    warn,
)
from jackreport._rounding import percent
from jackreport.analysis import software_used
from jackreport.genetics.popgen import _other_errors
from jackreport.genetics.popgen import _readings as readings
from jackreport.genetics.popgen._block_sums import BlockSums
from jackreport.genetics.popgen._genome_blocks import BlockRule, describe_blocks
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._jackknife import (
    for_normal_intervals,
    in_genetic_terms,
    jackknife_of_sums,
)
from jackreport.genetics.popgen._requests import Statistic
from jackreport.resampling import BlockScan, BootstrapResult, JackknifeResult
from jackreport.streams import Seed


class GenomeJackknife(JackknifeResult, Answer):
    """One statistic, jackknifed over blocks of the genome.

    It has all that a `JackknifeResult` has. AdmixTools prints what is here `corrected`.

    Attributes
    ----------
    kind : str
        Which statistic it is, such as "f3".
    populations : tuple of str
        In the order of the request.
    n_sites : int
        The number of sites at which it was defined.
    """

    _kind = "popgen"
    kind: str
    populations: tuple[str, ...]
    n_sites: int
    _statistic: Statistic
    _genotypes: Genotypes
    _rule: BlockRule
    _sums: BlockSums

    def __init__(
        self,
        statistic: Statistic,
        genotypes: Genotypes,
        sums: BlockSums,
        row: int,
        *,
        adjacent: bool,
        findings: Sequence[Finding],
    ) -> None:
        plain = jackknife_of_sums(statistic, sums, row, adjacent=adjacent)
        self._freeze(**vars(plain))
        self._freeze(
            findings=gravest_first(
                [*findings, *for_normal_intervals(in_genetic_terms(plain.findings))]
            ),
            kind=statistic.kind,
            populations=statistic.populations,
            n_sites=int(sums.sums[row, 2].sum()),
            _statistic=statistic,
            _genotypes=genotypes,
            _rule=sums.rule,
            _sums=replace(sums, sums=sums.sums[row : row + 1]),
        )

    @property
    def n_blocks(self) -> int:
        """The number of blocks with a usable site."""
        return len(self._values)

    @property
    def blocks(self) -> pd.DataFrame:
        """Each of those blocks, with its place, its sums, and the estimate without it."""
        numerator, denominator, sites = self._sums.sums[0]
        table = self._sums.blocks.assign(
            n_sites=sites.astype("int64"), numerator=numerator, denominator=denominator
        )
        return table[sites > 0].reset_index(drop=True).assign(without=self.values)

    @property
    def _blocks_described(self) -> str:
        return describe_blocks(self._rule, self.blocks)

    def bootstrap(self, *, n_resamples: int = 9999, seed: Seed = None) -> BootstrapResult:
        """The block bootstrap: the same blocks, drawn with replacement."""
        result = _other_errors.bootstrap_sums(self._statistic, self._sums, n_resamples, seed)
        warn(result.findings)
        return result

    def scan(self, lengths: Sequence[float] | None = None) -> BlockScan:
        """The standard error, plain and adjusted, at other block lengths; one more pass.

        `lengths` are in centimorgans or sites if this result's blocks are, and else in megabases.
        """
        return _other_errors.scan(self._genotypes, self._statistic, self._rule, lengths)

    def compare(
        self, *, level: float = 0.95, n_resamples: int = 9999, seed: Seed = None
    ) -> pd.DataFrame:
        """Intervals from every bootstrap and jackknife, by site and by block; one more pass.

        The methods by site hold every site in memory, so they are left out above 1,500,000 sites.
        Their bootstrap stops at 2 × 10⁸ draws, but takes at least 499 resamples.

        Parameters
        ----------
        level : float
            The confidence level.
        n_resamples : int
            The number of bootstrap resamples.
        seed : int, optional
            The same seed gives the same resamples.

        Returns
        -------
        DataFrame
            A row for each method.
        """
        return _other_errors.compare(
            self._genotypes, self._statistic, self._sums, level, n_resamples, seed
        )

    def table(self) -> pd.DataFrame:
        """The estimate, with its standard error, z, ρ and counts of sites and blocks."""
        return pd.DataFrame([self._row()])

    def plot(self, term: str | None = None, *, ax: Any = None, **style: Any) -> Any:
        """How far each block pulls the estimate, along the genome."""
        from jackreport.plots import along_genome, restyle

        self._term_number(term)
        blocks = self.blocks.dropna()
        ax = along_genome(
            blocks["chromosome"].tolist(),
            ((blocks["start"] + blocks["end"]) // 2).to_numpy(),
            self._pulls[blocks.index].to_numpy(),
            names=self.labels[blocks.index].tolist(),
            label="Pull on the estimate (standard errors)",
            ax=ax,
        )
        return restyle(ax, **style)

    @property
    def _titled(self) -> Statistic:
        """Its statistic, with the author's names for the populations."""
        return Statistic(self.kind, tuple(map(self._names.group, self.populations)))

    def _nameable(self) -> list[str]:
        return list(self._genotypes.populations)

    def _figure(self) -> tuple[Any, str]:
        return self.plot(), f"The pull of each block on {self._titled.label}."

    @property
    def _pulls(self) -> pd.Series:
        """How far each block raises the estimate, in standard errors."""
        return (self.estimate - self.blocks["without"]) / (self.se or 1.0)

    @property
    def _evidence(self) -> float:
        return readings.evidence(self._statistic, self)

    @property
    def _reading(self) -> str:
        return readings.reading(self._titled, self)

    @property
    def _z_shown(self) -> str:
        return f"{self.z:.1f}".replace("-", "−") if self.se > 0 else "–"

    def _at(self, level: float) -> Estimate:
        (low, high), name = self.interval(level=level), self._titled.label
        return Estimate(
            term=self.terms[0],
            quantity=name,
            label=name,
            estimate=self.estimate,
            se=self.se,
            low=low,
            high=high,
            level=level,
            method="se",
            resampler="jackknife",
            n=self.n_sites,
        )

    @property
    def _estimates(self) -> list[Estimate]:
        return [self._at(0.95)]

    def _opening(self) -> Prose:
        return self._said(0.95)

    def _said(self, level: float) -> Prose:
        row, tested = self._at(level), self.kind not in (*readings.DESCRIPTIVE, "f4_ratio")
        interval = f"{row.confidence} confidence interval {row.span()}"
        interval += f"; *z* = {self._z_shown}" if tested else ""
        value = Prose(f"{{name}} is **{row.rounded()}** ({interval}).", name=row.label)
        return run_on([self._reading, value])

    def _methods(self) -> Prose:
        return run_on([self._how_computed([self], self.n_sites, 0.95), software_used(None)])

    def _how_computed(self, among: Sequence[Self], n_sites: int, level: float) -> Prose:
        others = {one._statistic.title: 0 for one in among if one.kind not in readings.DESCRIPTIVE}
        sentences = [
            f"We analysed {n_sites:,} biallelic sites, computing each statistic as a ratio of sums "
            "over the sites at which all its terms were defined."
        ]
        if any(one.kind == "fst" for one in among):
            sentences.append("Fst is Hudson's estimator (@hudson1992; @bhatia2013).")
        if others:
            sentences.append(f"We used the standard form of {listed(others)} (@patterson2012).")
        adjusted = ", corrected for correlation between neighbouring blocks (@patterson2020)"
        sentences.append(
            "Standard errors are from a jackknife over {blocks}, each weighted by its number of "
            f"usable sites (@busing1999){adjusted if any(one.adjusted for one in among) else ''}; "
            f"{percent(level)} intervals are normal, and z is the bias-corrected estimate divided "
            "by its standard error."
        )
        return Prose(" ".join(sentences), blocks=self._blocks_described)

    def _stored(self) -> dict[str, Any]:
        return {"terms": [self._row() | {"kind": self.kind, "populations": self.populations}]}

    def _row(self) -> dict[str, Any]:
        names = ("estimate", "corrected", "se", "z", "rho", "adjusted", "n_sites", "n_blocks")
        return {"term": self.terms[0], **{name: getattr(self, name) for name in names}}

    def _title(self) -> str:
        return f"Jackknife over {self._blocks_described}"
