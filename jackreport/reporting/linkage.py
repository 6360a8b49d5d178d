"""The linkage report: `load` reads, `analyze` computes, and the rest are its sections."""

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import percent, significant, to_uncertainty
from jackreport.genetics import COMPONENTS, JackknifedFit, at_position, describe_position, some
from jackreport.genetics import analyze_linkage as analyze
from jackreport.genetics.linkage import load
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance, _shared

__all__ = ["analyze", "answer", "components", "influence", "load", "lod", "methods", "pedigree"]
__all__ += ["reproduce"]

_MOST_LISTED = 8


def answer(result: JackknifedFit) -> Markdown:
    """The evidence for linkage and who it rests on; without Q, the components' shares."""
    return _shared.answer_box(result)


def methods(result: JackknifedFit) -> Markdown:
    """A paragraph for a paper, with its references."""
    return _shared.methods(result)


def pedigree(result: JackknifedFit) -> Markdown:
    """A summary of the pedigree, overall and among those with a trait value."""
    counts, (mean, sd) = result._model.head_counts(), result.trait_summary.values()
    columns = {"": [name.replace("_", " ").capitalize() for name in counts["whole"]]}
    for title, each in zip(["Whole pedigree", "Phenotyped"], counts.values(), strict=True):
        columns[title] = [f"{x:.3f}" if isinstance(x, float) else f"{x:,}" for x in each.values()]
    sentences = [
        f"The trait has mean {to_uncertainty(mean, sd)} and standard deviation "
        f"{to_uncertainty(sd, sd)}. People without a value still link their relatives."
    ]
    if len(covariates := result.effects.index[1:]):
        sentences.append(f"It was adjusted for {some(covariates, 12)}.")
    words = join(sentences, result.inputs and result.inputs.notes, separator=" ")
    return join(words, blocks.table(columns, "The pedigree in summary.", label="tbl-pedigree"))


def components(result: JackknifedFit) -> Markdown:
    """The components and the LOD with every error estimate, and which of those to quote."""
    errors, estimates = result.se, result._estimates
    tables = {name: each.table().set_index("term") for name, each in result.jackknives.items()}
    rows = {"Estimate": {row.term: row.estimate for row in estimates}}
    rows["SE, information matrix"] = errors
    rows |= {f"SE, {name}": table["se"] for name, table in tables.items()}
    if "delete-1" in tables:
        rows["Bias, delete-1"] = tables["delete-1"]["bias"].drop("lod", errors="ignore")
    columns = {"": [*rows, "Share", f"{estimates[0].confidence} interval"]}
    for row, share in zip(estimates, result.table()["share"], strict=False):
        cells = [row.rounded(values[row.term]) for values in rows.values()]
        columns[row.term] = [*cells, percent(share, 0), row.span()]
    if result.lod is not None:
        columns["LOD"] = [
            *(f"{x['lod']:.2f}" if "lod" in x else "–" for x in rows.values()),
            "–",
            "–",
        ]
    parts = "; ".join(f"{letter}, {COMPONENTS[letter]}" for letter in result.terms)
    caption = f"The variance components ({parts}) and each estimate of their error."
    table = blocks.table(columns, caption, label="tbl-components", bold_rows=[0])
    return join(_which_error(result), table, _effects(result))


def _which_error(result: JackknifedFit) -> Markdown:
    sentences = [
        "**Quote the delete-family errors** in @tbl-components: families are independent, so "
        "those hold even if the trait is not normal."
        if result.by_family
        else "**Quote the errors from the information matrix** in @tbl-components, which take the "
        "trait to be normal. A jackknife does better only if it deletes 20 or more families."
    ]
    if result.jackknives.keys() - {"delete-family"}:
        sentences.append(
            "Deleting people treats relatives as independent, so those errors are rough, and the "
            "delete-1 bias is too noisy to subtract."
        )
    if (result.components == 0).any():
        sentences.append("No standard error applies to a component that is estimated at 0.")
    return markdown(" ".join(sentences))


def _effects(result: JackknifedFit) -> Markdown | None:
    if len(effects := result.effects) == 1:
        return None
    names = ["intercept", *effects.index[1:]]
    columns = {"Term": names, "Coefficient": [significant(value, 3) for value in effects]}
    return blocks.table(columns, "The fixed effects.", label="tbl-effects")


