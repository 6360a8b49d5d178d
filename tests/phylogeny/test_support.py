"""Trees, support and findings, against closed forms, brute force and DendroPy."""

import json
import math
import pickle
from collections import Counter

import dendropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import jackreport as jr
from jackreport import InputError
from jackreport.genetics import phylogeny
from jackreport.genetics.phylogeny._distances import Comparer
from jackreport.genetics.phylogeny._drawing import lay_out
from jackreport.genetics.phylogeny._neighbour_joining import join_neighbours
from jackreport.genetics.phylogeny._tree import branches_of
from tests.phylogeny.simulate import PROTEIN, random_tree, simulate

EXAMPLE = phylogeny.read("example:simulated_dna")
SMALL = simulate(5, 7, 200, unknown="-")


def codes(result):
    return {finding.code: finding for finding in result.findings}


def newick_of(node):
    below, length = node
    inner = below if isinstance(below, str) else f"({','.join(map(newick_of, below))})"
    return f"{inner}:{length}"


def test_distances_follow_their_formulas_and_skip_unknown_letters():
    # Ten columns can be compared, with two transitions and one transversion.
    pair = {"a": "AACCGGTTAC-NR", "b": "GATCGGUTAAAAA"}
    expected = {
        "p": 0.3,
        "jc69": -0.75 * math.log(0.6),
        "K80": -0.5 * math.log(0.5) - 0.25 * math.log(0.8),
    }
    for model, distance in expected.items():
        assert phylogeny.distances(pair, model).loc["a", "b"] == pytest.approx(distance)
    proteins = phylogeny.distances({"a": "MKVLEX-", "b": "MKILDEE"})
    assert proteins.loc["a", "b"] == pytest.approx(-math.log(0.6))


@given(st.integers(0, 99), st.integers(1, 140), st.booleans())
def test_weighted_bit_counts_equal_a_plain_comparison(seed, n_columns, protein):
    rng = np.random.default_rng(seed)
    rows = rng.choice(list((PROTEIN if protein else "ACGT") + "-"), (2, n_columns))
    weights = rng.integers(0, 20, n_columns)
    sequences = {"a": "".join(rows[0]), "b": "".join(rows[1])}
    alignment = phylogeny.Alignment(sequences, alphabet="protein" if protein else "dna")
    shared = weights * (rows != "-").all(axis=0)
    expected = shared[rows[0] != rows[1]].sum() / shared.sum() if shared.any() else np.nan
    found = Comparer.of(alignment, "p", "pairwise").distances(weights)[0, 1]
    np.testing.assert_equal(found, expected)


@given(st.integers(0, 999), st.integers(3, 15))
def test_path_lengths_give_back_their_tree_and_its_midpoint(seed, n):
    rng = np.random.default_rng(seed)
    names = tuple(f"t{k}" for k in range(n))
    truth = branches_of(newick_of(random_tree(rng, n)) + ";", names)
    paths = np.zeros((n, n))
    for split, length in truth.items():
        inside = split >> np.arange(n) & 1
        paths += length * (inside[:, None] != inside)
    assert join_neighbours(paths, rng.permutation(n)) == pytest.approx(truth)
    tips = [node for node in lay_out(names, truth, {}, None) if node.name]
    assert sorted(tip.y for tip in tips) == list(range(n))
    assert max(tip.x for tip in tips) == pytest.approx(paths.max() / 2)


def test_support_for_four_taxa_is_a_binomial_probability():
    # Twelve columns favour ab|cd and nine ac|bd; no resample of 21 columns can tie.
    columns = ["AAGG"] * 12 + ["AGAG"] * 9
    alignment = dict(zip("abcd", map("".join, zip(*columns, strict=True)), strict=True))
    options = {"distance": "p", "n_resamples": 2000, "seed": 1}
    boot = phylogeny.bootstrap(alignment, **options)
    error = boot.table()["mc_error"].item()
    assert boot.support(["a", "b"]) == boot.support(["c", "d"])
    assert boot.support(["a", "b"]) == pytest.approx(stats.binom.sf(10, 21, 12 / 21), abs=3 * error)
    assert boot.table()["rival_support"].item() == pytest.approx(1 - boot.support(["a", "b"]))
    jack = phylogeny.jackknife(alignment, delete=10 / 21, **options)
    assert jack.support(["a", "b"]) == pytest.approx(
        stats.hypergeom.sf(5, 21, 12, 11), abs=3 * error
    )
    assert len(set(jack.indices(3))) == 11


