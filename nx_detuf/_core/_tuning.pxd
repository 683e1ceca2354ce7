"""How far compiled loops prefetch, and how often they poll for signals such as Ctrl-C.

Most of our loops wait for memory. So they start to load what a later iteration will need, and the
cache misses of many iterations overlap. None of these constants changes an answer.
"""

from cpython.exc cimport PyErr_CheckSignals

cdef enum:
    # Iterations between a prefetch and its use.
    AHEAD = 16
    SHORT_AHEAD = 8  # where one iteration prefetches many lines of cache
    LONG_AHEAD = 32  # where an iteration takes only a few instructions
    STREAM_AHEAD = 192  # for a column that is read in order, but in bursts
    BLOCKS_AHEAD = 4  # where an iteration reads a whole block of values

    # Dicts that are prefetched together, and then read.
    DICT_GROUP = 32  # when their order follows a search
    SCAN_GROUP = 128  # when all of a graph's are read in order

    # Below these sizes, prefetching gains nothing.
    CACHED_NODES = 1 << 16  # the parents of this many nodes fit the L2 cache
    CACHED_DICTS = 10_000  # a NetworkX graph of this many nodes is in the cache already

    # Rows that one thread claims in a plain pass: tens of microseconds of work for one claim.
    PASS_CHUNK = 1 << 14
    # Bytes of new memory that one thread claims, so that no two threads fault on the same page.
    HUGE_PAGE = 1 << 21

    ITEMS_BETWEEN_POLLS = 1024  # in a loop that holds the GIL, where a poll takes nanoseconds
    # Without the GIL, a thread looks at the clock after this many chunks, and takes the GIL only if
    # POLL_MILLIS have passed. That is prompt enough, and taking it from a busy thread costs 5 ms.
    CHUNKS_BETWEEN_POLLS = 128
    POLL_MILLIS = 50


cdef inline int poll_signals(Py_ssize_t step) except -1:
    """Call it at each step of a loop that holds the GIL. Now and then it runs signal handlers.

    A handler is Python code: it may raise, or change any object that the caller's program holds.
    """
    return PyErr_CheckSignals() if not (step + 1) % ITEMS_BETWEEN_POLLS else 0
