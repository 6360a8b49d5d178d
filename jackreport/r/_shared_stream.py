"""The one running stream that the R-style functions share, as R's do."""

import secrets

from jackreport.streams import RGenerator, RSeed

_generator: RGenerator | None = None


def set_seed(seed: int | None, *, sample_kind: str = "Rejection") -> None:
    """R's `set.seed`. None seeds afresh; `sample_kind="Rounding"` is the sampler before R 3.6."""
    global _generator
    value = secrets.randbelow(2**31 - 1) if seed is None else seed
    _generator = RGenerator(RSeed(value, sample_kind=sample_kind))


def shared() -> RGenerator:
    if _generator is None:
        set_seed(None)
    assert _generator is not None
    return _generator
