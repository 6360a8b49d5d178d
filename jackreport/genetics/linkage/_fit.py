"""A variance-components fit at one position, and the jackknives around it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import chdtrc, ndtri

from jackreport._errors import InputError, require_choice, require_count
from jackreport._results import (
    Answer,
    Estimate,
    Finding,
    Prose,
    Result,
    capitalized,
    gravest_first,
    run_on,
    titled,
    warn,
)
from jackreport._rounding import counted, percent, significant
from jackreport.analysis import software_used
from jackreport.genetics._phenotypes import squared
from jackreport.genetics._refitted import with_findings
from jackreport.genetics.linkage import _checks as checks
from jackreport.genetics.linkage._chromosomes import at_position
from jackreport.genetics.linkage._model import COMPONENTS, Model, build, parse_letters
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._refit import Peak, Refits, lod_of
from jackreport.genetics.linkage._sharing_files import as_sharing
from jackreport.resampling import JackknifeResult, Workers, delete_d_of, jackknife_of
from jackreport.streams import Seed, as_stream

_LEVEL = 0.95
_EVIDENCE = {checks.STRONG_LOD: "strong", 2.0: "suggestive", 0.0: "little"}


def fit(
    pedigree: Pedigree,
    trait: Any,
    *,
    ibd: Any = None,
    model: str | None = None,
    covariates: Any = None,
) -> "Fit":
    """Divide a trait's variance into components, and test for a locus at one position.

    The fit is by maximum likelihood (not REML), for a normal trait with the covariance
    A·relationship + D·fraternity + Q·ibd + E·identity. No component may be below 0.

    Parameters
    ----------
    pedigree : Pedigree
    trait : str, Series or array
        A column of `pedigree.data`, values labelled by id, or values in the pedigree's order.
        People without a value still link their relatives.
    ibd : Sharing, path, DataFrame or array, optional
        The share of each pair's genes that are identical by descent at the position, with 1 on the
        diagonal for outbred people. A DataFrame is labelled by id. An array is in the pedigree's
        order, over everyone or over just those with a value.
    model : str, optional
        Any of A (additive polygenes), D (dominance), Q (the locus) and E (the environment). By
        default "AQE" with `ibd`, and "AE" without.
    covariates : optional
        What to adjust for, given like the trait.

    Returns
    -------
    Fit

    Examples
    --------
    >>> from jackreport.genetics import linkage
    >>> pedigree, ibd = linkage.example("island")
    >>> round(linkage.fit(pedigree, "trait", ibd=ibd.at(40)).lod, 2)
    7.77
    """
    built = build(pedigree, trait, parse_letters(model, has_ibd=ibd is not None), covariates)
    matrix = position = None
    findings: Iterable[Finding] = ()
    if "Q" in built.letters:
        sharing = as_sharing(ibd, pedigree, built.people)
        matrix, findings, position = sharing._only(), sharing.findings, sharing.positions[0]
    result = Fit(built, matrix, peak_without_q(built), findings, position)
    warn(result.findings)
    return result


def peak_without_q(model: Model) -> Peak | None:
    """The fit of everything but Q, which is the same at every position."""
    if not (letters := model.letters.replace("Q", "")):
        return None
    blocks = model.blocks(letters)
    checks.require_separable(blocks, letters)
    return Peak.find(blocks, letters)


class Fit(Result, Answer):
    """The variance components of a trait, and the test of a locus.

    In `summary`, a component's interval is its estimate ± 1.96 standard errors, cut off at 0. One
    that is estimated at 0 has none.

    Attributes
    ----------
    lod : float or None
        The log₁₀ likelihood ratio against the model without Q; None if there is no such test.
    pvalue : float or None
        Its p-value for this one position, from an equal mixture of 0 and χ² on one degree of
        freedom.
    loglik : float
        The log-likelihood, with its constant.
    n : int
        The number of people with a trait value.
    """

    _kind = "linkage"
    model: str
    n: int  # phenotyped people
    loglik: float
    lod: float | None
    pvalue: float | None
    _model: Model
    _position: Any
    _full: Peak
    _null: Peak | None
    _delete_1: dict[bool, JackknifeResult]

    def __init__(
        self,
        model: Model,
        ibd: sparse.csr_array | None,
        rest: Peak | None,
        notes: Iterable[Finding],
        position: Any,
    ) -> None:
        letters, n, q = model.letters, len(model.people), model.letters.find("Q")
        findings = [*notes, *model.findings, *checks.of_trait(model)]
        full, null, lod, pvalue = rest, None, None, None
        if ibd is not None:
            findings += checks.of_sharing(model, ibd.diagonal()[model.people])
            blocks, null = model.blocks(letters, ibd), rest
            full = Peak.find(blocks, letters, np.insert(null.top.theta, q, 0) if null else None)
            if checks.confounded(blocks, letters):
                findings.append(checks.uninformative())
        assert full is not None
        if null is not None:
            lod = float(lod_of(full.top, null.top, q))
            # Half the null distribution sits at 0, and half is chi-squared (Self & Liang 1987).
            pvalue = float(chdtrc(1, 2 * np.log(10) * lod) / 2) if lod > 0 else 1.0
        self._freeze(
            terms=tuple(letters),
            model=letters,
            n=n,
            loglik=float(full.top.loglik - n * np.log(model.scale)),
            lod=lod,
            pvalue=pvalue,
            _model=model,
            _position=position,
            _full=full,
            _null=null,
            _delete_1={},
        )
        converged = full.top.converged and (null is None or null.top.converged)
        findings += checks.of_components(self.components, converged=converged)
        self._freeze(findings=gravest_first(findings))

    @property
    def components(self) -> pd.Series:
        """The variances, in the squared units of the trait."""
        return self._in_trait_units(self._full.top.theta)

    @property
    def se(self) -> pd.Series:
        """Standard errors from the expected information; NaN if components are confounded."""
        blocks, theta = self._full.blocks, self._full.top.theta
        if checks.confounded(blocks, self.model):
            return self._in_trait_units(np.full(len(theta), np.nan))
        information = blocks.sums(theta, np.ones(self.n, dtype=bool)).information
        return self._in_trait_units(np.sqrt(np.diag(np.linalg.pinv(information, hermitian=True))))

    @property
    def effects(self) -> pd.Series:
        """The intercept, named "mean", and the coefficient of each covariate."""
        return self._model.effects(self._full.top.effects)

    def table(self) -> pd.DataFrame:
        """Each component with its standard error and its share of their sum."""
        components = self.components
        columns = {"estimate": components, "se": self.se, "share": components / components.sum()}
        return pd.DataFrame(columns).reset_index()

    def jackknife(
        self,
        by: str = "person",
        *,
        n_groups: int | None = None,
        seed: Seed = None,
        lod: bool = True,
        workers: Workers = None,
    ) -> JackknifeResult:
        """Refit without each person, family or random group.

        A deleted person loses their trait value and keeps their place in the pedigree. Refits start
        from the full fit. With 100 people or fewer, or a flat likelihood, they also start afresh,
        because there can then be two peaks.

        Parameters
        ----------
        by : {"person", "family"}
            What to delete. Families are weighted by their sizes.
        n_groups : int, optional
            Delete each of this many random groups instead.
        seed : int, optional
            The same seed gives the same groups.
        lod : bool
            False leaves out the LOD, and with it half the refits.
        workers : int, optional
            As in `jr.bootstrap`.

        Returns
        -------
        JackknifeResult
            It has a term for each component, and "lod".
        """
        require_choice("unit to delete", by, ["person", "family"])
        if by == "person" and n_groups is None:
            result = self._without_each_person(lod, workers)
        else:
            grouping: dict[str, Any] = {}
            if n_groups is not None:
                n_groups = require_count("n_groups", n_groups, least=2)
                grouping = {"n_blocks": n_groups, "stream": as_stream(seed)}
            problem = self._refits(lod).problem(self._families() if by == "family" else None)
            result = jackknife_of(problem, workers=workers, **grouping)
            self._diagnose(result, 1 / len(result.labels), by, each=n_groups is None)
        warn(result.findings)
        return result

    def delete_d_jackknife(
        self,
        d: int,
        *,
        n_subsets: int = 200,
        seed: Seed = None,
        lod: bool = True,
        workers: Workers = None,
    ) -> JackknifeResult:
        """Refit without d people at a time.

        Parameters
        ----------
        d, n_subsets : int
            How many people to delete, and how many times.
        seed, lod, workers
            As in `jackknife`.

        Returns
        -------
        JackknifeResult
        """
        result = delete_d_of(self._refits(lod).problem(), d, n_subsets, seed, workers)
        self._diagnose(result, d / self.n, "person", each=False)
        warn(result.findings)
        return result

    def influence(self, *, workers: Workers = None) -> pd.DataFrame:
        """Each person's trait and place, and by how much the LOD falls without them."""
        if self.lod is None:
            raise InputError(
                f'The model "{self.model}" has no LOD.', "Fit Q beside other components."
            )
        left = self._without_each_person(True, workers).values["lod"].to_numpy()
        people = self._model.pedigree.table().iloc[self._model.people]
        return people.assign(trait=self._model.trait, lod_without=left, influence=self.lod - left)

    def plot(self, against: str = "trait", *, ax: Any = None, **style: Any) -> Any:
        """Each person's influence on the LOD, against their "trait" or drawn on the "pedigree".

        A model with no LOD draws its components.
        """
        from jackreport.plots import influence_by_trait, influence_in_pedigree, label_axes, restyle

        require_choice("choice for against", against, ["trait", "pedigree"])
        if self.lod is None:
            return restyle(self._plot_components(ax), **style)
        people, pedigree = self.influence(), self._model.pedigree
        if against == "trait":
            ax = influence_by_trait(people["trait"], people["influence"], people.index, ax=ax)
            label_axes(ax, x=capitalized(self._names.axis(self._model.trait_name)))
            return restyle(ax, **style)
        influence = people["influence"].reindex(pedigree.ids).to_numpy()
        places = pedigree._parents, pedigree._generation, pedigree._lineages
        return restyle(influence_in_pedigree(*places, influence, pedigree.ids, ax=ax), **style)

    def _plot_components(self, ax: Any = None) -> Any:
        from jackreport.plots import forest

        rows = self._estimates[: len(self.terms)]
        drawn = [(f"{r.term}, {COMPONENTS[r.term]}", r.estimate, r.low, r.high) for r in rows]
        label = titled(f"Variance of {self._trait}", rows[0].unit)
        return forest(*zip(*drawn, strict=True), reference=0, label=label, ax=ax)

    @property
    def _estimates(self) -> list[Estimate]:
        return self._rows(self.se, ndtri((1 + _LEVEL) / 2), "information")

    def _rows(self, errors: pd.Series, multiple: float, method: str) -> list[Estimate]:
        """Each component ± a multiple of its error, cut off at 0; then the LOD."""
        rows, unit = [], squared(self._names.unit(self._model.trait_name))
        for letter, value in self.components.items():
            reach = multiple * errors[letter] if value > 0 else np.nan
            rows.append(
                Estimate(
                    term=letter,
                    quantity=f"variance component {letter}",
                    estimate=value,
                    low=np.maximum(value - reach, 0),
                    high=value + reach,
                    level=_LEVEL,
                    method=method,
                    se=errors[letter],
                    n=self.n,
                    label=letter,
                    unit=unit,
                )
            )
        if self.lod is not None:
            rows.append(
                Estimate(term="lod", quantity="LOD", estimate=self.lod, n=self.n, label="the LOD")
            )
        return rows

    @property
    def _trait(self) -> str:
        name = self._names.column(self._model.trait_name)
        return "the trait" if name == "trait" else name

    def _nameable(self) -> list[str]:
        return [self._model.trait_name]

    def _figure(self) -> tuple[Any, str]:
        caption = f"The parts of the variance of {self._trait}, with 95% confidence intervals."
        return self._plot_components(), caption

    def _heading(self) -> str:
        subject = "Variance components" if self.lod is None else "Linkage"
        return f"{subject} of {self._trait}"

    def _opening(self) -> Prose:
        name, shares = self._trait, self.table().set_index("term")["share"]
        if self.lod is None:
            return Prose(
                "In {n}, the variance of {name} divides into **{parts}**. No locus was tested.",
                n=counted(self.n, "person", "people"),
                name=name,
                parts=", ".join(
                    f"{percent(x, 0)} {COMPONENTS[k]} ({k})" for k, x in shares.items()
                ),
            )
        strength = next(word for least, word in _EVIDENCE.items() if self.lod >= least)
        return Prose(
            "There is **{strength} evidence of linkage{where}: LOD {lod:.2f}** (pointwise p = "
            "{p}). The locus is estimated to account for {share} of the variance of {name}.",
            strength=strength if self.lod else "no",
            where=at_position(self._position),
            lod=self.lod,
            p=significant(self.pvalue, 2),
            share=percent(shares["Q"], 0),
            name=name,
        )

    def _methods(self) -> Prose:
        return run_on([self._how_fitted(), software_used(None)])

    def _how_fitted(self, errors: str = "normal, from the expected information") -> Prose:
        parts = ", ".join(f"{letter} ({COMPONENTS[letter]})" for letter in self.terms)
        tested = (
            " The LOD compares this model with the one without Q (@almasy1998), and its p-value "
            "comes from an equal mixture of 0 and χ² on one degree of freedom (@self1987)."
        )
        return Prose(
            f"The variance of {{name}} in {self.n:,} people was divided into the components "
            f"{parts} by maximum likelihood under a multivariate normal model (@hopper1982), with "
            "none below 0. Expected sharing was computed exactly from the pedigree, inbreeding "
            f"included. The {percent(_LEVEL)} intervals are {errors}, and are cut off at 0."
            + ("" if self.lod is None else tested),
            name=self._trait,
        )

    def _stored(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("n", "loglik", "lod", "pvalue")},
            "position": self._position,
            "components": self.table().to_dict("records"),
            "effects": self.effects.to_dict(),
        }

    def _without_each_person(self, lod: bool, workers: Workers) -> JackknifeResult:
        if lod not in self._delete_1:
            result = jackknife_of(self._refits(lod).problem(), workers=workers)
            self._diagnose(result, 1 / self.n, "person", each=True)
            self._delete_1[lod] = result
        return self._delete_1[lod]

    def _refits(self, lod: bool) -> Refits:
        estimate, null = self.components, self._null if lod else None
        if null is not None:
            estimate["lod"] = self.lod
        return Refits(self._model, estimate, self._full, null)

    def _families(self) -> np.ndarray:
        families = self._model.pedigree.family.to_numpy(dtype=object)[self._model.people]
        if len(set(families)) < 2:
            raise InputError(
                "All the phenotyped people are in one family, so deleting it leaves nobody.",
                "Delete people, or random groups of them with n_groups=.",
            )
        return families

    def _diagnose(self, result: JackknifeResult, share: float, by: str, *, each: bool) -> None:
        values = pd.DataFrame(result._values, columns=list(result.terms))
        findings = checks.of_jackknife(values, share, splits_families=by == "person")
        if each and self.lod is not None and "lod" in values and values["lod"].notna().any():
            findings += checks.of_influence(
                self.lod, values["lod"].to_numpy(), list(result.labels), by
            )
        with_findings(result, findings)

    def _in_trait_units(self, variances: Any) -> pd.Series:
        return pd.Series(variances * self._model.scale**2, pd.Index(self.terms, name="term"))

    def _title(self) -> str:
        test = "" if self.lod is None else f", LOD {self.lod:.2f} (p = {self.pvalue:.2g})"
        return f"Model {self.model}: {self.n:,} people, log-likelihood {self.loglik:.2f}{test}"
