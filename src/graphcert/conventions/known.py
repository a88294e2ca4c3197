"""The table of conventions: one row for each outside tool, in the order in which they are tried."""

from collections.abc import Iterable

from graphcert.conventions import (
    cytoscape,
    gephi,
    graphviz,
    konect,
    layers,
    node_names,
    omnipath,
    r,
    reactome,
    regulation,
    regulondb,
    signor,
    trrust,
)
from graphcert.conventions.convention import Convention
from graphcert.conventions.mines import rows as mines
from graphcert.conventions.mines.roles import NODE_ROLE_NAMES
from graphcert.conventions.streets import rows as streets
from graphcert.core.columns import ROLE_NAMES

CONVENTIONS = (
    Convention("", layers.chosen_rows),
    Convention("", node_names.shown_names),
    Convention("R", r.unnamed_columns),
    Convention("KONECT", konect.direction, konect.two_sides, first_edition=("table",)),
    Convention("SNAP", konect.snap_direction, first_edition=("table",)),
    Convention("SIGNOR", signor.interactions, header=("entitya", "entityb")),
    Convention("RegulonDB", regulondb.interactions, header=("regulatedname", "function")),
    Convention("Reactome", reactome.interactions, header=("gene1", "gene2", "direction")),
    Convention("OmniPath", omnipath.flags, first_edition=("table",)),
    Convention("TRRUST", trrust.interactions, first_edition=("table",)),
    Convention("Cytoscape", cytoscape.edge_names, header=("suid", "interaction", "name")),
    Convention("Graphviz", graphviz.arrows),
    *streets.CONVENTIONS,
    *mines.CONVENTIONS,
    Convention("Gephi", gephi.edge_types, first_edition=("table",)),
    Convention("", regulation.polarity),
    Convention("Graphviz", graphviz.tees),
    Convention("", regulation.direction, first_edition=("table",)),
)

OWN_ROLES = tuple(dict.fromkeys(role for row in CONVENTIONS for role in row.roles))
EDGE_ROLES = (*ROLE_NAMES, *OWN_ROLES)
ALL_ROLES = (*EDGE_ROLES, *NODE_ROLE_NAMES)


def is_header_of_tool(cells: Iterable[str]) -> bool:
    names = set(map(regulondb.unnumbered, cells))
    return any(row.header and names.issuperset(row.header) for row in CONVENTIONS)
