"""The date of admixture, from the decay of linkage disequilibrium (Moorjani et al. 2011)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from jackreport._errors import InputError
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    Result,
    gravest_first,
    run_on,
    warn,
)
from jackreport._types import FloatArray
from jackreport.analysis import software_used
from jackreport.genetics.popgen._decay import Decay, fit_decay
from jackreport.genetics.popgen._genome_blocks import (
    BlockRule,
    block_names,
    require_positive,
    single_block,
)
from jackreport.genetics.popgen._genotypes import Genotypes, require_genotypes
from jackreport.genetics.popgen._jackknife import CLEAR_Z, in_genetic_terms
from jackreport.genetics.popgen._site_pairs import PairSums, sum_pairs
from jackreport.intervals import Interval
from jackreport.resampling import JackknifeResult, jackknife_from_values

_TERM = "generations"
_FEWEST_BINS, _MOST_BINS = 5, 5000
_FEWEST_SAMPLES = 5
_FEWEST_CHROMOSOMES = 5


class AdmixtureDate(Result, Answer):
    """Generations since admixture, the curve behind it, and its three jackknives.

    Attributes
    ----------
    estimate, amplitude, offset : float
        The date t, and A and c, of the fitted curve A·exp(−t·d) + c.
    by_chromosome, by_block, by_adjusted_block : JackknifeResult
        The date without each chromosome (None if there is only one), without each block, and the
        latter corrected for the correlation between neighbouring blocks.
    recommended : str
        Which of those gives `se` and `interval`. It is the first, from five chromosomes up, and
        otherwise the second.
    """

    _kind = "popgen"
    populations: tuple[str, str, str]
    estimate: float
    amplitude: float
    offset: float
    n_sites: int
    by_chromosome: JackknifeResult | None
    by_block: JackknifeResult
    by_adjusted_block: JackknifeResult
    recommended: str
    _curve: pd.DataFrame
    _rule: BlockRule
    _genotypes: Genotypes
    _level = 0.95

    def __init__(self, **fields: Any) -> None:
        self._freeze(terms=(_TERM,), **fields)

    @property
    def curve(self) -> pd.DataFrame:
        """Each bin's distance in cM, weighted LD, fitted value and count of pairs."""
        return self._curve.copy()

    @property
    def se(self) -> float:
        return getattr(self, self.recommended).se

    def interval(self, *, level: float = 0.95, alternative: str = "two-sided") -> Interval:
        """The recommended jackknife's t interval."""
        return getattr(self, self.recommended).interval("t", level=level, alternative=alternative)

    def table(self, *, level: float = 0.95) -> pd.DataFrame:
        """A row for each jackknife, with its t interval."""
        rows = [
            (name, len(one.values), self.estimate, one.se, *one.interval("t", level=level), one.rho)
            for name in ("by_chromosome", "by_block", "by_adjusted_block")
            if (one := getattr(self, name)) is not None
        ]
        columns = ["jackknife", "n_units", "estimate", "se", "low", "high", "rho"]
        return pd.DataFrame(rows, columns=columns).astype({"rho": float})

    def to_dict(self, *, level: float = 0.95) -> dict[str, Any]:
        """The fit, its errors, the curve and the findings, as strict JSON values."""
        return Answer.to_dict(self._replaced(_level=level))

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """The decay curve and its fit."""
        from jackreport.plots import decay_curve, restyle

        columns = (self._curve[name].to_numpy() for name in ("cm", "weighted_ld", "fitted"))
        ax = decay_curve(*columns, fit_label=f"Fit: {self.estimate:.3g} generations", ax=ax)
        return restyle(ax, **style)

    def _figure(self) -> tuple[Any, str]:
        target, a, b = map(self._names.group, self.populations)
        return self.plot(), (
            f"Linkage disequilibrium (LD) in {target}, weighted by the allele frequency "
            f"differences between {a} and {b}, with the fitted exponential. Each generation's "
            "recombination breaks it down, so the faster it falls, the older the mixture."
        )

    def _nameable(self) -> list[str]:
        return list(self._genotypes.populations)

    def _at(self, level: float) -> Estimate:
        low, high = self.interval(level=level)
        return Estimate(
            term=_TERM,
            quantity="date of admixture",
            label="the date",
            estimate=self.estimate,
            se=self.se,
            low=low,
            high=high,
            level=level,
            method="t",
            resampler="jackknife",
            n=self.n_sites,
        )

    @property
    def _estimates(self) -> list[Estimate]:
        return [self._at(self._level)]

    def _opening(self) -> Prose:
        return self._dated(self._level)

    def _dated(self, level: float) -> Prose:
        row, names = (
            self._at(level),
            dict(zip(["target", "a", "b"], map(self._names.group, self.populations), strict=True)),
        )
        if any(finding.code == "no_decay" for finding in self.findings):
            return Prose("No mixing of {a} and {b} in {target} could be dated.", **names)
        return Prose(
            f"{{a}} and {{b}} mixed to form {{target}} about **{row.rounded()} generations** ago "
            f"({row.confidence} confidence interval {row.span()}).",
            **names,
        )

    def _methods(self) -> Prose:
        return run_on([self._how_dated(), software_used(None)])

    def _how_dated(self) -> Prose:
        distances = self._curve["cm"]
        unit = "chromosomes" if self.recommended == "by_chromosome" else f"blocks of {self._rule}"
        return Prose(
            "Admixture was dated by fitting an exponential and a constant to weighted linkage "
            f"disequilibrium between sites {distances.min():g} to {distances.max():g} cM apart "
            f"(@moorjani2011), with a t interval from a jackknife over {unit}."
        )

    def _stored(self) -> dict[str, Any]:
        names = ("populations", "estimate", "amplitude", "offset", "n_sites", "recommended")
        return {name: getattr(self, name) for name in names} | {
            "level": self._level,
            "errors": self.table(level=self._level).to_dict("records"),
            "curve": self._curve.to_dict("list"),
        }

    def _title(self) -> str:
        target, a, b = self.populations
        return f"Generations since {a} and {b} mixed to form {target}"


