"""IBD sharing from lists of pairs, such as Merlin writes, or from a square matrix."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from jackreport._errors import InputError, require_choice, some
from jackreport._results import Finding, warn
from jackreport._types import FloatArray, IntArray
from jackreport.genetics._phenotypes import as_frame, as_id, as_numbers, find_column, has_labels
from jackreport.genetics._square_files import existing, read_square
from jackreport.genetics.linkage._chromosomes import NAMED, UNNAMED, merlin_chromosomes, position_on
from jackreport.genetics.linkage._pedigree import Pedigree
from jackreport.genetics.linkage._sharing import Sharing
from jackreport.genetics.popgen._chunks import chromosome_name
from jackreport.io import read_table

_FAMILY = ["family", "fid", "famid", "pedigree"]
_FIRST, _SECOND = ["id1", "iid1"], ["id2", "iid2"]
_POSITION = ["position", "marker", "pos", "cm"]
_CHROMOSOME = ["chromosome", "chrom", "chr"]
# Two markers that round to one position have all but the same sharing.
_ALIKE = 0.02
_SHARE = ["ibd", "pi", "pihat", "sharing"]


def read_ibd(source: Any, pedigree: Pedigree, *, unlisted: str = "expected") -> Sharing:
    """Read how much of their genes relatives share, identical by descent, along the map.

    Parameters
    ----------
    source : path or DataFrame
        A list of pairs, such as Merlin's .ibd or .kin. Its columns are ID1 and ID2; perhaps FAMILY,
        CHR, and MARKER or POSITION; and then P1 and P2, KINSHIP or IBD. Or a file with a square
        matrix for one position, as a table or .npy, with or without ids.
    pedigree : Pedigree
        The people whom the ids name.
    unlisted : {"expected", "zero"}
        What a pair shares if it is not listed: what the pedigree leads one to expect, or nothing.

    Returns
    -------
    Sharing

    Notes
    -----
    With several chromosomes, a position is written like "chr7:12.5cM". Merlin's files do not name
    their chromosomes, so these are told apart by the order of the rows, and called "group1",
    "group2" and so on. Markers that Merlin rounds to one position are averaged.
    """
    require_choice("choice for unlisted", unlisted, ["expected", "zero"])
    sharing = _read(source, pedigree, unlisted)
    warn(sharing.findings)
    return sharing


def _read(source: Any, pedigree: Pedigree, unlisted: str) -> Sharing:
    pairs = source
    if isinstance(source, str | os.PathLike):
        path = existing(source, "IBD file")
        pairs = None if path.suffix.lower() == ".npy" else read_table(path, text=True)
        if pairs is None or find_column(pairs, _FIRST) is None:
            return Sharing(pedigree, {None: read_square(path)})
    if not isinstance(pairs, pd.DataFrame) or pairs.empty:
        raise InputError(
            "The list of pairs is empty or is not a table.", "Give a file or DataFrame."
        )
    first, second = (_people(pairs, names, pedigree) for names in (_FIRST, _SECOND))
    shares, findings = _shares(pairs, pedigree)
    ends = {"first": np.maximum(first, second), "second": np.minimum(first, second)}
    listed = pd.DataFrame({**ends, "share": shares})
    matrices, n_unlisted = {}, 0
    by_position, doubts = _by_position(pairs, listed, pedigree)
    findings += doubts
    for position, rows in by_position.items():
        matrices[position], count = _fill(listed.iloc[rows], pedigree, unlisted, position)
        n_unlisted = max(n_unlisted, count)
    if n_unlisted and unlisted == "expected":
        findings.append(_unlisted_finding(n_unlisted, lists_zeros=bool((shares == 0).any())))
    return Sharing(pedigree, matrices, findings=findings)


def as_sharing(ibd: Any, pedigree: Pedigree, phenotyped: IntArray) -> Sharing:
    """Accept a Sharing, a file, a dict of matrices by position, or one matrix."""
    if isinstance(ibd, str | os.PathLike):
        return _read(ibd, pedigree, "expected")
    if isinstance(ibd, Sharing):
        if ibd.pedigree.ids.equals(pedigree.ids):
            return ibd
        matrices = {where: ibd.matrix(where) for where in ibd.positions}
        return Sharing(pedigree, matrices, findings=ibd.findings)
    matrices = {}
    for where, matrix in (ibd if isinstance(ibd, Mapping) else {None: ibd}).items():
        frame = matrix if sparse.issparse(matrix) else as_frame(matrix, "IBD matrix")
        covers_phenotyped = frame.shape == (len(phenotyped),) * 2 != (len(pedigree),) * 2
        if covers_phenotyped and not sparse.issparse(frame) and not has_labels(frame):
            frame = frame.set_axis(pedigree.ids[phenotyped]).set_axis(
                pedigree.ids[phenotyped], axis=1
            )
        matrices[where] = frame
    return Sharing(pedigree, matrices)


def _as_ids(column: pd.Series) -> Any:
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return np.array([as_id(value) for value in distinct], dtype=object)[codes]


def _people(pairs: pd.DataFrame, usual: list[str], pedigree: Pedigree) -> IntArray:
    column, family = find_column(pairs, usual), find_column(pairs, _FAMILY)
    if column is None:
        raise InputError(
            f"The list of pairs has no column {usual[0].upper()}; it has {some(pairs.columns, 9)}.",
            "Name the two people of each pair ID1 and ID2.",
        )
    names = _as_ids(pairs[column])
    places = pedigree.ids.get_indexer(names)
    if family is not None and (places < 0).any():
        qualified = _as_ids(pairs[family]) + ":" + names
        places = np.where(places < 0, pedigree.ids.get_indexer(qualified), places)
    if (places < 0).any():
        raise InputError(
            f"The list of pairs names people who are not in the pedigree: "
            f"{some(pd.unique(names[places < 0]))}.",
            f"The pedigree's ids look like {some(pedigree.ids[:3])}.",
        )
    return places


def _shares(pairs: pd.DataFrame, pedigree: Pedigree) -> tuple[FloatArray, list[Finding]]:
    def numbers(usual: list[str]) -> FloatArray | None:
        if (name := find_column(pairs, usual)) is None:
            return None
        codes, distinct = pd.factorize(pairs[name].astype(str).fillna("nan"))
        typed = pd.Series(distinct).str.replace(",", ".").replace("", "(empty)")
        return as_numbers(typed.to_frame(), f'column "{name}"')[codes, 0]

    if (share := numbers(_SHARE)) is not None:
        return share, []
    if (kinship := numbers(["kinship"])) is not None:
        return 2 * kinship, []
    one, two = numbers(["p1", "z1"]), numbers(["p2", "z2"])
    if one is None or two is None:
        raise InputError(
            f"The list of pairs has no measure of sharing among {some(pairs.columns, 9)}.",
            "Give P1 and P2, or KINSHIP, or IBD for the share of genes.",
        )
    message = (
        "The pedigree is inbred, and the chances of sharing one or two genes leave out what "
        "inbreeding adds, so the sharing is understated."
    )
    advice = "Use the kinship at each position, which Merlin writes with --kinship."
    inbred = bool(pedigree.inbreeding.any())
    return one / 2 + two, [
        Finding("sharing_ignores_inbreeding", "warning", message, advice)
    ] * inbred


def _by_position(
    pairs: pd.DataFrame, listed: pd.DataFrame, pedigree: Pedigree
) -> tuple[dict[Any, IntArray], list[Finding]]:
    """Rows for each position: numbers in map order, marker names in the order they came."""
    if (name := find_column(pairs, _POSITION)) is None:
        return {None: np.arange(len(pairs))}, []
    codes, labels = pd.factorize(_as_ids(pairs[name]))
    numbers = pd.to_numeric(pd.Series(labels).str.replace(",", "."), errors="coerce")
    numeric = np.isfinite(numbers.to_numpy(dtype=float))
    if "" in labels or 0.5 < numeric[codes].mean() < 1:
        raise InputError(
            f'The column "{name}" holds {some(labels[~numeric])} among its positions.',
            "Give every pair a position in cM, or every pair a marker's name.",
        )
    if not numeric.all():
        return {label: np.flatnonzero(codes == code) for code, label in enumerate(labels)}, []
    centimorgans = numbers.to_numpy(dtype=float)[codes]
    chromosomes, names, findings = _chromosomes(pairs, listed, centimorgans, pedigree)
    groups = pd.DataFrame({"on": chromosomes, "at": centimorgans}).groupby(["on", "at"]).indices
    return {
        position_on(names[on], at) if len(names) > 1 else float(at): rows
        for (on, at), rows in sorted(groups.items())
    }, findings


def _chromosomes(
    pairs: pd.DataFrame, listed: pd.DataFrame, centimorgans: FloatArray, pedigree: Pedigree
) -> tuple[IntArray, list[str], list[Finding]]:
    """Each row's chromosome, their names, and what had to be inferred."""
    if (column := find_column(pairs, _CHROMOSOME)) is not None:
        codes, labels = pd.factorize(_as_ids(pairs[column]))
        merged, names = pd.factorize(np.array([chromosome_name(label) for label in labels]))
        return merged[codes], [NAMED + name for name in names], []
    pair = (listed["first"] * len(pedigree) + listed["second"]).to_numpy()
    family = pd.factorize(pedigree.family)[0][listed["first"]]
    codes = merlin_chromosomes(family, pair, centimorgans)
    names = [f"{UNNAMED}{number + 1}" for number in range(codes.max() + 1)]
    findings = []
    if len(names) > 1:
        message = (
            f"The sharing covers {len(names)} chromosomes, which the file does not name. They are "
            "called linkage groups, and numbered in its order."
        )
        advice = "Merlin writes them in the order of their numbers in its map."
        findings.append(Finding("several_chromosomes", "note", message, advice))
    elif (steps := pd.Series(centimorgans).groupby(pair).diff()).min() < 0 < steps.max():
        message = "The positions rise and then fall back, but were taken to be on one chromosome."
        advice = "If they are on several, add a column named chromosome."
        findings.append(Finding("positions_restart", "warning", message, advice))
    return codes, names, findings


