# Lists of arcs with one head, which `_entering` makes and `_tarjan` keeps in heaps.

from cpython.mem cimport PyMem_RawFree, PyMem_RawRealloc

from graphcert.core.kernel cimport ABSENT, Weight, prefetch

cdef struct Arc:
    Weight cost   # Less that of the cheapest arc with the same head.
    int tail
    int position  # In the input.

# The arcs[start:end]. The first is the cheapest. Once chosen, it stays with the next one's cost.
cdef struct ArcList:
    Weight key  # The reduced cost of the first arc, plus the offset of the heap that holds it.
    int start
    int end

# A four-way heap, the least key first. It starts as zeros, and its owner releases it.
cdef struct Heap:
    ArcList* lists
    Weight offset  # Raising it lowers every reduced cost. At most ABSENT / 2.
    int size
    int room


cdef inline int push(Heap* heap, Weight cost, int start, int end) except -1 nogil:
    """Add a list whose first arc has this reduced cost."""
    cdef void* grown
    if heap.size == heap.room:
        grown = PyMem_RawRealloc(heap.lists, (heap.room + heap.room // 2 + 16) * sizeof(ArcList))
        if grown == NULL:
            with gil:
                raise MemoryError
        heap.lists, heap.room = <ArcList*>grown, heap.room + heap.room // 2 + 16
    cdef Weight key = cost + heap.offset
    cdef Py_ssize_t hole = heap.size
    heap.size += 1
    while hole and key < heap.lists[(hole - 1) >> 2].key:
        heap.lists[hole] = heap.lists[(hole - 1) >> 2]
        hole = (hole - 1) >> 2
    heap.lists[hole] = ArcList(key, start, end)
    return 0


cdef inline Py_ssize_t replace_top(Heap* heap, Weight cost, int start, int end) noexcept nogil:
    """As `push`, in place of the top. Returns where it sank to: the lists above have risen."""
    cdef Weight key = cost + heap.offset
    cdef ArcList* lists = heap.lists
    cdef Py_ssize_t size = heap.size, hole = 0, child = 1, left, right, line
    while child < size:
        if child + 3 < size:
            for line in range(5):  # The next level, in which a large heap would miss the cache.
                prefetch(lists + 4 * (child + line))
            left = child + (lists[child + 1].key < lists[child].key)
            right = child + 2 + (lists[child + 3].key < lists[child + 2].key)
            child = right if lists[right].key < lists[left].key else left
        else:
            for right in range(child + 1, size):
                if lists[right].key < lists[child].key:
                    child = right
        if not lists[child].key < key:
            break
        lists[hole] = lists[child]
        hole, child = child, 4 * child + 1
    lists[hole] = ArcList(key, start, end)
    return hole


cdef inline Py_ssize_t drop_top(Heap* heap) noexcept nogil:
    heap.size -= 1
    cdef ArcList last = heap.lists[heap.size]
    return replace_top(heap, last.key - heap.offset, last.start, last.end)


cdef inline void lower(Heap* heap, Weight amount) noexcept nogil:
    """Lower every reduced cost."""
    cdef int slot
    heap.offset += amount
    if heap.offset > ABSENT >> 1:  # No reduced cost is that large, so no list is here twice.
        for slot in range(heap.size):
            heap.lists[slot].key -= heap.offset
        heap.offset = 0


cdef inline int meld(Heap* heap, Heap* other) except -1 nogil:
    """Move all lists into `heap`, pouring the fewer among the more."""
    cdef int slot
    if heap.size < other.size:
        heap[0], other[0] = other[0], heap[0]
    for slot in range(other.size):
        push(heap, other.lists[slot].key - other.offset, other.lists[slot].start, other.lists[slot].end)
    release(other)
    return 0


cdef inline void release(Heap* heap) noexcept nogil:
    PyMem_RawFree(heap.lists)
    heap[0] = Heap(NULL, 0, 0, 0)
