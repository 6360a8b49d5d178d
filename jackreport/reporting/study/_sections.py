"""A study's ranking, and how to repeat it."""

from jackreport._render import Markdown, join
from jackreport.analysis import StudyResult, ranked_methods
from jackreport.reporting import _elements as blocks
from jackreport.reporting import _provenance
from jackreport.reporting._reproduce import call, literal
from jackreport.reporting.study._definition import Definition


def ranking(result: StudyResult) -> Markdown:
    """The methods from best to worst, each with its weak point."""
    lead, items = ranked_methods(result)
    return join(lead, blocks.bullets(items, numbered=True))


def reproduce(result: StudyResult, definition: Definition) -> Markdown:
    """The command and Python that repeat the study."""
    if not definition.arguments:
        return _provenance.reproduce(seed=result.seed)
    settings, overrides = result.settings, definition.overrides
    options = {name: settings[name] for name in ("runs", "level", "alternative", "n_resamples")}
    options["seed"] = result.seed
    if definition.path or ".py:" in overrides.get("statistic", ""):
        given = {"scenario" if k == "generate" else k: v for k, v in overrides.items()}
        lines = [
            "from jackreport.reporting.study import load\n",
            call("definition = load", [literal(definition.path)], given),
            call("result = jr.study", ["**definition.arguments"], options),
        ]
    else:
        lines = ["", call("result = jr.study", [], definition.arguments | options)]
    return _provenance.reproduce(
        seed=result.seed,
        files=[definition.path] if definition.path else [],
        python="\n".join(["import jackreport as jr", *lines, "result.table()"]),
    )
