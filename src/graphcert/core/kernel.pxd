# What kernels share and Python cannot declare.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

cdef extern from *:
    """
    #ifndef GRAPHCERT_KERNEL_TYPES
    #define GRAPHCERT_KERNEL_TYPES
    /* NumPy aligns the two halves, not the whole. */
    typedef __int128 graphcert_int128 __attribute__((aligned(8)));
    #if defined(GRAPHCERT_INT128)
        typedef graphcert_int128 graphcert_weight;
        #define GRAPHCERT_ABSENT ((graphcert_weight)(~(unsigned __int128)0 >> 1))
    #elif defined(GRAPHCERT_WIDE)
        #include "wide.hpp"
        static const graphcert_weight GRAPHCERT_ABSENT = graphcert_weight::largest();
    #elif defined(GRAPHCERT_DOUBLE)
        typedef double graphcert_weight;
        #define GRAPHCERT_ABSENT __builtin_inf()
    #else
        typedef long long graphcert_weight;
        #define GRAPHCERT_ABSENT __LONG_LONG_MAX__
    #endif
    #ifdef GRAPHCERT_DOUBLE
        #define GRAPHCERT_LOWERED(cost, by) ((cost) - (by))
    #else
        #define GRAPHCERT_LOWERED(cost, by) ((cost) == GRAPHCERT_ABSENT ? (cost) : (cost) - (by))
    #endif
    #endif
    """
    # To Cython both are 64-bit integers, so never convert one to or from a Python object.
    ctypedef long long int128 "graphcert_int128"
    ctypedef long long Weight "graphcert_weight"
    const Weight ABSENT "GRAPHCERT_ABSENT"  # Above every cost; its negative is below every one.
    Weight lowered "GRAPHCERT_LOWERED" (Weight cost, Weight by) noexcept nogil  # ABSENT stays so.

    void prefetch "__builtin_prefetch" (const void* address) noexcept nogil
    int leading_zeros "__builtin_clzll" (unsigned long long bits) noexcept nogil
    int trailing_zeros "__builtin_ctzll" (unsigned long long bits) noexcept nogil

ctypedef short[::1] Shorts
ctypedef int[::1] Ints
ctypedef const int[::1] ConstInts
ctypedef const int[:, ::1] ConstIntTable
ctypedef long long[::1] Longs
ctypedef const long long[::1] ConstLongs
ctypedef double[::1] Doubles
ctypedef const double[::1] ConstDoubles
ctypedef unsigned char[::1] Bytes
ctypedef const unsigned char[::1] ConstBytes
ctypedef const unsigned char[:, ::1] ConstByteTable


cdef inline void* address_of(object array) except? NULL:
    """The data of a contiguous array, for types that no memoryview holds. Keep the array alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


cdef inline double uniform(unsigned long long* state) noexcept nogil:
    """The next number in [0, 1) of a linear congruential sequence."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return (state[0] >> 11) * (1.0 / 9007199254740992.0)
