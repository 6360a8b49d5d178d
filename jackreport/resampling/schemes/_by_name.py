"""Schemes as text, such as "stationary" or "moving(block_size=12)"."""

from typing import Any

from jackreport._errors import require_choice
from jackreport.resampling import schemes
from jackreport.resampling._engine._sampler import Scheme
from jackreport.stats import call_with, read_call

SCHEME_NAMES = tuple(name for name in schemes.__all__ if name != "optimal_block_size")


def scheme_by_name(text: str, **options: Any) -> Scheme:
    """The scheme that the text calls for. It is read, and never run as code."""
    name, values, named = read_call(text, "moving(block_size=12)")
    require_choice("scheme", name, SCHEME_NAMES)
    return call_with(getattr(schemes, name), values, named | options)
