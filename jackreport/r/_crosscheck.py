"""The live cross-check: the same data and statistic, in Python and in R."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from html import escape
from typing import Any

import pandas as pd

from jackreport._errors import DependencyError, InputError, require_count
from jackreport._results import SCHEMA, Result, as_json_values
from jackreport._rounding import counted
from jackreport._version import __version__
from jackreport.intervals import tail_probabilities
from jackreport.r import _comparisons, _job
from jackreport.r._judge import Judge, Row, largest_offset
from jackreport.r._session import RSession
from jackreport.resampling import Problem, Run, prepare, resample, why_no_abc
from jackreport.streams import RSeed

RESAMPLES = 1999
_PACKAGES = {"boot": _comparisons.against_boot, "bootstrap": _comparisons.against_bootstrap}
# R holds every draw at once, and its jackknife and ABC take quadratic time.
_MAX_DRAWS, _MAX_UNITS, _MAX_ABC_UNITS = 10**8, 20_000, 5_000
# abcnon steps by epsilon/n, so its default leaves a large sample's curvature to rounding error.
_ABC_STEP = 1e-4


class CrossCheck(Result):
    """`passed` says that nothing failed. `skipped` says what was not compared, and why."""

    passed: bool
    skipped: tuple[str, ...]
    versions: dict[str, str | None]
    seed: RSeed
    level: float
    n_resamples: int
    _rows: tuple[Row, ...]

    def __init__(self, rows: Sequence[Row], skipped: Sequence[str], **settings: Any) -> None:
        statuses = {row.status for row in rows}
        self._freeze(
            _rows=tuple(rows),
            terms=tuple(dict.fromkeys(row.term for row in rows)),
            findings=(),
            passed="pass" in statuses and "fail" not in statuses,
            skipped=tuple(dict.fromkeys(skipped)),
            **settings,
        )

    def table(self) -> pd.DataFrame:
        """A row for each quantity. Differences are relative to R's value or the standard error."""
        return pd.DataFrame(map(asdict, self._rows), columns=[f.name for f in fields(Row)])

    def to_dict(self) -> dict[str, Any]:
        """Plain values that make strict JSON."""
        seed = {"stream": "R", "value": self.seed.value, "sample_kind": self.seed.sample_kind}
        return as_json_values(
            {
                "schema": SCHEMA,
                "version": __version__,
                "passed": self.passed,
                "seed": seed,
                "settings": {"level": self.level, "n_resamples": self.n_resamples},
                "versions": self.versions,
                "skipped": self.skipped,
                "quantities": [asdict(row) for row in self._rows],
            }
        )

    def _count(self, status: str) -> int:
        return sum(row.status == status for row in self._rows)

    def _title(self) -> str:
        total, r = len(self._rows), f"R {self.versions['R']}"
        if not self.passed:
            return f"Cross-check FAILED: {self._count('fail')} of {total} values differ from {r}."
        others = [f"{self._count(s)} {s}" for s in ("explained", "inconclusive") if self._count(s)]
        rest = f" ({', '.join(others)})" if others else ""
        return f"Cross-check passed: {self._count('pass')} of {total} values agree with {r}{rest}."

    def _notes(self) -> dict[str, list[Row]]:
        """Each distinct note, with the rows that it concerns."""
        notes: dict[str, list[Row]] = {}
        for row in self._rows:
            if row.note:
                notes.setdefault(row.note, []).append(row)
        return notes

    def _shown(self) -> pd.DataFrame:
        table, numbers = self.table(), {note: k + 1 for k, note in enumerate(self._notes())}
        table["status"] += [f" [{numbers[note]}]" if note else "" for note in table["note"]]
        for name, pattern in {"ours": ".10g", "r": ".10g", "relative_difference": ".0e"}.items():
            table[name] = [format(value, pattern) if value else "0" for value in table[name]]
        same = [name for name in ("group", "term") if table[name].nunique() < 2]
        table = table.drop(columns=[*same, "tolerance", "note"])
        return table.rename(columns={"r": "R", "relative_difference": "difference"})

    def _remarks(self) -> list[str]:
        numbered = [f"[{k + 1}] {note}" for k, note in enumerate(self._notes())]
        return [*numbered, *(f"Not compared: {reason}" for reason in self.skipped)]

    def __repr__(self) -> str:
        return "\n".join([self._title(), self._shown().to_string(index=False), *self._remarks()])

    def _repr_html_(self) -> str:
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in self._remarks())
        return super()._repr_html_().removesuffix("</div>") + remarks + "</div>"


