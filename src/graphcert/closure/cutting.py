"""The pseudoflow kernel on `Numbers` of any width."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graphcert.closure import _pseudoflow
from graphcert.closure.precedence import Precedence
from graphcert.core import integers
from graphcert.core.arrays import Flags, Positions
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers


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
        self._kernel = _pseudoflow.Pseudoflow(precedence)

    def cut(
        self,
        nodes: Positions | None,
        weight: Numbers,
        *,
        largest: bool,
        bounds: Positions | None = None,
        sums_fit: bool = False,
        reports: bool = False,
    ) -> Flags:
        """A flag for each of `nodes`, or of all. `bounds` parts them into separate groups.

        If `sums_fit`, each group's weights add up in size to less than 2**weight.bits.
        """
        self._nodes, self._denominator = nodes, weight.denominator
        self._cells = self.precedence.cell if nodes is None else self.precedence.cell.take(nodes)
        if bounds is None:
            bounds = np.array([0, len(weight)], np.int32)
        rows = integers.as_limbs(weight.numerators, weight.bits)
        spare_bits = 0 if sums_fit else int(np.diff(bounds).max(initial=0)).bit_length()
        limbs = max((weight.bits + spare_bits) // 64 + 1, rows.shape[1])
        watched = _Reporting(self.deadline, self._kernel) if reports else self.deadline
        inside: Flags = self._kernel.cut(self._cells, bounds, rows, limbs, largest, watched)
        if reports:
            self.deadline.report("pseudoflow", len(weight), len(weight))
        return inside

    def flow(self, wanted: Flags | None = None) -> Flow:
        """The flow of the last cut, perhaps only in some groups or on one side."""
        wanted = np.ones(len(self._cells), bool) if wanted is None else wanted
        source, target, amounts = self._kernel.flows(self._cells, wanted.view(np.uint8))
        if self._nodes is not None:
            source, target = self._nodes.take(source), self._nodes.take(target)
        return Flow(source, target, Numbers(integers.from_limbs(amounts), self._denominator))


class _Reporting(NamedTuple):
    """Stands in for the deadline, so that each look of the kernel at it also reports progress."""

    deadline: Deadline
    kernel: _pseudoflow.Pseudoflow

    def check(self) -> None:
        self.deadline.check()
        self.deadline.report("pseudoflow", *self.kernel.progress())
