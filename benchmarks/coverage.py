"""How often the recommended interval covers, beside the first release's rule and a rival.

    python -m benchmarks.coverage [PART]... [--only TEXT] [--runs N] [--seed N] [--fresh]

The rule was chosen on `designs`, `five` and `rows`, with other seeds. The parts that are
`held-out` have other sizes and distributions. `designs` reads some of R's data sets, and so needs
Rscript and MASS. Exits with 1 if a target is missed.
"""

import argparse
from dataclasses import dataclass

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from benchmarks._coverage_cases import EASY, FIVE, HELD_OUT, TUNING, Case
from benchmarks._coverage_designs import hard_cases
from benchmarks._coverage_runs import simulate

LEVEL, LOW, MOST_LOW = 0.95, 0.90, 4
_HEAD = "| Case | auto | auto_v1 | Rival | Covers | Length over rival's | over auto_v1's | Chosen |"


@dataclass(frozen=True)
class Outcome:
    case: Case
    records: pd.DataFrame

    def hits(self, who="auto"):
        records = self.records
        records = (
            records[records.index < self.case.first_rule_runs] if who == "auto_v1" else records
        )
        low, high, truth = records[f"{who} low"], records[f"{who} high"], self.case.truth
        return ((low - 1e-12 <= truth) & (truth <= high + 1e-12)).astype(int)

    def coverage(self, who="auto"):
        return self.hits(who).mean()

    def error(self, at=LEVEL):
        """The Monte Carlo error of a coverage."""
        return np.sqrt(at * (1 - at) / len(self.records))

    def reaches(self, target):
        return self.coverage() >= target - 2 * self.error(target)

    def further_than(self, who):
        """How much further from 0.95 `auto` is."""
        return abs(self.coverage() - LEVEL) - abs(self.coverage(who) - LEVEL)

    def length_over(self, who, average="median"):
        ours, theirs = (
            (self.records[f"{name} high"] - self.records[f"{name} low"]).agg(average)
            for name in ("auto", who)
        )
        return ours / theirs if theirs else np.nan

    def row(self):
        rival, shares = self.case.rival, self.records["method"].value_counts(normalize=True)
        cells = [self.case.name, f"{self.coverage():.3f}", f"{self.coverage('auto_v1'):.3f}"]
        cells += [rival.__name__ if callable(rival) else rival, f"{self.coverage('rival'):.3f}"]
        cells += [f"{self.length_over(who):.2f}" for who in ("rival", "auto_v1")]
        cells += [", ".join(f"{m} {share:.0%}" for m, share in shares.items() if share >= 0.01)]
        return f"| {' | '.join(cells)} |"


def none_of(target, outcomes, fails, allowed=0):
    """A target's text, with the cases that fail it, and whether it is met."""
    names = [outcome.case.name for outcome in outcomes if fails(outcome)]
    return target + (f" ({'; '.join(names)})" if names else ""), len(names) <= allowed


def of_designs(outcomes):
    yield none_of(
        "each case with a target reaches it, within two Monte Carlo errors",
        outcomes,
        lambda o: o.case.least and not o.reaches(o.case.least),
    )
    counted = [outcome for outcome in outcomes if outcome.case.counted]
    ours, first = (sum(o.coverage(who) < LOW for o in counted) for who in ("auto", "auto_v1"))
    yield none_of(
        f"of {len(counted)} cases, {ours} are under 0.90 ({first} with auto_v1), and at most "
        f"{MOST_LOW} by over two Monte Carlo errors",
        counted,
        lambda o: not o.reaches(LOW),
        MOST_LOW,
    )
    yield none_of(
        "normal groups of 3 to 6 are within 1.15 times the length of Student's or Welch's",
        outcomes,
        lambda o: o.case.longest and o.length_over("rival", "mean") > o.case.longest,
    )


