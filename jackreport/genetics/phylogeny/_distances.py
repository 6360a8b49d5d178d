"""Distances between sequences when each column counts a whole number of times.

The alignment is packed once into bits, 64 columns to a word. A resample changes only the
weights, so a pair is compared with a few bit counts per word and no column is ever copied.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jackreport._compile import compiled
from jackreport._errors import InputError, require_choice, suggest
from jackreport._types import BoolArray, FloatArray, IntArray
from jackreport.genetics.phylogeny._sequences import (
    STATES,
    UNKNOWN,
    Alignment,
    Sequences,
    as_alignment,
    state_codes,
)

Words = NDArray[np.uint64]
_MODELS = {"p": ("dna", "protein"), "JC69": ("dna",), "K80": ("dna",), "Poisson": ("protein",)}
_DEFAULT_MODEL = {"dna": "K80", "protein": "Poisson"}
_P, _JC69, _K80, _POISSON = range(4)


@dataclass(frozen=True)
class Comparer:
    """An alignment made ready for one distance model and one rule for unknown letters."""

    model: str
    deletion: str
    known: Words  # taxa x words
    states: Words  # taxa x bits of the state's code x words

    @classmethod
    def of(cls, alignment: Alignment, model: str | None, deletion: str) -> "Comparer":
        require_choice("deletion", deletion, ("pairwise", "complete"))
        model = _choose_model(model, alignment.alphabet)
        codes = state_codes(alignment)
        known = codes != UNKNOWN
        if deletion == "complete":
            known &= known.all(axis=0)
            if not known.any():
                raise InputError(
                    "Every column has a gap or an ambiguity code, so none is left to compare.",
                    'Use deletion="pairwise", or remove the least complete sequences.',
                )
        depth = (len(STATES[alignment.alphabet]) - 1).bit_length()
        states = np.stack([_pack(codes >> bit & 1) for bit in range(depth)], axis=1)
        return cls(model, deletion, _pack(known), states)

    def distances(self, weights: IntArray) -> FloatArray:
        """The matrix of distances: inf where saturated, NaN where a pair shares no column."""
        bits = np.arange(max(int(weights.max()).bit_length(), 1), dtype=np.int32)
        planes = _pack((weights.astype(np.int32) >> bits[:, None] & 1).astype(np.uint8))
        return _distances(self.known, self.states, planes, list(_MODELS).index(self.model))


def distances(
    alignment: Sequences, distance: str | None = None, *, deletion: str = "pairwise"
) -> pd.DataFrame:
    """The distance between each two sequences.

    Parameters
    ----------
    alignment, distance, deletion
        As in `bootstrap`.

    Returns
    -------
    DataFrame
        Substitutions per site. A pair that differs too much for the model has inf, and one that
        shares no known column has NaN.
    """
    alignment = as_alignment(alignment)
    ones = np.ones(alignment.n_columns, np.int32)
    matrix = Comparer.of(alignment, distance, deletion).distances(ones)
    return pd.DataFrame(matrix, index=list(alignment.names), columns=list(alignment.names))


def _choose_model(given: str | None, alphabet: str) -> str:
    if given is None:
        return _DEFAULT_MODEL[alphabet]
    model = {name.lower(): name for name in _MODELS}.get(str(given).lower())
    fitting = [name for name, alphabets in _MODELS.items() if alphabet in alphabets]
    if model is None:
        glossary = " K80 is Kimura's two-parameter distance (K2P), and JC69 is Jukes–Cantor."
        hint = suggest(given, fitting) + glossary * (alphabet == "dna")
        raise InputError(f'Unknown distance "{given}".', hint)
    if model not in fitting:
        kind = "DNA" if alphabet == "dna" else "protein"
        raise InputError(f"The {model} distance does not apply to {kind}.", suggest("", fitting))
    return model


def _pack(flags: IntArray | BoolArray) -> Words:
    packed = np.packbits(flags, axis=1)
    words = np.zeros((len(packed), -(-packed.shape[1] // 8)), np.uint64)
    words.view(np.uint8)[:, : packed.shape[1]] = packed
    return words


@compiled
def _distances(known: Words, states: Words, weights: Words, model: int) -> FloatArray:
    n_taxa, depth, n_words = states.shape
    matrix = np.zeros((n_taxa, n_taxa))
    shared, unlike = np.empty(n_words, np.uint64), np.empty(n_words, np.uint64)
    for i in range(n_taxa):
        for j in range(i):
            for word in range(n_words):
                shared[word] = known[i, word] & known[j, word]
                unlike[word] = 0
            transversions = 0
            for bit in range(depth - 1, -1, -1):
                for word in range(n_words):
                    unlike[word] |= (states[i, bit, word] ^ states[j, bit, word]) & shared[word]
                if model == _K80 and bit == 1:
                    transversions = _weight_of(unlike, weights)
            compared, differences = _weight_of(shared, weights), _weight_of(unlike, weights)
            matrix[i, j] = matrix[j, i] = _correct(model, compared, differences, transversions)
    return matrix


@compiled
def _weight_of(columns: Words, weights: Words) -> int:
    """The total weight of the flagged columns; row k of `weights` holds bit k of each weight."""
    total = 0
    for bit in range(len(weights)):
        count = 0
        for word in range(len(columns)):
            count += _count_bits(columns[word] & weights[bit, word])
        total += count << bit
    return total


@compiled
def _count_bits(word: np.uint64) -> np.int64:
    # The compiler knows this idiom, and emits the processor's own instruction where it has one.
    u = np.uint64
    word = word - ((word >> u(1)) & u(0x5555555555555555))
    word = (word & u(0x3333333333333333)) + ((word >> u(2)) & u(0x3333333333333333))
    word = (word + (word >> u(4))) & u(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * u(0x0101010101010101)) >> u(56))


@compiled
def _correct(model: int, compared: int, differences: int, transversions: int) -> float:
    """Substitutions per site. Saturation is judged on the counts, where it is exact."""
    if compared == 0:
        return np.nan
    if differences == 0:
        return 0.0
    p = differences / compared
    if model == _JC69:  # Jukes & Cantor 1969
        return -0.75 * math.log(1 - 4 * p / 3) if 4 * differences < 3 * compared else np.inf
    if model == _POISSON:
        return -math.log(1 - p) if differences < compared else np.inf
    if model == _K80:  # Kimura 1980
        transitions = differences - transversions
        if 2 * transitions + transversions >= compared or 2 * transversions >= compared:
            return np.inf
        p, q = transitions / compared, transversions / compared
        return -0.5 * math.log((1 - 2 * p - q) * math.sqrt(1 - 2 * q))
    return p