@pytest.mark.parametrize("method", [phylogeny.bootstrap, phylogeny.jackknife])
@pytest.mark.parametrize("seed", [3, jr.RSeed(3)])
def test_own_builder_workers_and_rebuilt_resamples_agree(method, seed):
    options = {"n_resamples": 60, "seed": seed, "jumble": True}
    fast = method(SMALL, workers=1, **options)
    assert method(SMALL, workers=2, **options).to_dict() == fast.to_dict()
    own = method(SMALL, builder=lambda a: phylogeny.neighbour_joining(a).newick(), **options)
    assert own.table()["count"].tolist() == fast.table()["count"].tolist()
    rebuilt = Counter(
        split
        for b in range(60)
        for split in branches_of(phylogeny.neighbour_joining(fast.resample(b)), SMALL.names)
    )
    assert rebuilt == fast._counts


def test_a_builder_runs_in_worker_processes():
    options = {
        "builder": lambda a: phylogeny.neighbour_joining(a, "p"),
        "n_resamples": 12,
        "seed": 1,
    }
    serial = phylogeny.bootstrap(SMALL, **options)
    assert phylogeny.bootstrap(SMALL, workers=2, **options).to_dict() == serial.to_dict()


def test_the_root_and_the_order_of_tips_do_not_matter():
    rootings = iter(
        ["((a,b),(c,(d,e)));", "(e,(d,(c,(b,a))));", "(a,(b,(c,(d,e))));", "(c,(e,d),(a,b));"]
    )
    sequences = dict(zip("abcde", SMALL.sequences.values(), strict=False))
    result = phylogeny.bootstrap(sequences, builder=lambda _: next(rootings), n_resamples=3, seed=1)
    assert result.table()["support"].tolist() == [1, 1]
    assert result.tree.newick() == "(((d,e)100,c)100,a,b);"
    assert not result.plot().get_xticks().size


def test_newick_keeps_names_and_puts_support_on_the_right_branch():
    odd = ["a b", "a_b", "it's (x):1,;", "[é]", "A b", "$x$", "7"]
    alignment = dict(zip(odd, SMALL.sequences.values(), strict=True))
    result = phylogeny.bootstrap(alignment, n_resamples=200, seed=1)
    tree = dendropy.Tree.get(
        data=result.tree.newick(),
        schema="newick",
        preserve_underscores=True,
        case_sensitive_taxon_labels=True,
    )
    assert sorted(leaf.taxon.label for leaf in tree.leaf_node_iter()) == sorted(odd)
    inner = tree.internal_nodes(exclude_seed_node=True)
    assert len(inner) == 4
    for node in inner:
        clade = [leaf.taxon.label for leaf in node.leaf_iter()]
        assert float(node.label) == pytest.approx(100 * result.support(clade))


def test_consensus_keeps_what_passes_its_threshold():
    result = phylogeny.bootstrap(EXAMPLE, n_resamples=200, seed=1)
    table = result.table()
    assert set(result.consensus(0.8).splits) == set(table["taxa"][table["support"] > 0.8])
    assert set(result.consensus(1).splits) == set(table["taxa"][table["support"] == 1])
    assert len(result.consensus(1).splits) < len(result.consensus().splits)
    with pytest.raises(InputError, match=r"write 0\.7"):
        result.consensus(70)


def test_identical_sequences_get_a_finding_and_no_false_support():
    sequences = EXAMPLE.sequences
    sequences |= {"Copy_1": sequences["Outgroup"], "Copy_2": sequences["Outgroup"]}
    result = phylogeny.bootstrap(sequences, n_resamples=600, seed=1)
    assert "Outgroup = Copy_1 = Copy_2" in codes(result)["identical_sequences"].message
    assert result.support(["Outgroup", "Copy_1"]) == pytest.approx(1 / 3, abs=0.06)