def no_worse(outcomes):
    yield none_of(
        "no case is further from 0.95 than with auto_v1, by over a Monte Carlo error",
        outcomes,
        lambda o: o.further_than("auto_v1") > o.error(),
    )


def of_five(outcomes):
    mean = np.mean([outcome.coverage() for outcome in outcomes])
    yield f"mean coverage {mean:.4f} is at least 0.94", mean >= 0.94
    yield none_of("each is from 0.91 to 0.97", outcomes, lambda o: not 0.91 <= o.coverage() <= 0.97)
    yield none_of(
        "each length is at most 1.3 times the studentized",
        outcomes,
        lambda o: o.length_over("rival") > 1.3,
    )
    yield from no_worse(outcomes)


def of_easy(outcomes):
    yield none_of("each covers 0.94 to 0.96", outcomes, lambda o: abs(o.coverage() - LEVEL) > 0.01)
    yield none_of(
        "each is within 3% of t's length",
        outcomes,
        lambda o: abs(o.length_over("rival", "mean") - 1) > 0.03,
    )


def of_rows(outcomes):
    table = np.array([[o.coverage(who) for who in ("auto", "rival")] for o in outcomes])
    (ours, theirs), means = np.abs(table - LEVEL).mean(axis=0), table.mean(axis=0)
    yield (
        f"mean distance from 0.95, {ours:.4f}, is below scipy's {theirs:.4f} "
        f"(mean coverage {means[0]:.3f} and {means[1]:.3f})",
        ours < theirs,
    )
    yield none_of(
        "no case is further from 0.95 than scipy's, by over 0.01 and two paired errors",
        outcomes,
        lambda o: o.further_than("rival") > 0.01 + 2 * (o.hits() - o.hits("rival")).sem(),
    )
    yield from no_worse(outcomes)


#: By part: its cases, its runs and its targets.
PARTS = {
    "designs": (hard_cases, 2000, of_designs),
    "held-out-designs": (lambda: hard_cases(held_out=True), 2000, of_designs),
    "five": (lambda: [rows.case("five", "studentized") for rows in FIVE], 4000, of_five),
    "easy": (
        lambda: [EASY[0].case("easy", "student"), EASY[1].case("easy", "welch")],
        4000,
        of_easy,
    ),
    "rows": (lambda: [rows.case("rows") for rows in TUNING], 1000, of_rows),
    "held-out-rows": (lambda: [rows.case("rows") for rows in HELD_OUT], 1000, of_rows),
}


def run_part(part, options):
    """Print one part's table and targets, and say whether all are met."""
    make_cases, runs, targets = PARTS[part]
    cases = [case for case in make_cases() if options.only in f"{case.family}: {case.name}"]
    if not cases:
        return True
    runs, outcomes = options.runs or runs, []
    print(f"\n## {part}, {runs:,} runs\n\n{_HEAD}\n|---|--:|--:|---|--:|--:|--:|---|")
    jobs = (delayed(simulate)(case, runs, options.seed, options.fresh) for case in cases)
    found = Parallel(options.workers, return_as="generator", batch_size=1)(jobs)
    for case, records in zip(cases, found, strict=True):
        outcomes.append(Outcome(case, records))
        print(outcomes[-1].row(), flush=True)
    in_range = none_of(
        "every interval is finite, holds its estimate and stays in the statistic's range",
        outcomes,
        lambda outcome: outcome.records["strays"].any(),
    )
    verdicts = [*targets(outcomes), in_range]
    print("", *(f"- {'Met' if met else 'MISSED'}: {text}" for text, met in verdicts), sep="\n")
    return all(met for _, met in verdicts)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--only", default="", help="the cases whose family or name holds this")
    parser.add_argument("--runs", type=int, help="for each case")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=-1)
    parser.add_argument("--fresh", action="store_true", help="use no runs that were kept on disk")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    met = [run_part(part, options) for part in options.parts or PARTS]
    return int(not all(met))


if __name__ == "__main__":
    raise SystemExit(main())
