"""Exact graph optimisation, with certificates that an independent checker confirms.

>>> import graphcert
>>> graph = graphcert.Graph(["r", "r", "a"], ["a", "b", "b"], weight=[2, 5, 1])
>>> result = graphcert.min_arborescence(graph, "r")
>>> result.value, graphcert.verify(graph, result).certified
(3, True)
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graphcert.arborescence.disjoint import disjoint_arborescences as disjoint_arborescences
    from graphcert.arborescence.heads import decode_heads as decode_heads
    from graphcert.arborescence.result import ArborescenceResult as ArborescenceResult
    from graphcert.arborescence.result import BranchingResult as BranchingResult
    from graphcert.arborescence.result import DisjointResult as DisjointResult
    from graphcert.arborescence.solve import max_arborescence as max_arborescence
    from graphcert.arborescence.solve import max_branching as max_branching
    from graphcert.arborescence.solve import min_arborescence as min_arborescence
    from graphcert.balance.result import BalanceResult as BalanceResult
    from graphcert.balance.result import FrustrationResult as FrustrationResult
    from graphcert.balance.solve import balanced_partition as balanced_partition
    from graphcert.balance.solve import frustration_index as frustration_index
    from graphcert.balance.vertices import vertex_frustration_index as vertex_frustration_index
    from graphcert.closure.model import BlockModel as BlockModel
    from graphcert.closure.result import ClosureResult as ClosureResult
    from graphcert.closure.result import LatticeResult as LatticeResult
    from graphcert.closure.result import SelectionResult as SelectionResult
    from graphcert.closure.result import ShellsResult as ShellsResult
    from graphcert.closure.schedule import schedule_closure as schedule_closure
    from graphcert.closure.schedule_result import ScheduleResult as ScheduleResult
    from graphcert.closure.select import select_closure as select_closure
    from graphcert.closure.shells import closure_shells as closure_shells
    from graphcert.closure.solve import max_closure as max_closure
    from graphcert.closure.solve import optimal_closures as optimal_closures
    from graphcert.core.checking import Proof as Proof
    from graphcert.core.errors import CertificateError as CertificateError
    from graphcert.core.errors import InputError as InputError
    from graphcert.core.errors import InputWarning as InputWarning
    from graphcert.core.graph import Graph as Graph
    from graphcert.core.result import Result as Result
    from graphcert.formats.reading import read_graph as read_graph
    from graphcert.formats.result_file import load_result as load_result
    from graphcert.formats.result_file import save_result as save_result
    from graphcert.paths.influence import influence_matrix as influence_matrix
    from graphcert.paths.loop_result import CycleResult as CycleResult
    from graphcert.paths.loop_result import LoopsResult as LoopsResult
    from graphcert.paths.loops import feedback_loops as feedback_loops
    from graphcert.paths.loops import signed_cycle as signed_cycle
    from graphcert.paths.result import DistancesResult as DistancesResult
    from graphcert.paths.result import InfluenceResult as InfluenceResult
    from graphcert.paths.result import PathResult as PathResult
    from graphcert.paths.solve import signed_distances as signed_distances
    from graphcert.paths.solve import signed_path as signed_path
    from graphcert.routes.euler import euler_circuit as euler_circuit
    from graphcert.routes.postman import postman_route as postman_route
    from graphcert.routes.result import EulerResult as EulerResult
    from graphcert.routes.result import PostmanResult as PostmanResult
    from graphcert.solutions import draw as draw
    from graphcert.solutions import save_solution as save_solution
    from graphcert.solutions import solution_table as solution_table
    from graphcert.verification import verify as verify

__version__ = "0.1.0"

# Each name loads on first use, so that importing the package loads nothing heavy.
_HOMES = {
    "ArborescenceResult": "arborescence.result",
    "BalanceResult": "balance.result",
    "BlockModel": "closure.model",
    "BranchingResult": "arborescence.result",
    "CertificateError": "core.errors",
    "ClosureResult": "closure.result",
    "CycleResult": "paths.loop_result",
    "DisjointResult": "arborescence.result",
    "DistancesResult": "paths.result",
    "EulerResult": "routes.result",
    "FrustrationResult": "balance.result",
    "Graph": "core.graph",
    "InfluenceResult": "paths.result",
    "InputError": "core.errors",
    "InputWarning": "core.errors",
    "LatticeResult": "closure.result",
    "LoopsResult": "paths.loop_result",
    "PathResult": "paths.result",
    "PostmanResult": "routes.result",
    "Proof": "core.checking",
    "Result": "core.result",
    "ScheduleResult": "closure.schedule_result",
    "SelectionResult": "closure.result",
    "ShellsResult": "closure.result",
    "balanced_partition": "balance.solve",
    "closure_shells": "closure.shells",
    "decode_heads": "arborescence.heads",
    "disjoint_arborescences": "arborescence.disjoint",
    "draw": "solutions",
    "euler_circuit": "routes.euler",
    "feedback_loops": "paths.loops",
    "frustration_index": "balance.solve",
    "influence_matrix": "paths.influence",
    "load_result": "formats.result_file",
    "max_arborescence": "arborescence.solve",
    "max_branching": "arborescence.solve",
    "max_closure": "closure.solve",
    "min_arborescence": "arborescence.solve",
    "optimal_closures": "closure.solve",
    "postman_route": "routes.postman",
    "read_graph": "formats.reading",
    "save_result": "formats.result_file",
    "save_solution": "solutions",
    "schedule_closure": "closure.schedule",
    "select_closure": "closure.select",
    "signed_cycle": "paths.loops",
    "signed_distances": "paths.solve",
    "signed_path": "paths.solve",
    "solution_table": "solutions",
    "verify": "verification",
    "vertex_frustration_index": "balance.vertices",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'graphcert' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"graphcert.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
