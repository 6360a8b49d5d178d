"""What the schemes share: checks of their options, and uniform draws."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from jackreport._errors import InputError
from jackreport._types import FloatArray
from jackreport.resampling._engine._problem import Problem
from jackreport.resampling._engine._sampler import Sampler, Scheme
from jackreport.streams import CounterStream, Stream

_HALF_BITS = 26


class Recipe(Scheme):
    """A kind of sampler, and its checked options."""

    def __init__(self, name: str, make: Callable[..., Sampler], **options: Any) -> None:
        self.name, self._make, self._options = name, make, options

    def sampler(self, problem: Problem, stream: Stream, total: int) -> Sampler:
        return self._make(problem, stream, total, **self._options)

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self._options.items())
        return f"{self.name}({options})"


def require_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r:.60}.")
    return bool(value)


def require_positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a number above 0, not {value!r:.60}.")
    return float(value)


def default_stream(stream: Stream) -> CounterStream:
    """Refuse R's stream, for draws that R does not define."""
    if not isinstance(stream, CounterStream):
        stream.generator(0)
    return stream


def uniforms(stream: CounterStream, start: int, stop: int, count: int) -> FloatArray:
    """Replicates × `count` values strictly between 0 and 1, each from two draws of the stream."""
    halves = stream.indices(start, stop, 2**_HALF_BITS, 2 * count)
    return (halves[:, ::2] + (halves[:, 1::2] + 0.5) / 2**_HALF_BITS) / 2**_HALF_BITS
