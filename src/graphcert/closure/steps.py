"""The deductions of a selection's search, kept compactly until they become its certificate."""

from array import array
from collections.abc import Iterable, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from graphcert.closure.knapsack import CellFlow, Knapsack, Price
from graphcert.core import integers
from graphcert.core.arrays import Positions
from graphcert.core.numbers import Numbers


class Step(IntEnum):
    """The codes of the certificate's `steps`."""

    LEAF = 0
    PRICE = 1
    TRIM = 2
    TABLE = 3
    COMPLETE = 4
    DROP = 5
    BRANCH = 6


class Steps:
    """`codes` holds each step and then its cell or, for a price, the size of its flow."""

    __slots__ = ("codes", "factors", "flow")
    LEAF: ClassVar["Steps"]

    def __init__(self) -> None:
        self.codes = array("i")
        self.factors: tuple[int, ...] = ()
        self.flow: CellFlow | None = None

    def add(self, step: Step, cells: Iterable[int]) -> None:
        for cell in cells:
            self.codes.extend((step, cell))

    def price(self, price: Price, flow: CellFlow | None) -> None:
        """Only the last price may have a flow."""
        self.add(Step.PRICE, [0 if flow is None else len(flow.senders)])
        self.factors, self.flow = self.factors + price, flow

    def extend(self, other: "Steps") -> None:
        self.codes += other.codes


Steps.LEAF = Steps()
Steps.LEAF.add(Step.LEAF, [0])


def tree_certificate(
    parts: Sequence[Steps], tabled: Positions, knapsack: Knapsack, unit: Fraction
) -> dict[str, Any]:
    """From `parts` in preorder, and a table's order. Amounts are multiples of `unit`."""
    precedence = knapsack.precedence
    node_of = np.zeros(precedence.size, np.int32)
    node_of[precedence.cell] = np.arange(len(precedence.cell), dtype=np.int32)
    steps, numbers = np.frombuffer(b"".join([p.codes for p in parts]), np.int32).reshape(-1, 2).T
    flows = [part.flow for part in parts if part.flow is not None]
    senders, receivers, amounts = (np.concatenate([flow[at] for flow in flows]) for at in range(3))
    factors = np.array([factor for part in parts for factor in part.factors], object)
    return {
        "steps": steps.copy(),
        "step_nodes": node_of[numbers[steps > Step.TABLE]],
        "table_nodes": node_of[tabled],
        "income_factors": Numbers(factors[::2]),
        "cost_factors": Numbers(factors[1::2]),
        "flow_sizes": numbers[steps == Step.PRICE],
        "flow_from": node_of[senders],
        "flow_to": node_of[receivers],
        "flow": Numbers(integers.from_limbs(amounts), unit.denominator),
    }
