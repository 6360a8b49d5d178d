"""Alignments from aligners, MEGA and MrBayes, and leaving taxa out."""

from pathlib import Path

import pytest

import jackreport as jr
from jackreport.genetics import phylogeny

SEQUENCES = {"cat": "ACGTAC-T", "dog": "ACTTACGT", "owl": "TCG--CGA"}
FILES = {
    "clustal": "MUSCLE (3.8) multiple sequence alignment\n\n\n"
    "cat   ACGT\ndog   ACTT\nowl   TCG-\n       *  \n\n"
    "cat   AC-T\ndog   ACGT\nowl   -CGA\n       *  \n",
    "stockholm": "# STOCKHOLM 1.0\n#=GF ID x\ncat ACGT\ndog ACTT\nowl TCG.\n#=GC SS_cons <..>\n\n"
    "cat AC-T\ndog ACGT\nowl .CGA\n#=GC SS_cons ....\n//\n",
    "msf": "!!NA_MULTIPLE_ALIGNMENT 1.0\n\n x.msf MSF: 8 Type: N Check: 0 ..\n\n"
    + "".join(f" Name: {name} Len: 8 Check: 0 Weight: 1.00\n" for name in SEQUENCES)
    + "\n//\n\ncat ACGTAC.T\ndog ACTTACGT\nowl TCG..CGA\n",
    "mega": "#mega\n!Title pets #1;\n!Format DataType=DNA indel=-;\n\n"
    "#cat\nACGT\nAC-T\n#dog\nACTTACGT\n#owl\nTCG--CGA\n",
    "mega interleaved": "#MEGA\n!Title x;\n!Format\n DataType=Nucleotide NSeqs=3 NSites=8\n"
    " Identical=_ Missing=? Indel=~;\n[a [nested] comment]\n!Domain=Data property=Coding;\n"
    "#cat_{pets} ACG T [4]\n#dog_{pets} __T _\n#owl{wild} T__ ~\n\n!Gene=second;\n"
    "#cat_{pets} AC~T\n#dog_{pets} __G_\n#owl{wild} ~_GA\n",
    "first mega": '#mega\nTITLE: pets\nfree text\n#cat ACGTAC-T "tabby"\n#dog ..T.A.G.\n'
    "#owl T..--.GA\n",
}


def read(tmp_path, text, **options):
    (tmp_path / "m.txt").write_bytes(text.encode())
    return phylogeny.read(tmp_path / "m.txt", **options)


def plain_rows(name):
    lines = Path(name).read_text().splitlines()
    return dict(line.split() for line in lines if line.startswith("taxon"))


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("kind", FILES)
def test_each_format_gives_the_same_alignment(tmp_path, kind, ending):
    assert read(tmp_path, FILES[kind].replace("\n", ending)).sequences == SEQUENCES


def test_clustal(case):
    case("alignment_formats")
    alignment = phylogeny.read("m.aln")
    assert (alignment.n_taxa, alignment.n_columns) == (5, 40)
    assert alignment.sequences == plain_rows("m.aln")


def test_the_dna_of_a_mixed_nexus_matrix(case):
    case("nexus_mixed")
    expected = {name: row[4:] for name, row in plain_rows("m.nex").items()}
    Path("m.nex").write_text(Path("m.nex").read_text().replace("0011A", "0{0,1}(12)?a"))
    alignment = phylogeny.read("m.nex")
    assert alignment.sequences == expected
    findings = phylogeny.bootstrap(alignment, n_resamples=5, seed=1).findings
    assert "40 columns of DNA were used, and the other 4" in " ".join(map(str, findings))


def test_a_matrix_of_dna_and_protein_needs_the_alphabet(tmp_path):
    text = (
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=6;\n"
        "format datatype=mixed(DNA:1-2,Protein:3-4,DNA:5-6) gap=-;\n"
        "matrix\na ACLEGT\nb A-FEGA\n;end;"
    )
    with pytest.raises(jr.InputError, match="Set alphabet"):
        read(tmp_path, text)
    assert read(tmp_path, text, alphabet="protein").sequences == {"a": "LE", "b": "FE"}
    assert read(tmp_path, text, alphabet="dna").sequences == {"a": "ACGT", "b": "A-GA"}


def test_every_sequence_to_leave_out_is_named_and_can_be_excluded(case):
    case("no_shared_column")
    with Path("m.fasta").open("a") as file:
        file.write(">scrap from a museum\n" + "?" * 40 + "\n")
    with pytest.raises(jr.InputError, match='Leave out "scrap from a museum", "taxon0" with excl'):
        phylogeny.neighbour_joining(phylogeny.read("m.fasta"))
    alignment = phylogeny.read("m.fasta", exclude=["scrap", "taxon0"])
    result = phylogeny.bootstrap(alignment, n_resamples=5, seed=1)
    assert result.tree.names == ("taxon1", "taxon2", "taxon3", "taxon4")
    assert "sequences_excluded" in [finding.code for finding in result.findings]
    with pytest.raises(jr.InputError, match='Did you mean "taxon'):
        phylogeny.read("m.fasta", exclude="taxon9")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILES["stockholm"] * 2, "holds 2 alignments"),
        (FILES["stockholm"][:-3], 'lacks the "//"'),
        (FILES["clustal"].replace("dog   ACGT\n", ""), "not valid Clustal"),
        (FILES["mega"].replace("=DNA", "=Distance"), "not sequences"),
        (FILES["mega"].replace("#owl", "#cat"), '2 sequences are named "cat"'),
        (FILES["mega interleaved"].split("!Gene")[0], "declares NSITES=8, but has 4"),
        ("#mega\n!Title nothing;", "holds no sequence"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(jr.InputError, match=message):
        read(tmp_path, text)
