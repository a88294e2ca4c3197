"""A small question for each kind of certificate."""

from typing import NamedTuple

from graphcert import Graph, euler_circuit, postman_route
from tests.routes.oracle import street_map


class Sample(NamedTuple):
    graph: Graph
    part: str | None  # That its certificate must make use of.
    arguments: dict | None = None  # Of `postman_route`. None asks for an Euler circuit.

    def solve(self):
        if self.arguments is None:
            return euler_circuit(self.graph)
        return postman_route(self.graph, **self.arguments)


K4 = [0, 0, 0, 1, 1, 2], [1, 2, 3, 2, 3, 3], [9, 2, 2, 9, 9, 2]
MIXED_K4 = street_map(*K4, [1, 0, 0, 1, 0, 0])
# Four required loops, on a ring of optional streets.
LOOPS = street_map(
    [0, 1, 2, 3, 0, 1, 2, 3],
    [0, 1, 2, 3, 1, 2, 3, 0],
    [1, 1, 1, 1, 2, 2, 2, 7],
    required=[1, 1, 1, 1, 0, 0, 0, 0],
)
STUBS = street_map([0, 1, 0, 1, 3], [1, 0, 2, 3, 4], [1, 2, 3, 4, 5], True)

SAMPLES = {
    "circuit": Sample(Graph([0, 2, 0], [1, 1, 2], directed=[1, 0, 0]), None),
    "odd": Sample(Graph([0, 1], [1, 2]), "odd_nodes"),
    "apart": Sample(Graph([0, 1, 2], [1, 0, 2]), "apart"),
    "trapped": Sample(Graph([0, 0, 1], [1, 2, 2], directed=[1, 1, 0]), "trapped"),
    "two-way": Sample(street_map(*K4), "dual", {}),
    "one-way": Sample(street_map([0, 0, 1, 2], [1, 2, 2, 0], [1, 2, 3, 4], True), "duals", {}),
    "mixed": Sample(MIXED_K4, "potential", {}),
    "given ends": Sample(MIXED_K4, None, {"start": 1, "end": 0}),
    "free ends": Sample(street_map(*K4), "potential", {"closed": False}),
    "windy": Sample(street_map(*K4, reverse_weight=[1, 5, 2, 9, 3, 8]), None, {}),
    "streets apart": Sample(LOOPS, "part_counts", {}),
    "flips": Sample(
        street_map(
            [3, 3, 5, 0, 0, 3, 2, 3],
            [3, 4, 4, 5, 3, 1, 1, 2],
            [1, 5, 3, 7, 9, 5, 2, 4],
            required=[0, 1, 0, 0, 0, 0, 1, 0],
        ),
        "flip_streets",
        {"start": 4},
    ),
    "banned": Sample(
        street_map(
            [1, 0, 0, 0],
            [1, 1, 1, 2],
            [8, 3, 5, 4],
            required=[1, 1, 1, 0],
            bans=[(2, 1, 0), (2, 0, 3)],
        ),
        "witnesses",
        {"end": 2},
    ),
    "start in a banned turn": Sample(
        street_map([0, 1, 2, 1], [1, 2, 0, 0], [1, 2, 3, 4], [1, 1, 1, 0], bans=[(0, 1, 1)]),
        None,
        {},
    ),
    "dropped": Sample(STUBS, None, {"largest_component": True}),
    "dropped from a chain": Sample(STUBS, None, {"largest_component": True, "closed": False}),
    "dead end": Sample(STUBS, "dead_end", {}),
    "two dead ends": Sample(STUBS, "other_dead_end", {"closed": False}),
    "no legal route": Sample(
        street_map([0, 1], [0, 2], [1, 9], required=[0, 1], bans=[(1, 2, 1)]), "duals", {"start": 1}
    ),
}