def rolloff(
    genotypes: Genotypes,
    target: str,
    a: str,
    b: str,
    *,
    block_cm: float = 5.0,
    min_cm: float = 0.5,
    max_cm: float = 30.0,
    bin_cm: float = 0.1,
) -> AdmixtureDate:
    """Date the mixing of two sources, from how linkage disequilibrium fades with distance.

    Parameters
    ----------
    genotypes : Genotypes
        They must have a genetic map.
    target, a, b : str
        The admixed population, and populations like its two sources.
    block_cm : float
        The length of the jackknife's blocks, in centimorgans.
    min_cm, max_cm : float
        The least and greatest distances between sites that the curve is fitted to.
    bin_cm : float
        The width of the bins into which pairs of sites are sorted by distance.

    Returns
    -------
    AdmixtureDate

    Notes
    -----
    The model is one pulse of admixture. For each pair of sites on a chromosome, the correlation of
    their genotypes in the target is weighted by the product of the sources' frequency differences.
    The curve is the mean of these at each distance d, divided by the root mean square of the
    weights. A·exp(−t·d) + c is fitted to it, each bin counting by its number of pairs, and t is
    the date in generations.

    Leaving out a block drops every pair with a site in it. That makes neighbouring blocks
    correlate, but it also drops a pair twice if it spans two blocks. So the plain error by block
    is already too wide, and the adjusted one is wider still.

    Examples
    --------
    >>> from jackreport.genetics import popgen
    >>> date = popgen.rolloff(popgen.read("example:admixture"), "Mixed", "North", "South")
    >>> print(f"{date.estimate:.1f} ± {date.se:.1f}")
    33.6 ± 1.5
    """
    populations = (str(target), str(a), str(b))
    _require_design(genotypes, populations)
    rule = BlockRule("cm", require_positive("block_cm", block_cm))
    lags = _lags(min_cm, max_cm, bin_cm)
    pairs = sum_pairs(genotypes, populations, rule, bin_cm, lags[-1] + 1)
    total = pairs.by_chromosome.sum(axis=0)
    lags = lags[total[lags, 1] > 0]
    _require_pairs(pairs, rule, len(lags), f"from {min_cm:g} to {max_cm:g} cM")
    morgans = lags * bin_cm / 100

    def fit_without(deleted: FloatArray) -> Decay:
        return fit_decay(morgans, *_curves((total - deleted)[:, lags]))

    whole = fit_without(np.zeros((1, *total.shape)))
    generations, amplitude, offset = (float(part[0]) for part in whole[:3])
    block_fits = fit_without(pairs.by_block)
    jackknives = _jackknives(generations, block_fits, fit_without(pairs.by_chromosome), pairs)
    recommended = _recommend(jackknives)
    signal = jackknife_from_values(amplitude, block_fits.amplitude, weights=pairs.blocks["n_sites"])
    n_samples = len(genotypes._members_of(populations[0]))
    findings = [
        *pairs.summary.findings(),
        *_doubts(whole, signal.z, jackknives[recommended].se, morgans, n_samples),
        *in_genetic_terms(jackknives[recommended].findings),
    ]
    curve = {
        "cm": 100 * morgans,
        "weighted_ld": _curves(total[None, lags])[0][0],
        "fitted": amplitude * np.exp(-generations * morgans) + offset,
        "n_pairs": total[lags, 2].round().astype(np.int64),
    }
    result = AdmixtureDate(
        populations=populations,
        estimate=generations,
        amplitude=amplitude,
        offset=offset,
        n_sites=int(pairs.blocks["n_sites"].sum()),
        recommended=recommended,
        findings=gravest_first(findings),
        _curve=pd.DataFrame(curve),
        _rule=rule,
        _genotypes=genotypes,
        **jackknives,
    )
    warn(result.findings)
    return result


