#include "repl/worker/signals.h"

#include "engine/base/arena.h"
#include "engine/solver/csdp.h"
#include "repl/base/console.h"

#include <errno.h>
#include <unistd.h>

volatile sig_atomic_t interrupted;

static volatile sig_atomic_t watched_group;
static const char *_Atomic watched_folder;

static void ask_to_stop(int number) {
    (void)number;
    interrupted = 1;
}

static void end_process(int number) {
    const pid_t group = watched_group;
    if (group == getpid()) { /* the leader spares itself for as long as it cleans up */
        kill(-group, SIGTERM);
        csdp_remove_folder(watched_folder);
    }
    if (group != 0) {
        kill(-group, SIGKILL);
        csdp_remove_folder(watched_folder);
    }
    console_abandon_status();
    signal(number, SIG_DFL);
    raise(number);
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* Stops as if there were no handler. Whatever is printed until `fg` is not ours to write over. */
static void suspend(int number) {
    const int cause = errno;
    console_abandon_status();
    struct sigaction ours;
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    raise(number);
    sigaction(number, &ours, NULL);
    errno = cause;
}

void signals_install(void) {
    static const int endings[] = {SIGTERM, SIGHUP, SIGQUIT, SIGALRM};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (endings[i] != SIGHUP || signal(SIGHUP, SIG_IGN) != SIG_IGN) /* as under nohup */
            handle(endings[i], end_process);
    handle(SIGINT, ask_to_stop);
    if (signal(SIGTSTP, SIG_IGN) != SIG_IGN) /* reads and writes go on after it, unlike Ctrl-C */
        sigaction(SIGTSTP, &(struct sigaction){.sa_handler = suspend, .sa_flags = SA_RESTART},
                  NULL);
    handle(SIGCHLD, SIG_DFL);
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN); /* the write fails instead, and is reported */
}

void signals_watch(pid_t group, const char *folder) {
    watched_group = 0;
    watched_folder = folder;
    watched_group = group;
}
