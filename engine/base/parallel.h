/* Loops that run on two cores, and code that is compiled for wider vectors than the baseline's. */
#ifndef TAILBOUND_BASE_PARALLEL_H
#define TAILBOUND_BASE_PARALLEL_H

#include "engine/base/arena.h"

#include <stdlib.h>

/* The caller, and one more thread that starts at the first loop and ends with the arena. It does
 * not survive a fork. */
typedef struct Threads Threads;

Threads *threads_new(Arena *arena);

typedef void Task(void *context, size_t index);

/* Calls task(context, i) once for each i below `count`, in any order and on either thread, and
 * returns when all are done. Tasks must not write what another one reads or writes, nor allocate
 * in a shared arena; then the result is the same on any number of cores. A task should take some
 * microseconds at least. With NULL for `threads` the caller does all the work. */
void threads_run(Threads *threads, size_t count, Task *task, void *context);

/* VECTORISED before a function compiles it for AVX2 too, and the loader picks the form that the
 * processor can run. The build fuses no multiplication with an addition, so both give the same
 * bits. What the function calls must be inlined to gain. clang 14 cannot link such a function from
 * another file, so clang compiles one form only. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#endif