def _require_design(genotypes: Genotypes, populations: tuple[str, str, str]) -> None:
    require_genotypes(genotypes)
    sizes = [len(genotypes._members_of(name)) for name in populations]
    if len(set(populations)) < 3:
        raise InputError(f"Dating needs three different populations, not {', '.join(populations)}.")
    if sizes[0] < 2:
        raise InputError(
            f'Linkage disequilibrium needs several samples, and "{populations[0]}" has only 1.'
        )
    if not genotypes.has_map:
        raise InputError(
            f'Dating needs genetic distances, and "{genotypes.name}" has no genetic map.',
            "Give `genetic_map`: a table, or a rate in cM per Mb (`cm_per_mb` in a report).",
        )


def _lags(min_cm: float, max_cm: float, bin_cm: float) -> np.ndarray:
    width = require_positive("bin_cm", bin_cm)
    first = max(np.ceil(require_positive("min_cm", min_cm) / width - 1e-9), 1)
    last = np.floor(require_positive("max_cm", max_cm) / width + 1e-9)
    if last - first + 1 < _FEWEST_BINS or last > _MOST_BINS:
        raise InputError(
            f"Distances from {min_cm:g} to {max_cm:g} cM in bins of {bin_cm:g} cM must make "
            f"from {_FEWEST_BINS} to {_MOST_BINS:,} bins.",
            "Change min_cm, max_cm or bin_cm.",
        )
    return np.arange(int(first), int(last) + 1)


def _require_pairs(pairs: PairSums, rule: BlockRule, n_bins: int, distances: str) -> None:
    if n_bins < _FEWEST_BINS:
        raise InputError(
            f"Only {n_bins} distances {distances} have usable pairs of sites, too few to fit.",
            "A usable site varies in the target and differs between the sources. Check that the "
            "genetic map is in the unit assumed (`map_unit`).",
        )
    if len(used := pairs.blocks[pairs.blocks["n_sites"] > 0]) < 2:
        raise single_block("the date", rule, used)


def _curves(sums: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each bin's mean of LD times weight, in units of its weights' size; and its count of pairs."""
    products, squares, counts = np.moveaxis(sums, -1, 0)
    filled = (counts > 0.5) & (squares > 1e-12)
    return products / np.sqrt(np.where(filled, squares * counts, np.inf)), counts * filled


def _jackknives(
    generations: float, by_block: Decay, by_chromosome: Decay, pairs: PairSums
) -> dict[str, Any]:
    blocks = {"weights": pairs.blocks["n_sites"], "labels": block_names(pairs.blocks)}
    found: dict[str, Any] = {
        name: jackknife_from_values(
            generations, by_block.generations, terms=[_TERM], adjacent=adjacent, **blocks
        )
        for name, adjacent in [("by_block", False), ("by_adjusted_block", True)]
    }
    # A pair that spans two blocks is deleted twice, which already widens this error: the core's
    # warning that correlated blocks make it too small does not hold here.
    plain = found["by_block"]
    plain._freeze(findings=tuple(f for f in plain.findings if f.code != "correlated_blocks"))
    sites = pairs.blocks.groupby("chromosome", sort=False)["n_sites"].sum()
    found["by_chromosome"] = None
    if np.count_nonzero(sites) > 1:
        found["by_chromosome"] = jackknife_from_values(
            generations,
            by_chromosome.generations,
            weights=sites,
            terms=[_TERM],
            labels=sites.index,
            unit="chromosome",
            in_order=False,
        )
    return found


def _recommend(jackknives: dict[str, Any]) -> str:
    """Chromosomes share no pairs and cover as promised; blocks err wide, adjusted ones wider."""
    chromosomes = jackknives["by_chromosome"]
    enough = chromosomes is not None and len(chromosomes.values) >= _FEWEST_CHROMOSOMES
    return "by_chromosome" if enough else "by_block"


def _doubts(
    fit: Decay, amplitude_z: float, se: float, morgans: FloatArray, n_samples: int
) -> Iterator[Finding]:
    generations = fit.generations[0]
    if fit.at_limit[0] or not (amplitude_z >= CLEAR_Z and generations >= 2 * se):
        yield Finding(
            "no_decay",
            "severe",
            "Linkage disequilibrium shows no clear decay with distance, so the date means nothing.",
            "The target may not be admixed from these sources, or too long ago for the data.",
        )
    elif generations * morgans[-1] < 2:
        yield Finding(
            "decay_incomplete",
            "warning",
            f"The curve has not levelled off by {100 * morgans[-1]:.3g} cM, so the date is poorly "
            "pinned down.",
            f"Raise max_cm to about {400 / generations:.0f}, if the chromosomes are that long.",
        )
    if n_samples < _FEWEST_SAMPLES:
        yield Finding(
            "few_admixed_samples",
            "warning",
            f"Linkage disequilibrium was measured in only {n_samples} samples.",
            f"Use at least {_FEWEST_SAMPLES}.",
        )
