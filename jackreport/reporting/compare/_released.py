"""Shared sections, under the argument names that released templates may use."""

from jackreport._render import Markdown
from jackreport.analysis import Comparison
from jackreport.reporting import _shared as shared


def title(comparison: Comparison) -> str:
    """A title that says what was compared."""
    return shared.title(comparison)


def findings(comparison: Comparison) -> Markdown:
    """A callout for each doubt about the data, the intervals or the test."""
    return shared.findings(comparison)


def methods(comparison: Comparison) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    return shared.methods(comparison)
