"""What searches by branch and bound share."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

_Case = TypeVar("_Case")


def pruned(root: _Case, bound_of: Callable[[_Case], float]) -> list[tuple[_Case, bool]]:
    """The least of a tree that proves its best bound, in preorder, and which cases are its leaves.

    A case has `children`, and its own bound holds for them too.
    """

    def preorder(enough: float) -> Iterator[_Case]:
        waiting: list[Any] = [root]
        while waiting:
            yield (case := waiting.pop())
            if bound_of(case) < enough:
                waiting += case.children[::-1]

    best: dict[int, float] = {}
    cases: list[Any] = list(preorder(math.inf))
    for case in reversed(cases):
        below = min((best.get(id(child), math.inf) for child in case.children), default=-math.inf)
        best[id(case)] = max(bound_of(case), below)
    return [(case, bound_of(case) >= best[id(root)]) for case in preorder(best[id(root)])]
