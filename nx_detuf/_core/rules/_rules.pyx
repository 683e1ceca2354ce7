"""The greedy loop under rules: an edge joins two clusters, unless the result would break one."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf._core._atomics cimport prefetch, prefetch_to_write
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport SHORT_AHEAD
from nx_detuf._core.rules._token_sets cimport TokenSet, prefetch_comparison
from nx_detuf._core.rules._tokens cimport NO_ROOM, Tokens, mask_of, merge_tokens, share_token
from nx_detuf._core.sorting._radix cimport SortItem
from nx_detuf._core.union_find._forest cimport BATCH, Batch, find, keep_external

import numpy as np

RULES = "max_size", "distinct", "same", "apart"

cdef enum:
    # A verdict is 0, or the place in RULES, from 1, of the first rule that refuses the row.
    MAX_SIZE = 1
    DISTINCT = 2
    SAME = 3
    APART = 4


cdef inline void prefetch_tokens(Tokens tokens, Batch* batch, int i) noexcept nogil:
    """Prefetch for three edges after edge i: masks for the farthest, then sets, then tables."""
    cdef int32_t* end = batch.end
    cdef int far = i + 3 * SHORT_AHEAD, near = i + 2 * SHORT_AHEAD, next = i + SHORT_AHEAD
    cdef TokenSet* a
    cdef TokenSet* b
    if tokens is None:
        return
    if far < batch.count:
        prefetch(tokens.masks + tokens.width * end[2 * far])
        prefetch(tokens.masks + tokens.width * end[2 * far + 1])
    if not tokens.sets:
        return
    if 0 <= near < batch.count:
        if mask_of(tokens, end[2 * near]) | mask_of(tokens, end[2 * near + 1]):
            prefetch(tokens.sets + end[2 * near])
            prefetch(tokens.sets + end[2 * near + 1])
    if 0 <= next < batch.count:
        if mask_of(tokens, end[2 * next]) and mask_of(tokens, end[2 * next + 1]):
            a, b = tokens.sets + end[2 * next], tokens.sets + end[2 * next + 1]
            prefetch_comparison(a if a.count > b.count else b, b if a.count > b.count else a)


@cython.final
cdef class Rules:
    """The state of the rules during one run, which starts from `n_nodes` singletons.

    A rule that is None does not apply. `verdicts`, uint8 (n_rows,), gets a verdict for each row.

    Parameters
    ----------
    max_size : int
    distinct, apart : Tokens
    same : int32 (n_nodes,)
        A number for each node's value, or -1 for none. The run overwrites it.
    """

    def __cinit__(
        self, n_nodes, n_rows, max_size=None, Tokens distinct=None, same=None, Tokens apart=None
    ):
        if max_size is not None and max_size < n_nodes:
            self.max_size, self.sizes = max_size, np.zeros(n_nodes, np.int32)
        self.distinct, self.values, self.apart = distinct, same, apart
        self.verdicts = np.zeros(n_rows, np.uint8)
        self.size, self.value = <int32_t*>address(self.sizes), <int32_t*>address(same)
        self.verdict = <uint8_t*>address(self.verdicts)

    cdef inline void prefetch_after(self, Batch* batch, int i) noexcept nogil:
        """Start to load what the rules will read for the edges that follow edge i."""
        cdef int j
        if 0 <= i + 2 * SHORT_AHEAD < batch.count:
            prefetch_to_write(self.verdict + batch.row[i + 2 * SHORT_AHEAD])
            for j in range(2 * (i + 2 * SHORT_AHEAD), 2 * (i + 2 * SHORT_AHEAD) + 2):
                if self.size:
                    prefetch(self.size + batch.end[j])
                if self.value:
                    prefetch(self.value + batch.end[j])
        prefetch_tokens(self.distinct, batch, i)
        prefetch_tokens(self.apart, batch, i)

    cdef inline int broken_by(self, int32_t a, int32_t b) noexcept nogil:
        """The verdict on joining two roots, or NO_ROOM."""
        if self.size and <int64_t>self.size[a] + self.size[b] + 2 > self.max_size:
            return MAX_SIZE
        cdef int shared = share_token(self.distinct, a, b)
        if shared:
            return NO_ROOM if shared == NO_ROOM else DISTINCT
        if self.value and (self.value[a] | self.value[b]) >= 0 and self.value[a] != self.value[b]:
            return SAME
        shared = share_token(self.apart, a, b)
        return NO_ROOM if shared == NO_ROOM else APART * shared

    cdef inline bint join(self, int32_t root, int32_t other) noexcept nogil:
        """Merge the rules' state of the root `other` into that of `root`.

        False if out of memory.
        """
        if self.size:
            self.size[root] += self.size[other] + 1
        if self.value:
            self.value[root] = max(self.value[root], self.value[other])
        return merge_tokens(self.distinct, root, other) and merge_tokens(self.apart, root, other)

    cdef inline int judge(
        self, int32_t* parent, Batch* batch, SortItem* later, int64_t n_later, int64_t* out
    ) noexcept nogil:
        """`accept` for one batch, whose ends were roots when it was loaded.

        Meanwhile it prefetches the parents for `later[:n_later]`, the items that come next.
        """
        cdef int i, verdict, accepted = 0
        cdef int32_t a, b
        for i in range(-3 * SHORT_AHEAD, 0):
            self.prefetch_after(batch, i)
        for i in range(batch.count):
            self.prefetch_after(batch, i)
            if i < n_later:
                prefetch(later + min(i + 8 * SHORT_AHEAD, n_later))
                prefetch(parent + later[i].u)
                prefetch(parent + later[i].v)
            a, b = find(parent, batch.end[2 * i]), find(parent, batch.end[2 * i + 1])
            if a == b:
                continue
            a, b = min(a, b), max(a, b)
            verdict = self.broken_by(a, b)
            if verdict > 0:
                self.verdict[batch.row[i]] = verdict
            elif verdict == NO_ROOM or not self.join(a, b):
                self.out_of_memory = True
                break
            else:
                parent[b] = a
                out[accepted] = batch.row[i]
                accepted += 1
        return accepted

    cdef int64_t accept(
        self, int32_t* parent, SortItem* item, int64_t count, int64_t* out
    ) noexcept nogil:
        """Take `item[:count]` in order, and unite those that no rule refuses.

        Writes the rows of those to `out`, and returns their number. The priorities of the forest
        `parent` must go by number.
        """
        cdef int64_t i, start = 0, accepted = 0
        cdef Batch batch
        while start < count and not self.out_of_memory:
            batch.count = min(count - start, <int64_t>BATCH)
            for i in range(batch.count):
                batch.row[i] = item[start + i].row
                batch.end[2 * i], batch.end[2 * i + 1] = item[start + i].u, item[start + i].v
            start += batch.count
            keep_external(parent, &batch)
            accepted += self.judge(parent, &batch, item + start, count - start, out + accepted)
        return accepted