def crosscheck(
    data: Any,
    statistic: Any,
    *,
    seed: int | RSeed = 1,
    r_statistic: str | None = None,
    n_resamples: int = RESAMPLES,
    level: float = 0.95,
    paired: bool = False,
    strata: Any = None,
    cluster: Any = None,
    missing: str = "raise",
    timeout: float = 300,
) -> CrossCheck:
    """Run the analysis here and in R's `boot` and `bootstrap` packages, and compare each number.

    Both draw as R does after `set.seed(seed)`. A callable needs `r_statistic`, the source of an R
    function that takes the same arguments. R is stopped if a step takes `timeout` seconds.
    """
    problem = prepare(
        data, statistic, paired=paired, strata=strata, cluster=cluster, missing=missing
    )
    settings = {"seed": seed, "n_resamples": n_resamples, "level": level}
    jobs = {None: job_for(problem, r_statistic, **settings)}  # type: ignore[arg-type]
    with RSession(timeout) as session:
        return check(session, jobs)  # type: ignore[arg-type]


def job_for(
    problem: Problem,
    r_statistic: str | None = None,
    *,
    seed: int | RSeed = 1,
    n_resamples: int = RESAMPLES,
    level: float = 0.95,
    spread: bool = False,
) -> _comparisons.Ours:
    """Our run, with the instructions for R's."""
    tails, count = tail_probabilities(level, "two-sided"), problem.units.count
    total = require_count("n_resamples", n_resamples, least=2)
    if count > _MAX_UNITS or problem.data.n * total > _MAX_DRAWS:
        raise InputError(
            f"{counted(problem.data.n, 'row')} × {counted(total, 'resample')} are too much for R: "
            f"the cross-check takes {_MAX_UNITS:,} rows or clusters, and {_MAX_DRAWS:,} draws.",
            "Check some of the rows, or use fewer resamples.",
        )
    seed = seed if isinstance(seed, RSeed) else RSeed(seed)
    job = _job.describe(problem, r_statistic, spread=spread)
    run = resample(problem, total, seed)
    differentiable = job["weighted"] and not why_no_abc(run) and count <= _MAX_ABC_UNITS
    job |= {
        "seed": seed.value,
        "sample_kind": seed.sample_kind.capitalize(),
        "resamples": total,
        "level": level,
        "tails": tails,
        "outer": _comparisons.OUTER,
        "inner": _comparisons.INNER,
        "epsilon": max(0.001, _ABC_STEP * count) if differentiable else None,
    }
    return _comparisons.Ours(run, job)


def check(
    session: RSession, jobs: Mapping[str | None, _comparisons.Ours], lost: Sequence[str] = ()
) -> CrossCheck:
    """Compare each group's job. `lost` says why any other group has none."""
    versions, rows, skipped = session.versions(), [], list(lost)
    for group, ours in jobs.items():
        offset = largest_offset(ours.job["arguments"])
        for package, compare in _PACKAGES.items():
            if reason := _why_not(package, versions, ours.run):
                skipped.append(reason)
                continue
            answers = session.call(f"check_{package}", ours.job)
            for term, answer in zip(ours.run.terms, answers, strict=True):
                judge = Judge(term, package, offset, group)
                compare(judge, ours, answer)
                rows += judge.rows
            skipped += _left_out(package, ours)
    if not rows:
        raise DependencyError("Nothing could be compared.", " ".join(dict.fromkeys(skipped)))
    settings = {"level": float(ours.job["level"]), "n_resamples": ours.job["resamples"]}
    return CrossCheck(
        rows, skipped, versions=versions, seed=ours.run.sampler.stream.seed, **settings
    )


def _why_not(package: str, versions: Mapping[str, str | None], run: Run) -> str | None:
    if package == "bootstrap" and len(run.problem.units.sizes) > 1:
        return "R's bootstrap package takes one sample, and has no strata."
    if not versions[package]:
        return f'R\'s {package} package is not installed. In R, run install.packages("{package}").'
    return None


def _left_out(package: str, ours: _comparisons.Ours) -> list[str]:
    if package == "boot" and _job.reweighs(ours.run.problem) and not ours.job["reweigh"]:
        return ["BCa and the jackknife within strata need a weighted form of the statistic in R."]
    if package == "bootstrap" and ours.job["epsilon"] is None:
        return [
            "The ABC interval is checked for smooth built-in statistics, on up to "
            f"{_MAX_ABC_UNITS:,} rows."
        ]
    return []
