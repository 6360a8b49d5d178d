"""What can make a linkage fit mislead."""

import numpy as np
import pandas as pd

from jackreport._errors import InputError, some
from jackreport._results import Finding
from jackreport._types import FloatArray
from jackreport.genetics.linkage._covariance import Blocks
from jackreport.genetics.linkage._model import Model

# The classical bar for declaring linkage.
STRONG_LOD = 3.0


def confounded(blocks: Blocks, letters: str) -> list[str]:
    """The components whose matrices are linear combinations of each other, if there are any."""
    gram = blocks.entries @ blocks.entries.T
    sizes = np.sqrt(np.diag(gram))
    values, vectors = np.linalg.eigh(gram / np.outer(sizes, sizes))
    involved = np.abs(vectors[:, values < 1e-10]).sum(axis=1) > 1e-4
    return [letter for letter, flag in zip(letters, involved, strict=True) if flag]


def require_separable(blocks: Blocks, letters: str) -> None:
    if tangled := confounded(blocks, letters):
        raise InputError(
            f"These people are related in too few ways to tell {' from '.join(tangled)}.",
            "Fit a smaller model, or add phenotyped relatives of other kinds.",
        )


def of_sharing(model: Model, own_sharing: FloatArray) -> list[Finding]:
    """Everyone shares all their genes with themselves, which shows up a wrong scale or a gap."""
    if (own_sharing == 0).any():
        absent = model.pedigree.ids[model.people[own_sharing == 0]]
        raise InputError(
            f"The IBD matrix has no sharing of {some(absent)} with themselves.",
            "It needs a row for every phenotyped person, with 1 (or 1 + F) on the diagonal.",
        )
    if own_sharing.mean() >= 0.9:
        return []
    message = (
        f"The diagonal of the IBD matrix averages {own_sharing.mean():.2g}, where 1 is expected."
    )
    return [Finding("sharing_scale", "warning", message, "If it holds kinship, double it.")]


def of_trait(model: Model) -> list[Finding]:
    residuals, n = model.columns[:, -1], len(model.trait)
    findings = []
    kurtosis = np.mean(residuals**4) - 3
    if (distinct := len(np.unique(model.trait))) <= min(4, n // 3):
        message = f"The trait takes only {distinct} values, and the model takes it to be normal."
        advice = "Use a threshold model for a yes-or-no trait."
        findings.append(Finding("trait_discrete", "warning", message, advice))
    elif kurtosis > max(1, 3 * np.sqrt(24 / n)):
        extreme = np.abs(residuals).argmax()
        message = (
            f"The trait has heavy tails (excess kurtosis {kurtosis:.1f}), which can inflate a LOD. "
            f"The most extreme value is {model.trait[extreme]:g}, of "
            f'"{model.pedigree.ids[model.people[extreme]]}".'
        )
        advice = "Check that it is not a code for missing, and repeat the fit on normal scores."
        findings.append(Finding("trait_heavy_tails", "warning", message, advice))
    if "D" in model.letters and model.pedigree.inbreeding.iloc[model.people].any():
        message = "Under inbreeding, D covers only part of the covariance that dominance causes."
        findings.append(Finding("dominance_inbred", "note", message, term="D"))
    return findings


def of_components(components: pd.Series, *, converged: bool) -> list[Finding]:
    findings = []
    if not converged:
        message = "The likelihood did not settle at a peak, so these estimates should not be used."
        advice = "Include E, and look for relatives with identical values of the trait."
        findings.append(Finding("not_converged", "severe", message, advice))
    for letter in components.index[components == 0]:
        message = f"{letter} is estimated at its bound of 0, where standard errors do not apply."
        advice = "Read it as no evidence for this component, not as proof that it is absent."
        if letter != "Q" and "Q" in components:
            advice += " The LOD's p-value is then only approximate."
        findings.append(Finding("on_boundary", "note", message, advice, term=letter))
    return findings


def uninformative() -> Finding:
    message = (
        "The sharing here is no different from what the pedigree predicts, so Q is not estimable."
    )
    return Finding("sharing_uninformative", "severe", message, "Use informative markers.", term="Q")


def of_influence(lod: float, left: FloatArray, labels: list[str], unit: str) -> list[Finding]:
    """Whether one person or family carries the evidence."""
    worst = int(np.nanargmin(left))
    loss, fair_share = lod - left[worst], lod / len(left)
    crosses = left[worst] < STRONG_LOD <= lod
    if not crosses and loss < max(0.5, lod / 4, 2 * fair_share):
        return []
    message = f'Without {unit} "{labels[worst]}" the LOD falls from {lod:.2f} to {left[worst]:.2f}.'
    advice = f"Check this {unit}'s trait values, relationships and genotypes before relying on it."
    return [Finding("lod_hangs_on_one", "warning", message, advice, term="lod")]


def of_jackknife(
    values: pd.DataFrame, share_deleted: float, *, splits_families: bool
) -> list[Finding]:
    """How far a jackknife of variance components can be believed."""
    findings = []
    if splits_families:
        message = (
            "A jackknife takes what it deletes to be independent, and relatives are not. Its "
            "standard errors are rough, and its bias estimates mostly noise."
        )
        advice = "Do not subtract the bias. With many families, delete whole families."
        findings.append(Finding("relatives_dependent", "note", message, advice))
    for letter, stuck in (values.drop(columns="lod", errors="ignore") == 0).mean().items():
        if stuck >= 0.05:
            message = (
                f"{letter} is exactly 0 in {stuck:.0%} of the refits. The bound hides how far it "
                "would move, so its jackknife standard error can be much too small."
            )
            advice = "Compare it with the error from the information matrix."
            findings.append(Finding("refits_on_boundary", "warning", message, advice, str(letter)))
    if "lod" in values:
        message = (
            "A LOD grows with the sample, so every deletion tends to lower it. Its jackknife bias "
            "measures that growth, and is no bias."
        )
        if share_deleted >= 0.05:
            message += f" Its standard error is too small by about {share_deleted:.0%} as well."
        findings.append(Finding("lod_grows", "note", message, "Do not correct the LOD.", "lod"))
    return findings
