"""The default stream: draw i of replicate b is a pure function of the seed, b and i.

Seeds are hashed to 128 bits and each replicate gets a 128-bit key of its own, so neighbouring
seeds and replicates are unrelated rather than shifted copies. docs/random-streams.md defines the
draws, which never change.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import numpy as np

from jackreport._compile import compiled
from jackreport._types import IntArray

# SplitMix64's increment and multipliers (Steele, Lea & Flood 2014).
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)
_HALF = np.uint64(32)
_LOW_HALF = np.uint64(0xFFFFFFFF)
_CHUNK = 256
_WORDS = 32  # few enough that the processor makes one lot while it looks up the one before


class CounterStream:
    """Draws that depend only on the seed and the replicate's number."""

    extendable = True

    def __init__(self, seed: int, path: str = "") -> None:
        self.seed, self._path = seed, path
        digest = blake2b(f"{seed}{path}".encode(), digest_size=16).digest()
        self._key = np.frombuffer(digest, dtype="<u8").astype(np.uint64)

    def to_dict(self) -> dict[str, Any]:
        """The seed as result files store it."""
        return {"stream": "default", "value": self.seed}

    def child(self, label: object) -> "CounterStream":
        """An independent stream for a side task, such as a nested bootstrap."""
        return CounterStream(self.seed, f"{self._path}/{label}")

    def indices(
        self,
        start: int,
        stop: int,
        sizes: int | Sequence[int] | IntArray,
        counts: int | Sequence[int] | IntArray | None = None,
        *,
        total: int | None = None,
    ) -> IntArray:
        """Positions drawn with replacement, a row for each replicate from `start` to `stop`.

        Strata of the given `sizes` lie end to end, and each yields `counts` draws (by default
        its size). `total`, the length of the whole run, matters only to R's stream.
        """
        sizes = np.array(sizes, dtype=np.int64, ndmin=1)
        counts = sizes if counts is None else np.array(counts, dtype=np.int64, ndmin=1)
        return _draw(self._key, start, stop, sizes, counts)

    def sums(self, start: int, stop: int, values: np.ndarray) -> np.ndarray:
        """Each replicate's sum of `values` at its `indices`, in half the time of storing them."""
        return _draw_and_add(self._key, start, stop, values)

    def subsets(self, start: int, stop: int, size: int, count: int) -> IntArray:
        """`count` positions below `size` without replacement, a row for each replicate."""
        picks = self.child("subsets").indices(start, stop, size - np.arange(count), [1] * count)
        return _take_in_turn(picks, size)

    def generator(self, replicate: int) -> np.random.Generator:
        """A NumPy generator for one replicate's draws of any other kind."""
        return np.random.Generator(np.random.Philox(key=self.child(f"g{replicate}")._key))


@compiled(inline="always")
def counter_word(key: np.uint64, tweak: np.uint64, counter: np.uint64) -> np.uint64:
    z = key + counter * _STEP
    z = ((z ^ (z >> np.uint64(30))) * _FIRST) ^ tweak
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return z ^ (z >> np.uint64(31))


@compiled
def _draw(seed_key: IntArray, start: int, stop: int, sizes: IntArray, counts: IntArray) -> IntArray:
    width = counts.sum()
    drawn = np.empty((stop - start, width), np.uint32)
    for replicate in range(start, stop):
        key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate))
        tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate + 1))
        row = drawn[replicate - start]
        _fill_with_halves(row, key, tweak)
        position, offset = 0, 0
        for stratum in range(sizes.size):
            end = position + counts[stratum]
            # In chunks, so that a rare rejection sends few draws down the slow path.
            while position < end:
                chunk = row[position : min(position + _CHUNK, end)]
                if _scale(chunk, np.uint32(sizes[stratum]), np.uint32(offset)):
                    _redraw(chunk, position, np.uint64(sizes[stratum]), offset, key, tweak)
                position += chunk.size
            offset += sizes[stratum]
    return drawn


@compiled(inline="always")
def _fill_with_halves(row: IntArray, key: np.uint64, tweak: np.uint64) -> None:
    pairs = row.size // 2
    for pair in range(pairs):
        word = counter_word(key, tweak, np.uint64(pair))
        row[2 * pair] = word & _LOW_HALF
        row[2 * pair + 1] = word >> _HALF
    if row.size % 2:
        row[-1] = counter_word(key, tweak, np.uint64(pairs)) & _LOW_HALF


