"""R's default random number generator, draw for draw."""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jackreport._compile import compiled
from jackreport._errors import InputError, require_choice, whole_number
from jackreport._types import FloatArray, IntArray
from jackreport.streams.r_variates import Variate

_WORDS = 624  # MT19937's state; one more slot holds the position in it
_MERSENNE_TWISTER = 3  # its code in .Random.seed
_HASHED = 10**7
_SMALLEST_UNIFORM = 0.5 / (2**32 - 1)


@dataclass(frozen=True)
class RSeed:
    """The draws R makes after `set.seed(value)`.

    `sample_kind="rounding"` selects the sampler that R used before version 3.6.
    """

    value: int
    sample_kind: str = field(default="rejection", kw_only=True)

    def __post_init__(self) -> None:
        value = whole_number(self.value)
        if value is None or abs(value) >> 31:
            raise InputError(
                f"R cannot use the seed {self.value!r}.",
                "Give a whole number between -2147483647 and 2147483647.",
            )
        object.__setattr__(self, "value", value)
        object.__setattr__(self, "sample_kind", str(self.sample_kind).lower())
        require_choice("sample kind", self.sample_kind, ["rejection", "rounding"])


class RGenerator:
    """A running R stream: each call continues where the last one stopped."""

    def __init__(self, seed: RSeed) -> None:
        self.seed = seed
        word, words = seed.value % 2**32, []
        for _ in range(50 + 1 + _WORDS):
            word = (69069 * word + 1) % 2**32
            words.append(word)
        self._state = np.array([*words[-_WORDS:], _WORDS], dtype=np.uint32)
        self._rounding = seed.sample_kind == "rounding"

    @classmethod
    def at(cls, state: Any) -> "RGenerator | None":
        """At R's `.Random.seed`; None if that belongs to another kind of generator."""
        if len(state) != _WORDS + 2 or state[0] % 100 != _MERSENNE_TWISTER:
            return None
        generator = cls(RSeed(0, sample_kind="rejection" if state[0] >= 10_000 else "rounding"))
        words = np.nan_to_num([*state[2:], state[1]], nan=-(2.0**31))  # R's NA is a word too
        generator._state[:] = words.astype(np.int64) % 2**32
        return generator

    def copy(self) -> "RGenerator":
        """An independent generator at the same point of the stream."""
        other = copy.copy(self)
        other._state = self._state.copy()
        return other

    def move_to(self, other: "RGenerator") -> None:
        """Continue from where another generator stands."""
        self._state[:] = other._state

    def uniform(self, count: int) -> FloatArray:
        """R's `runif(count)`."""
        return np.maximum(_words(self._state, count) * 2.0**-32, _SMALLEST_UNIFORM)

    def normal(self, count: int) -> FloatArray:
        """R's `rnorm(count)`: inversion, on two uniforms joined for precision."""
        from scipy.special import ndtri

        coarse, fine = self.uniform(2 * count).reshape(count, 2).T
        return ndtri((np.floor(2**27 * coarse) + fine) / 2**27)

    def variates(self, samplers: Iterable[Variate]) -> FloatArray:
        """A draw from each sampler in turn. One may take any number of uniforms."""
        ahead, used = self.copy(), 0

        def uniforms() -> Iterator[float]:
            nonlocal used
            while True:
                for u in ahead.uniform(min(used + 64, 4096)).tolist():
                    used += 1
                    yield u

        uniform = uniforms().__next__
        drawn = np.array([sampler(uniform) for sampler in samplers], dtype=np.float64)
        _words(self._state, used)
        return drawn

    def indices(self, size: int, count: int) -> IntArray:
        """R's `sample.int(size, count, replace = TRUE) - 1`."""
        drawn = np.empty(count, np.uint32)
        _fill_indices(self._state, size, self._rounding, drawn)
        return drawn

    def indices_with_uniforms(self, size: int, count: int) -> tuple[IntArray, FloatArray]:
        """An index and a uniform in turn. The old sampler cuts both from one uniform."""
        if self._rounding:
            whole, fractions = np.divmod(size * self.uniform(count), 1)
            return whole.astype(np.uint32), fractions
        drawn, words = _indices_with_words(self._state, size, count)
        return drawn, words * 2.0**-32

    def permutation(self, size: int, count: int | None = None) -> IntArray:
        """R's `sample.int(size, count) - 1`."""
        if size > _HASHED and count is not None and count <= size / 2:
            return self._first_distinct(size, count)
        return _without_replacement(
            self._state, size, size if count is None else count, self._rounding
        )

    def _first_distinct(self, size: int, count: int) -> IntArray:
        """From a huge range R draws with replacement, and skips what it has seen."""
        seen: dict[int, None] = {}
        while len(seen) < count:
            seen |= dict.fromkeys(self.indices(size, count - len(seen)).tolist())
        return np.array(list(seen), dtype=np.int64)


