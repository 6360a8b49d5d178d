"""The sections that every report has. Each takes any result."""

from dataclasses import replace
from typing import Any

from jackreport._render import Markdown, join, markdown, reference_list
from jackreport._results import MOST_IN_SENTENCE, READING, Answer, Finding, capitalized
from jackreport.reporting import _elements as blocks


def title(results: Answer) -> str:
    """A title that says what was estimated."""
    return results._heading()


def answer_box(results: Answer) -> Markdown:
    """The answer, led by any reason to distrust it, and a pointer to the doubts that matter."""
    rows = results._estimates
    unanswered = any(
        finding.severity == "severe" and not any(row.is_subject_of(finding) for row in rows)
        for finding in results.findings
    )
    caution = markdown("Read the [findings](#findings) before you quote the result.")
    wary = unanswered or results.verdict != "sound"
    remarks = join(results._remarks(), caution if wary else None, separator=" ")
    return blocks.answer(results._distrust(), results._opening(), remarks)


def summary_table(result: Answer, caption: str, *, groups: str = "Group") -> Markdown:
    """Each estimate with its recommended interval. `groups` heads the column that names them."""
    rows = result._estimates
    # The spaces keep these headings apart from a user's column of the same name.
    optional: dict[str, list[Any]] = {
        groups: [row.group for row in rows],
        "Term ": [row.title for row in rows],
    }
    columns = {name: cells for name, cells in optional.items() if len(set(cells)) > 1}
    if any(row.n is not None for row in rows):
        columns["n "] = [row.n for row in rows]
    columns["Estimate "] = [row.rounded() for row in rows]
    columns[f"{capitalized(rows[0].confidence)} interval "] = [row.span() for row in rows]
    if len({row.method_title for row in rows}) > 1:
        columns["Method "] = [capitalized(row.method_title) for row in rows]
    return blocks.table(columns, caption, label="tbl-summary")


def methods(results: Answer) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    paragraph = results._methods()
    works = reference_list(results.bibtex())
    return join(
        paragraph, [blocks.heading("References", 3), blocks.bullets(works)] if works else None
    )


def findings(results: Answer) -> Markdown:
    """A callout for each finding. One that several groups or terms share is shown once."""
    shared: dict[Finding, list[Finding]] = {}
    for finding in results.findings:
        if finding.code != READING:
            shared.setdefault(replace(finding, group=None, term=None), []).append(finding)
    shown = [replace(bare, group=_about(results, alike)) for bare, alike in shared.items()]
    return blocks.findings(
        _condensed(shown) if len(results._estimates) > MOST_IN_SENTENCE else shown
    )


def _about(result: Answer, alike: list[Finding]) -> str | None:
    """The groups and terms that a finding is about, unless that is all of them."""
    rows = result._estimates
    if all(any(map(row.is_subject_of, alike)) for row in rows):
        return None
    titles: dict[str | None, str] = {row.term: row.title for row in rows}
    terms = [None if titles.keys() == {f.term} else titles.get(f.term, f.term) for f in alike]
    names = [", ".join(filter(None, (f.group, t))) for f, t in zip(alike, terms, strict=True)]
    return "; ".join(dict.fromkeys(filter(None, names))) or None


def _condensed(found: list[Finding]) -> list[Finding]:
    """With many groups, findings of one kind share a callout."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in found:
        kinds.setdefault((finding.code, finding.severity), []).append(finding)
    merged = []
    for first, *others in kinds.values():
        if not others:
            merged.append(first)
        elif first.severity == "note":
            also = "; ".join(other.group or "the others" for other in others)
            merged.append(
                replace(first, message=f"{first.message} Much the same holds for {also}.")
            )
        else:
            items = [
                markdown("**{about}.** {said}", about=f.group or "All", said=f.message)
                for f in (first, *others)
            ]
            merged.append(replace(first, group=None, message=blocks.bullets(items)))  # type: ignore[arg-type]
    return merged
