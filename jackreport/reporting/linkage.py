"""The linkage report: `load` reads, `analyze` computes, and the rest are its sections."""

from typing import Any

from jackreport._errors import some
from jackreport._render import Markdown, join, markdown
from jackreport._results import titled
from jackreport._rounding import percent, significant, to_uncertainty
from jackreport.genetics import COMPONENTS, JackknifedFit, at_position, describe_position
from jackreport.genetics import analyze_linkage as analyze
from jackreport.genetics.linkage import load
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._released import answer, methods
from jackreport.reporting._reproduce import call
from jackreport.reporting._running import recorded

__all__ = ["analyze", "answer", "components", "influence", "load", "lod", "methods", "pedigree"]
__all__ += ["effects", "errors", "estimates", "evidence", "influence_figure", "influence_table"]
__all__ += ["record", "reproduce"]

_MOST_LISTED = 8
_INFLUENCE = {
    "trait": "Each person's influence on the LOD. Extreme values usually count most: for linkage "
    "if they resemble those of relatives who share the locus, and against it if not.",
    "pedigree": "Influence by place in the pedigree, for the families with the most. Lines join "
    "parents to children, and a dot's area grows with the person's influence.",
}


def record(result: Any, labels: Any = None) -> JackknifedFit:
    """Apply the labels and save the JSON. A fit or a scan first gains its jackknives."""
    return recorded(analyze(result), labels)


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
    words = join(sentences, separator=" ")
    return join(words, blocks.table(columns, "The pedigree in summary.", label="tbl-pedigree"))


def estimates(result: JackknifedFit) -> Markdown:
    """Each component with its interval and its share."""
    rows = result._estimates[: len(result.terms)]
    columns = {
        "Component": [f"{row.term}, {COMPONENTS[row.term]}" for row in rows],
        titled("Variance", rows[0].unit): [row.rounded() for row in rows],
        f"{rows[0].confidence} interval": [row.span() for row in rows],
        "Share": [percent(share, 0) for share in result.table()["share"]],
    }
    caption = f"The variance of {result._trait} in {result.n:,} people."
    if (result.components == 0).any():
        caption += " No standard error or interval applies to a component that is estimated at 0."
    notes = join(result.inputs and result.inputs.notes, separator=" ")
    return join(notes, blocks.table(columns, caption, label="tbl-estimates"))


def components(result: JackknifedFit) -> Markdown:
    """The components, every estimate of their errors, and any fixed effects."""
    return join(estimates(result), errors(result), effects(result))


def errors(result: JackknifedFit) -> Markdown:
    """The components and the LOD with every error estimate, and which of those to quote."""
    tables = {name: each.table().set_index("term") for name, each in result.jackknives.items()}
    rows = {"Estimate": {row.term: row.estimate for row in result._estimates}}
    rows["SE, information matrix"] = result.se
    rows |= {f"SE, {name}": table["se"] for name, table in tables.items()}
    if "delete-1" in tables:
        rows["Bias, delete-1"] = tables["delete-1"]["bias"].drop("lod", errors="ignore")
    columns = {"": list(rows)}
    for row in result._estimates[: len(result.terms)]:
        columns[row.term] = [row.rounded(values[row.term]) for values in rows.values()]
    if result.lod is not None:
        columns["LOD"] = [f"{x['lod']:.2f}" if "lod" in x else "–" for x in rows.values()]
    caption = "The variance components, and each estimate of their standard error (SE)."
    return join(
        _which_error(result), blocks.table(columns, caption, label="tbl-components", bold_rows=[0])
    )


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
    return markdown(" ".join(sentences))


def effects(result: JackknifedFit) -> Markdown | None:
    """The coefficients of the covariates, if there are any."""
    if len(found := result.effects) == 1:
        return None
    names = ["intercept", *found.index[1:]]
    columns = {"Term": names, "Coefficient": [significant(value, 3) for value in found]}
    return blocks.table(columns, "The fixed effects.", label="tbl-effects")


def lod(result: JackknifedFit) -> Markdown:
    """What the LOD means, and its curve along the map if there is one."""
    curve = result.scan and blocks.figure(*result._figure(), alt=result.sentence(), label="fig-lod")
    return join(evidence(result), curve)


def evidence(result: JackknifedFit) -> Markdown:
    """What the LOD means, and how closely it places the locus."""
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
    return join(meaning, f"{peak}.", separator=" ")


def influence(result: JackknifedFit) -> Markdown:
    """The people whom the LOD depends on most, by their trait and their place in the pedigree."""
    figures = [influence_figure(result, against) for against in _INFLUENCE]
    return join(influence_table(result), figures)


def influence_figure(
    result: JackknifedFit, against: str = "trait", **style: Any
) -> Markdown | None:
    """Each person's influence on the LOD, against their "trait" or on the "pedigree"."""
    if not (result.has_influence and result.influence()["influence"].any()):
        return None
    ax, alt = result.plot(against), f"A dot for each person, showing their influence by {against}."
    return blocks.figure(ax, _INFLUENCE[against], alt=alt, label=f"fig-{against}", **style)


def influence_table(result: JackknifedFit) -> Markdown:
    """The people who move the LOD most."""
    if not result.has_influence:
        return join("This needs a LOD and the delete-1 jackknife.")
    if not (people := result.influence())["influence"].any():
        return join("The LOD stays at 0 whoever is left out.")
    top = people.loc[people["influence"].abs().nlargest(_MOST_LISTED).index]
    parents = top[["father", "mother"]].fillna("").to_numpy()
    columns = {
        "Person": top.index,
        "Parents": [" × ".join(filter(None, pair)) or "founder" for pair in parents],
        "Generation": top["generation"].astype(str),
        "Trait": [to_uncertainty(value, result.trait_summary["sd"]) for value in top["trait"]],
        "LOD without": [f"{value:.2f}" for value in top["lod_without"]],
        "Influence": [f"{value:+.2f}".replace("-", "−") for value in top["influence"]],
    }
    caption = (
        "The people who move the LOD most, whose records are the most worth checking. A person's "
        "influence is the LOD with them less the LOD without their trait value."
    )
    return blocks.table(columns, caption, label="tbl-influence")


def reproduce(result: JackknifedFit) -> Markdown:
    """The command and Python that repeat the fit."""
    if (inputs := result.inputs) is None:
        return _provenance.reproduce(seed=result.settings["seed"])
    sharing = "data.sharing" + ("" if result.position is None else f".at({result.position!r})")
    given = ["data.pedigree", "data.trait", "covariates=data.covariates"]
    lines = [
        "from jackreport.genetics import linkage\n",
        call("data = linkage.load", [], inputs.call),
        call("fit = linkage.fit", [*given, f"ibd={sharing}"], {"model": result.model}),
        "fit.jackknife()",
    ]
    return _provenance.reproduce(
        seed=result.settings["seed"], files=inputs.files, python="\n".join(lines)
    )


def _odds(lod: float) -> str:
    if lod >= 9:
        return "more than a billion"
    return f"{10**lod:.1f}" if lod < 1 else f"about {float(f'{10**lod:.2g}'):,.0f}"
