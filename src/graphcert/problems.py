"""One row for each problem: its result, its checker, how its files are read and its answers shown.

A part is named as "module:attribute" and loaded by the floor that uses it, so that a problem adds
nothing to start-up until it comes up.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from graphcert.conventions import defaults
from graphcert.conventions.defaults import ReadDefaults as ReadDefaults

if TYPE_CHECKING:
    from graphcert.core.result import Result


class Problem(NamedTuple):
    result: str
    checker: str
    reading: ReadDefaults
    table: str  # The columns of --output.
    listing: str  # The lines on the screen.
    painter: str  # The figure of --plot.
    page: str  # The scene of --plot x.html.


_TREES: dict[str, Any] = {
    "reading": defaults.ARCS,
    "table": "formats.writers.tree_table:tree_edges",
    "listing": "cli.tree_listing:arc_lines",
    "painter": "plot.arborescence:draw_trees",
    "page": "plot.pages.trees:tree_scene",
}
_CLOSED_SETS: dict[str, Any] = {
    "reading": defaults.PRECEDENCES,
    "table": "formats.writers.closure_table:node_rows",
    "listing": "cli.closure_listing:node_lines",
    "painter": "plot.closure:draw_closure",
    "page": "plot.pages.closure:closure_scene",
}
_CAMPS: dict[str, Any] = {
    "reading": defaults.CAMPS,
    "table": "formats.writers.balance_table:camp_rows",
    "listing": "cli.balance_listing:camp_lines",
    "painter": "plot.balance:draw_camps",
    "page": "plot.pages.camps:camp_scene",
}
_ROUTES: dict[str, Any] = {
    "reading": defaults.STREETS,
    "table": "formats.writers.route_table:route_steps",
    "listing": "cli.route_listing:route_lines",
    "painter": "plot.routes:draw_route",
    "page": "plot.pages.routes:route_scene",
}

PROBLEMS = {
    "arborescence": Problem(
        "arborescence.result:ArborescenceResult",
        "arborescence.check.trees:check_arborescence",
        **_TREES,
    ),
    "branching": Problem(
        "arborescence.result:BranchingResult", "arborescence.check.trees:check_branching", **_TREES
    ),
    "disjoint": Problem(
        "arborescence.result:DisjointResult", "arborescence.check.trees:check_disjoint", **_TREES
    ),
    "closure": Problem(
        "closure.result:ClosureResult", "closure.check.sets:check_closure", **_CLOSED_SETS
    ),
    "optimal-closures": Problem(
        "closure.result:LatticeResult", "closure.check.sets:check_lattice", **_CLOSED_SETS
    ),
    "shells": Problem(
        "closure.result:ShellsResult",
        "closure.check.sets:check_shells",
        **_CLOSED_SETS,
    )._replace(listing="cli.closure_listing:shell_lines"),
    "select": Problem(
        "closure.result:SelectionResult", "closure.check.selection:check_selection", **_CLOSED_SETS
    ),
    "schedule": Problem(
        "closure.schedule_result:ScheduleResult",
        "closure.check.schedule:check_schedule",
        **_CLOSED_SETS,
    )._replace(listing="cli.closure_listing:period_lines"),
    "balance": Problem("balance.result:BalanceResult", "balance.check:check_balance", **_CAMPS),
    "frustration": Problem(
        "balance.result:FrustrationResult", "balance.check:check_frustration", **_CAMPS
    ),
    "path": Problem(
        "paths.result:PathResult",
        "paths.check.lengths:check_path",
        defaults.SIGNED_PATHS,
        table="formats.writers.path_table:path_edges",
        listing="cli.path_listing:path_lines",
        painter="plot.paths:draw_paths",
        page="plot.pages.paths:path_scene",
    ),
    "distances": Problem(
        "paths.result:DistancesResult",
        "paths.check.lengths:check_distances",
        defaults.SIGNED_PATHS,
        table="formats.writers.path_table:distance_rows",
        listing="cli.path_listing:distance_lines",
        painter="plot.paths:draw_paths",
        page="plot.pages.paths:path_scene",
    ),
    "influence": Problem(
        "paths.result:InfluenceResult",
        "paths.check.lengths:check_influence",
        defaults.INFLUENCE,
        table="formats.writers.path_table:influence_pairs",
        listing="cli.path_listing:influence_lines",
        painter="plot.paths:draw_influence",
        page="plot.pages.paths:influence_scene",
    ),
    "cycle": Problem(
        "paths.loop_result:CycleResult",
        "paths.check.loops:check_cycle",
        defaults.INFLUENCE,
        table="formats.writers.path_table:path_edges",
        listing="cli.path_listing:path_lines",
        painter="plot.paths:draw_paths",
        page="plot.pages.paths:path_scene",
    ),
    "loops": Problem(
        "paths.loop_result:LoopsResult",
        "paths.check.loops:check_loops",
        defaults.INFLUENCE,
        table="formats.writers.path_table:loop_rows",
        listing="cli.loop_listing:loop_lines",
        painter="plot.paths:draw_paths",
        page="plot.pages.paths:path_scene",
    ),
    "euler": Problem("routes.result:EulerResult", "routes.check:check_euler", **_ROUTES),
    "postman": Problem("routes.result:PostmanResult", "routes.check:check_postman", **_ROUTES),
}

# What `read_graph` takes as its `problem`. Paths by parity read no signs.
READINGS = {name: problem.reading for name, problem in PROBLEMS.items()}
READINGS["parity"] = defaults.PARITY_PATHS


def load_part(name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"graphcert.{module}"), attribute)


def result_type(problem: object) -> "type[Result] | None":
    row = PROBLEMS.get(problem) if isinstance(problem, str) else None
    return None if row is None else load_part(row.result)
