"""Cuts that the program's solution breaks: odd sets, and Chvátal-Gomory cuts."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, where
from graphcert.core.deadline import Deadline
from graphcert.core.incidence import Incidence
from graphcert.core.ragged import Ragged
from graphcert.routes import _cuts
from graphcert.routes.program import Program
from graphcert.routes.proof import Cut
from graphcert.routes.tours import Tours

_DIVISORS = np.arange(2, 65)
_LARGEST_COEFFICIENT = 200
_LOOKS_AHEAD = 3


class _Row(NamedTuple):
    depth: float
    columns: Array
    factors: Array
    floor: int
    cut: Cut


class Cutter:
    def __init__(self, tours: Tours, program: Program, deadline: Deadline) -> None:
        self._graph, self._program, self._deadline = tours.graph, program, deadline
        self._is_odd = tours.streets.odd_nodes()
        self._random = np.random.default_rng(0)

    def add_odd_sets(self, sets: Ragged) -> int:
        program = self._program
        edges = Ragged(*_cuts.crossing(self._graph, sets))
        is_new = np.zeros(len(sets), bool)
        is_new[np.unique(edges.fingerprints(), return_index=True)[1]] = True
        # Long rows slow every pivot, so of those only the shortest few go in at once.
        order = np.argsort(np.where(is_new, edges.sizes, 0), kind="stable")
        sizes = (edges.sizes * is_new)[order]
        is_new[order] &= sizes.cumsum() - sizes <= max(self._graph.edges // 2, 1000)
        sets, edges = sets.where(is_new), edges.where(is_new)
        if len(sets):
            columns = program.column_at[np.append(3 * edges.members, 3 * edges.members + 1)]
            places = np.tile(edges.owners(), 2)[columns >= 0], columns[columns >= 0]
            rows = sparse.csr_array(
                (np.ones(len(places[0]), np.int64), places), (len(sets), len(program.columns))
            )
            cuts = [Cut(nodes) for nodes in np.split(sets.members, sets.starts()[1:])]
            program.add(cuts, rows, np.ones(len(sets), np.int64))
        return len(sets)

    def odd_sets(self, values: Array) -> Ragged:
        """Odd sets that less than one extra pass crosses.

        The program would answer each by its cheapest street, and the next set would lie just
        beyond. So those streets are taken as given, and the search is repeated.
        """
        program = self._program
        extra = np.bincount(program.street, values * (program.kind < 2), self._graph.edges)
        found = [self._thin_sets(extra)]
        if len(found[0]) and values.any():
            cost = program.reduced_costs()
            for _ in range(_LOOKS_AHEAD):
                edges = Ragged(*_cuts.crossing(self._graph, found[-1]))
                own = cost[edges.members]
                extra[edges.members[own <= edges.spread(edges.reduce(np.minimum, own)) + 1e-6]] = 1
                found.append(self._thin_sets(extra))
        return Ragged.join(found)

    def _thin_sets(self, extra: Array) -> Ragged:
        graph = self._graph
        parts, part = _cuts.components(graph.nodes, graph.ends, (extra > 1 - 1e-6).view(np.uint8))
        is_odd = (np.bincount(part, self._is_odd, parts) % 2).astype(np.uint8)
        ends = part[graph.ends].reshape(-1, 2)
        thin = where((extra > 1e-6) & (ends[:, 0] != ends[:, 1]))
        contracted = Incidence(ends[thin].ravel(), parts)
        count, component = _cuts.components(parts, contracted.ends, np.ones(len(thin), np.uint8))
        groups, odd_parts = _grouped(component, count), np.bincount(component, is_odd, count)
        trees = _cuts.CutTrees(contracted, extra[thin], self._deadline)
        is_even = odd_parts % 2 == 0
        is_searched = (odd_parts > 1) & is_even
        found = Ragged(*trees.odd_sets(groups.where(is_searched), is_odd, 0.999))
        sets = Ragged.join([groups.where(~is_even), found])
        nodes = _grouped(part, parts).take(sets.members)
        return Ragged(sets.reduce(np.add, nodes.sizes).astype(np.int32), nodes.members)

    def add_gomory_cuts(self, most: int) -> int:
        """From rows of the basis inverse that are whole multiples of a small fraction."""
        program, simplex = self._program, self._program.simplex
        values, basic = simplex.values, simplex.basic_columns()
        doubt = np.where(basic >= 0, np.abs(values - np.rint(values))[np.maximum(basic, 0)], 0)
        found: dict[bytes, _Row] = {}
        for place in self._random.permutation(where(doubt > 0.01))[: 2 * most].tolist():
            self._deadline.check()
            inverse = simplex.inverse_row(place)
            if (divisor := _divisor_of(inverse)) is not None:
                whole = np.rint(inverse * divisor).astype(np.int64)
                for multipliers in (whole % divisor, -whole % divisor):
                    if (row := self._rounded(multipliers, divisor)) is not None:
                        found[row.columns.tobytes() + row.factors.tobytes()] = row
        best = sorted(found.values(), key=lambda row: -row.depth)[:most]
        if best:
            _, columns, factors, floors, cuts = zip(*best, strict=True)
            entries = (
                np.concatenate(factors),
                np.concatenate(columns),
                np.cumsum([0, *map(len, columns)]),
            )
            program.add(
                list(cuts), sparse.csr_array(entries, (len(best), len(values))), np.array(floors)
            )
        return len(best)

    def _rounded(self, multipliers: Array, divisor: int) -> _Row | None:
        """The cut from these multipliers of the rows, if the solution breaks it.

        An orientation that is at its limit of 1 lends that row too, so as to lose nothing.
        """
        program, values = self._program, self._program.simplex.values
        total = multipliers @ program.matrix
        limits = np.where((program.kind == 2) & (values > 1 - 1e-9), total % divisor, 0)
        factors = -((limits - total) // divisor)
        floor = -((limits.sum() - multipliers @ program.floors) // divisor)
        columns, rows, limited = where(factors), where(multipliers), where(limits)
        breach = floor - factors @ values
        if breach < 0.01 or not len(columns) or np.abs(factors).max() > _LARGEST_COEFFICIENT:
            return None
        members = np.append(
            program.row_numbers()[rows], program.streets.nodes + program.street[limited]
        )
        cut = Cut(members, np.append(multipliers[rows], limits[limited]).astype(np.int32), divisor)
        return _Row(breach / np.linalg.norm(factors), columns, factors[columns], floor, cut)


def _grouped(group: Array, count: int) -> Ragged:
    return Ragged(
        np.bincount(group, minlength=count).astype(np.int32),
        np.argsort(group, kind="stable").astype(np.int32),
    )


def _divisor_of(fractions: Array) -> int | None:
    distinct = np.unique(np.round(fractions[np.abs(fractions - np.rint(fractions)) > 1e-7] % 1, 8))
    scaled = np.outer(_DIVISORS, distinct[:200])
    fits = where((np.abs(scaled - np.rint(scaled)) < 1e-5).all(axis=1))
    return int(_DIVISORS[fits[0]]) if len(fits) and len(distinct) else None
