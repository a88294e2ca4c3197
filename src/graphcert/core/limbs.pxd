# Signed integers of any fixed number of 64-bit limbs, least significant first.

ctypedef unsigned long long Limb


cdef inline void add(Limb* total, const Limb* other, int limbs) noexcept nogil:
    cdef Limb carry = 0, partial
    cdef int i
    if limbs == 1:
        total[0] += other[0]
        return
    for i in range(limbs):
        partial = total[i] + carry
        total[i] = partial + other[i]
        carry = (partial < carry) | (total[i] < partial)


cdef inline void negate(Limb* value, int limbs) noexcept nogil:
    cdef Limb carry = 1
    cdef int i
    if limbs == 1:
        value[0] = -value[0]
        return
    for i in range(limbs):
        value[i] = ~value[i] + carry
        carry &= value[i] == 0


cdef inline void copy(Limb* result, int limbs, const Limb* value, int value_limbs) noexcept nogil:
    """Copy into as many limbs or more."""
    cdef int i
    result[0] = value[0]
    for i in range(1, limbs):
        result[i] = value[i] if i < value_limbs else -(value[value_limbs - 1] >> 63)


cdef inline void swap(Limb* one, Limb* other, int limbs) noexcept nogil:
    cdef int i
    one[0], other[0] = other[0], one[0]
    for i in range(1, limbs):
        one[i], other[i] = other[i], one[i]


cdef inline int sign(const Limb* value, int limbs) noexcept nogil:
    cdef int i
    if limbs == 1:
        return (<long long>value[0] > 0) - (<long long>value[0] < 0)
    if value[limbs - 1] >> 63:
        return -1
    for i in range(limbs):
        if value[i]:
            return 1
    return 0


cdef inline bint is_below(const Limb* one, const Limb* other, int limbs) noexcept nogil:
    """For values that are not negative."""
    cdef int i = limbs - 1
    while i and one[i] == other[i]:
        i -= 1
    return one[i] < other[i]
