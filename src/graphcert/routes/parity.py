"""Odd sets that a solution breaks: a closed walk crosses each border an even number of times.

After Padberg and Rao, "Odd minimum cut-sets and b-matchings"; and with flips after Letchford,
Reinelt and Theis, "Odd minimum cut sets and b-matchings revisited".
"""

import numpy as np
from scipy import sparse

from graphcert.core.arrays import Array, Flags, where
from graphcert.core.deadline import Deadline
from graphcert.core.ragged import Ragged
from graphcert.routes import _cuts
from graphcert.routes.program import SLACK, THIRD, Program, Rows
from graphcert.routes.proof import OddSet
from graphcert.routes.small_cuts import LEAST_VIOLATION, Support, shortest_distinct

# How often a round guesses the program's answer to its sets, to find the sets beyond. Each guess
# saves a solve if it is right, and adds idle rows if not.
_LOOKS_AHEAD = 3
# A round's rows cross at most this share of the streets in all, or else this many.
_SHARE_OF_ENTRIES, _FEWEST_ENTRIES = 0.5, 4000


class Parity:
    def __init__(self, program: Program, deadline: Deadline) -> None:
        self._program, self._deadline = program, deadline
        self._network, self._map = program.network, program.network.street_map
        self._most_entries = max(int(_SHARE_OF_ENTRIES * self._map.edges), _FEWEST_ENTRIES)

    def rows_of(self, sets: Ragged, most_entries: int) -> Rows:
        """Of odd sets, without flips."""
        crossing = Ragged(*_cuts.crossing(self._map, sets))
        return self._rows(sets, crossing, np.zeros(len(crossing.members), bool), most_entries)

    def odd_sets(self, values: Array) -> Rows:
        """Odd sets that less than one single pass crosses.

        The program would answer each by its cheapest street, and the next set would lie just
        beyond. So those streets are taken as given, and the search is repeated.
        """
        singles = self._program.singles(values)
        found = [self._uncrossed(singles)]
        cost = self._program.reduced_costs()[:, :THIRD].min(axis=1)
        for _ in range(_LOOKS_AHEAD):
            crossing = Ragged(*_cuts.crossing(self._map, found[-1]))
            if not len(crossing) or not crossing.sizes.all():
                break
            own = cost[crossing.members]
            is_cheapest = own <= crossing.spread(crossing.reduce(np.minimum, own)) + SLACK
            singles[crossing.members[is_cheapest]] = 1
            found.append(self._uncrossed(singles))
        return self.rows_of(Ragged.join(found), self._most_entries)

    def flipped_sets(self, values: Array) -> Rows:
        """For the undirected program: sets that are odd once their single passes are rounded."""
        singles = self._program.singles(values)
        is_up, distance = singles > 0.5, np.minimum(singles, 1 - singles)
        is_odd = self._network.odd_after(self._network.is_required ^ is_up)
        support = Support(self._map.ends, self._map.nodes, distance, np.zeros(len(is_up), bool))
        components = support.components
        is_searched = np.ones(len(components), bool)
        sets = Ragged.join(
            [
                components.where(components.reduce(np.logical_xor, is_odd[components.members])),
                support.small_cuts(is_searched, is_odd, (1, 1), self._deadline),
            ]
        )
        crossing = Ragged(*_cuts.crossing(self._map, sets))
        sets, crossing = sets.where(crossing.sizes > 0), crossing.where(crossing.sizes > 0)
        # An even set becomes odd if the street nearest to one half is rounded the other way.
        is_flipped, own = is_up[crossing.members], distance[crossing.members]
        nearest = np.lexsort((-own, crossing.owners()))[crossing.starts()]
        is_even = ~sets.reduce(np.logical_xor, is_odd[sets.members])
        is_flipped[nearest[is_even]] ^= True
        terms = np.where(is_flipped, 1 - singles[crossing.members], singles[crossing.members])
        is_broken = crossing.reduce(np.add, terms) < 1 - LEAST_VIOLATION
        is_flipped = is_flipped[crossing.spread(is_broken)]
        sets, crossing = sets.where(is_broken), crossing.where(is_broken)
        return self._rows(sets, crossing, is_flipped, self._most_entries)

    def _uncrossed(self, singles: Array) -> Ragged:
        """Streets with a whole pass are contracted. An odd component of the rest is such a set."""
        support = Support(self._map.ends, self._map.nodes, singles, singles > 1 - SLACK)
        is_odd = np.bincount(support.block, self._network.is_odd, support.blocks) % 2 == 1
        odd_blocks = np.bincount(support.component, is_odd, len(support.components))
        is_even = odd_blocks % 2 == 0
        inner = support.small_cuts(is_even & (odd_blocks > 0), is_odd, (1, 0), self._deadline)
        return support.nodes_of(Ragged.join([support.components.where(~is_even), inner]))

    def _rows(self, sets: Ragged, crossing: Ragged, is_flipped: Flags, most_entries: int) -> Rows:
        program = self._program
        marked = Ragged(crossing.sizes, 2 * crossing.members + is_flipped)
        kept = shortest_distinct(marked, most_entries)
        sets, marked = sets.take(kept), marked.take(kept)
        streets, is_flipped = marked.members >> 1, marked.members & 1 == 1
        columns = program.column_at[np.append(3 * streets, 3 * streets + 1)]
        exist = where(columns >= 0)
        places = np.tile(marked.owners(), 2)[exist], columns[exist]
        factors = np.tile(np.where(is_flipped, -1, 1), 2)[exist]
        matrix = sparse.csr_array((factors, places), (len(sets), len(program.columns)))
        flips = np.bincount(marked.owners()[is_flipped], minlength=len(sets))
        lists = _split(sets), _split(Ragged(flips.astype(np.int32), streets[is_flipped]))
        return Rows(list(map(OddSet, *lists)), matrix, 1 - flips)


def _split(lists: Ragged) -> list[Array]:
    stops = lists.sizes.cumsum().tolist()
    return [lists.members[start:stop] for start, stop in zip([0, *stops], stops, strict=False)]
