"""What networkx's documentation says about our backend.

Every `import networkx` loads this module, so it imports nothing heavy.
"""

from typing import Any

_TREES = (
    "minimum_spanning_arborescence",
    "maximum_spanning_arborescence",
    "minimum_branching",
    "maximum_branching",
    "minimal_branching",
)
_ABOUT_TREES = (
    "Weights are compared exactly, and the graph is not changed. Among equally good answers the\n"
    "choice may differ. Not covered: an undirected graph, a `partition`, and weights that are not\n"
    "finite numbers."
)


def backend_info() -> dict[str, Any]:
    return {
        "backend_name": "graphcert",
        "project": "graphcert",
        "package": "graphcert",
        "short_summary": "Exact, compiled arborescences, branchings and Euler circuits.",
        "functions": {
            **{name: {"additional_docs": _ABOUT_TREES} for name in _TREES},
            "is_eulerian": {},
            "eulerian_circuit": {"additional_docs": "The order of the edges may differ."},
        },
    }
