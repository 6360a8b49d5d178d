"""References for the reports that are not yet views of a result."""

from collections.abc import Iterable

from jackreport._render import Markdown, join, reference_list
from jackreport._results import bibtex_of, citation, entries
from jackreport.reporting._elements import bullets, heading


def references(paragraph: str, more: Iterable[str] = ()) -> Markdown:
    found = reference_list(bibtex_of(key for key in entries() if citation(key) in paragraph))
    works = {entry.partition(").")[0]: entry for entry in (*more, *(w.source for w in found))}
    return join(heading("References", 3), bullets(map(Markdown, sorted(works.values()))))
