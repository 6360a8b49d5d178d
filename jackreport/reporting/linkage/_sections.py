"""The words, tables and figures of the linkage report."""

from typing import Any

import numpy as np

from jackreport._render import Markdown, join, markdown
from jackreport._rounding import counted, percent, significant, to_uncertainty
from jackreport._version import __version__
from jackreport.genetics import COMPONENTS, STRONG_LOD, describe_position, some, split_position
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._references import references
from jackreport.reporting.linkage._analysis import Analysis

_SUGGESTIVE_LOD = 2.0
_MANY_FAMILIES = 20
_MOST_LISTED = 8
_REFERENCES = {
    "Blangero 1998": "Almasy, L. & Blangero, J. (1998). Multipoint quantitative-trait linkage "
    "analysis in general pedigrees. *American Journal of Human Genetics* 62, 1198–1211.",
    "Busing et al.": "Busing, F. M. T. A., Meijer, E. & van der Leeden, R. (1999). Delete-m "
    "jackknife for unequal m. *Statistics and Computing* 9, 3–8.",
    "Hopper & Mathews": "Hopper, J. L. & Mathews, J. D. (1982). Extensions to multivariate normal "
    "models for pedigree analysis. *Annals of Human Genetics* 46, 373–383.",
    "Liang 1987": "Self, S. G. & Liang, K.-Y. (1987). Asymptotic properties of maximum likelihood "
    "estimators and likelihood ratio tests under nonstandard conditions. *Journal of the American "
    "Statistical Association* 82, 605–610.",
}


def answer(result: Analysis) -> Markdown:
    """The evidence for linkage and who it rests on; without Q, the components' shares."""
    fit, name = result.fit, result.inputs.trait.name
    name = "the trait" if name == "trait" else name
    shares = fit.components / fit.components.sum()
    if fit.lod is None:
        parts = ", ".join(
            f"{percent(share, 0)} {COMPONENTS[k]} ({k})" for k, share in shares.items()
        )
        words = "In {n}, the variance of {name} divides into **{parts}**. No locus was tested."
        return blocks.answer(
            markdown(words, n=counted(fit.n, "person", "people"), name=name, parts=parts)
        )
    strength = (
        "strong"
        if fit.lod >= STRONG_LOD
        else "suggestive"
        if fit.lod >= _SUGGESTIVE_LOD
        else "little"
    )
    sentences = [
        markdown(
            "There is **{verdict}: LOD {lod:.2f}** (pointwise p = {p}). "
            "The locus is estimated to account for {share} of the variance of {name}.",
            verdict=f"{strength if fit.lod else 'no'} evidence of linkage{_where(result.position)}",
            lod=fit.lod,
            p=significant(fit.pvalue, 2),
            share=percent(shares["Q"], 0),
            name=name,
        )
    ]
    if fit.lod and "delete-1" in result.jackknives:
        left = fit.influence()["lod_without"]
        words = "Whoever is left out, the LOD stays at {least:.2f} or more; {who} adds most to it."
        sentences.append(markdown(words, least=np.floor(100 * left.min()) / 100, who=left.idxmin()))
    if any(finding.severity == "severe" for finding in result.findings):
        sentences.append(markdown("**A serious problem was found: read the findings first.**"))
    return blocks.answer(join(sentences, separator=" "))


def pedigree(result: Analysis) -> Markdown:
    """A summary of the pedigree, overall and among those with a trait value."""
    everyone, model = result.inputs.pedigree.table(), result.fit._model
    columns = {
        "": ["People", "Families", "Largest family", "Generations", "Founders", "Inbred people"]
    }
    columns[""] += ["Mean inbreeding, F", "Greatest F"]
    for title, people in [
        ("Whole pedigree", everyone),
        ("Phenotyped", everyone.iloc[model.people]),
    ]:
        sizes, inbreeding = people["family"].value_counts(), people["inbreeding"]
        counts = [len(people), len(sizes), sizes.max(), people["generation"].nunique()]
        counts += [(people["generation"] == 1).sum(), (inbreeding > 0).sum()]
        columns[title] = [f"{count:,}" for count in counts] + [
            f"{inbreeding.mean():.3f}",
            f"{inbreeding.max():.3f}",
        ]
    spread = model.trait.std(ddof=1)
    sentences = [
        f"The trait has mean {to_uncertainty(model.trait.mean(), spread)} and standard deviation "
        f"{to_uncertainty(spread, spread)}. People without a value still link their relatives."
    ]
    if result.inputs.covariates is not None:
        sentences.append(f"It was adjusted for {some(result.inputs.covariates.columns, 12)}.")
    table = blocks.table(columns, "The pedigree in summary.", label="tbl-pedigree")
    return join(join([*sentences, *result.inputs.notes], separator=" "), table)


