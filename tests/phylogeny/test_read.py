"""Alignments as programs save them."""

import gzip

import pytest

from jackreport import InputError
from jackreport.genetics import phylogeny
from tests.phylogeny.simulate import example

SEQUENCES = {"cat_1": "ACGTACGTAC-T", "Cat_1": "ACGTRCGTACGT", "dog": "TCGTACGNACGA"}
FASTA = ">cat_1\nACGTAC\nGTAC-T\n>Cat_1\nacgtrcgtacgt\n\n> dog \nTCGTA CGNAC GA\n"
NEXUS = """#nexus
[a comment]
begin data; dimensions ntax=3 nchar=12; format datatype=dna gap=- missing=? {format};
matrix
{matrix}
;
end;
"""
PLAIN = "\n".join(f"{name} {row}" for name, row in SEQUENCES.items())
VARIANTS = {
    "fasta": FASTA.encode(),
    "windows": ("\ufeff" + FASTA.replace("\n", "\r\n")).encode(),
    "old mac": FASTA.replace("\n", "\r").encode(),
    "utf-16": FASTA.encode("utf-16"),
    "gzip": gzip.compress(FASTA.encode(), mtime=0),
    "phylip": f" 3 12\n{PLAIN}\n".encode(),
    "phylip wrapped": b"3 12\ncat_1\nACGTAC\nGTAC-T\nCat_1 ACGTRC\nGTACGT\ndog TCGTACGNACGA\n",
    "phylip interleaved": b"3 12 I\ncat_1 ACG TAC\nCat_1 ACG TRC\ndog TCG TAC\n\n"
    b"GTAC-T\nGTACGT\nGNACGA\n",
    "phylip dots": b"3 12\ncat_1 ACGTACGTAC-T\nCat_1 ....R.....G.\ndog T......N..GA\n",
    "nexus": NEXUS.format(format="", matrix=PLAIN).encode(),
    "nexus interleaved": NEXUS.format(
        format="interleave matchchar=.",
        matrix="cat_1 ACGTAC\n'Cat_1' ....{AG}.\ndog T.....\n\n"
        "cat_1 GTAC-T\nCat_1 ....G.\ndog .N..GA",
    ).encode(),
}


def read(tmp_path, content, **options):
    path = tmp_path / "alignment.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return phylogeny.read(path, **options)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_layout_gives_the_same_alignment(tmp_path, variant):
    alignment = read(tmp_path, VARIANTS[variant])
    assert list(alignment.sequences.items()) == list(SEQUENCES.items())
    assert alignment.alphabet == "dna"


def test_strict_phylip_names_may_hold_spaces_or_touch_the_sequence(tmp_path):
    alignment = read(tmp_path, "2 4\nSalmo gairAAGC\nH. sapiensACCG\n")
    assert alignment.sequences == {"Salmo gair": "AAGC", "H. sapiens": "ACCG"}


def test_alphabet_is_guessed_declared_or_given(tmp_path):
    assert read(tmp_path, ">a\nMKV-LE*\n>b\nMKIXLD*").alphabet == "protein"
    assert read(tmp_path, ">a\nACGU\n>b\nNNGU").alphabet == "dna"
    assert read(tmp_path, ">a\nACGT\n>b\nACGA", alphabet="Protein").alphabet == "protein"
    declared = NEXUS.format(format="", matrix=PLAIN).replace("=dna", "=protein")
    assert read(tmp_path, declared).alphabet == "protein"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n\n", "is empty"),
        ("name,sequence\na,ACGT", "not FASTA, PHYLIP, NEXUS"),
        (">a\nACGT\n>b\nACG\n>c\nACGT", '"b" has 3 letters, but "a" has 4'),
        (">a\nACGT\n>a\nACGA", '2 sequences are named "a"'),
        (">\nACGT\n>a\nACGA", "has no name"),
        (">a\n>b\n", "holds no sequence"),
        (">a\nACGTAC\n>b\nAC3TAC", '"b" has "3" in column 3'),
        (">a\nACGTAC\n>b\nAC–TAC", '"b" has "–" in column 3'),
        (">a\nACGTAC\n>b\nAC.TAC", "could be gaps"),
        (f"4 12\n{PLAIN}", "promises 4 sequences of 12"),
        (f"3 12\n{PLAIN[:-2]}", "promises 3 sequences of 12"),
        (VARIANTS["nexus"][:-14], "not valid NEXUS"),
        (VARIANTS["nexus"].replace(b"ntax=3", b"ntax=4"), "NTAX=4"),
        ("#NEXUS\nbegin trees; tree t = (a,b,c); end;", "holds 0 matrices"),
        (VARIANTS["gzip"][:-9], "cannot be read as"),
        (b"%PDF-1.7", "is not text"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_missing_file_and_unknown_example(tmp_path):
    with pytest.raises(InputError, match=r"absent\.fasta"):
        phylogeny.read(tmp_path / "absent.fasta")
    with pytest.raises(InputError, match="example:simulated_dna"):
        phylogeny.read("example:engel")


def test_the_example_is_what_its_recipe_makes():
    assert phylogeny.read("example:simulated_dna").sequences == example().sequences


def test_a_partitioned_mrbayes_matrix(tmp_path):
    (tmp_path / "genes.nex").write_text(
        "#NEXUS\nbegin data;\ndimensions ntax=2 nchar=4;\n"
        "format datatype=mixed(DNA:1-2, DNA:3-4) gap=-;\nmatrix\na ACGT\nb AC-A\n;\nend;\n"
    )
    assert phylogeny.read(tmp_path / "genes.nex").sequences == {"a": "ACGT", "b": "AC-A"}
