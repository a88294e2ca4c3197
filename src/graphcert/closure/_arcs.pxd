# The cells next to a cell of a `Precedence`, either way.

from graphcert.core.kernel cimport ConstInts

cdef struct Span:
    int count
    int base  # Plus each of `others`, it is a cell; but only if `holds` says so.
    const int* others
    const unsigned short* holding  # NULL if each holds.
    const unsigned short* pattern


cdef class Arcs:
    cdef ConstInts needs_start, needs, dependants_start, dependants
    cdef const unsigned short[::1] pattern, holding
    cdef bint is_grid, has_patterns

    cdef Span span(self, int v, bint backwards) noexcept nogil


cdef inline bint holds(Span span, int arc, int met) noexcept nogil:
    return span.holding == NULL or span.pattern[met] < span.holding[arc]
