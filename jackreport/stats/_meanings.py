"""What each column of a design matrix means, in the words that a person would use."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

_STEPS = {2.0: "for each doubling of {}", 10.0: "for each tenfold rise in {}"}
# patsy marks a contrast's column with a letter.
_CONTRASTS = {
    "[S.": "{name} {level} vs the average",
    "[H.": "{name} {level} vs the earlier levels",
    "[D.": "the next {name} vs {level}",
}


@dataclass(frozen=True)
class Meaning:
    """`step` is the comparison that a coefficient measures, if it can be read by itself."""

    title: str
    step: str = ""  # such as "for each unit more of length"
    logarithm: tuple[Any, float] | None = None  # the column and base, if the step is one unit of it
    contrast: bool = False  # the step is from one category to another


def meanings_of(info: Any) -> dict[str, Meaning]:
    """By the name that patsy gives each column."""
    uses = Counter(c for term in info.terms for c in {c for f in term.factors for c in f.columns})
    found = []
    for term, subterms in info.term_codings.items():
        alone = all(uses[column] == 1 for factor in term.factors for column in factor.columns)
        for subterm in subterms:
            by_factor = [_of_factor(info, subterm, factor) for factor in subterm.factors]
            # patsy runs through the first factor's columns fastest.
            found += [_joined(parts[::-1], alone) for parts in itertools.product(*by_factor[::-1])]
    repeats = Counter(meaning.title for meaning in found)
    return {
        name: meaning if repeats[meaning.title] == 1 else Meaning(name)
        for name, meaning in zip(info.column_names, found, strict=True)
    }


def _joined(parts: tuple[Meaning, ...], alone: bool) -> Meaning:
    if len(parts) == 1:
        return parts[0] if alone else Meaning(parts[0].title)
    titles = [f"({part.title})" if part.contrast else part.title for part in parts]
    return Meaning(" × ".join(titles) or "Intercept")


def _of_factor(info: Any, subterm: Any, factor: Any) -> list[Meaning]:
    about, name = info.factor_infos[factor], factor.title
    if about.type == "categorical":
        coding = subterm.contrast_matrices[factor]
        return [_of_level(name, about.categories, coding, j) for j in range(coding.matrix.shape[1])]
    if about.num_columns > 1:
        return [Meaning(f"{name}, part {j + 1}") for j in range(about.num_columns)]
    if factor.logarithm is not None:
        column, base = factor.logarithm
        step = _STEPS[base].format(column) if base != math.e else f"for each unit more of {name}"
        return [Meaning(name, step, factor.logarithm)]
    return [Meaning(name, "" if factor.column is None else f"for each unit more of {name}")]


def _of_level(name: str, levels: tuple[Any, ...], coding: Any, number: int) -> Meaning:
    levels = tuple(f"{level:.10g}" if isinstance(level, float) else level for level in levels)
    matrix, suffix = coding.matrix, coding.column_suffixes[number]
    if np.isin(matrix, (0, 1)).all() and (matrix.sum(axis=0) == 1).all():
        level = levels[matrix[:, number].argmax()]
        if matrix.any(axis=1).all():
            return Meaning(f"{name} {level}")
        reference = levels[matrix.any(axis=1).argmin()]
        step = f"for {name} {level} against {reference}"
        return Meaning(f"{name} {level} vs {reference}", step, contrast=True)
    if suffix[:3] in _CONTRASTS:
        return Meaning(_CONTRASTS[suffix[:3]].format(name=name, level=suffix[3:-1]), contrast=True)
    return Meaning(f"{name}, {suffix.strip('.[]').lower()}", contrast=True)
