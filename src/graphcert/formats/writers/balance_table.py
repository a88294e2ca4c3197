"""The table of two camps, or of a negative cycle."""

import numpy as np

from graphcert.balance.result import CampsResult
from graphcert.balance.signed import Signed
from graphcert.core.arrays import where
from graphcert.core.graph import Graph, labels_at
from graphcert.formats.writers.columns import Columns, Picked, with_input


def camp_rows(graph: Graph, result: CampsResult) -> Columns:
    """The edges if some are frustrated or form a negative cycle; else the nodes."""
    camp, signed = result._camp_of(graph), Signed.of(graph)
    edges = result.certificate.get("cycle")
    if edges is None and (result.edges is None or result.problem == "balance"):
        return {"id": graph.nodes, "camp": Picked([0, 1, "deleted"], camp)}
    edges = where(signed.sign) if edges is None else edges
    source, target = graph.source[edges], graph.target[edges]
    columns: Columns = {
        "source": labels_at(graph, source),
        "target": labels_at(graph, target),
        "sign": signed.sign[edges],
        "weight": signed.size[edges].tolist(),
    }
    if result.camps is not None:
        frustrated = signed.frustrated(graph, camp)[edges].astype(np.int8)
        columns.update(source_camp=camp[source], target_camp=camp[target], frustrated=frustrated)
    return with_input(columns, graph, edges)