def test_saturation_is_severe_and_the_tree_stays_finite():
    unrelated = EXAMPLE.sequences["Outgroup"].translate(str.maketrans("ACGT", "CATG"))
    sequences = EXAMPLE.sequences | {"Stranger": unrelated}
    assert np.isinf(phylogeny.distances(sequences).loc["Stranger", "Outgroup"])
    with pytest.warns(jr.JackreportWarning) as caught:
        result = phylogeny.bootstrap(sequences, n_resamples=20, seed=1)
    assert "Stranger is in 12" in str(caught[0].message)
    assert codes(result)["saturated_distances"].severity == "severe"
    assert "20 of 20" in codes(result)["undefined_distances"].message
    assert np.isfinite(result.table()["length"]).all()
    assert "near_saturation" in codes(phylogeny.bootstrap(sequences, distance="p", n_resamples=5))


def test_a_fragment_is_named_and_no_overlap_is_refused():
    whole = EXAMPLE.sequences["North_1"]
    sequences = EXAMPLE.sequences | {"Scrap": "-" * 898 + whole[898:]}
    found = codes(phylogeny.bootstrap(sequences, n_resamples=50, seed=1))
    assert "Scrap" in found["incomplete_sequences"].message
    assert "undefined_distances" in found
    with pytest.raises(InputError, match='Leave out "Scrap" with'):
        phylogeny.bootstrap(sequences | {"Scrap": "N" * 900})


def test_a_sound_alignment_raises_no_warning():
    assert {f.severity for f in phylogeny.bootstrap(EXAMPLE, seed=1).findings} <= {"note"}


def test_failures_of_a_builder_are_counted_and_left_out():
    calls = iter(range(99))

    def builder(alignment):
        if next(calls) % 4 == 1:
            raise RuntimeError("no convergence")
        return phylogeny.neighbour_joining(EXAMPLE).to_dendropy()

    result = phylogeny.bootstrap(EXAMPLE, builder=builder, n_resamples=8, seed=1)
    assert result.n_failed == 2
    assert (result.table()["support"] == 1).all()
    assert "RuntimeError: no convergence" in codes(result)["failed_replicates"].message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distance": "K81"}, 'Did you mean "K80"'),
        ({"distance": "Poisson"}, "does not apply to DNA"),
        ({"deletion": "some"}, "Unknown deletion"),
        ({"n_resamples": 0}, "at least 1"),
        ({"delete": 50}, "between 0 and 1"),
        ({"delete": 0.001}, "would keep 200"),
        ({"builder": "ml"}, "must be a function"),
        ({"builder": str, "distance": "p"}, "your builder replaces"),
        ({"builder": lambda a: 3}, "not a tree"),
        ({"builder": lambda a: "((t0,t1"}, "not one Newick tree"),
        ({"builder": lambda a: "(t0,t1,t2);"}, '0 tips named "t'),
        ({"builder": lambda a: "(t0,t1,x);"}, 'tip "x"'),
        ({"builder": lambda a: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        phylogeny.jackknife(SMALL, **options)


def test_three_sequences_have_a_tree_but_nothing_to_support():
    three = dict(list(SMALL.sequences.items())[:3])
    assert phylogeny.neighbour_joining(three).splits == {}
    with pytest.raises(InputError, match="at least 4 sequences"):
        phylogeny.bootstrap(three)


def test_the_result_is_frozen_pickles_repeats_and_displays():
    result = phylogeny.bootstrap({f"<{k}>": v for k, v in SMALL.sequences.items()}, n_resamples=30)
    with pytest.raises(AttributeError):
        result.n_resamples = 1
    stored = json.dumps(result.to_dict(), allow_nan=False)
    assert json.dumps(pickle.loads(pickle.dumps(result)).to_dict()) == stored
    again = phylogeny.bootstrap(result.alignment, n_resamples=30, seed=result.seed)
    assert json.dumps(again.to_dict()) == stored
    assert "support" in repr(result)
    assert "&lt;t" in result._repr_html_()


def test_the_figure_roots_on_the_outgroup_and_shows_each_split_once():
    result = phylogeny.bootstrap(EXAMPLE, n_resamples=100, seed=1)
    texts = [text.get_text() for text in result.plot(outgroup=["North_1", "North_2"]).texts]
    assert sorted(int(text) for text in texts if text.isdigit()) == sorted(result.table()["count"])
    assert set(texts) >= set(EXAMPLE.names)
    with pytest.raises(InputError, match="No branch of the tree separates"):
        result.plot(outgroup=["North_1", "South_1"])
    with pytest.raises(InputError, match='Did you mean "Outgroup"'):
        result.plot(outgroup="outgroup")
