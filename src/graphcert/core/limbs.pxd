# Signed integers of any fixed number of 64-bit limbs, least significant first.

from libc.string cimport memcpy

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


cdef extern from *:
    ctypedef unsigned long long DoubleLimb "unsigned __int128"


cdef inline void subtract(Limb* total, const Limb* other, int limbs) noexcept nogil:
    cdef Limb borrow = 0, partial
    cdef int i
    for i in range(limbs):
        partial = total[i] - borrow
        borrow = (total[i] < borrow) | (partial < other[i])
        total[i] = partial - other[i]


cdef inline void add_product(Limb* total, const Limb* one, const Limb* other, int limbs) noexcept nogil:
    """For any signs, as long as the sum fits."""
    cdef DoubleLimb carry
    cdef int i, j
    for i in range(limbs):
        if one[i]:
            carry = 0
            for j in range(limbs - i):
                carry += <DoubleLimb>one[i] * other[j] + total[i + j]
                total[i + j] = <Limb>carry
                carry >>= 64


cdef inline void clear(Limb* value, int limbs) noexcept nogil:
    cdef int i
    for i in range(limbs):
        value[i] = 0


cdef inline object to_int(const Limb* value, int limbs):
    if limbs == 1:
        return <long long>value[0]
    return int.from_bytes((<const char*>value)[: 8 * limbs], "little", signed=True)


cdef inline int from_int(Limb* result, object value, int limbs) except -1:
    cdef bytes digits = value.to_bytes(8 * limbs, "little", signed=True)
    memcpy(result, <const char*>digits, 8 * limbs)
    return 0