def lod(result: JackknifedFit) -> Markdown:
    """The LOD along the map, or at the one position there is."""
    scan = result.scan
    if result.lod is None:
        return join(
            "The model has no locus to test. Give IBD sharing, and a model with Q, for a LOD."
        )
    meaning = join(
        f"A LOD of {result.lod:.2f} says that the data are {_odds(result.lod)} times as likely "
        f"with a locus{at_position(result.position)} as without one. The usual bar for linkage is "
        "3, or 1,000 to 1."
    )
    if scan is None:
        return meaning
    peak, near = f"The LOD peaks{at_position(scan.position)}", scan._near_peak
    if (scan.peak.lod or 0) > 1:
        ends = f"from {describe_position(near[0])} to {describe_position(near[-1])}"
        peak += (
            f", and is within 1 of that peak at {len(near)} positions, {ends}"
            if len(near) > 1
            else ", and is more than 1 lower at every other position on its chromosome"
        )
    figure = blocks.figure(
        scan.plot(),
        f"The LOD at {len(scan.table()):,} positions, with all components refitted at each.",
        alt=f"A curve of the LOD along the map, highest{at_position(scan.position)}.",
        label="fig-lod",
    )
    return join(join(meaning, markdown("{peak} (@fig-lod).", peak=peak), separator=" "), figure)


def influence(result: JackknifedFit) -> Markdown:
    """The people whom the LOD depends on most, by their trait and their place in the pedigree."""
    if not result.has_influence:
        return join("This needs a LOD and the delete-1 jackknife.")
    people = result.influence()
    if not people["influence"].abs().max():
        return join("The LOD stays at 0 whoever is left out.")
    top = people.loc[people["influence"].abs().nlargest(_MOST_LISTED).index]
    words = markdown(
        "A person's influence is the LOD with them less the LOD without their trait value. Those "
        "with extreme values usually count most (@fig-trait): for linkage if they resemble the "
        "relatives they share the locus with, and against it if not. @fig-pedigree shows where "
        "they sit. The records of the people in @tbl-influence are the ones most worth checking."
    )
    columns = {
        "Person": top.index,
        "Parents": [
            " × ".join(filter(None, pair)) or "founder"
            for pair in top[["father", "mother"]].fillna("").to_numpy()
        ],
        "Generation": top["generation"].astype(str),
        "Trait": [to_uncertainty(value, result.trait_summary["sd"]) for value in top["trait"]],
        "LOD without": [f"{value:.2f}" for value in top["lod_without"]],
        "Influence": [f"{value:+.2f}".replace("-", "−") for value in top["influence"]],
    }
    several = result._model.pedigree._lineages.max() > 0
    shown = "the families of the most influential people" if several else "the pedigree"
    return join(
        words,
        blocks.figure(
            result.plot("trait"),
            "Each person's influence on the LOD, against their value of the trait.",
            alt="A scatter of influence against trait; the table below lists the largest.",
            label="fig-trait",
        ),
        blocks.figure(
            result.plot("pedigree"),
            f"Influence by place in {shown}. "
            "Lines join parents to children, and a dot's area grows with the person's influence.",
            alt="A pedigree drawn by generation, with larger dots for more influential people.",
            label="fig-pedigree",
        ),
        blocks.table(columns, "The people who move the LOD most.", label="tbl-influence"),
    )


def reproduce(result: JackknifedFit) -> Markdown:
    """The command and Python that repeat the fit."""
    if (inputs := result.inputs) is None:
        return _provenance.reproduce(seed=result.settings["seed"])
    sharing = "data.sharing" + ("" if result.position is None else f".at({result.position!r})")
    lines = [
        "from jackreport.genetics import linkage\n",
        f"data = linkage.{inputs.call}",
        "fit = linkage.fit(",
        "    data.pedigree, data.trait, covariates=data.covariates,",
        f"    ibd={sharing}, model={result.model!r},\n)",
        "fit.jackknife()",
    ]
    return _provenance.reproduce(
        seed=result.settings["seed"], files=inputs.files, python="\n".join(lines)
    )


def _odds(lod: float) -> str:
    if lod >= 9:
        return "more than a billion"
    return f"{10**lod:.1f}" if lod < 1 else f"about {float(f'{10**lod:.2g}'):,.0f}"
