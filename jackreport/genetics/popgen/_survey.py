"""The whole popgen report: what it computes when it is not told, and its checks of the errors."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport.genetics.popgen._collection import GenomeStatistics
from jackreport.genetics.popgen._genotypes import Genotypes
from jackreport.genetics.popgen._other_errors import error_growth, site_error_ratio
from jackreport.genetics.popgen._result import GenomeJackknife
from jackreport.genetics.popgen._rolloff import AdmixtureDate
from jackreport.genetics.popgen._statistics import statistics as compute
from jackreport.resampling import BlockScan

MOST_POPULATIONS_FOR_ALL_TUPLES = 8


class ExaminedStatistics(GenomeStatistics):
    """The statistics, the one in `focus` under other blocks and resamplers, and any `date`."""

    scan: BlockScan
    compared: pd.DataFrame
    settings: dict[str, Any]

    def __init__(self, results: GenomeStatistics, **fields: Any) -> None:
        self._freeze(**vars(results), **fields)

    @property
    def focus(self) -> GenomeJackknife:
        return self._focus

    @property
    def date(self) -> AdmixtureDate | None:
        return self._date

    def _stored(self) -> dict[str, Any]:
        focus = self.focus
        return super()._stored() | {
            "settings": self.settings,
            "samples": {name: len(ids) for name, ids in focus._genotypes.populations.items()},
            "pulls": {"block": focus.labels, "pull": focus._pulls.tolist()},
            "scan": self.scan.table().to_dict("records"),
            "error_growth": error_growth(focus, self.scan),
            "methods": self.compared.to_dict("records"),
            "site_error_ratio": site_error_ratio(focus, self.compared),
            "date": self.date and self.date.to_dict(level=self._level),
        }


def survey(
    results: GenomeStatistics | GenomeJackknife | AdmixtureDate,
    focus: str | None = None,
    date: AdmixtureDate | None = None,
    *,
    level: float = 0.95,
    n_resamples: int = 9999,
    seed: int = 1,
    settings: Mapping[str, Any] | None = None,
) -> ExaminedStatistics:
    """Examine the error of the statistic in `focus`, in two more passes over the genotypes."""
    labels = results._names.labels
    if isinstance(results, AdmixtureDate):
        date, (target, a, b) = results, results.populations
        requests = ["heterozygosity", "fst", ("f3", target, a, b)]
        results = compute(date._genotypes, *requests)
    elif isinstance(results, GenomeJackknife):
        results = GenomeStatistics([results], (), results.n_sites, Counter())
    main = choose_focus(results, focus)
    comparing: dict[str, Any] = {"level": level, "n_resamples": n_resamples, "seed": seed}
    return ExaminedStatistics(
        results._about(main, date, level)._labelled(labels),
        scan=main.scan(),
        compared=main.compare(**comparing),
        settings={**(settings or {}), **comparing},
        _seed=seed,
    )


def choose_requests(
    genotypes: Genotypes, statistics: Sequence[str] = (), focus: str | None = None
) -> list[str]:
    """Heterozygosity, Fst and the statistics asked for; by default, every f3 and D."""
    if focus and ("*" in focus or "(" not in focus):
        raise InputError(
            f'focus must name one statistic in full, not "{focus}".', 'Write it like "fst(A, B)".'
        )
    count = len(genotypes.populations)
    if not statistics and count <= MOST_POPULATIONS_FOR_ALL_TUPLES:
        statistics = [kind for kind, needed in [("f3", 3), ("d", 4)] if count >= needed]
    requests = ["heterozygosity", *(["fst"] if count > 1 else []), *statistics]
    return list(dict.fromkeys([*requests, focus] if focus else requests))


def choose_focus(results: GenomeStatistics, focus: str | None = None) -> GenomeJackknife:
    """The statistic named, or the clearest sign of admixture, or the largest Fst."""
    return results[focus] if focus else results._focus


def date_populations(date: Sequence[str]) -> list[str]:
    """The admixed population and its two sources, given as three names or as "A, B, C"."""
    names = [name.strip() for name in date[0].split(",")] if len(date) == 1 else list(date)
    if len(names) != 3:
        raise InputError(
            f"date takes 3 populations, not {len(names)}: {', '.join(names)}.",
            "Name the admixed population, then its two sources.",
        )
    return names


def choose_map(genetic_map: str | None, cm_per_mb: float | None) -> str | float | None:
    """The one of the two that was given."""
    if genetic_map is not None and cm_per_mb is not None:
        raise InputError("genetic_map and cm_per_mb each set the map.", "Give only one of them.")
    return cm_per_mb if genetic_map is None else genetic_map
