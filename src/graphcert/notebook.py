"""How a notebook shows a result: its summary, and the first rows of its table."""

from collections.abc import Iterable
from html import escape
from typing import Any

from graphcert.core.result import Result, sentences_of
from graphcert.core.wording import printable
from graphcert.formats.writers.arrow_table import first_rows

_MOST_ROWS = 10
_LONGEST_CELL = 60
# Without these classes, a notebook would typeset what lies between two dollar signs.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def result_html(result: Result) -> str:
    first, *rest = map(_escaped, sentences_of(result))
    parts = [f"<p><strong>{first}</strong> {' '.join(rest)}</p>"]
    if result._graph is not None:
        table = first_rows(result._graph, result, _MOST_ROWS + 1)
        rows = list(zip(*(column.to_pylist() for column in table.columns), strict=True))
        if rows:
            head = _row("th", table.column_names)
            body = "".join(_row("td", row) for row in rows[:_MOST_ROWS])
            parts.append(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
        if len(rows) > _MOST_ROWS:
            whole = "<code>graphcert.solution_table(result)</code>"
            parts.append(f"<p>These are the first {_MOST_ROWS} rows. {whole} has them all.</p>")
    return f'<div class="{_NO_MATHEMATICS}">{"".join(parts)}</div>'


def _row(tag: str, values: Iterable[Any]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_cell(value)}</{tag}>' for value in values)}</tr>"


def _cell(value: Any) -> str:
    text = "" if value is None else str(value)
    return _escaped(text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…")


def _escaped(text: str) -> str:
    return escape(printable(text))
