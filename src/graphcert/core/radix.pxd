# A radix heap: a queue by key, for searches that never push a key below the last one popped.
#
# After Ahuja, Mehlhorn, Orlin and Tarjan, "Faster algorithms for the shortest path problem". Keys
# are read as digits in base 64. An entry's level is the highest digit in which its key differs from
# `now`, and that digit is its bucket there. So a bucket of level 0 holds one key, and small lengths
# are sorted without comparing. An entry only moves to lower levels: O(digits) for each.

from graphcert.core.kernel cimport Weight, leading_zeros, trailing_zeros
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

cdef enum:
    DIGIT_BITS = 6
    BUCKETS = 64  # On each level, so that one word tells which are filled.
    LEVELS_PER_LIMB = 11
    KEPT_ROOM = 4096  # A larger bucket is freed when it empties: less memory, more calls of malloc.

cdef struct Event:
    Weight key
    int item
    int detail

cdef struct Bucket:
    Event* events
    Py_ssize_t size
    Py_ssize_t room

cdef struct Level:
    unsigned long long filled  # A bit for each bucket that has events.
    Bucket buckets[BUCKETS]

cdef struct Queue:
    Level* levels
    Py_ssize_t size
    Weight now  # The last key popped.
    Bucket* due  # Its bucket, which is emptied first in, first out.
    Py_ssize_t taken  # How many of those are popped.


cdef inline int level_count() noexcept nogil:
    return LEVELS_PER_LIMB * (sizeof(Weight) // 8)


cdef inline int open_queue(Queue* queue) except -1:
    queue.levels = <Level*>calloc(level_count(), sizeof(Level))
    if queue.levels == NULL:
        raise MemoryError
    return 0


cdef inline void close_queue(Queue* queue) noexcept nogil:
    cdef int level, digit
    for level in range(level_count() if queue.levels else 0):
        for digit in range(BUCKETS):
            free(queue.levels[level].buckets[digit].events)
    free(queue.levels)


cdef inline void restart(Queue* queue) noexcept nogil:
    """Drop all events, and allow any key from 0 up."""
    cdef int level
    for level in range(level_count()):
        while queue.levels[level].filled:
            empty(queue.levels + level, trailing_zeros(queue.levels[level].filled))
    queue.now, queue.due = 0, queue.levels[0].buckets
    queue.size = queue.taken = 0


cdef inline int push(Queue* queue, Weight key, int item, int detail) except -1 nogil:
    cdef Event event
    event.key, event.item, event.detail = key, item, detail
    queue.size += 1
    return place(queue, event)


cdef inline Event* pop(Queue* queue) except NULL nogil:
    """The next event of a queue that has one. The pointer holds until the next push or pop."""
    if queue.taken == queue.due.size:
        advance(queue)
    queue.size -= 1
    queue.taken += 1
    return queue.due.events + queue.taken - 1


cdef inline int upcoming(Queue* queue, Event* events, int most) noexcept nogil:
    """Copy some of the next events, roughly in order, for prefetching. Returns how many."""
    cdef int count = 0, level
    cdef unsigned long long filled
    cdef Bucket* bucket
    cdef Py_ssize_t at, first
    for level in range(level_count()):
        filled = queue.levels[level].filled
        while filled:
            bucket = queue.levels[level].buckets + trailing_zeros(filled)
            filled &= filled - 1
            if count == most or (level and bucket.size > most - count):
                return count
            first = queue.taken if bucket == queue.due else 0
            for at in range(first, min(bucket.size, first + most - count)):
                events[count] = bucket.events[at]
                count += 1
    return count


cdef inline int place(Queue* queue, Event event) except -1 nogil:
    cdef int limb = sizeof(Weight) // 8 - 1
    while limb and limb_of(&event.key, limb) == limb_of(&queue.now, limb):
        limb -= 1
    cdef unsigned long long bits = limb_of(&event.key, limb)
    cdef unsigned int highest = 63 - leading_zeros((bits ^ limb_of(&queue.now, limb)) | 1)
    cdef Level* level = queue.levels + LEVELS_PER_LIMB * limb + highest // DIGIT_BITS
    cdef int digit = (bits >> (highest - highest % DIGIT_BITS)) % BUCKETS
    cdef Bucket* bucket = level.buckets + digit
    if bucket.size == bucket.room:
        grow(bucket)
    bucket.events[bucket.size] = event
    bucket.size += 1
    level.filled |= 1ULL << digit
    return 0


cdef inline int advance(Queue* queue) except -1 nogil:
    """Move `now` to the least key. If its bucket holds other keys too, they go to lower levels."""
    empty(queue.levels, queue.due - queue.levels[0].buckets)
    cdef Level* level = queue.levels
    while not level.filled:
        level += 1
    cdef int digit = trailing_zeros(level.filled)
    cdef Bucket* bucket = level.buckets + digit
    cdef Py_ssize_t at
    queue.now = bucket.events[0].key
    if level != queue.levels:
        for at in range(1, bucket.size):
            if bucket.events[at].key < queue.now:
                queue.now = bucket.events[at].key
        for at in range(bucket.size):
            place(queue, bucket.events[at])
        empty(level, digit)
    queue.due, queue.taken = queue.levels[0].buckets + limb_of(&queue.now, 0) % BUCKETS, 0
    return 0


cdef inline unsigned long long limb_of(const Weight* key, int limb) noexcept nogil:
    """Every width of `Weight` is words of 64 bits, the lowest first."""
    cdef unsigned long long bits
    memcpy(&bits, <const char*>key + 8 * limb, 8)
    return bits


cdef inline int grow(Bucket* bucket) except -1 nogil:
    cdef void* grown = realloc(bucket.events, (2 * bucket.room + 4) * sizeof(Event))
    if grown == NULL:
        with gil:
            raise MemoryError
    bucket.events, bucket.room = <Event*>grown, 2 * bucket.room + 4
    return 0


cdef inline void empty(Level* level, int digit) noexcept nogil:
    cdef Bucket* bucket = level.buckets + digit
    level.filled &= ~(1ULL << digit)
    bucket.size = 0
    if bucket.room > KEPT_ROOM:
        free(bucket.events)
        bucket.events, bucket.room = <Event*>NULL, 0
