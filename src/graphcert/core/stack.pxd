# A stack of 64-bit words that grows. It starts as zeros, and its owner releases it.

from libc.stdlib cimport free, qsort, realloc

cdef struct Stack:
    long long* items
    Py_ssize_t size
    Py_ssize_t room


cdef inline long long* reserve(Stack* stack, Py_ssize_t words) except NULL nogil:
    """Push this many words, unset, and return the first. Earlier pointers go stale."""
    cdef void* grown
    if stack.size + words > stack.room:
        grown = realloc(stack.items, 16 * (stack.size + words + 64))
        if grown == NULL:
            with gil:
                raise MemoryError
        stack.items = <long long*>grown
        stack.room = 2 * (stack.size + words + 64)
    stack.size += words
    return stack.items + stack.size - words


cdef inline int append(Stack* stack, long long item) except -1 nogil:
    reserve(stack, 1)[0] = item
    return 0


cdef inline void release(Stack* stack) noexcept nogil:
    free(stack.items)


cdef inline int compare(const void* one, const void* other) noexcept nogil:
    cdef long long a = (<const long long*>one)[0], b = (<const long long*>other)[0]
    return (a > b) - (a < b)


cdef inline void sort_from(Stack* stack, Py_ssize_t first) noexcept nogil:
    if stack.size - first > 1:
        qsort(stack.items + first, stack.size - first, 8, compare)
