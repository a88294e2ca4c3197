from graphcert.formats.graphs.buffers cimport Buffer, Frame, Key, Table


cdef class Gatherer:
    cdef const unsigned char[::1] document
    cdef Buffer keys, spellings, slots, tables, frames
    cdef int key_count, depth, current, line
    cdef Py_ssize_t counted_to

    cdef Key* key_at(self, int key) noexcept nogil
    cdef Table* table_at(self, int table) noexcept nogil
    cdef Frame* top(self) noexcept nogil
    cdef int* slot_of(self, int table, const unsigned char* name, Py_ssize_t length) noexcept nogil
    cdef int key_of(self, int table, const unsigned char* name, Py_ssize_t length) except -1 nogil
    cdef int line_at(self, Py_ssize_t position) noexcept nogil
    cdef bint opens(self, const unsigned char* name, Py_ssize_t length) noexcept nogil
    cdef int enter(self, const unsigned char* name, Py_ssize_t length, Py_ssize_t position) except -1 nogil
    cdef void leave(self) noexcept nogil
    cdef int begin(self, const unsigned char* name, Py_ssize_t length) except -1 nogil
    cdef int begin_at(self, int key, int row) except -1 nogil
    cdef bint resume_text(self) noexcept nogil
    cdef int put(self, const unsigned char* piece, Py_ssize_t length) except -1 nogil
