from libc.stdint cimport int32_t, int64_t


cdef extern from "_atomics.h" nogil:
    # cas32, cas64 and add64 return the value that they found.
    int32_t load32 "detuf_load32"(int32_t* word)
    void store32 "detuf_store32"(int32_t* word, int32_t value)
    int32_t cas32 "detuf_cas32"(int32_t* word, int32_t expected, int32_t value)
    int64_t load64 "detuf_load64"(int64_t* word)
    void store64 "detuf_store64"(int64_t* word, int64_t value)
    int64_t add64 "detuf_add64"(int64_t* word, int64_t value)
    int64_t cas64 "detuf_cas64"(int64_t* word, int64_t expected, int64_t value)
    void prefetch "detuf_prefetch"(const void* address)
    void prefetch_to_write "detuf_prefetch_to_write"(const void* address)
    void cpu_pause "detuf_pause"()
    void cpu_yield "detuf_yield"()
    void nap "detuf_nap"()
    int64_t millis "detuf_millis"()


cdef enum:
    SPINS = 256  # about 5 microseconds: the wait for a running thread to finish its chunk
    YIELDS = 2048  # about a millisecond: longer than the gap between two passes of one call


cdef inline void back_off(int* waited) noexcept nogil:
    """Wait a little: spin, then yield the core, then sleep. `waited` starts at 0."""
    cdef int64_t before
    if waited[0] < SPINS:
        cpu_pause()
    elif waited[0] < SPINS + YIELDS:
        before = millis()
        cpu_yield()
        if millis() - before > 1:  # the core is busy: a sleeper gets it back, a yielder hardly ever
            waited[0] = SPINS + YIELDS
    else:
        nap()
        return
    waited[0] += 1
