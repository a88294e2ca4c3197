"""For kernels that walk a `Precedence` both ways: to what a cell needs, and to what needs it.

A `Span` is found in O(1).

needs, dependants   the lists of the precedence, and of its reverse. Each has its `_start`s.
pattern, holding    on a grid with several slopes, which offsets apply to a cell. See `Precedence`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.closure._arcs import Span


class Arcs:
    def __init__(self, precedence: Any) -> None:
        back = precedence.reversed()
        # One entry to spare, so that even an empty list has an address.
        self.needs_start, self.needs = precedence.start, np.append(precedence.needs, np.int32(0))
        self.dependants_start, self.dependants = back.start, np.append(back.needs, np.int32(0))
        self.pattern, self.holding = precedence.pattern, precedence.holding
        self.is_grid = precedence.is_grid
        self.has_patterns = self.is_grid and len(precedence.start) > 2 and len(self.holding) > 0

    def span(self, v: cython.int, backwards: cython.bint) -> Span:
        span = cython.declare(Span)
        span.base, span.holding, span.pattern = v if self.is_grid else 0, cython.NULL, cython.NULL
        row: cython.int = v
        if self.is_grid:
            row = self.pattern[v] if self.has_patterns and not backwards else 0
        if backwards:
            span.count = self.dependants_start[row + 1] - self.dependants_start[row]
            span.others = cython.address(self.dependants[self.dependants_start[row]])
            if self.has_patterns:
                span.holding = cython.address(self.holding[0])
                span.pattern = cython.address(self.pattern[0])
        else:
            span.count = self.needs_start[row + 1] - self.needs_start[row]
            span.others = cython.address(self.needs[self.needs_start[row]])
        found: Span = span
        return found
