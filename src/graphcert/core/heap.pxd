# A four-way heap of items by key, the least first. Its owner allots the entries, and skips stale ones.

from graphcert.core.kernel cimport Weight

cdef struct Entry:
    Weight key
    int item

cdef struct Heap:
    Entry* entries
    Py_ssize_t size


cdef inline void push(Heap* heap, Weight key, int item) noexcept nogil:
    cdef Entry* entries = heap.entries
    cdef Py_ssize_t hole = heap.size
    heap.size += 1
    while hole and key < entries[(hole - 1) >> 2].key:
        entries[hole] = entries[(hole - 1) >> 2]
        hole = (hole - 1) >> 2
    entries[hole].key = key
    entries[hole].item = item


cdef inline Entry pop(Heap* heap) noexcept nogil:
    cdef Entry* entries = heap.entries
    cdef Entry least = entries[0]
    cdef Py_ssize_t size = heap.size - 1, hole = 0, child = 1, left, right
    cdef Entry last = entries[size]
    heap.size = size
    while child < size:
        if child + 3 < size:
            left = child + (entries[child + 1].key < entries[child].key)
            right = child + 2 + (entries[child + 3].key < entries[child + 2].key)
            child = right if entries[right].key < entries[left].key else left
        else:
            for right in range(child + 1, size):
                if entries[right].key < entries[child].key:
                    child = right
        if not entries[child].key < last.key:
            break
        entries[hole] = entries[child]
        hole = child
        child = 4 * hole + 1
    entries[hole] = last
    return least
