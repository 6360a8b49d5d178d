"""The sections that every report has. Each takes any result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from jackreport._render import Markdown, join, markdown, reference_list
from jackreport._results import (
    MOST_IN_SENTENCE,
    READING,
    Answer,
    Estimate,
    Finding,
    Prose,
    bibtex_of,
    capitalized,
    titled,
    verdict_on,
)
from jackreport.reporting import _elements as blocks

_MARKS = {
    "sound": ("", ""),
    "caution": (" ‡", "‡ A check raised a doubt about this interval."),
    "untrusted": (" †", "† This interval is not to be relied on."),
}


def title(results: Answer) -> str:
    """A title that says what was estimated."""
    return results._heading()


def answer_box(results: Answer) -> Markdown:
    """The answer, led by any reason to distrust it, and a pointer to the doubts that matter."""
    caution = "Read the warnings below before you quote the result."
    wary = any(_matters(results, finding) for finding in results.findings)
    remarks = join(results._remarks(), caution if wary else None, separator=" ")
    return blocks.answer(results._distrust(), results._opening(), remarks)


def summary_table(
    result: Answer, caption: object = None, *, groups: str = "", label: str = "tbl-summary"
) -> Markdown:
    """Each estimate with its recommended interval. `groups` heads the column that names them."""
    rows, names = result._estimates, result._names
    units = {row.unit for row in rows}
    unit = rows[0].unit if len(units) == 1 else ""
    # The spaces keep these headings apart from a user's column of the same name.
    optional: dict[str, list[Any]] = {
        groups or result._grouped_by(): [row.group and names.group(row.group) for row in rows],
        "Term ": [row.title for row in rows],
        "Unit ": [row.unit for row in rows],
    }
    columns = {name: cells for name, cells in optional.items() if len(set(cells)) > 1}
    if any(row.n is not None for row in rows):
        columns["n "] = [None if row.n is None else f"{row.n:,}" for row in rows]
    spans, notes = marked_spans(rows, result.findings)
    columns[f"{titled('Estimate', unit)} "] = [row.rounded() for row in rows]
    columns[f"{titled(f'{capitalized(rows[0].confidence)} interval', unit)} "] = spans
    if len(rows) == 1 or len({row.method_title for row in rows}) > 1:
        columns["Method "] = [capitalized(row.method_title) for row in rows]
    caption = join(f"{result._heading()}." if caption is None else caption, notes, separator=" ")
    return blocks.table(columns, caption, label=label)


def marked_spans(rows: Sequence[Estimate], found: Sequence[Finding]) -> tuple[list[str], list[str]]:
    """Each interval, marked if it is in doubt, and the notes that explain the marks."""
    verdicts = [verdict_on([row], found) for row in rows]
    spans = [row.span() + _MARKS[verdict][0] for row, verdict in zip(rows, verdicts, strict=True)]
    return spans, [_MARKS[verdict][1] for verdict in _MARKS if verdict in verdicts]


def methods(results: Answer) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    return with_references(results._methods())


def with_references(paragraph: Prose) -> Markdown:
    works = reference_list(bibtex_of(paragraph.sources()))
    return join(
        paragraph, [blocks.heading("References", 3), blocks.bullets(works)] if works else None
    )


def findings(results: Answer) -> Markdown:
    """A callout for each finding. One that several groups or terms share is shown once."""
    return _callouts(results, results.findings, "No check raised a concern.")


def doubts(result: Answer, otherwise: object) -> Markdown:
    """The findings that bear on the answer."""
    return _callouts(result, [f for f in result.findings if _matters(result, f)], otherwise)


def other_findings(result: Answer) -> Markdown:
    others = [finding for finding in result.findings if not _matters(result, finding)]
    return _callouts(result, others, "There are none.")


def _matters(result: Answer, finding: Finding) -> bool:
    """Whether it doubts a recommended interval, or says why something has none.

    A warning adds nothing where the interval is not to be used at all.
    """
    rows = result._estimates
    doubted = [row for row in rows if row.is_doubted_by(finding)]
    if finding.severity == "severe":
        return bool(doubted) or not any(row.is_subject_of(finding) for row in rows)
    return any(verdict_on([row], result.findings) == "caution" for row in doubted)


def _callouts(result: Answer, found: Iterable[Finding], otherwise: object) -> Markdown:
    shared: dict[Finding, list[Finding]] = {}
    for finding in found:
        if finding.code != READING:
            shared.setdefault(replace(finding, group=None, term=None), []).append(finding)
    shown = [replace(bare, group=_about(result, alike)) for bare, alike in shared.items()]
    many = len(result._estimates) > MOST_IN_SENTENCE
    return blocks.findings(_condensed(shown) if many else shown, otherwise=otherwise)


def _about(result: Answer, alike: list[Finding]) -> str | None:
    """The groups and terms that a finding is about, unless that is all of them."""
    rows = result._estimates
    if all(any(map(row.is_subject_of, alike)) for row in rows):
        return None
    titles: dict[str | None, str] = {row.term: row.title for row in rows[::-1]}
    terms = [None if titles.keys() == {f.term} else titles.get(f.term, f.term) for f in alike]
    groups = [f.group and result._names.group(f.group) for f in alike]
    names = [", ".join(filter(None, pair)) for pair in zip(groups, terms, strict=True)]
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