@compiled(inline="always")
def _scale(chunk: IntArray, size: np.uint32, offset: np.uint32) -> bool:
    """Multiply-and-shift into the range (Lemire 2019); say whether a draw may need rejecting."""
    lowest = np.uint32(0xFFFFFFFF)
    for i in range(chunk.size):
        product = np.uint64(chunk[i]) * np.uint64(size)
        lowest = min(lowest, np.uint32(product))
        chunk[i] = offset + np.uint32(product >> _HALF)
    return bool(lowest < size)


@compiled
def _redraw(
    chunk: IntArray, first: int, size: np.uint64, offset: int, key: np.uint64, tweak: np.uint64
) -> None:
    """Replace the draws that would bias the result, each from counters kept for it alone."""
    threshold = (np.uint64(1) << _HALF) % size
    for i in range(chunk.size):
        position = np.uint64(first + i)
        word = counter_word(key, tweak, position >> np.uint64(1))
        product = ((word >> (_HALF * (position & np.uint64(1)))) & _LOW_HALF) * size
        counter = position
        while (product & _LOW_HALF) < threshold:
            counter += np.uint64(1) << _HALF
            product = (counter_word(key, tweak, counter) & _LOW_HALF) * size
        chunk[i] = np.uint64(offset) + (product >> _HALF)


@compiled
def _draw_and_add(seed_key: IntArray, start: int, stop: int, values: np.ndarray) -> np.ndarray:
    size, redrawn = np.uint32(values.size), np.empty(2 * _WORDS, np.uint32)
    threshold = (np.uint64(1) << _HALF) % size
    sums = np.zeros(stop - start, values.dtype)
    lots = np.zeros(2 * _WORDS, np.uint64)  # two lots of words, each holding two positions
    for replicate in range(start, stop):
        key = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate))
        tweak = counter_word(seed_key[0], seed_key[1], np.uint64(2 * replicate + 1))
        s0 = s1 = s2 = s3 = sums[replicate - start]
        whole = values.size // (2 * _WORDS)
        for lot in range(whole + 1):
            filling, lowest = np.uint64(lot % 2 * _WORDS), np.uint32(_LOW_HALF)
            for i in range(_WORDS):
                word = counter_word(key, tweak, np.uint64(lot * _WORDS + i))
                first = np.uint64(np.uint32(word)) * np.uint64(size)
                second = (word >> _HALF) * np.uint64(size)
                lowest = min(lowest, min(np.uint32(first), np.uint32(second)))
                lots[filling + np.uint64(i)] = (first >> _HALF) | (second & ~_LOW_HALF)
            if lowest < threshold:  # a rejection
                _redraw(redrawn, 2 * _WORDS * lot, np.uint64(size), 0, key, tweak)
                for i in range(_WORDS):
                    high = np.uint64(redrawn[2 * i + 1]) << _HALF
                    lots[filling + np.uint64(i)] = np.uint64(redrawn[2 * i]) | high
            if lot:
                ready = np.uint64(_WORDS) - filling
                for i in range(_WORDS // 2):
                    one, other = lots[ready + np.uint64(2 * i)], lots[ready + np.uint64(2 * i + 1)]
                    s0 += values[one & _LOW_HALF]
                    s1 += values[one >> _HALF]
                    s2 += values[other & _LOW_HALF]
                    s3 += values[other >> _HALF]
        for i in range(values.size % (2 * _WORDS)):
            pair = lots[whole % 2 * _WORDS + i // 2]
            s0 += values[pair >> _HALF if i % 2 else pair & _LOW_HALF]
        sums[replicate - start] = (s0 + s1) + (s2 + s3)
    return sums


@compiled
def _take_in_turn(picks: IntArray, size: int) -> IntArray:
    """Take each pick from those that remain, and move the last of them into its place."""
    remaining = np.empty(size, np.uint32)
    for row in picks:
        for i in range(size):
            remaining[i] = i
        offset = 0  # picks arrive numbered end to end, modulo 2³²
        for i in range(row.size):
            pick = np.uint32(row[i] - offset)
            offset += size - i
            row[i] = remaining[pick]
            remaining[pick] = remaining[size - i - 1]
    return picks