def components(result: Analysis) -> Markdown:
    """The components and the LOD with every error estimate, and which of those to quote."""
    fit, errors = result.fit, result.fit.se
    total = fit.components.sum()
    rows = [
        ("Estimate", dict(fit.components, lod=fit.lod)),
        ("SE, information matrix", dict(errors)),
        *(
            (f"SE, {name}", jack.table().set_index("term")["se"])
            for name, jack in result.jackknives.items()
        ),
    ]
    if single := result.jackknives.get("delete-1"):
        rows.append(
            (
                "Bias, delete-1",
                single.table().set_index("term")["bias"].drop("lod", errors="ignore"),
            )
        )
    columns = {"": [title for title, _ in rows]}
    for letter in fit.terms:
        cells = [to_uncertainty(values.get(letter, np.nan), errors[letter]) for _, values in rows]
        columns[letter] = cells
    if fit.lod is not None:
        columns["LOD"] = [f"{row['lod']:.2f}" if "lod" in row else "–" for _, row in rows]
    parts = "; ".join(
        f"{letter}, {COMPONENTS[letter]}, {percent(value / total, 0)}"
        for letter, value in fit.components.items()
    )
    caption = (
        f"The variance components and each estimate of their error. Their shares are: {parts}."
    )
    table = blocks.table(columns, caption, label="tbl-components", bold_rows=[0])
    return join(_which_error(result), table, _effects(result))


def _which_error(result: Analysis) -> Markdown:
    families = result.jackknives.get("delete-family")
    if families is not None and len(families.labels) >= _MANY_FAMILIES:
        choice = (
            "**Quote the delete-family errors** in @tbl-components: families are independent, so "
            "those hold even if the trait is not normal."
        )
    else:
        choice = (
            "**Quote the errors from the information matrix** in @tbl-components, which take the "
            "trait to be normal and are cautious when a component is near 0. There are too few "
            "families for a jackknife of whole ones."
        )
    caution = (
        " Deleting people treats relatives as independent, so those errors are rough, and the "
        "delete-1 bias is too noisy to subtract."
    )
    bound = " No standard error applies to a component that is estimated at 0."
    return markdown(
        choice
        + caution * bool(result.jackknives)
        + bound * bool((result.fit.components == 0).any())
    )


def _effects(result: Analysis) -> Markdown | None:
    if len(effects := result.fit.effects) == 1:
        return None
    names = ["intercept", *effects.index[1:]]
    columns = {"Term": names, "Coefficient": [significant(value, 3) for value in effects]}
    return blocks.table(columns, "The fixed effects.", label="tbl-effects")


def lod(result: Analysis) -> Markdown:
    """The LOD along the map, or at the one position there is."""
    fit, scan = result.fit, result.scan
    if fit.lod is None:
        return join(
            "The model has no locus to test. Give IBD sharing, and a model with Q, for a LOD."
        )
    meaning = join(
        f"A LOD of {fit.lod:.2f} says that the data are {_odds(fit.lod)} times as likely with a "
        f"locus{_where(result.position)} as without one. The usual bar for linkage is 3, or "
        "1,000 to 1."
    )
    if scan is None:
        return meaning
    table = scan.table()
    peak = f"The LOD peaks{_where(scan.position)}"
    near = table["position"][table["lod"] >= table["lod"].max() - 1].tolist()
    near = [each for each in near if split_position(each)[0] == split_position(scan.position)[0]]
    if table["lod"].max() > 1 and len(near) > 1:
        peak += f", and is within 1 of that peak at {len(near)} positions"
        peak += f", from {describe_position(near[0])} to {describe_position(near[-1])}"
    elif table["lod"].max() > 1:
        peak += ", and is more than 1 lower at every other position on its chromosome"
    figure = blocks.figure(
        scan.plot(),
        f"The LOD at each of {len(table):,} positions, with all components refitted at each.",
        alt=f"A curve of the LOD along the map, highest{_where(scan.position)}.",
        label="fig-lod",
    )
    return join(join(meaning, markdown("{peak} (@fig-lod).", peak=peak), separator=" "), figure)


