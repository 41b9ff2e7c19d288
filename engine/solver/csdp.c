#include "engine/solver/csdp.h"

#include "engine/base/clock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { PROBLEM, SOLUTION, PARAMETERS };
enum { LARGEST_SOLUTION = 64 << 20, NOT_STARTED = 127, REMOVAL_TRIES = 8 };

/* The statuses with which csdp exits. Those from 4 to 9 are numerical troubles. */
enum { EXIT_SOLVED, EXIT_NO_PRIMAL, EXIT_NO_DUAL, EXIT_ALMOST_SOLVED, LAST_EXIT = 9 };

/* A process that clears up if the caller dies, even by SIGKILL. It leads the process group in which
 * csdp runs, and waits on a pipe to which nobody writes: that ends only when the caller does. */
typedef struct {
    pid_t group;
    int lifeline; /* the caller's end of the pipe */
} Watchdog;

static const char *const FILES[] = {"problem.dat-s", "solution", "param.csdp"};

/* CSDP reads these by position. They are its defaults, but for silence. */
static const char PARAMETER_TEXT[] =
    "axtol=1.0e-8\natytol=1.0e-8\nobjtol=1.0e-8\npinftol=1.0e8\ndinftol=1.0e8\nmaxiter=100\n"
    "minstepfrac=0.90\nmaxstepfrac=0.97\nminstepp=1.0e-8\nminstepd=1.0e-8\nusexzgap=1\n"
    "tweakgap=0\naffine=0\nprintlevel=0\nperturbobj=1\nfastmode=0\n";

