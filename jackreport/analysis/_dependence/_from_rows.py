"""Every way of deleting or resampling the rows of a file."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from jackreport._errors import InputError, require_count, suggest
from jackreport._options import spelled
from jackreport._results import Finding, capitalized
from jackreport.analysis._analyze import analyze
from jackreport.analysis._dependence._block_result import BlockResult, Way
from jackreport.analysis._dependence._ordering import in_order
from jackreport.analysis._file_analysis import Inputs, load_inputs, with_source
from jackreport.analysis._request import Request
from jackreport.intervals import tail_probabilities
from jackreport.resampling import (
    AUTO_V1,
    LEAST_ROWS,
    METHODS,
    BlockScan,
    BootstrapResult,
    Problem,
    jackknife_of,
    prepare,
    recommend,
    resample,
    sizes_for,
)

_LEAST_BLOCKS, _LEAST_SCANNED, _MOST_SCANNED, _LENGTHS = 10, 5, 500, 10
_RISING, _RISING_LENGTHS = 1.05, 5
_OF_THE_SERIES = ("block_size_capped", "gaps_in_series")
_SCHEMES = {
    "moving": "Moving-block bootstrap",
    "circular": "Circular bootstrap",
    "stationary": "Stationary bootstrap",
}


def from_rows(request: Request) -> BlockResult:
    inputs, order = in_order(load_inputs(request), request.order)
    inputs = inputs.individuals()
    ordered = request.ordered
    ordered = bool(order is not None or not inputs.cluster) if ordered is None else ordered
    if not (ordered or inputs.cluster):
        raise InputError(
            "Rows that have neither an order nor groups have no blocks.",
            f"Name their groups with {spelled('cluster')}, or use the estimate report.",
        )
    if request.block_size and not ordered:
        raise InputError(
            f"{spelled('block_size')} joins neighbouring groups, and these have no order.",
            f"Give {spelled('ordered', True)}, or leave it out.",
        )
    problem = prepare(inputs.frame, inputs.statistic, cluster=inputs.cluster, missing="drop")
    rows = inputs.frame.dropna()
    model = getattr(problem.evaluator, "design", None)
    measured = rows[list(inputs.columns if model is None else model.formula.columns)]
    naive = analyze(
        measured,
        inputs.statistic,
        level=request.level,
        seed=request.seed,
        n_resamples=request.resamples,
        workers=request.workers,
    )
    terms = naive.terms
    name = request.term or terms[terms[0] == "Intercept" and len(terms) > 1]
    if name not in terms:
        raise InputError(f'There is no term "{name}".', suggest(name, terms))
    term, comparison = terms.index(name), _Comparison(problem, inputs)
    comparison.add_independent(naive)
    size = comparison.block_size() if ordered else None
    comparison.add_jackknives(size, ordered=ordered)
    comparison.add_bootstraps(ordered=ordered)
    recommended, reason = comparison.recommend(term)
    settings: dict[str, Any] = {"statistic": inputs.statistic.name, "columns": list(inputs.columns)}
    settings |= {"cluster": inputs.cluster, "order": None if order is None else order.name}
    settings |= {"ordered": ordered, "block_size": size, "level": request.level}
    settings |= {"n_resamples": request.resamples, "seed": request.seed}
    scan = comparison.scan() if ordered else None
    return BlockResult(
        source=replace(
            inputs.data, frame=rows, dropped=tuple(inputs.frame.index.difference(rows.index))
        ),
        naive=(named := with_source(naive, inputs)),
        _names=named._names,
        ways=comparison.ways,
        recommended=recommended,
        reason=reason,
        settings=settings | {"reading": request.loading},
        request=request,
        inputs=inputs,
        term=term,
        problem=problem,
        order=None if order is None else order[rows.index].to_numpy(),
        scan=scan,
        doubts=tuple(_doubts(comparison.ways, scan, name)),
    )


class _Comparison:
    """Gathers the methods, from those that ignore the blocks to those that allow the most."""

    def __init__(self, problem: Problem, inputs: Inputs) -> None:
        self.problem, self.request, self.cluster = problem, inputs.request, inputs.cluster
        self.word = "group" if inputs.cluster else "row"
        self.ways: dict[str, Way] = {}

    def block_size(self) -> int | None:
        """In rows, or in groups; None where each group is a block."""
        count, given = self.problem.units.count, self.request.block_size
        if given is not None or self.cluster:
            return None if given is None else require_count("block_size", given)
        if count < 2 * _LEAST_BLOCKS:
            raise InputError(
                f"{count} rows are too few to choose a block length from.",
                f"It takes {2 * _LEAST_BLOCKS} or more, unless you give {spelled('block_size')}.",
            )
        return max(2, min(math.ceil(sizes_for(self.problem).circular), count // _LEAST_BLOCKS))

    def add_independent(self, naive: Any) -> None:
        jack, boot, level = naive.jackknife, naive.bootstrap, self.request.level
        if jack._deleted.word == "row":
            interval = jack.interval("t", level=level)
            self.ways["delete_1"] = Way("Delete-1 jackknife", "single rows", jack, interval)
        self.ways["iid"] = Way("Ordinary bootstrap", "single rows", boot, naive.interval())

    def add_jackknives(self, size: int | None, *, ordered: bool) -> None:
        unit = "group" if self.cluster and not size else "block"
        weighted = self._jackknife("", size)
        if weighted.result._weights is not None:
            self.ways["equal"] = self._jackknife(
                f"Jackknife, {unit}s as equals", size, weights="equal"
            )
        title = (
            f"Jackknife, {unit}s by size"
            if "equal" in self.ways
            else f"{unit.capitalize()} jackknife"
        )
        self.ways["blocks"] = replace(weighted, title=title)
        if ordered:
            self.ways["adjusted"] = self._jackknife("Adjusted jackknife", size, adjacent=True)

    def add_bootstraps(self, *, ordered: bool) -> None:
        if self.cluster:
            self.ways["cluster"] = self._bootstrap("Cluster bootstrap", None)
        size = self.request.block_size
        if ordered and (size or self.problem.units.count >= LEAST_ROWS):
            for name, title in _SCHEMES.items():
                self.ways[name] = self._bootstrap(title, f"{name}({size})" if size else name)

    def recommend(self, term: int) -> tuple[str, str]:
        """The way that the one rule picks, from the bootstrap and jackknife that allow the most."""
        ways, level = self.ways, self.request.level
        drawn = next((key for key in ("stationary", "cluster") if key in ways), None)
        doubts = ways.get("delete_1", ways["blocks"]).result.findings
        fit = "stationary" not in ways or all(f.code != "jackknife_unsuitable" for f in doubts)
        choice = recommend(
            ways[drawn].result._run.term(term) if drawn else None,
            tail_probabilities(level, "two-sided"),
            ways["adjusted"].result._term(term) if fit and "adjusted" in ways else None,
        )
        is_drawn = METHODS[choice.method].resampler == "bootstrap"
        key: str = drawn if drawn and is_drawn else "adjusted"
        way, method = ways[key], METHODS[choice.method]
        if way.method(term) != choice.method:
            way = replace(way, interval=way.result.interval(choice.method, level=level))
        if not method.uses_replicates:
            key, held = choice.method, way.blocks if self.cluster else "none"
            way = replace(way, title=capitalized(method.title), blocks=held, error_from=way.title)
        ways[key] = way
        return key, choice.reason

    def scan(self) -> BlockScan | None:
        count = self.problem.units.count
        if count < 3 * _LEAST_SCANNED:
            return None
        shortest = (
            1
            if self.problem.evaluator.fast and count <= 10 * _MOST_SCANNED
            else max(1, count // _MOST_SCANNED)
        )
        sizes = np.unique(np.geomspace(shortest, count // _LEAST_SCANNED, _LENGTHS).round())
        pairs = {
            size: (
                self._jackknife("", size).result,
                self._jackknife("", size, adjacent=True).result,
            )
            for size in sizes.astype(int).tolist()
        }
        return BlockScan(pairs, label=f"Block length ({self.word}s)")

    def _jackknife(self, title: str, size: int | None, **options: Any) -> Way:
        options = {"block_size": size, **options}
        result = jackknife_of(self.problem, workers=self.request.workers, **options)
        count = len(result.labels)
        blocks = f"{count:,} of length {size:,}" if size else f"{count:,} groups"
        interval = result.interval("t", level=self.request.level)
        options = {"cluster": self.cluster, **options}
        return Way(title, blocks, result, interval, "jackknife", options)

    def _bootstrap(self, title: str, scheme: str | None) -> Way:
        request = self.request
        run = resample(self.problem, request.resamples, request.seed, scheme, request.workers)
        result, length = BootstrapResult(run), run.sampler.options.get("block_size")
        blocks = f"{self.problem.units.count:,} groups"
        if length:
            blocks = (
                f"{'mean length' if run.sampler.name == 'stationary' else 'length'} {length:,g}"
            )
        options = {"cluster": self.cluster, "scheme": scheme, "n_resamples": request.resamples}
        interval, options["seed"] = result.interval(AUTO_V1, level=request.level), request.seed
        return Way(title, blocks, result, interval, "bootstrap", options)


def _doubts(ways: Mapping[str, Way], scan: BlockScan | None, term: str) -> Iterator[Finding]:
    """Doubts about the series itself, whichever method is recommended."""
    if "stationary" in ways:
        yield from (f for f in ways["stationary"].result.findings if f.code in _OF_THE_SERIES)
        adjusted = ways["adjusted"].result
        if not np.ravel(adjusted.adjusted)[adjusted.terms.index(term)]:
            yield Finding(
                "strong_dependence",
                "warning",
                "Neighbouring blocks correlate at 0.5 or more, so the dependence reaches well "
                "beyond one block, and every interval here may be too short.",
                "Try longer blocks, and treat the result as rough.",
            )
    if scan is None:
        return
    table = scan.table()
    errors = table.loc[table["term"] == term, "se"].to_numpy()[-_RISING_LENGTHS:]
    if len(errors) == _RISING_LENGTHS and (errors[1:] > _RISING * errors[:-1]).all():
        yield Finding(
            "error_still_rising",
            "warning",
            "The standard error is still rising at the longest blocks. The series may hold a trend "
            "or a lasting shift, and then it has no one true value to estimate.",
            "Look at the series. If its level changes, analyse the periods apart or model the "
            "change.",
        )
