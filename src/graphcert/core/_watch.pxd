cdef class Watch:
    cdef object deadline
    cdef long long credit
    cdef double next_look

    cdef int spend(self, long long work) except -1 nogil
