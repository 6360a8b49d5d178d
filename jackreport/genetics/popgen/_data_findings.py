"""What a pass notices about the data, whatever the statistic."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from jackreport._errors import first_few
from jackreport._results import Finding
from jackreport.genetics.popgen._chunks import MULTI_ALLELIC, UNPLACED, Chunk
from jackreport.genetics.popgen._genotypes import Genotypes, describe_skipped

_NOT_AUTOSOMES = {"X", "Y", "XY", "Z", "W", "M", "MT"}
_HUMAN_AUTOSOMES, _HUMAN_CODES = 22, {"23", "24", "25", "26", "90", "91"}
# Most plants and animals lie well inside; a map in the wrong unit is off by a factor of 100.
_USUAL_CM_PER_MB = (0.05, 50.0)


@dataclass
class DataSummary:
    """Counts of sites, and each chromosome's extent as rows of (position, centimorgans)."""

    genotypes: Genotypes
    skipped: Counter[str]
    by_map: bool
    n_sites: int = 0
    extents: dict[str, np.ndarray] = field(default_factory=dict)

    def add(self, chunk: Chunk) -> None:
        self.n_sites += len(chunk)
        for name, sites in chunk.runs():
            ends = [sites.start, sites.stop - 1]
            extent = np.column_stack([chunk.positions[ends], chunk.centimorgans[ends]])
            self.extents.setdefault(name, extent)[1] = extent[1]

    def findings(self) -> tuple[Finding, ...]:
        found = [skipped_sites(self.skipped, self.n_sites), self._none_placed()]
        found += [self._pseudo_haploid(), self._sex_chromosomes()]
        if survey := self.genotypes._surveys.get(self.by_map):
            found += survey.findings()
        if self.by_map:
            found.append(self._map())
        return (*self.genotypes._findings, *filter(None, found))

    def _none_placed(self) -> Finding | None:
        if self.genotypes._places == "known":
            return None
        return Finding(
            "no_site_placed",
            "warning",
            "Every site is on chromosome 0 or has no position, so blocks follow the order of the "
            "file.",
            "The errors hold if linked sites lie next to each other in it.",
        )

    def _pseudo_haploid(self) -> Finding | None:
        if not (samples := self.genotypes.pseudo_haploid):
            return None
        return Finding(
            "pseudo_haploid",
            "note",
            "Samples with no heterozygous call were read as pseudo-haploid, one allele at each "
            f"site: {first_few(samples)}.",
            "That suits low-coverage ancient DNA and inbred lines; pseudo_haploid overrides it.",
        )

    def _sex_chromosomes(self) -> Finding | None:
        found = [name for name in self.extents if name.upper() in _NOT_AUTOSOMES]
        if self.genotypes._chromosomes is not None:
            return None
        if not found:
            return self._coded_sex_chromosomes()
        return Finding(
            "not_autosomes",
            "note",
            f"Sites on {first_few(found)} were included, though their history differs from that "
            "of the autosomes.",
            "To leave them out, set chromosomes to the autosomes.",
        )

    def _coded_sex_chromosomes(self) -> Finding | None:
        numbers = [int(name) for name in self.extents if name.isdecimal()]
        beyond = [str(number) for number in numbers if number > _HUMAN_AUTOSOMES]
        if self.genotypes.format in ("VCF", "array") or not beyond or set(beyond) - _HUMAN_CODES:
            return None
        return Finding(
            "not_autosomes",
            "note",
            f"Sites on chromosome {first_few(beyond)} were included. In human data, numbers above "
            f"{_HUMAN_AUTOSOMES} stand for the sex chromosomes and the mitochondrion.",
            "If so here, set chromosomes to the autosomes.",
        )

    def _map(self) -> Finding | None:
        spans = {name: extent[1] - extent[0] for name, extent in self.extents.items()}
        unmapped = [name for name, (bp, cm) in spans.items() if bp > 1e6 and cm == 0]
        if unmapped:
            return Finding(
                "partial_genetic_map",
                "warning",
                f"The genetic map is flat on chromosome {first_few(unmapped)}, so each is one "
                "block.",
                "Give a full genetic_map, or set chromosomes to leave them out.",
            )
        bp, cm = np.sum(list(spans.values()), axis=0)
        low, high = _USUAL_CM_PER_MB
        if bp < 1e6 or low <= 1e6 * cm / bp <= high:
            return None
        return Finding(
            "unusual_genetic_map",
            "warning",
            f"The genetic map averages {1e6 * cm / bp:.3g} cM per Mb, which is unusual: "
            "it may be in another unit than was assumed.",
            'A .bim is read as cM and a .snp as Morgans; map_unit ("cM" or "Morgans") overrides.',
        )


def skipped_sites(skipped: Counter[str], n_used: int) -> Finding | None:
    """How many sites were skipped, and why. Losing most of them unasked calls for care."""
    if not (total := skipped.total()):
        return None
    message = f"{total:,} of {total + n_used:,} sites were skipped: {describe_skipped(skipped)}."
    unasked = skipped[UNPLACED] + skipped[MULTI_ALLELIC]
    return Finding("sites_skipped", "warning" if unasked >= n_used else "note", message)
