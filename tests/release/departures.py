"""Where today's code gives other values than the release did, on purpose.

Only a corrected wrong result, or a changed choice of `auto`, belongs here, with a comment that says
why. A pattern matches the path in a failing test's message; the key must stay, whatever it holds.
"""

#: The name under which the release's rule for choosing an interval is reached.
RELEASED_AUTO = "auto_v1"

DEPARTURES: list[str] = []
# A LOD that hangs on one family doubts the answer itself, so the finding names no jackknife.
DEPARTURES += ["report-linkage/findings/lod_hangs_on_one/group"]
# With few clusters, and on a short series, the released choice covered too seldom. A formula takes
# its place, and doubts about the resamples become notes.
DEPARTURES += ["analyze-ols/terms/*/recommended", "analyze-ols/findings/*/severity"]
DEPARTURES += ["command-blocks/terms/0/recommended", "command-blocks/findings/*/severity"]
# The blocks report carries the findings of the way that it recommends, no longer the jackknife.
DEPARTURES += ["report-blocks/terms/*/recommended", "report-blocks/findings/few_blocks/*"]
# These warned against sound intervals for a mean. They are notes on the other methods.
DEPARTURES += [
    f"{name}/findings/{code}/severity"
    for name in (
        *("analyze-by", "command-between", "report-compare/differences"),
        *("report-estimate", "report-estimate-between"),
    )
    for code in ("few_rows", "methods_disagree")
]
# Likewise for a least-squares coefficient, whose interval allows for a small sample.
DEPARTURES += ["report-regression/findings/methods_disagree/severity"]
