# Disjoint sets with two sides each. `is_apart` says that an item and its parent are on different sides.

cdef inline int find_side(int* parent, unsigned char* is_apart, int item) noexcept nogil:
    """Twice the item's root, plus 1 if the item is apart from it."""
    cdef int above, apart = 0
    while parent[item] != item:
        above = parent[item]
        is_apart[item] ^= is_apart[above]
        parent[item] = parent[above]
        apart ^= is_apart[item]
        item = parent[item]
    return 2 * item + apart
