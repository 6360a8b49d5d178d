"""Shared sections, under the argument name that released templates may use."""

from jackreport._render import Markdown
from jackreport._results import Answer
from jackreport.reporting import _shared


def answer(result: Answer) -> Markdown:
    """The boxed answer."""
    return _shared.answer_box(result)


def methods(result: Answer) -> Markdown:
    """A paragraph for a paper, with its references."""
    return _shared.methods(result)
