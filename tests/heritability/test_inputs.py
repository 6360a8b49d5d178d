"""Matrices, labelled tables and files, and what is refused."""

import gzip
import subprocess

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import jackreport as jr
from jackreport.genetics import heritability

X, Y = (part.iloc[:30] for part in heritability.example())
X = X.loc[:, X.nunique() > 1].iloc[:, :50]
K = heritability.Design(X).relationship
H2 = heritability.reml(X, Y).h2
DICKER = heritability.dicker(X, Y).h2


def write_vcf(path, dosages):
    calls = {0: "0/0", 1: "0/1", 2: "1/1", -1: "./."}
    lines = [
        "##fileformat=VCFv4.2",
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + "\t".join(dosages.index),
    ]
    for k, (name, site) in enumerate(dosages.items()):
        lines.append(
            "\t".join(["1", str(k + 1), name, "A", "C", ".", ".", ".", "GT", *map(calls.get, site)])
        )
    path.write_text("\n".join(lines) + "\n")
    return path


def test_labelled_responses_and_covariates_are_matched_by_id():
    plots = pd.Series(list("abc") * 10, Y.index, name="plot")
    indicators = np.column_stack([plots == "b", plots == "c"])
    expected = heritability.dicker(X.to_numpy(), Y.to_numpy(), covariates=indicators).h2
    assert heritability.dicker(
        X, Y[::-1], covariates=plots.sample(frac=1, random_state=1)
    ).h2 == approx(expected)
    assert heritability.dicker(X, Y[::-1].to_dict()).h2 == approx(DICKER) != expected
    assert list(heritability.dicker(X, Y).jackknife().labels) == list(Y.index)


def test_missing_rows_are_refused_or_dropped_and_named():
    gappy = Y.drop("plant003").rename({"plant005": "plant5"})
    with pytest.raises(jr.InputError, match=r'2 of 30 rows \("plant003", "plant005"\)'):
        heritability.dicker(X, gappy)
    with pytest.warns(jr.JackreportWarning, match='match nobody: "plant5"'):
        fit = heritability.dicker(X, gappy, missing="drop")
    kept = Y.index.drop(["plant003", "plant005"])
    assert fit.h2 == approx(heritability.dicker(X.loc[kept], Y[kept]).h2)


def test_a_genotype_file_fills_gaps_and_skips_constant_sites(tmp_path):
    dosages = X.assign(fixed=2, uncalled=-1)
    dosages.iloc[4, 7] = -1
    fit = heritability.dicker(write_vcf(tmp_path / "plants.vcf", dosages), Y[::-1])
    filled = X.astype(float)
    filled.iloc[4, 7] = X.iloc[:, 7].drop(X.index[4]).mean()
    assert (fit.h2, fit.n_columns) == (approx(heritability.dicker(filled, Y).h2), 50)
    assert {"constant_sites", "missing_calls"} <= {finding.code for finding in fit.findings}