@compiled
def _twist(state: IntArray) -> None:
    """MT19937's recurrence (Matsumoto & Nishimura 1998), in runs that vectorise."""
    head, tail, ahead = state[:228], state[227:_WORDS], state[397:_WORDS]
    for i in range(227):
        head[i] = ahead[i] ^ _mixed(head[i], head[i + 1])
    for i in range(396):
        tail[i] = state[i] ^ _mixed(tail[i], tail[i + 1])
    state[623] = state[396] ^ _mixed(state[623], state[0])
    state[_WORDS] = 0


@compiled(inline="always")
def _mixed(upper: int, lower: int) -> int:
    joined = (upper & 0x80000000) | (lower & 0x7FFFFFFF)
    return (joined >> 1) ^ ((joined & 1) * 0x9908B0DF)


@compiled
def _words(state: IntArray, count: int) -> IntArray:
    words = np.empty(count, np.uint32)
    done = 0
    while done < count:
        if state[_WORDS] == _WORDS:
            _twist(state)
        source = state[state[_WORDS] : _WORDS]
        target = words[done : done + source.size]
        for i in range(target.size):
            y = np.uint32(source[i] ^ (source[i] >> 11))
            y = np.uint32(y ^ ((y << 7) & 0x9D2C5680))
            y = np.uint32(y ^ ((y << 15) & 0xEFC60000))
            target[i] = y ^ (y >> 18)
        state[_WORDS] += target.size
        done += target.size
    return words


@compiled
def _fill_indices(state: IntArray, size: int, rounding: bool, drawn: IntArray) -> None:
    bits = 0
    while (1 << bits) < size:
        bits += 1
    words_each = 1 if rounding else bits // 16 + 1
    done = 0
    while done < drawn.size:
        # Never more candidates than places left, so no word is taken that R would not take.
        candidates = min(drawn.size - done, 4096)
        words = _words(state, candidates * words_each)
        for candidate in range(candidates):
            if rounding:
                value = int(size * (words[candidate] * 2.0**-32))
            else:
                value = 0
                for part in range(words_each):
                    value = (value << 16) | (words[candidate * words_each + part] >> 16)
                value &= (1 << bits) - 1
            drawn[done] = value
            done += value < size


@compiled
def _indices_with_words(state: IntArray, size: int, count: int) -> tuple[IntArray, IntArray]:
    drawn, words = np.empty(count, np.uint32), np.empty(count, np.uint32)
    for i in range(count):
        _fill_indices(state, size, False, drawn[i : i + 1])
        words[i] = _words(state, 1)[0]
    return drawn, words


@compiled
def _without_replacement(state: IntArray, size: int, count: int, rounding: bool) -> IntArray:
    remaining = np.arange(size)
    taken = np.empty(count, np.int64)
    pick = np.empty(1, np.uint32)
    for i in range(count):
        _fill_indices(state, size - i, rounding, pick)
        taken[i] = remaining[pick[0]]
        remaining[pick[0]] = remaining[size - i - 1]
    return taken