static int open_folder(const char *folder) {
    return open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

void csdp_remove_folder(const char *folder) {
    const int directory = open_folder(folder);
    if (directory < 0)
        return;
    for (size_t i = 0; i < COUNT_OF(FILES); i++)
        unlinkat(directory, FILES[i], 0);
    close(directory);
    rmdir(folder);
}

/* Also removes files that csdp left by itself, such as a core dump. False if one has come since. */
static bool empty_and_remove(const char *folder) {
    const int directory = open_folder(folder);
    if (directory < 0)
        return true;
    DIR *listing = fdopendir(directory);
    if (!listing) {
        close(directory);
        return false;
    }
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(directory, entry->d_name, 0);
    closedir(listing);
    return rmdir(folder) == 0;
}

/* The watchdog's life. It removes the folder first, since killing its group ends it too; once the
 * folder is gone, csdp can make no file there. */
static _Noreturn void watch_over(const char *folder, int lifeline) {
    if (setpgid(0, 0) != 0)
        _exit(EXIT_FAILURE);
#ifdef __linux__
    prctl(PR_SET_NAME, "csdp-watchdog"); /* so that it outlasts `killall tailbound` */
#endif
    char byte;
    while (read(lifeline, &byte, 1) < 0 && errno == EINTR)
        continue;
    for (size_t tries = 0; tries < REMOVAL_TRIES && !empty_and_remove(folder); tries++)
        continue;
    kill(0, SIGKILL);
    _exit(EXIT_FAILURE);
}

/* The watchdog is born with every signal blocked, so that none of the caller's handlers runs in it.
 */
static bool watchdog_start(Watchdog *watchdog, const char *folder) {
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t pid = fork();
    if (pid == 0) {
        close(ends[1]);
        watch_over(folder, ends[0]);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[0]);
    if (pid < 0) {
        close(ends[1]);
        return false;
    }
    setpgid(pid, pid); /* the watchdog does so too; either may come first */
    *watchdog = (Watchdog){pid, ends[1]};
    return true;
}

static void reap(pid_t child, int *status) {
    while (waitpid(child, status, 0) < 0 && errno == EINTR)
        continue;
}

/* Ends the watchdog, and with it whatever csdp has started. */
static void watchdog_stop(const Watchdog *watchdog) {
    kill(-watchdog->group, SIGKILL);
    reap(watchdog->group, NULL);
    close(watchdog->lifeline);
}

static bool write_file(int directory, const char *name, const char *text) {
    const int file = openat(directory, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return false;
    size_t left = strlen(text);
    while (left > 0) {
        const ssize_t written = write(file, text, left);
        if (written < 0)
            break;
        text += written;
        left -= (size_t)written;
    }
    return close(file) == 0 && left == 0;
}

static const char *read_solution(Arena *arena, int directory) {
    const int file = openat(directory, FILES[SOLUTION], O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return NULL;
    Text text = {.arena = arena};
    char buffer[1 << 16];
    while (text.length < LARGEST_SOLUTION) {
        const ssize_t got = read(file, buffer, sizeof buffer);
        if (got <= 0)
            break;
        text_add_bytes(&text, buffer, (size_t)got);
    }
    close(file);
    return text.bytes;
}

/* Searched before the change of folder, since PATH may hold relative entries. */
static const char *find_program(Arena *arena) {
    char here[4096];
    const char *base = getcwd(here, sizeof here) ? here : "";
    for (const char *path = getenv("PATH"); path;) {
        const int length = (int)strcspn(path, ":");
        const char *file =
            string_format(arena, "%s/%.*s/csdp", *path == '/' ? "" : base, length, path);
        struct stat status;
        if (stat(file, &status) == 0 && S_ISREG(status.st_mode) && access(file, X_OK) == 0)
            return file;
        path = path[length] ? path + length + 1 : NULL;
    }
    return NULL;
}

/* In the child. Its output goes to `sink`, whose closing tells the parent that it has ended. The
 * child holds the lifeline until the exec, so it is in the group before the watchdog can act. */
static _Noreturn void become_csdp(const char *program, int directory, int sink, pid_t group) {
    const struct rlimit no_core = {0, 0};
    if (setpgid(0, group) != 0)
        _exit(NOT_STARTED);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* in case the watchdog is killed too */
#endif
    const int nothing = open("/dev/null", O_RDONLY);
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(sink, STDOUT_FILENO) >= 0 &&
        dup2(sink, STDERR_FILENO) >= 0 && fchdir(directory) == 0) {
        setrlimit(RLIMIT_CORE, &no_core);
        setenv("OPENBLAS_NUM_THREADS", "1", 1);
        setenv("OMP_NUM_THREADS", "1", 1);
        execl(program, "csdp", FILES[PROBLEM], FILES[SOLUTION], (char *)NULL);
    }
    _exit(NOT_STARTED);
}

/* False if the child had to be killed. */
static bool await_child(pid_t child, int output, double deadline, int *status) {
    struct pollfd watch = {.fd = output, .events = POLLIN};
    while (clock_now() < deadline) {
        char ignored[4096];
        /* Once the output has ended, the exit is near; poll then ignores the descriptor. */
        const int milliseconds = watch.fd < 0 ? 1 : 20;
        if (poll(&watch, 1, milliseconds) > 0 && read(output, ignored, sizeof ignored) <= 0)
            watch.fd = -1;
        if (waitpid(child, status, WNOHANG) == child)
            return true;
    }
    kill(child, SIGKILL);
    reap(child, status);
    return false;
}

static bool run_program(const char *program, int directory, pid_t group, double deadline, int *code,
                        Error *error) {
    int ends[2];
    if (pipe(ends) != 0)
        return FAIL(error, NOWHERE, "csdp could not be started: %s", strerror(errno));
    const pid_t child = fork();
    if (child == 0)
        become_csdp(program, directory, ends[1], group);
    close(ends[1]);
    int status = 0;
    const bool ended = child < 0 || await_child(child, ends[0], deadline, &status);
    close(ends[0]);
    *code = WEXITSTATUS(status);
    if (child < 0 || (WIFEXITED(status) && *code == NOT_STARTED))
        return FAIL(error, NOWHERE, "csdp could not be started; check its installation");
    if (!ended)
        return FAIL(error, NOWHERE, "csdp did not answer in time and was stopped");
    if (WIFSIGNALED(status))
        return FAIL(error, NOWHERE, "csdp crashed with signal %d", WTERMSIG(status));
    return *code <= LAST_EXIT || FAIL(error, NOWHERE, "csdp failed with exit status %d", *code);
}

static CsdpStatus run_in(Arena *arena, const char **solution, const char *program, int directory,
                         pid_t group, double deadline, Error *error) {
    int code = 0;
    if (!run_program(program, directory, group, deadline, &code, error))
        return CSDP_BROKEN;
    *solution = read_solution(arena, directory);
    if (!*solution) {
        error_set(error, NOWHERE, "csdp ended with status %d and wrote no solution", code);
        return CSDP_BROKEN;
    }
    if (code == EXIT_SOLVED || code == EXIT_ALMOST_SOLVED)
        return CSDP_ANSWERED;
    return code == EXIT_NO_PRIMAL || code == EXIT_NO_DUAL ? CSDP_INFEASIBLE : CSDP_STUCK;
}

CsdpStatus csdp_run(Arena *arena, const char **solution, const char *problem, const char *folder,
                    double deadline, Error *error) {
    const char *program = find_program(arena);
    if (!program) {
        error_set(error, NOWHERE,
                  "csdp is not on the PATH; for sums of squares, install it (Debian: coinor-csdp)");
        return CSDP_BROKEN;
    }
    Watchdog watchdog;
    if (!watchdog_start(&watchdog, folder)) {
        error_set(error, NOWHERE, "csdp could not be started: %s", strerror(errno));
        return CSDP_BROKEN;
    }
    const bool made = mkdir(folder, 0700) == 0;
    const int directory = made ? open_folder(folder) : -1;
    CsdpStatus status = CSDP_BROKEN;
    if (directory >= 0 && write_file(directory, FILES[PROBLEM], problem) &&
        write_file(directory, FILES[PARAMETERS], PARAMETER_TEXT))
        status = run_in(arena, solution, program, directory, watchdog.group, deadline, error);
    else
        error_set(error, NOWHERE, "csdp's temporary files could not be written: %s; check TMPDIR",
                  strerror(errno));
    if (directory >= 0)
        close(directory);
    if (made)
        empty_and_remove(folder);
    watchdog_stop(&watchdog);
    return status;
}
