"""The checkers of Euler circuits and postman routes. docs/results.md states their rules.

walk      a route is walked step by step, on the graph itself
network   the map with its banned turns and free ends spelled out, which the proofs speak of
reach     which streets may be dropped, and the sets that rule out a route
moats     a lower bound from potentials and a matching's dual
rows      the inequalities that every route meets
leaves    a lower bound from multipliers of those, in each leaf of a tree
"""

from graphcert.routes.check.euler import check_euler
from graphcert.routes.check.postman import check_postman

__all__ = ["check_euler", "check_postman"]
