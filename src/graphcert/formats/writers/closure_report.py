"""The report of a pit, of shells or of a schedule, as CSV."""

from fractions import Fraction
from typing import Any

from graphcert.closure.reports import report_rows
from graphcert.closure.result import ClosedSetResult
from graphcert.formats.writers.solution_table import table_csv

_FIRST_COLUMNS = {"shells": "factor", "schedule": "period"}
_AMOUNTS = ("tonnes", "ore_tonnes", "waste_tonnes", "strip_ratio", "value")
_PLACES = 6  # A spreadsheet takes neither a fraction nor thirty digits.


def report_csv(model: Any, result: ClosedSetResult, factors: str | None = None) -> bytes:
    rows = report_rows(model, result, factors)
    names = rows[0] if rows else (_FIRST_COLUMNS.get(result.problem, "bench"), *_AMOUNTS)
    return table_csv({name: [_rounded(row[name]) for row in rows] for name in names})


def _rounded(amount: Any) -> Any:
    if not isinstance(amount, Fraction):
        return amount
    return round(amount, _PLACES) if abs(amount) >= 1 else Fraction(f"{float(amount):.{_PLACES}g}")
