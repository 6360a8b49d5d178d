"""One statistic jackknifed over blocks of the genome, and a set of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy.special import ndtri

from jackreport._errors import InputError, suggest
from jackreport._results import SCHEMA, Finding, Result, as_json_values, gravest_first, warn
from jackreport.genetics.popgen import _other_errors
from jackreport.genetics.popgen._block_sums import BlockSums
from jackreport.genetics.popgen._genome_blocks import BlockRule, describe_blocks
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._jackknife import (
    for_normal_intervals,
    in_genetic_terms,
    jackknife_of_sums,
)
from jackreport.genetics.popgen._requests import Request, Statistic, parse
from jackreport.resampling import BlockScan, BootstrapResult, JackknifeResult
from jackreport.streams import Seed

_FALSE_ALARMS = 0.025


class GenomeJackknife(JackknifeResult):
    """A jackknife result that also knows its populations and its blocks."""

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
        """Each of those blocks: its place, its sums, and the estimate without it."""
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
        """Intervals from every bootstrap and jackknife, by site and by block; one more pass."""
        return _other_errors.compare(
            self._genotypes, self._statistic, self._sums, level, n_resamples, seed
        )

    def table(self) -> pd.DataFrame:
        """The estimate, with its standard error, z, ρ and counts of sites and blocks."""
        return pd.DataFrame([self._row()])

    def plot(self, term: str | None = None, *, ax: Any = None) -> Any:
        """How far each block pulls the estimate, along the genome."""
        from jackreport.plots import along_genome

        self._term_number(term)
        blocks = self.blocks.dropna()
        return along_genome(
            blocks["chromosome"].tolist(),
            ((blocks["start"] + blocks["end"]) // 2).to_numpy(),
            ((self.estimate - blocks["without"]) / (self.se or 1.0)).to_numpy(),
            names=self.labels[blocks.index].tolist(),
            label="Pull on the estimate (standard errors)",
            ax=ax,
        )

    def _row(self) -> dict[str, Any]:
        names = ("estimate", "corrected", "se", "z", "rho", "adjusted", "n_sites", "n_blocks")
        return {"term": self.terms[0], **{name: getattr(self, name) for name in names}}

    def _title(self) -> str:
        return f"Jackknife over {self._blocks_described}"


class GenomeStatistics(Result):
    """Several statistics from one pass. Iterate over it, or look one up by its name."""

    n_sites: int
    skipped: dict[str, int]
    _results: dict[Statistic, GenomeJackknife]
    _rule: BlockRule

    def __init__(
        self,
        results: Sequence[GenomeJackknife],
        findings: Sequence[Finding],
        n_sites: int,
        skipped: Counter[str],
    ) -> None:
        own = [finding for result in results for finding in _beyond_chance(result, len(results))]
        self._freeze(
            terms=tuple(result.terms[0] for result in results),
            findings=gravest_first(_one_of_each([*findings, *own])),
            n_sites=n_sites,
            skipped=dict(+skipped),
            _results={result._statistic: result for result in results},
            _rule=results[0]._rule,
        )

    def __iter__(self) -> Iterator[GenomeJackknife]:
        return iter(self._results.values())

    def __len__(self) -> int:
        return len(self._results)

    def __getitem__(self, name: Request) -> GenomeJackknife:
        if isinstance(name, str) and name in self.terms:
            return list(self)[self.terms.index(name)]
        if (statistic := parse(name)) not in self._results:
            wanted = (statistic.kind, set(statistic.populations))
            reordered = [str(s) for s in self._results if (s.kind, set(s.populations)) == wanted]
            hint = suggest(statistic, reordered or self.terms)
            raise InputError(f"{statistic} is not among these.", hint)
        return self._results[statistic]

    def table(self) -> pd.DataFrame:
        """A row for each statistic."""
        return pd.DataFrame([result._row() for result in self])

    def to_dict(self) -> dict[str, Any]:
        """Every statistic and finding, as strict JSON values."""
        terms = [
            {**result._row(), "kind": result.kind, "populations": result.populations}
            for result in self
        ]
        length = {"unit": self._rule.unit, "length": self._rule.length}
        record = {
            "schema": SCHEMA,
            "kind": "popgen",
            "n_sites": self.n_sites,
            "skipped": self.skipped,
        }
        findings = [finding.to_dict() for finding in self.findings]
        return as_json_values({**record, "blocks": length, "terms": terms, "findings": findings})

    def _title(self) -> str:
        return f"Jackknife over {next(iter(self))._blocks_described}"


def _beyond_chance(result: GenomeJackknife, n_statistics: int) -> list[Finding]:
    """Among many statistics some ρ is high by chance, so the bar for mentioning it rises."""
    bar = -ndtri(_FALSE_ALARMS / n_statistics) / result.n_blocks**0.5
    return [f for f in result.findings if f.code != "correlated_blocks" or result.rho > bar]


def _one_of_each(findings: Sequence[Finding]) -> Iterator[Finding]:
    """Among hundreds of statistics, say each kind of thing once, and how often it holds."""
    by_code: dict[str, list[Finding]] = {}
    for finding in gravest_first(findings):
        by_code.setdefault(finding.code, []).append(finding)
    for first, *others in by_code.values():
        if first.term is None or not others:
            yield first
        else:
            more = f"{len(others):,} other statistic{'s have' if others[1:] else ' has'}"
            yield replace(first, message=f"{first.message} ({more} a finding of this kind.)")
