"""What any table of who acts on whom has in common, whichever tool made it."""

from dataclasses import replace

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of


def polarity(records: Records, choices: Choices) -> Records | None:
    """Causal loop diagrams call the sign so. Any other name of a sign comes first."""
    if (at := records.find("polarity")) is None or "sign" in map(role_of, records.names):
        return None
    return records.with_roles(sign=at)


def direction(records: Records, choices: Choices) -> Records | None:
    at = records.find("tf", "regulator", "regulation", "interaction")
    if at is None or records.directed is not None or records.container not in ("table", "frame"):
        return None
    return replace(
        records, directed=True, direction_by=f"as the column {records.names[at]!r} implies"
    )
