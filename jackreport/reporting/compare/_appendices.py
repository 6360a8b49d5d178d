"""What a comparison's report keeps for the reader who wants to check it."""

from collections.abc import Mapping
from typing import Any

from jackreport._render import Markdown, join, markdown
from jackreport._results import capitalized
from jackreport._rounding import significant
from jackreport.analysis import Comparison, GroupsRead, compare, shuffling, tested_quantity
from jackreport.reporting import _elements as blocks
from jackreport.reporting import estimate
from jackreport.reporting._reproduce import IMPORTS, call, literal, loading, reproduction, unusual
from jackreport.reporting._shared import marked_spans
from jackreport.reporting.estimate._test import TAILS, how_often, precision


def interval_table(comparison: Comparison) -> Markdown:
    """Every interval for each effect, with its coverage if that was checked."""
    why = dict.fromkeys(
        f"The {case.method_title} interval is recommended because {case.reason}."
        for case in comparison._estimates
    )
    if any(one.in_points for one in comparison._contrasts):
        why["Here differences are proportions, so 0.1 is 10 percentage points."] = None
    return join(join(list(why), separator=" "), estimate.interval_table(comparison._together))


def interval_figure(comparison: Comparison, **style: Any) -> Markdown:
    """Those intervals, one above another. `style` is as for `rp.figure`."""
    return estimate.interval_figure(comparison._together, **style)


def interval_glossary(comparison: Comparison) -> Markdown:
    """A line on each method."""
    return estimate.interval_glossary(comparison._together)


def size_table(comparison: Comparison) -> Markdown:
    """Cohen's d beside each difference of measurements; empty for other effects."""
    sized = [(c, c.size) for c in comparison._contrasts if c.size and not c.outcome.yes_no]
    if not sized:
        return Markdown("")
    layout, note = comparison._layout, ""
    if layout.paired:
        note = "It uses the spread of the values, and not that of each subject's change."
    elif sized[0][0].outcome.by_rank:
        note = "Outliers affect it more than they do medians."
    opening = markdown(
        "Cohen's *d* (@tbl-effect) is the difference in means divided by the pooled standard "
        "deviation within the groups, so it does not depend on the units. Values of 0.2, 0.5 and "
        "0.8 are often called small, medium and large, but what matters depends on the subject. "
        "{note}",
        note=note,
    )
    marked = [marked_spans([size], size.part.findings) for _, size in sized]
    columns = {
        "Comparison": [one.label for one, _ in sized],
        "Cohen's d": [size.rounded() for _, size in sized],
        f"{capitalized(sized[0][1].confidence)} interval": [spans[0] for spans, _ in marked],
    }
    notes = list(dict.fromkeys(note for _, notes in marked for note in notes))
    caption = join("Standardised effect sizes.", notes, separator=" ")
    gravest = (next(filter(d.is_doubted_by, d.part.findings), None) for _, d in sized)
    about: dict[str, list[str]] = {}
    for (one, _), doubt in zip(sized, gravest, strict=True):
        if doubt:
            about.setdefault(doubt.message, []).append(one.label)
    doubts = [
        message if len(labels) == len(sized) else f"{'; '.join(labels)}: {message}"
        for message, labels in about.items()
    ]
    return join(opening, blocks.table(columns, caption, label="tbl-effect"), doubts)


def test(comparison: Comparison, **style: Any) -> Markdown:
    """How the permutation test works, its p-value and its null distribution."""
    result, effects = comparison._overall, comparison._contrasts
    opening = markdown(
        "If the groups did not differ, it would not matter which of them had which label. So "
        "{shuffling}",
        shuffling=shuffling(comparison._layout),
    )
    if result is None:
        each = ", and each effect was computed every time. Its *p*-value says how often the result "
        return join(opening, markdown(each + "was as extreme as that observed."), separator="")
    quantity, observed = tested_quantity(effects), significant(result.estimate)
    text = markdown(
        f", {{how}}, and the {{quantity}} was computed each time (@fig-null). "
        f"{TAILS[result.alternative]}: *p* {{p}}. {{precision}}",
        how=how_often(result),
        quantity=quantity,
        p=result._text(),
        precision=precision(result),
    )
    meaning = None
    if len(effects) > 1:
        meaning = markdown(
            "*F* compares the spread between the groups with the spread within them, and grows "
            "with any difference. Each pair of groups was tested in the same way, by its own "
            "effect."
        )
    figure = blocks.figure(
        result.plot(label=capitalized(quantity)),
        f"The {quantity} over {result.n_resamples:,} arrangements of the data. The line is the "
        f"observed value, {observed}.",
        alt=f"A histogram of the {quantity} under no difference, with the observed {observed}.",
        label="fig-null",
        **style,
    )
    return join(join(opening, text, separator=""), meaning, figure)


def reproduce(comparison: Comparison, parameters: Mapping[str, Any] | None = None) -> Markdown:
    """The command, the Python, the seed, the versions and the data's SHA-256.

    `parameters` is not needed: the comparison knows what was asked for.
    """
    return reproduction(comparison.seed, comparison._inputs, _python)


def _python(source: GroupsRead) -> str:
    options = unusual(compare, source.keywords_for(compare))
    comparing = call("result = jr.compare", ["table", literal(source.columns)], options)
    table = loading(source, keep_incomplete=True)
    return "\n".join([*IMPORTS, table, comparing, "print(result.table())"])
