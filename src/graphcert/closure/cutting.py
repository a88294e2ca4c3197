"""The pseudoflow kernel on `Numbers` of any width."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graphcert.closure import _pseudoflow
from graphcert.closure.precedence import Precedence
from graphcert.core import integers
from graphcert.core.arrays import Array, Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers
from graphcert.core.threads import in_parallel, spans

_FEWEST_NODES_FOR_A_THREAD = 10_000  # Below that, starting it costs about what it saves.


class Flow(NamedTuple):
    """Amounts sent from nodes to nodes that they need. The names are the certificate's."""

    flow_from: Positions
    flow_to: Positions
    flow: Numbers

    @classmethod
    def none(cls) -> "Flow":
        return cls(np.empty(0, np.int32), np.empty(0, np.int32), Numbers.repeat(0, 0))

    @classmethod
    def join(cls, parts: Sequence["Flow"]) -> "Flow":
        sources, targets, amounts = zip(*parts, strict=True)
        return cls(np.concatenate(sources), np.concatenate(targets), Numbers.join(amounts))


class Cutter:
    """Finds best closures among some nodes, as if all that they need elsewhere were taken."""

    def __init__(self, precedence: Precedence, deadline: Deadline) -> None:
        self.precedence = precedence
        self.deadline = deadline
        self._kernels: list[_pseudoflow.Pseudoflow] = []  # One for each thread.

    def cut(
        self,
        nodes: Positions | None,
        weight: Numbers,
        *,
        largest: bool,
        bounds: Positions | None = None,
        kept: Positions | None = None,
        reports: bool = False,
    ) -> Flags:
        """A flag for each of `nodes`, or of all. `bounds` parts them into separate groups.

        Cuts of much the same nodes and weights go faster if they share a `kept`, from `no_forest`.
        """
        self._nodes, self._denominator = nodes, weight.denominator
        cells = self.precedence.cell if nodes is None else self.precedence.cell.take(nodes)
        if bounds is None:
            bounds = np.array([0, len(weight)], np.int32)
        rows = integers.as_limbs(weight.numerators, weight.bits)
        limbs = _limbs_for_sums(rows, weight.bits, bounds)
        self._shares = _shares_of_threads(bounds)
        while len(self._kernels) < len(self._shares):
            self._kernels.append(_pseudoflow.Pseudoflow(self.precedence))

        def cut_share(thread: int) -> Flags:
            kernel, own = self._kernels[thread], self._shares[thread]
            watched = _Reporting(self.deadline, kernel) if reports else self.deadline
            slots = slice(own[0], own[-1])
            inside: Flags = kernel.cut(
                cells[slots], own - own[0], rows[slots], limbs, largest, watched, kept
            )
            return inside

        flags = in_parallel(cut_share, range(len(self._shares)))
        if reports:
            self.deadline.report("pseudoflow", len(weight), len(weight))
        return np.concatenate(flags) if len(flags) > 1 else flags[0]

    def no_forest(self) -> Positions:
        return np.zeros(self.precedence.size, np.int32)

    def flow(self, wanted: Flags | None = None) -> Flow:
        """The flow of the last cut, perhaps only in some groups or on one side."""
        wanted = np.ones(self._shares[-1][-1], bool) if wanted is None else wanted
        parts = []
        for kernel, own in zip(self._kernels, self._shares, strict=False):
            source, target, amounts = kernel.flows(wanted[own[0] : own[-1]].view(np.uint8))
            parts.append((source + own[0], target + own[0], amounts))
        source, target, amounts = map(np.concatenate, zip(*parts, strict=True))
        if self._nodes is not None:
            source, target = self._nodes.take(source), self._nodes.take(target)
        return Flow(source, target, Numbers(integers.from_limbs(amounts), self._denominator))


def _limbs_for_sums(rows: Array, bits: int, bounds: Positions) -> int:
    """Enough for any sum of a group's weights."""
    limbs: int = (bits + int(np.diff(bounds).max(initial=0)).bit_length()) // 64 + 1
    if limbs > rows.shape[1] == 1:
        sizes = np.abs(rows.view(np.int64)[:, 0], dtype=float)
        # A bit to spare covers the rounding of the floats.
        return 1 if np.add.reduceat(sizes, bounds[:-1]).max() < 2.0**62 else limbs
    return max(limbs, int(rows.shape[1]))


def _shares_of_threads(bounds: Positions) -> list[Positions]:
    """The bounds of some consecutive groups for each thread, with about as many nodes each."""
    even = spans(int(bounds[-1]), _FEWEST_NODES_FOR_A_THREAD)
    if len(even) == 1:
        return [bounds]
    cuts = sorted({0, *(int(np.abs(bounds - end).argmin()) for _, end in even)})
    return [bounds[first : last + 1] for first, last in pairwise(cuts)]


class _Reporting(NamedTuple):
    """Stands in for the deadline, so that each look of the kernel at it also reports progress."""

    deadline: Deadline
    kernel: _pseudoflow.Pseudoflow

    def check(self) -> None:
        self.deadline.check()
        self.deadline.report("pseudoflow", *self.kernel.progress())
