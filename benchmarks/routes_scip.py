"""The postman in SCIP: whole passes each way, balance, and a pass over each required street."""

import numpy as np

from benchmarks.harness import timed
from graphcert.core.components import strong_components
from graphcert.core.graph import dart_ends
from graphcert.core.street_rules import street_rules


def scip(graph, edges, time_limit=1e20):
    """The seconds that it takes over these edges, and the optimum if it has proved one."""
    import pyscipopt

    rules, ends = street_rules(graph), dart_ends(graph)
    model, balance, passes = pyscipopt.Model(), [[] for _ in graph.nodes], {}
    model.hideOutput()
    model.setParam("limits/time", time_limit)
    lengths = rules.length.to_floats()
    for edge in edges.tolist():
        darts = [dart for dart in (2 * edge, 2 * edge + 1) if np.isfinite(lengths[dart])]
        for dart in darts:
            passes[dart] = model.addVar(vtype="I", obj=lengths[dart])
            balance[ends[dart]].append(passes[dart])
            balance[ends[dart ^ 1]].append(-passes[dart])
        if rules.is_required[edge]:
            model.addCons(pyscipopt.quicksum(passes[dart] for dart in darts) >= 1)
    for terms in filter(None, balance):
        model.addCons(pyscipopt.quicksum(terms) == 0)
    if not rules.is_required.all():
        _connect_lazily(model, passes, ends, graph.source[rules.is_required])
    taken = timed(model.optimize, 1)[0]
    return taken, model.getObjVal() if model.getStatus() == "optimal" else None


def _connect_lazily(model, passes, ends, required_nodes):
    """Where a whole solution falls apart, each piece with a required street must be left."""
    from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

    darts, variables = np.array(list(passes)), list(passes.values())
    tails, heads = ends[darts], ends[darts ^ 1]

    def exits_of_pieces(solution):
        used = np.array([model.getSolVal(solution, variable) for variable in variables]) > 0.5
        piece = strong_components(tails[used], heads[used], ends.max() + 1)[1]
        pieces = np.unique(piece[required_nodes])
        exits = [np.flatnonzero((piece[tails] == p) & (piece[heads] != p)) for p in pieces]
        return exits if len(pieces) > 1 else []

    class Connected(Conshdlr):
        def conscheck(self, constraints, solution, *_):
            is_apart = exits_of_pieces(solution)
            return {"result": SCIP_RESULT.INFEASIBLE if is_apart else SCIP_RESULT.FEASIBLE}

        def consenfolp(self, *_):
            for exits in (found := exits_of_pieces(None)):
                model.addCons(quicksum(variables[at] for at in exits) >= 1)
            return {"result": SCIP_RESULT.CONSADDED if found else SCIP_RESULT.FEASIBLE}

        def conslock(self, *_):
            pass

    order = {"enfopriority": -(10**7), "chckpriority": -(10**7)}
    model.includeConshdlr(Connected(), "connected", "", **order, needscons=False)
    # The handler locks no variables, so no reduction may assume that it knows all constraints.
    model.setParam("misc/allowstrongdualreds", False)
    model.setParam("misc/allowweakdualreds", False)
    model.setParam("misc/usesymmetry", 0)
    model.setParam("constraints/components/maxprerounds", 0)