@pytest.mark.needs_plink
@pytest.mark.parametrize(
    ("option", "suffix"),
    [
        ("--make-rel", ".rel"),
        ("--make-rel square", ".rel"),
        ("--make-rel gz", ".rel.gz"),
        ("--make-rel square bin", ".rel.bin"),
        ("--make-rel triangle bin4", ".rel.bin"),
        ("--make-grm-gz no-gz", ".grm"),
        ("--make-grm-bin", ".grm.bin"),
        ("--make-grm-gz", ".grm.gz"),
    ],
)
def test_matrices_that_plink_writes(tmp_path, option, suffix):
    command = ["plink1.9", "--vcf", write_vcf(tmp_path / "plants.vcf", X), *option.split()]
    subprocess.run(
        [*command, "--memory", "256", "--threads", "1"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    design, share = heritability.read(tmp_path / f"plink{suffix}"), X.to_numpy().mean(axis=0) / 2
    scaled = (X.to_numpy() - 2 * share) / np.sqrt(2 * share * (1 - share))
    assert design.relationship == approx(scaled @ scaled.T / 50, abs=1e-4)
    assert (design.ids, design.n_columns) == (tuple(X.index), None if ".rel" in suffix else 50)


@pytest.mark.parametrize("layout", ["margins", "header", "bare", "semicolons", "npy", "gcta"])
def test_square_matrices_in_files(tmp_path, layout):
    path, labelled = tmp_path / "k.csv", pd.DataFrame(K, X.index, X.index)
    if layout == "npy":
        np.save(path := tmp_path / "k.npy", K)
    elif layout == "gcta":
        lines = [
            f"{i + 1} {j + 1} 50 {K[i, j]}\n" for i, j in zip(*np.tril_indices(30), strict=True)
        ]
        (path := tmp_path / "k.grm.gz").write_bytes(gzip.compress("".join(lines).encode()))
        (tmp_path / "k.grm.id").write_text("".join(f"F {name}\n" for name in X.index))
    else:
        options = {"sep": ";", "decimal": ","} if layout == "semicolons" else {}
        labelled.to_csv(
            path, index=layout in ("margins", "semicolons"), header=layout != "bare", **options
        )
    design = heritability.read(path, n_columns=50)
    assert design.ids == (None if layout in ("bare", "npy") else tuple(X.index))
    assert heritability.reml(design, Y).h2 == approx(H2)
    assert heritability.dicker(design, Y).h2 == approx(DICKER)


def test_gemmas_matrix_is_brought_to_scale(tmp_path):
    centred = (X - X.mean()).to_numpy()
    matrix = centred @ centred.T / 50
    np.savetxt(tmp_path / "k.cXX.txt", matrix, delimiter="\t")
    fit = heritability.reml(tmp_path / "k.cXX.txt", Y)
    unscaled = heritability.reml(heritability.Design.from_relationship(matrix), Y)
    explained = unscaled.signal * np.trace(matrix) / 30
    assert 0 < fit.h2 == approx(explained / (explained + unscaled.noise))


def test_a_kinship_matrix_is_noticed_and_small_negative_eigenvalues_are_removed():
    with pytest.warns(jr.JackreportWarning, match="averages 0.48"):
        heritability.reml(heritability.Design.from_relationship(K / 2), Y)
    design = heritability.Design.from_relationship(K - 0.01 * np.eye(30))
    assert np.linalg.eigvalsh(design.relationship).min() > -1e-12
    assert [finding.code for finding in design.findings] == ["negative_eigenvalues"]


def test_dicker_ignores_the_divisor_that_another_program_used():
    fit = heritability.dicker(heritability.Design.from_relationship(K * 30 / 29, n_columns=50), Y)
    assert fit.h2 == approx(DICKER)
    assert fit.jackknife().se.tolist() == approx(heritability.dicker(X, Y).jackknife().se.tolist())


def related(matrix):
    return heritability.Design.from_relationship(matrix)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: heritability.eigenprism(X.iloc[:, :29], Y), "n = 30 and p = 29"),
        (
            lambda: heritability.eigenprism(
                related(heritability.Design(X.iloc[:, :9]).relationship), Y
            ),
            "rank 9",
        ),
        (lambda: heritability.dicker(related(K), Y), "n_columns"),
        (
            lambda: heritability.dicker(X, Y, form="published", covariates=X.iloc[:, 0]),
            "no covariates",
        ),
        (lambda: heritability.reml(X.assign(flat=0.1), Y), 'constant column .* "flat"'),
        (lambda: heritability.reml(X.assign(name="oak"), Y), '"oak" in column "name"'),
        (lambda: heritability.reml(X, Y.to_numpy()[:20]), "20 rows, where 30"),
        (lambda: heritability.reml(X, Y.rename(str.upper)), 'None of the ids .*"PLANT001"'),
        (lambda: heritability.reml(X, pd.concat([Y, Y[:1]])), '"plant001" more than once'),
        (lambda: heritability.reml(X, Y * 0 + 2), "2 in every row"),
        (lambda: heritability.reml(X, Y / 0), "not finite"),
        (lambda: heritability.reml(X, Y, covariates=2 * Y), "explain the response exactly"),
        (
            lambda: heritability.reml(X, Y, covariates=Y.astype(str).replace(str(Y.iloc[0]), "4o")),
            '"4o"',
        ),
        (lambda: heritability.reml(np.eye(4), [1, 2, 4, 3]), "4 complete rows are too few"),
        (lambda: heritability.reml(related(np.eye(30)), Y), "equally related"),
        (
            lambda: heritability.reml(X.set_axis(range(30))[::-1], Y.set_axis(range(30))),
            "by label or by position",
        ),
        (lambda: related(np.tril(K)), "not symmetric"),
        (lambda: related(np.abs(K - 2) - np.diag(np.abs(np.diag(K) - 2))), "not a covariance"),
        (lambda: related(X), "must be square"),
        (lambda: heritability.read("absent.grm.bin"), 'at "absent.grm.bin"'),
    ],
)
def test_refusals(call, message):
    with pytest.raises(jr.InputError, match=message):
        call()
