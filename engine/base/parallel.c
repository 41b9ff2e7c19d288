/* The caller takes tasks from the front and the second thread from the back, so each tends to meet
 * the same data in its cache from one loop to the next. The caller waits only for a task that the
 * other has begun, so a busy machine costs little. */
#include "engine/base/parallel.h"

#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <unistd.h>

/* How often a thread looks for news before it gives up its core: some tens of microseconds. */
enum { SPINS = 1 << 16 };

typedef enum { THREAD_UNTRIED, THREAD_RUNNING, THREAD_UNAVAILABLE } ThreadState;

struct Threads {
    ThreadState state;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t news;
    Task *task;
    void *context;
    _Atomic uint64_t open; /* the tasks that nobody has taken: the first << 32 | the end */
    atomic_size_t done;    /* how many of this loop's tasks the second thread has finished */
    atomic_bool asleep;
    atomic_bool closing;
};

static bool is_empty(uint64_t open) {
    return open >> 32 == (open & UINT32_MAX);
}

/* Claims the first or the last open task. False if there is none. */
static bool take(Threads *threads, bool first, size_t *index) {
    uint64_t open = atomic_load(&threads->open);
    while (!is_empty(open)) {
        const uint64_t rest = first ? open + (UINT64_C(1) << 32) : open - 1;
        if (atomic_compare_exchange_weak(&threads->open, &open, rest)) {
            *index = first ? open >> 32 : rest & UINT32_MAX;
            return true;
        }
    }
    return false;
}

static bool has_news(Threads *threads) {
    return !is_empty(atomic_load(&threads->open)) || atomic_load(&threads->closing);
}

static void await_news(Threads *threads) {
    for (size_t spin = 0; spin < SPINS; spin++)
        if (has_news(threads))
            return;
    pthread_mutex_lock(&threads->lock);
    atomic_store(&threads->asleep, true);
    while (!has_news(threads))
        pthread_cond_wait(&threads->news, &threads->lock);
    atomic_store(&threads->asleep, false);
    pthread_mutex_unlock(&threads->lock);
}

static void announce(Threads *threads) {
    if (!atomic_load(&threads->asleep))
        return;
    pthread_mutex_lock(&threads->lock);
    pthread_cond_signal(&threads->news);
    pthread_mutex_unlock(&threads->lock);
}

static void *serve(void *argument) {
    Threads *threads = argument;
    while (!atomic_load(&threads->closing)) {
        size_t index;
        while (take(threads, false, &index)) {
            threads->task(threads->context, index);
            atomic_fetch_add(&threads->done, 1);
        }
        await_news(threads);
    }
    return NULL;
}

/* The new thread blocks every signal, so handlers still run on the caller's. */
static void start(Threads *threads) {
    threads->state = THREAD_UNAVAILABLE;
    if (sysconf(_SC_NPROCESSORS_ONLN) < 2)
        return;
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    if (pthread_create(&threads->thread, NULL, serve, threads) == 0)
        threads->state = THREAD_RUNNING;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
}

static void release(void *item) {
    Threads *threads = item;
    if (threads->state == THREAD_RUNNING) {
        atomic_store(&threads->closing, true);
        announce(threads);
        pthread_join(threads->thread, NULL);
    }
    pthread_cond_destroy(&threads->news);
    pthread_mutex_destroy(&threads->lock);
}

Threads *threads_new(Arena *arena) {
    Threads *threads = arena_alloc_with(arena, 1, sizeof *threads, release);
    pthread_mutex_init(&threads->lock, NULL);
    pthread_cond_init(&threads->news, NULL);
    return threads;
}

void threads_run(Threads *threads, size_t count, Task *task, void *context) {
    assert(count <= UINT32_MAX);
    if (threads && count > 1 && threads->state == THREAD_UNTRIED)
        start(threads);
    if (!threads || count <= 1 || threads->state != THREAD_RUNNING) {
        for (size_t i = 0; i < count; i++)
            task(context, i);
        return;
    }
    threads->task = task;
    threads->context = context;
    atomic_store(&threads->done, 0);
    atomic_store(&threads->open, count);
    announce(threads);
    size_t own = 0;
    for (size_t index; take(threads, true, &index); own++)
        task(context, index);
    for (size_t spin = 0; own + atomic_load(&threads->done) < count; spin++)
        if (spin >= SPINS)
            sched_yield();
}