def influence(result: Analysis) -> Markdown:
    """The people whom the LOD depends on most, by their trait and their place in the pedigree."""
    fit = result.fit
    if fit.lod is None or "delete-1" not in result.jackknives:
        return join("This needs a LOD and the delete-1 jackknife.")
    people = fit.influence()
    if not people["influence"].abs().max():
        return join("The LOD stays at 0 whoever is left out.")
    top = people.loc[
        people["influence"].abs().sort_values(ascending=False, kind="stable").index[:_MOST_LISTED]
    ]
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
        "Trait": [to_uncertainty(value, people["trait"].std()) for value in top["trait"]],
        "LOD without": [f"{value:.2f}" for value in top["lod_without"]],
        "Influence": [f"{value:+.2f}".replace("-", "−") for value in top["influence"]],
    }
    several = result.inputs.pedigree._lineages.max() > 0
    shown = "the families of the most influential people" if several else "the pedigree"
    return join(
        words,
        blocks.figure(
            fit.plot("trait"),
            "Each person's influence on the LOD, against their value of the trait.",
            alt="A scatter of influence against trait; the table below lists the largest.",
            label="fig-trait",
        ),
        blocks.figure(
            fit.plot("pedigree"),
            f"Influence by place in {shown}. "
            "Lines join parents to children, and a dot's area grows with the person's influence.",
            alt="A pedigree drawn by generation, with larger dots for more influential people.",
            label="fig-pedigree",
        ),
        blocks.table(columns, "The people who move the LOD most.", label="tbl-influence"),
    )


def methods(result: Analysis) -> Markdown:
    """A paragraph for a paper, with its references."""
    fit = result.fit
    parts = ", ".join(f"{letter} ({COMPONENTS[letter]})" for letter in fit.terms)
    sentences = [
        f"The variance of the trait in {fit.n:,} people was divided into the components {parts} by "
        "maximum likelihood under a multivariate normal model (Hopper & Mathews 1982), with none "
        "below 0. Expected sharing was computed exactly from the pedigree, inbreeding included."
    ]
    if fit.lod is not None:
        sentences.append(
            "The LOD compares this model with the one without Q (Almasy & Blangero 1998), and its "
            "p-value comes from an equal mixture of 0 and χ² on one degree of freedom "
            "(Self & Liang 1987)."
        )
    if result.jackknives:
        sentences.append(
            f"Jackknives ({', '.join(result.jackknives)}) deleted trait values, kept the pedigree "
            "whole, and refitted every parameter to convergence; groups of unequal size were "
            "weighted by their size (Busing et al. 1999)."
        )
    paragraph = " ".join([*sentences, f"The analysis used jackreport {__version__}."])
    cited_works = [entry for key, entry in _REFERENCES.items() if key in paragraph]
    return join(paragraph, references(paragraph, cited_works))


def reproduce(result: Analysis) -> Markdown:
    """The command and Python that repeat the fit."""
    model, inputs = result.fit.model, result.inputs
    sharing = "data.sharing" + ("" if result.position is None else f".at({result.position!r})")
    lines = [
        "from jackreport.genetics import linkage\n",
        f"data = linkage.{inputs.call}",
        "fit = linkage.fit(",
        "    data.pedigree, data.trait, covariates=data.covariates,",
        f"    ibd={sharing}, model={model!r},\n)",
        "fit.jackknife()",
    ]
    return _provenance.reproduce(
        seed=result.settings["seed"], files=inputs.files, python="\n".join(lines)
    )


def _where(position: Any) -> str:
    return "" if position is None else f" at {describe_position(position)}"


def _odds(lod: float) -> str:
    if lod >= 9:
        return "more than a billion"
    return f"{10**lod:.1f}" if lod < 1 else f"about {float(f'{10**lod:.2g}'):,.0f}"
