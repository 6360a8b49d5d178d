"""Compiled loops that lay out blocks of rows, and balanced resamples."""

import numpy as np

from jackreport._compile import compiled
from jackreport._types import FloatArray, IntArray
from jackreport.streams import counter_word

GUIDE_BITS = 12
_CHUNK = 32  # runs are written in whole chunks, and the next run overwrites the excess
_ROUNDS = 4


@compiled(inline="always")
def _write_run(flat: IntArray, place: int, first: int, length: int) -> None:
    at, value = np.uint64(place), np.uint32(first)
    for i in range((length + _CHUNK - 1) & -_CHUNK):
        flat[at + np.uint64(i)] = value + np.uint32(i)


@compiled(inline="always")
def _write_block(flat: IntArray, place: int, base: int, size: int, first: int, length: int) -> None:
    """A run of units in the stratum that begins at `base`, wrapping round at its end."""
    straight = min(length, size - first)
    _write_run(flat, place, base + first, straight)
    _write_run(flat, place + straight, base, length - straight)


@compiled(inline="always")
def _fraction(word: np.uint64) -> float:
    return np.int64(word >> np.uint64(11)) * 2.0**-53


@compiled
def fixed_blocks(firsts: IntArray, sizes: IntArray, length: int) -> IntArray:
    """Resamples from each block's first position in its stratum; the last block is cut short."""
    width = sizes.sum()
    flat = np.empty(len(firsts) * width + _CHUNK, np.uint32)
    for b in range(len(firsts)):
        base = block = 0
        for size in sizes:
            for done in range(0, size, length):
                place = b * width + base + done
                _write_block(flat, place, base, size, firsts[b, block], min(length, size - done))
                block += 1
            base += size
    return flat[:-_CHUNK].reshape(len(firsts), width)


@compiled
def geometric_blocks(
    seed_key: IntArray, start: int, stop: int, sizes: IntArray, longer: FloatArray, guide: IntArray
) -> IntArray:
    """Resamples of blocks whose chance of being longer than k is `longer[k]`.

    Lengths are looked up and not taken from a logarithm, whose last digit varies by machine.
    """
    width = sizes.sum()
    flat = np.empty((stop - start) * width + _CHUNK, np.uint32)
    for replicate in range(start, stop):
        key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate))
        tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate + 1))
        base = block = 0
        for size in sizes:
            done = 0
            while done < size:
                first = int(_fraction(counter_word(key, tweak, np.uint64(2 * block))) * size)
                word = counter_word(key, tweak, np.uint64(2 * block + 1))
                length, chance = guide[word >> np.uint64(64 - GUIDE_BITS)], _fraction(word)
                while longer[np.uint64(length)] > chance:
                    length += 1
                length = min(length, size - done)
                _write_block(
                    flat, (replicate - start) * width + base + done, base, size, first, length
                )
                done, block = done + length, block + 1
            base += size
    return flat[:-_CHUNK].reshape(stop - start, width)


@compiled(inline="always")
def _shifted(value: np.uint64, word: np.uint64, size: np.uint64) -> np.uint64:
    moved = value + (((word >> np.uint64(32)) * size) >> np.uint64(32))
    return moved - size if moved >= size else moved


@compiled
def balanced_draws(
    seed_key: IntArray, start: int, stop: int, sizes: IntArray, total: int
) -> IntArray:
    """Rows of a shuffled table that holds each unit `total` times.

    The shuffle is a Feistel network on (replicate, position), so any row is found by itself.
    """
    drawn = np.empty((stop - start, sizes.sum()), np.uint32)
    base = 0
    for stratum in range(sizes.size):
        key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * stratum))
        tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * stratum + 1))
        for replicate in range(start, stop):
            row = drawn[replicate - start, base : base + sizes[stratum]]
            for position in range(row.size):
                copy, unit = np.uint64(replicate), np.uint64(position)
                for turn in range(_ROUNDS):
                    word = counter_word(key, tweak, (unit << np.uint64(3)) + np.uint64(2 * turn))
                    copy = _shifted(copy, word, np.uint64(total))
                    word = counter_word(
                        key, tweak, (copy << np.uint64(3)) + np.uint64(2 * turn + 1)
                    )
                    unit = _shifted(unit, word, np.uint64(row.size))
                row[position] = np.uint64(base) + unit
        base += sizes[stratum]
    return drawn
