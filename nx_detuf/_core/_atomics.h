/* Atomics, prefetching and waiting, for GCC, clang and MSVC.
 *
 * The 32-bit operations are relaxed. They touch the forest, where every value that a racing
 * thread can see is a valid one. The 64-bit operations are sequentially consistent. They
 * coordinate threads, and so order the relaxed ones between phases.
 */
#ifndef DETUF_ATOMICS_H
#define DETUF_ATOMICS_H

#include <stdint.h>
#include <time.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN /* the rest defines macros with names such as `small` */
#define NOMINMAX
#include <windows.h>
static inline void detuf_yield(void) { SwitchToThread(); }
#ifndef CREATE_WAITABLE_TIMER_HIGH_RESOLUTION
#define CREATE_WAITABLE_TIMER_HIGH_RESOLUTION 2
#endif
/* Sleep(1) ends at a tick of the system's clock, and those are 15.6 ms apart by default. A timer
 * of high resolution does not wait for one. Windows 10 has them from version 1803 on. */
static inline void detuf_nap(void) {
    LARGE_INTEGER due;
    HANDLE timer = CreateWaitableTimerExW(
        NULL, NULL, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_MODIFY_STATE | SYNCHRONIZE);
    due.QuadPart = -500; /* in units of 100 ns; a negative time counts from now */
    if (timer && SetWaitableTimer(timer, &due, 0, NULL, NULL, FALSE))
        WaitForSingleObject(timer, INFINITE);
    else
        Sleep(1);
    if (timer)
        CloseHandle(timer);
}
static inline int64_t detuf_millis(void) { return (int64_t)GetTickCount64(); }
#else
#include <sched.h>
static inline void detuf_yield(void) { sched_yield(); }
static inline void detuf_nap(void) {
    struct timespec span = {0, 50000};
    nanosleep(&span, NULL);
}
static inline int64_t detuf_millis(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}
#endif

#if defined(_MSC_VER) && !defined(__clang__)

#define detuf_load32(p) ReadNoFence((volatile LONG *)(p))
#define detuf_store32(p, x) WriteNoFence((volatile LONG *)(p), x)
#define detuf_cas32(p, old, x) InterlockedCompareExchange((volatile LONG *)(p), x, old)
#define detuf_load64(p) ReadAcquire64((volatile LONG64 *)(p))
#define detuf_store64(p, x) ((void)InterlockedExchange64((volatile LONG64 *)(p), x))
#define detuf_add64(p, x) InterlockedExchangeAdd64((volatile LONG64 *)(p), x)
#define detuf_cas64(p, old, x) InterlockedCompareExchange64((volatile LONG64 *)(p), x, old)
#define detuf_prefetch(p) PreFetchCacheLine(PF_TEMPORAL_LEVEL_1, p)
#define detuf_prefetch_to_write(p) PrefetchForWrite(p)
#define detuf_pause() YieldProcessor()

#else

#define detuf_load32(p) __atomic_load_n(p, __ATOMIC_RELAXED)
#define detuf_store32(p, x) __atomic_store_n(p, x, __ATOMIC_RELAXED)
static inline int32_t detuf_cas32(int32_t *p, int32_t old, int32_t x) {
    __atomic_compare_exchange_n(p, &old, x, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
    return old;
}
#define detuf_load64(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
#define detuf_store64(p, x) __atomic_store_n(p, x, __ATOMIC_SEQ_CST)
#define detuf_add64(p, x) __atomic_fetch_add(p, x, __ATOMIC_SEQ_CST)
static inline int64_t detuf_cas64(int64_t *p, int64_t old, int64_t x) {
    __atomic_compare_exchange_n(p, &old, x, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    return old;
}
/* Without the empty statement, GCC drops the calls of a function that only prefetches. */
static inline void detuf_prefetch(const void *p) {
    __builtin_prefetch(p);
    __asm__ volatile("");
}
#if defined(__x86_64__)
/* Compilers emit this only under -mprfchw, though processors without it take it for a no-op. */
#define detuf_prefetch_to_write(p) __asm__ volatile("prefetchw (%0)" : : "r"(p))
#else
#define detuf_prefetch_to_write(p) __builtin_prefetch(p, 1)
#endif
#if defined(__x86_64__)
#define detuf_pause() __builtin_ia32_pause()
#elif defined(__aarch64__)
#define detuf_pause() __asm__ volatile("yield")
#else
#define detuf_pause() ((void)0)
#endif

#endif
#endif
