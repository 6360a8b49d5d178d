"""The works that methods paragraphs cite."""

from collections.abc import Iterable

from jackreport._render import Markdown, join
from jackreport.reporting._elements import bullets, heading

_REFERENCES = {
    "Busing, Meijer & van der Leeden 1999": "Busing, F. M. T. A., Meijer, E. & van der Leeden, R. "
    "(1999). Delete-m jackknife for unequal m. *Statistics and Computing* 9, 3–8.",
    "Davison & Hinkley 1997": "Davison, A. C. & Hinkley, D. V. (1997). *Bootstrap Methods and "
    "their Application*. Cambridge University Press.",
    "Efron 1979": "Efron, B. (1979). Bootstrap methods: another look at the jackknife. *Annals of "
    "Statistics* 7, 1–26.",
    "Efron 1987": "Efron, B. (1987). Better bootstrap confidence intervals. *Journal of the "
    "American Statistical Association* 82, 171–185.",
    "Efron & Stein 1981": "Efron, B. & Stein, C. (1981). The jackknife estimate of variance. "
    "*Annals of Statistics* 9, 586–596.",
    "Efron & Tibshirani 1993": "Efron, B. & Tibshirani, R. J. (1993). *An Introduction to the "
    "Bootstrap*. Chapman & Hall.",
    "Hesterberg 2015": "Hesterberg, T. C. (2015). What teachers should know about the bootstrap. "
    "*The American Statistician* 69, 371–386.",
    "Nyblom 1992": "Nyblom, J. (1992). Note on interpolated order statistics. *Statistics & "
    "Probability Letters* 14, 129–131.",
    "Patterson 2020": "Patterson, N. (2020). A modification to the jackknife to deal with adjacent "
    "blocks. Technical note.",
    "Phipson & Smyth 2010": "Phipson, B. & Smyth, G. K. (2010). Permutation P-values should never "
    "be zero. *Statistical Applications in Genetics and Molecular Biology* 9, article 39.",
    "Pitman 1937": "Pitman, E. J. G. (1937). Significance tests which may be applied to samples "
    "from any populations. *Supplement to the Journal of the Royal Statistical Society* 4, "
    "119–130.",
    "Quenouille 1956": "Quenouille, M. H. (1956). Notes on bias in estimation. *Biometrika* 43, "
    "353–360.",
    "Shao & Wu 1989": "Shao, J. & Wu, C. F. J. (1989). A general theory for jackknife variance "
    "estimation. *Annals of Statistics* 17, 1176–1197.",
    "Tukey 1958": "Tukey, J. W. (1958). Bias and confidence in not-quite large samples. *Annals of "
    "Mathematical Statistics* 29, 614.",
}


def references(paragraph: str, more: Iterable[str] = ()) -> Markdown:
    """The known works that a paragraph cites, as "Efron 1979", with `more` entries in Markdown."""
    entries = {entry.partition(").")[0]: entry for entry in more}
    for citation, entry in _REFERENCES.items():
        if citation in paragraph:
            entries[entry.partition(").")[0]] = entry
    return join(
        heading("References", 3), bullets(map(Markdown, sorted(entries.values(), key=_by_author)))
    )


def _by_author(entry: str) -> tuple[str, ...]:
    return entry.casefold().partition(" (")
