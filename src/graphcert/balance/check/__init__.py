"""The checkers of balance and of the two frustration indices.

Camps frustrate an odd number of the edges of each negative closed walk, so one such walk rules out
balance. `camps` checks that, and each solution. `bounds` adds up the lower bound from its parts,
and each of their modules says why its part holds: `reductions`, `trees`, `packing`, `elimination`.
"""

from graphcert.balance.check.camps import check_balance, check_frustration

__all__ = ["check_balance", "check_frustration"]
