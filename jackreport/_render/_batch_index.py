"""The page that links to every report of a batch."""

from html import escape
from urllib.parse import quote

from jackreport._render._batch_rows import Row
from jackreport._render._locations import STYLE
from jackreport._rounding import counted

_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}
th {{ text-align: left; }}
.failed {{ color: #b8400a; }}
</style>
</head>
<body>
<header id="title-block-header"><h1>{title}</h1><p>{summary}</p></header>
<main class="table-scroll">
<table>
<thead><tr><th>Row</th>{headers}<th>Report</th></tr></thead>
<tbody>
{rows}
</tbody>
</table>
</main>
</body>
</html>
"""


def index_page(template: str, rows: list[Row], formats: tuple[str, ...]) -> str:
    failed = sum(bool(row.error) for row in rows)
    return _PAGE.format(
        title=escape(f"Reports: {template}"),
        style=(STYLE / "report.css").read_text(encoding="utf-8"),
        summary=counted(len(rows) - failed, "report") + (f"; {failed} failed" if failed else ""),
        headers="".join(f"<th>{escape(name)}</th>" for name in rows[0].cells),
        rows="\n".join(_table_row(row, formats) for row in rows),
    )


def _table_row(row: Row, formats: tuple[str, ...]) -> str:
    links = [f'<a href="{quote(row.stem)}.{name}">{row.stem}.{name}</a>' for name in formats]
    failure = f'<span class="failed"><b>Failed.</b> {escape(row.error)}</span>'
    cells = [
        row.number,
        *map(escape, row.cells.values()),
        failure if row.error else " ".join(links),
    ]
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
