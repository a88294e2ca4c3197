"""The rows that street maps add to the table of conventions."""

from graphcert.conventions.convention import Convention
from graphcert.conventions.streets import osmnx

CONVENTIONS = (
    Convention("OSMnx", edges=osmnx.paired_streets, first_edition=("markup", "json", "network")),
)
