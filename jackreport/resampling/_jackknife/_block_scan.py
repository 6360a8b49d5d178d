"""The jackknife's standard error against block length: it levels off at long enough blocks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import Finding, Result, gravest_first, warn
from jackreport.resampling._engine._prepare import prepare
from jackreport.resampling._engine._workers import Workers
from jackreport.resampling._jackknife._delete_m import jackknife_of
from jackreport.resampling._jackknife._jackknife_result import JackknifeResult
from jackreport.resampling._jackknife._weightjack import jackknife_from_values

_LEAST_BLOCKS = 8
_MOST_BLOCKS = 2_000
_LENGTHS = 10


def block_scan(
    data: Any,
    statistic: Any,
    *,
    block_sizes: Sequence[int] | None = None,
    paired: bool = False,
    missing: str = "raise",
    workers: Workers = None,
) -> "BlockScan":
    """Jackknife ordered rows over a range of block lengths, to find one that is long enough.

    Choose a length at which the standard error has levelled off.

    Parameters
    ----------
    data : list, array, Series, DataFrame or tuple
        One sample; a table, which is resampled by row; or a tuple of independent samples.
    statistic : str, function or object from `jr.stats`
        A name such as "mean" or "quantile(0.9)", a formula such as "y ~ x", or your own function.
    block_sizes : list of int, optional
        The lengths to try. By default there are up to ten, the longest an eighth of the rows.
    paired : bool
        The samples of a tuple share their rows.
    missing : {"raise", "drop"}
        What to do with incomplete rows.
    workers : int, str or Dask client, optional
        How many cores to use, or a cluster. No number depends on it.

    Returns
    -------
    BlockScan

    Examples
    --------
    >>> import jackreport as jr
    >>> flow = jr.read_table("example:nile")["volume"]
    >>> scan = jr.block_scan(flow, "mean", block_sizes=[10, 20])
    >>> scan.table()[["block_size", "n_blocks", "se"]].round()
          block_size  n_blocks    se
    0          10        10  37.0
    1          20         5  47.0
    """
    problem = prepare(data, statistic, paired=paired, missing=missing)
    n = problem.data.n
    if block_sizes is None:
        if n < 2 * _LEAST_BLOCKS:
            raise InputError(
                f"{n} rows are too few to scan block lengths.",
                f"At least {2 * _LEAST_BLOCKS} are needed, unless you give block_sizes.",
            )
        lengths = np.geomspace(max(1, n // _MOST_BLOCKS), n // _LEAST_BLOCKS, _LENGTHS)
        block_sizes = np.unique(lengths.round().astype(int)).tolist()
    if not len(block_sizes):
        raise InputError("block_sizes is empty.", "Give at least one size.")
    pairs = {}
    for size in block_sizes:
        adjusted = jackknife_of(problem, block_size=size, adjacent=True, workers=workers)
        plain = jackknife_from_values(
            adjusted._estimate, adjusted._values, weights=adjusted._weights, terms=adjusted.terms
        )
        pairs[size] = (plain, adjusted)
    scan = BlockScan(pairs, findings=problem.findings)
    warn(scan.findings)
    return scan


class BlockScan(Result):
    """What `block_scan` returns: the plain and the adjusted standard error at each block length."""

    _table: pd.DataFrame
    _label: str

    def __init__(
        self,
        pairs: Mapping[Any, tuple[JackknifeResult, JackknifeResult]],
        label: str = "Block length (rows)",
        findings: Sequence[Finding] = (),
    ) -> None:
        terms = next(iter(pairs.values()))[0].terms
        rows = [
            (
                term,
                size,
                len(plain._values),
                plain._se[j],
                adjusted._se[j],
                np.ravel(adjusted.rho)[j],
                bool(np.ravel(adjusted.adjusted)[j]),
            )
            for j, term in enumerate(terms)
            for size, (plain, adjusted) in sorted(pairs.items())
        ]
        columns = ["term", "block_size", "n_blocks", "se", "adjusted_se", "rho", "adjusted"]
        table = pd.DataFrame(rows, columns=columns)
        findings = gravest_first([*findings, *_too_short(table)])
        self._freeze(terms=terms, findings=findings, _table=table, _label=label)

    def table(self) -> pd.DataFrame:
        """Where `adjusted` is False, ρ is 0.5 or more and `adjusted_se` is the plain error."""
        return self._table.copy()

    def plot(self, term: str | None = None, *, ax: Any = None) -> Any:
        """Both standard errors against block length."""
        from jackreport.plots import block_scan as draw

        name = self.terms[self._term_number(term)]
        table = self._table[self._table["term"] == name]
        columns = ("block_size", "se", "adjusted_se", "adjusted")
        return draw(*(table[c].to_numpy() for c in columns), x_label=self._label, label=name, ax=ax)

    def _title(self) -> str:
        return "Standard error by block length"


def _too_short(table: pd.DataFrame) -> Iterator[Finding]:
    for term, rows in table[~table["adjusted"]].groupby("term", sort=False):
        sizes = ", ".join(f"{size:,.10g}" for size in rows["block_size"])
        yield Finding(
            "adjacent_not_applicable",
            "severe",
            f"At block length {sizes}, neighbouring blocks correlate at 0.5 or more, where the "
            "adjacent-block correction does not apply. Those standard errors are unadjusted, and "
            "too small.",
            "Choose a length at which the standard error has levelled off and ρ is low.",
            str(term),
        )
