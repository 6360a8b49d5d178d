"""The stream that a seed stands for."""

import secrets
from typing import TypeAlias

import numpy as np

from jackreport._errors import InputError, whole_number
from jackreport.streams._counter import CounterStream
from jackreport.streams._r_generator import RGenerator, RSeed
from jackreport.streams._r_stream import RStream

Stream: TypeAlias = CounterStream | RStream
Seed: TypeAlias = int | np.integer | np.random.Generator | RSeed | Stream | None

# Fresh seeds survive a trip through JSON readers that hold numbers as doubles.
_FRESH_SEEDS = 2**53


def as_stream(seed: Seed) -> Stream:
    """The stream that a user's `seed=` stands for."""
    if isinstance(seed, CounterStream | RStream):
        return seed
    if isinstance(seed, RSeed):
        return RStream(RGenerator(seed))
    if seed is None:
        return CounterStream(secrets.randbelow(_FRESH_SEEDS))
    if isinstance(seed, np.random.Generator):
        return CounterStream(int(seed.integers(_FRESH_SEEDS)))
    if (whole := whole_number(seed)) is not None and whole >= 0:
        return CounterStream(whole)
    raise InputError(
        f"The seed {seed!r} cannot be used.",
        "Give a whole number from 0 up. Python also takes None, a Generator or jr.RSeed(number).",
    )
