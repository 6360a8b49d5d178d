"""What each column of a design matrix means, in the words that a person would use."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from jackreport._results import Names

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
    crossed: bool = False  # it is an interaction
    doubling: str = ""  # the step that suits a ratio better, if it is one of a natural logarithm


def meanings_of(info: Any, names: Names) -> dict[str, Meaning]:
    """By the name that patsy gives each column."""
    uses = Counter(c for term in info.terms for c in {c for f in term.factors for c in f.columns})
    found = []
    for term, subterms in info.term_codings.items():
        alone = all(uses[column] == 1 for factor in term.factors for column in factor.columns)
        for subterm in subterms:
            by_factor = [_of_factor(info, subterm, factor, names) for factor in subterm.factors]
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
    return Meaning(" × ".join(titles) or "Intercept", crossed=bool(parts))


def _of_factor(info: Any, subterm: Any, factor: Any, names: Names) -> list[Meaning]:
    about, name = info.factor_infos[factor], factor.title(names)
    if about.type == "categorical":
        coding = subterm.contrast_matrices[factor]
        texts = (f"{v:.10g}" if isinstance(v, float) else str(v) for v in about.categories)
        levels = tuple(map(names.group, texts))
        return [_of_level(name, levels, coding, j) for j in range(coding.matrix.shape[1])]
    if about.num_columns > 1:
        return [Meaning(f"{name}, part {j + 1}") for j in range(about.num_columns)]
    if factor.logarithm is not None:
        column, base = names.column(str(factor.logarithm[0])), factor.logarithm[1]
        if base != math.e:
            return [Meaning(name, _STEPS[base].format(column), factor.logarithm)]
        step = f"for each unit more of {name}"
        return [Meaning(name, step, factor.logarithm, doubling=_STEPS[2].format(column))]
    if factor.column is None:
        return [Meaning(name)]
    return [Meaning(name, f"for each {names.unit(str(factor.column)) or 'unit'} more of {name}")]


def _of_level(name: str, levels: tuple[Any, ...], coding: Any, number: int) -> Meaning:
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
