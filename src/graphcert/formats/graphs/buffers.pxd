# What a Gatherer stores. _gather.py explains the fields.

from libc.stdlib cimport realloc

cdef struct Buffer:
    unsigned char* data
    Py_ssize_t size
    Py_ssize_t room

cdef struct Key:
    int table
    int length
    Py_ssize_t start
    int opens
    int values
    Buffer rows
    Buffer ends
    Buffer text

cdef struct Table:
    int rows
    int text_key
    bint sees_through
    bint is_placed
    Buffer owners
    Buffer owner_tables
    Buffer lines

cdef struct Frame:
    int table
    int row
    bint is_own


cdef inline unsigned char* extend(Buffer* buffer, Py_ssize_t size) except NULL nogil:
    """Append this many bytes, unset, and return the first. Earlier pointers go stale."""
    cdef void* grown
    if buffer.size + size >= buffer.room:
        grown = realloc(buffer.data, 2 * (buffer.size + size) + 32)
        if grown == NULL:
            with gil:
                raise MemoryError
        buffer.data = <unsigned char*>grown
        buffer.room = 2 * (buffer.size + size) + 32
    buffer.size += size
    return buffer.data + buffer.size - size


cdef inline int push(Buffer* buffer, int number) except -1 nogil:
    (<int*>extend(buffer, 4))[0] = number
    return 0
