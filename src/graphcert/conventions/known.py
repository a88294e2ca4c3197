"""The table of conventions: one row for each outside tool, in the order in which they are tried."""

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
    Convention("SIGNOR", signor.interactions),
    Convention("RegulonDB", regulondb.interactions),
    Convention("Reactome", reactome.interactions),
    Convention("OmniPath", omnipath.flags, first_edition=("table",)),
    Convention("TRRUST", trrust.interactions, first_edition=("table",)),
    Convention("Cytoscape", cytoscape.edge_names),
    Convention("Graphviz", graphviz.arrows),
    *streets.CONVENTIONS,
    *mines.CONVENTIONS,
    Convention("Gephi", gephi.edge_types, first_edition=("table",)),
    Convention("", regulation.polarity),
    Convention("", regulation.direction, first_edition=("table",)),
)

OWN_ROLES = tuple(dict.fromkeys(role for row in CONVENTIONS for role in row.roles))
EDGE_ROLES = (*ROLE_NAMES, *OWN_ROLES)
ALL_ROLES = (*EDGE_ROLES, *NODE_ROLE_NAMES)
