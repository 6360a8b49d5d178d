"""The built-in engine: one run in a Jupyter kernel, then Pandoc for each format."""

from jackreport._render._assembly import QUARTO_NAME, assemble
from jackreport._render._job import Job
from jackreport._render._kernel import execute
from jackreport._render._notebook import write_notebook
from jackreport._render._pandoc import write_report
from jackreport._render._subset import ignored_settings

DESCRIPTION = "the built-in engine (Jupyter and Pandoc)"


def render_builtin(job: Job) -> None:
    with job.listening():
        ran = execute(job)
    for format_name in job.formats:
        for setting in ignored_settings(job.document, QUARTO_NAME[format_name]):
            job.notices.append(f'The built-in engine ignores "{setting}" in the front matter.')
        if format_name == "ipynb":
            write_notebook(job, ran)
        else:
            write_report(job, assemble(job.document, ran, format_name, job.notices), format_name)
