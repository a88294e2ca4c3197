"""The rows that street maps add to the table of conventions."""

from graphcert.conventions.convention import Convention
from graphcert.conventions.streets import columns, line_layers, oneway, osmnx, pgrouting

CONVENTIONS = (
    Convention("", columns.shapes_and_names, roles=("geometry",)),
    Convention(
        "OSMnx", osmnx.true_ends, osmnx.paired_streets, first_edition=("markup", "json", "network")
    ),
    Convention("osm2pgrouting", pgrouting.imported_ways),
    Convention("pgRouting", pgrouting.costs),
    Convention("", oneway.street_directions, roles=("dir",)),
    Convention("", columns.required, roles=("required",)),
    Convention("", columns.claim_reverse_weight, columns.reverse_weight, roles=("reverse_weight",)),
    Convention("", line_layers.streets, line_layers.pieces),
    Convention("", edges=columns.metres),
)
