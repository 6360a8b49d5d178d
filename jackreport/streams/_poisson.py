"""Poisson weights with mean 1. That of row i in replicate b depends on the seed, b and i alone.

Each takes 16 bits of the default stream's words, so its chances are Poisson's to within 2⁻¹⁶.
"""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray
from jackreport.streams._counter import CounterStream, counter_word

_TILE = 1024  # rows that stay in cache while every replicate weighs them
_PER_WORD = 4


def poisson_weights(stream: CounterStream, start: int, stop: int, size: int) -> IntArray:
    """Replicates × rows."""
    return _weights(stream.child("poisson")._key, start, stop, size)


def poisson_sums(stream: CounterStream, start: int, stop: int, features: FloatArray) -> FloatArray:
    """Replicates × (each feature's weighted sum, then the total weight), in one pass."""
    return _sums(stream.child("poisson")._key, start, stop, features)


@compiled
def _fill(weights: IntArray, words: IntArray, seed_key: IntArray, replicate: int, row: int) -> None:
    """The weights of a tile that starts at `row`."""
    key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate))
    tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate + 1))
    first = np.uint64(row // _PER_WORD)
    for i in range((weights.size + _PER_WORD - 1) // _PER_WORD):
        words[i] = counter_word(key, tweak, first + np.uint64(i))
    bits = words.view(np.uint16)
    for i in range(weights.size):
        # 2¹⁶ times the chance of at most 0, 1, ..., 7. Rounded so, the mean is exactly 1.
        u = bits[i]
        low = (u >= 24109) + (u >= 48219) + (u >= 60273) + (u >= 64292)
        weights[i] = low + (u >= 65296) + (u >= 65497) + (u >= 65531) + (u >= 65535)


@compiled
def _weights(seed_key: IntArray, start: int, stop: int, size: int) -> IntArray:
    weights = np.empty((stop - start, size), np.uint16)
    words = np.empty(_TILE // _PER_WORD, np.uint64)
    for replicate in range(start, stop):
        for row in range(0, size, _TILE):
            _fill(weights[replicate - start, row : row + _TILE], words, seed_key, replicate, row)
    return weights


@compiled(fastmath={"reassoc", "contract"})
def _sums(seed_key: IntArray, start: int, stop: int, features: FloatArray) -> FloatArray:
    sums = np.zeros((stop - start, len(features) + 1))
    words, tile = np.empty(_TILE // _PER_WORD, np.uint64), np.empty(_TILE, np.uint16)
    for row in range(0, features.shape[1], _TILE):
        weights = tile[: min(_TILE, features.shape[1] - row)]
        for replicate in range(start, stop):
            _fill(weights, words, seed_key, replicate, row)
            drawn = np.uint16(0)
            for i in range(weights.size):
                drawn = np.uint16(drawn + weights[i])
            sums[replicate - start, -1] += drawn
            for k in range(len(features)):
                values, total = features[k, row : row + _TILE], 0.0
                for i in range(weights.size):
                    total += np.float64(np.int32(weights[i])) * values[i]
                sums[replicate - start, k] += total
    return sums