def _fill(
    listed: pd.DataFrame, pedigree: Pedigree, unlisted: str, position: Any
) -> tuple[sparse.csr_array, int]:
    """The whole matrix, and how many related pairs the list left out."""
    if listed.duplicated(["first", "second"]).any():
        listed = _merged(listed, pedigree, position)
    expected, places = (
        sparse.tril(pedigree._additive, format="csr"),
        (listed["first"], listed["second"]),
    )
    given = sparse.csr_array((listed["share"], places), shape=expected.shape)
    rest = expected - expected * sparse.csr_array((np.ones(len(listed)), places), shape=given.shape)
    lower = given + (rest if unlisted == "expected" else sparse.triu(rest))
    return lower + sparse.tril(lower, -1).T, sparse.tril(rest, -1).count_nonzero()


def _merged(listed: pd.DataFrame, pedigree: Pedigree, position: Any) -> pd.DataFrame:
    """Merlin rounds positions to 0.001 cM, so close markers list every pair twice."""
    shares = listed.groupby(["first", "second"])["share"]
    gaps = shares.max() - shares.min()
    if gaps.max() > 0 and (shares.size().min() < 2 or gaps[shares.size() > 1].mean() > _ALIKE):
        pair = " and ".join(f'"{pedigree.ids[end]}"' for end in gaps.idxmax())
        where = "" if position is None else f" at position {position}"
        raise InputError(
            f"The pair {pair} is listed twice{where}, with different sharing.",
            "If the file holds several chromosomes, add a column named chromosome.",
        )
    return shares.mean().reset_index()


def _unlisted_finding(count: int, *, lists_zeros: bool) -> Finding:
    message = f"{count:,} related pairs are not listed, and were given their expected sharing."
    if lists_zeros:
        return Finding("pairs_unlisted", "note", message)
    advice = 'No listed pair shares 0. If the file leaves such pairs out, set unlisted to "zero".'
    return Finding("pairs_unlisted", "warning", message, advice)
