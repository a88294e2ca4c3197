"""Which fractional column to branch on, or to fix in a dive.

After Achterberg, Koch and Martin, "Branching rules revisited".
"""

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.routes.program import SLACK, THIRD, Program

# Strong branching tries as many columns as fit into this many columns' worth of programs. More
# tries make a smaller tree, and each costs two solves.
_PROBING_EFFORT, _MOST_PROBES = 40_000, 6


def fractional(values: Array) -> Positions:
    return where(abs(values - np.rint(values)) > SLACK)


class Pseudocosts:
    """For each column, what the bound gained for each unit that it was moved, down and up."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._gains = np.full((len(program.columns), 2), np.nan)

    def learn(self, column: int, value: float, gains: Array) -> None:
        self._gains[column] = gains / [value % 1, 1 - value % 1]

    def candidates(self, values: Array) -> list[int]:
        """The best of the columns that were tried before, and of the others by their lengths."""
        program, columns = self._program, fractional(values)
        down, is_new = values[columns] % 1, np.isnan(self._gains[columns, 0])
        lengths = program.network.shares[2 * program.street[columns]]
        guess = np.minimum(down, 1 - down) * (lengths / (lengths.max() or 1) + SLACK)
        known = self._gains[columns].prod(axis=1) * down * (1 - down)
        count = min(max(_PROBING_EFFORT // len(values), 1), _MOST_PROBES)
        new = columns[is_new][np.argsort(-guess[is_new], kind="stable")]
        tried = columns[~is_new][np.argsort(-known[~is_new], kind="stable")]
        tried = tried[: max(count // 2, count - len(new))]
        return [*tried.tolist(), *new[:count].tolist()][:count]


def to_round_up(program: Program, values: Array) -> list[int]:
    """In each connected cluster of fractional streets, the pass that is nearest to being whole."""
    network, columns = program.network, fractional(values)
    is_fractional = np.zeros(len(network), bool)
    is_fractional[program.street[columns]] = True
    cluster = network.parts(is_fractional.repeat(2))[network.tail[2 * program.street[columns]]]
    merit = values[columns] % 1 - (program.kind[columns] == THIRD)
    order = np.lexsort((-merit, cluster))
    return list(columns[order[np.unique(cluster[order], return_index=True)[1]]].tolist())
