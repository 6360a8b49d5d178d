"""The phenotyped people, their covariates and their component matrices, ready to be fitted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from jackreport._errors import InputError
from jackreport._results import Finding
from jackreport._types import FloatArray, IntArray
from jackreport.genetics import _phenotypes as phenotypes
from jackreport.genetics.linkage._covariance import Blocks
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._pedigree_files import find_column

COMPONENTS = {"A": "polygenic", "D": "dominance", "Q": "at the locus", "E": "environmental"}


@dataclass(frozen=True, eq=False)
class Model:
    """`columns` is a basis of the covariates, then the trait's residual divided by `scale`."""

    pedigree: Pedigree
    letters: str
    people: IntArray
    trait: FloatArray
    covariates: pd.DataFrame
    columns: FloatArray
    scale: float
    findings: list[Finding]
    trait_name: str

    def matrices(self, letters: str, ibd: sparse.csr_array | None = None) -> list[sparse.csr_array]:
        """The matrix of each component, built on the whole pedigree and cut to the phenotyped."""
        whole = {
            "A": lambda: self.pedigree._additive,
            "D": lambda: self.pedigree._dominance,
            "Q": lambda: ibd,
            "E": lambda: sparse.eye_array(len(self.pedigree), format="csr"),
        }
        return [whole[letter]()[self.people][:, self.people] for letter in letters]

    def blocks(self, letters: str, ibd: sparse.csr_array | None = None) -> Blocks:
        return Blocks(self.matrices(letters, ibd), self.columns)

    def head_counts(self) -> dict[str, dict[str, Any]]:
        """The pedigree in summary: all of it, and those with a value of the trait."""
        everyone, counts = self.pedigree.table(), {}
        for name, people in [("whole", everyone), ("phenotyped", everyone.iloc[self.people])]:
            sizes, inbreeding = people["family"].value_counts(), people["inbreeding"]
            counts[name] = {
                "people": len(people),
                "families": len(sizes),
                "largest_family": sizes.max(),
                "generations": people["generation"].nunique(),
                "founders": (people["generation"] == 1).sum(),
                "inbred_people": (inbreeding > 0).sum(),
                "mean_inbreeding": inbreeding.mean(),
                "greatest_inbreeding": inbreeding.max(),
            }
        return counts

    def effects(self, on_basis: FloatArray) -> pd.Series:
        """Fixed effects in the units of the trait and the covariates."""
        fitted = self.trait - self.scale * (self.columns[:, -1] - self.columns[:, :-1] @ on_basis)
        values = self.covariates.to_numpy()[:, 1:]
        centres, spreads = values.mean(axis=0), values.std(axis=0)
        slopes = np.linalg.lstsq((values - centres) / spreads, fitted - fitted.mean())[0] / spreads
        effects = np.append(fitted.mean() - centres @ slopes, slopes)
        return pd.Series(effects, index=self.covariates.columns, name="effect")


def build(pedigree: Pedigree, trait: Any, letters: str, covariates: Any) -> Model:
    """Line the trait and covariates up with the pedigree, and keep whoever has them all."""
    if not isinstance(pedigree, Pedigree):
        raise InputError(
            f"A Pedigree is needed, not a {type(pedigree).__name__}.",
            "Make one with linkage.Pedigree(id, father, mother) or linkage.read(path).",
        )
    ids, n = list(pedigree.ids), len(pedigree)
    values = phenotypes.one_each(_for_everyone(trait, pedigree), ids, n, "trait")
    fixed = phenotypes.covariate_columns(_for_everyone(covariates, pedigree), ids, n)
    findings = [] if isinstance(trait, str) else phenotypes.unmatched(trait, ids, "trait")
    lacking = ~np.isnan(values) & fixed.isna().any(axis=1).to_numpy()
    if lacking.any():
        message = (
            f"People who lack a covariate were left out: {phenotypes.some(pedigree.ids[lacking])}."
        )
        findings.append(Finding("dropped_rows", "note", message))
    people = np.flatnonzero(~np.isnan(values) & ~lacking)
    if len(people) < (least := fixed.shape[1] + len(letters) + 2):
        raise InputError(
            f"Only {len(people)} people have a value of the trait and of every covariate.",
            f"This model needs at least {least}.",
        )
    values, (fixed, notes) = values[people], _without_repeats(fixed.iloc[people])
    basis = phenotypes.orthonormal_basis(fixed.to_numpy())
    phenotypes.require_variation(values, basis, "trait")
    residuals = values - values.mean()
    residuals -= basis @ (residuals @ basis)
    scale = float(residuals.std())
    columns = np.column_stack([basis * len(people) ** 0.5, residuals / scale])
    name = trait if isinstance(trait, str) else getattr(trait, "name", None)
    name = "trait" if name is None else str(name)
    return Model(pedigree, letters, people, values, fixed, columns, scale, findings + notes, name)


def parse_letters(model: Any, *, has_ibd: bool) -> str:
    """The components in their usual order."""
    given = ("AQE" if has_ibd else "AE") if model is None else str(model).upper()
    if not given or set(given) - set(COMPONENTS) or len(set(given)) < len(given):
        raise InputError(
            f'The model "{model}" is not a set of components.',
            'Use each of A, D, Q and E at most once, as in "AQE".',
        )
    if "Q" in given and not has_ibd:
        raise InputError(f'The model "{model}" has Q, which needs IBD sharing.', "Give it as ibd.")
    return "".join(letter for letter in COMPONENTS if letter in given)


def _for_everyone(values: Any, pedigree: Pedigree) -> Any:
    """Look names up in the pedigree's data, and pad plain rows for parents that it added."""
    names = [values] if isinstance(values, str) else values
    is_short_list = isinstance(names, list | tuple) and len(names) < pedigree._n_listed
    if is_short_list and all(isinstance(name, str) for name in names):
        if names and pedigree.data.columns.empty:
            raise InputError(f'The pedigree has no column "{names[0]}".', "Give the values.")
        return pedigree.data[[find_column(pedigree.data, [], name) for name in names]]
    if values is None or isinstance(values, Mapping) or pedigree._n_listed == len(pedigree):
        return values
    frame = phenotypes.as_frame(values, "trait")
    plain = len(frame) == pedigree._n_listed and not phenotypes.has_labels(frame)
    return frame.reindex(range(len(pedigree))) if plain else values


def _without_repeats(fixed: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    kept = [0]
    for column in range(1, fixed.shape[1]):
        if phenotypes.orthonormal_basis(fixed.iloc[:, [*kept, column]].to_numpy()).shape[1] > len(
            kept
        ):
            kept.append(column)
    repeats = fixed.columns.delete(kept)
    message = (
        f"Covariates that add nothing to the others were left out: {phenotypes.some(repeats)}."
    )
    return fixed.iloc[:, kept], [Finding("covariates_repeat", "note", message)] * bool(len(repeats))
