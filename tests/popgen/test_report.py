"""The report's sections, as functions."""

import json

import numpy as np
import pytest

import jackreport as jr
from jackreport.genetics import popgen
from jackreport.reporting import popgen as sections

AWKWARD = "<script>x</script> | *a* $b$ @fig-x {{< env HOME >}}"


@pytest.fixture(autouse=True)
def coarse_figures(monkeypatch):
    monkeypatch.setattr("jackreport.reporting._elements._DOTS_PER_INCH", 20)


def survey(genotypes, *statistics, focus=None, **options):
    requests = sections.choose_requests(genotypes, statistics, focus)
    results = popgen.statistics(genotypes, *requests, **options)
    return results, sections.choose_focus(results, focus)


def test_the_default_answer_leads_with_the_clearest_admixture(example):
    results, focus = survey(example)
    date = popgen.rolloff(example, *sections.date_populations(["Mixed, North, South"]))
    answer = sections.answer(results, focus, date).plain
    assert "Mixed is admixed: it lies between North and South" in answer
    assert f"about **{date.estimate:.1f} generations**" in answer
    assert "(South and Mixed) to" in answer
    assert "Blocks, adjusted" in sections.dating(date).plain
    assert "Moorjani, P." in sections.methods(results, focus, date).plain
    assert "Moorjani" not in sections.methods(results, focus).plain
    assert "These are 15 of 30" in sections.f_statistics(results).plain
    stored = json.dumps([results.to_dict(), date.to_dict()], allow_nan=False)
    assert len(json.loads(stored)[0]["terms"]) == 5 + 10 + 30 + 15


@pytest.mark.parametrize(
    ("statistic", "reading"),
    [
        ("d(North, Coast; South, Outgroup)", "Fits a tree that splits North and Coast from South"),
        ("d(North, Coast; Mixed, Outgroup)", "between North and Mixed, or Coast and Outgroup"),
        ("f4(North, Coast; Outgroup, Mixed)", "between North and Mixed, or Coast and Outgroup"),
        ("f3(North; Coast, South)", "No sign that North mixes"),
        ("f2(North, South)", "have drifted apart"),
        ("f4_ratio(Mixed; North, South; Coast, Outgroup)", "about 29% of its ancestry from North"),
        ("f4_ratio(Mixed; North, Coast; South, Outgroup)", "Not a share of ancestry"),
    ],
)
def test_readings_tell_the_simulated_history(example, statistic, reading):
    results = popgen.statistics(example, statistic)
    assert reading in sections.answer(results, results[statistic]).plain


def test_a_failed_date_is_not_reported_as_one(example):
    date = popgen.rolloff(example, "Outgroup", "North", "South")
    assert "generations" not in sections.answer(*survey(example, "f2"), date).plain


def test_population_names_stay_text(example):
    groups = {
        AWKWARD if name == "Mixed" else name: ids for name, ids in example.populations.items()
    }
    genotypes = popgen.read("example:admixture", populations=groups, chromosomes=[1, 2])
    results, focus = survey(genotypes, ("f3", AWKWARD, "North", "South"))
    for section in (
        sections.answer(results, focus),
        sections.data(genotypes, results),
        sections.divergence(results),
        sections.influence(focus),
        sections.comparison(focus, focus.compare(n_resamples=99, seed=1)),
    ):
        assert AWKWARD in section.plain
        assert "<script>" not in section.source


def test_the_scan_tells_short_blocks_from_long_enough():
    rng = np.random.default_rng(1)
    linked = rng.integers(0, 3, (6, 200)).repeat(20, axis=1)
    genotypes = popgen.from_dosages(
        linked, chromosomes=1, positions=range(4000), populations=["A"] * 6
    )
    for length, verdict in [(4, "so it is too small"), (40, "the length is adequate")]:
        results, focus = survey(genotypes, block_sites=length)
        assert verdict in sections.scan(focus, focus.scan()).plain
    assert "Fst needs two populations" in sections.divergence(results).plain
    assert "None was computed" in sections.f_statistics(results).plain


def test_the_python_shown_repeats_the_analysis(example):
    options = {"block_cm": 10.0, "block_bp": None, "adjacent": True}
    results, focus = survey(example, "f2", **options)
    shown = sections.reproduce(
        example,
        "example:admixture",
        reading={"keep": None},
        requests=sections.choose_requests(example, ["f2"]),
        options=options,
        focus=focus,
        comparing={"n_resamples": 99, "seed": 1},
    ).source
    namespace = {}
    exec(shown.split('shortcodes="false"}')[-1].split("```")[0], namespace)
    assert namespace["results"].table().equals(results.table())
    assert namespace["focus"].se == focus.se


def test_bad_parameters(example):
    with pytest.raises(jr.InputError, match="in full"):
        sections.choose_requests(example, focus="fst")
    with pytest.raises(jr.InputError, match="date takes 3 populations, not 2"):
        sections.date_populations(["Mixed", "North"])
    with pytest.raises(jr.InputError, match="only one"):
        sections.choose_map("map.txt", 1.0)
