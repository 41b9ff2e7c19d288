#include "tests/plots/support.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

Arena arena;
Plotter plotter;
Error failure;

static Text folder;
static const char *original_path;

int enter_test(void **state) {
    (void)state;
    const char *temporary = getenv("TMPDIR");
    folder = (Text){.arena = &arena};
    text_printf(&folder, "%s/tailbound-plots-XXXXXX", temporary ? temporary : "/tmp");
    const char *path = getenv("PATH");
    original_path = string_copy(&arena, path ? path : "/usr/bin");
    plotter = (Plotter){0};
    failure = (Error){.message = "no message"};
    unsetenv("DISPLAY");
    unsetenv("WAYLAND_DISPLAY");
    return mkdtemp(folder.bytes) ? chdir(folder.bytes) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int leave_test(void **state) {
    (void)state;
    plotter_close(&plotter, false);
    setenv("PATH", original_path, 1);
    const int status = nftw(folder.bytes, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    arena_clear(&arena);
    return status;
}

void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%.3000s", part, text);
}

size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text++)
        count++;
    return count;
}

Figure figure_through(CurveRole role, const PlotPoint *points, size_t count) {
    PlotCurve curve = {.role = role};
    PlotPanel panel = {0};
    Figure figure = {0};
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(&arena, &curve.points, points[i]);
    LIST_PUSH(&arena, &panel.curves, curve);
    LIST_PUSH(&arena, &figure.panels, panel);
    return figure;
}

/* The least of `factor` u_k / d^k for k from `low` to `high`. */
static PlotCurve markov(CurveRole role, const char *label, int low, int high, double factor) {
    static const double MOMENTS[] = {1, 20, 2320, 691520, 340107520};
    PlotCurve curve = {.role = role, .label = label};
    for (int d = 0; d <= 3000; d += role == CURVE_SAMPLED ? 300 : 15) {
        double y = INFINITY;
        for (int k = low; k <= high; k++)
            y = fmin(y, factor * MOMENTS[k] / pow(d, k));
        LIST_PUSH(&arena, &curve.points,
                  role == CURVE_SAMPLED ? (PlotPoint){d, y, y / 3, y * 3} : AT(d, y));
    }
    return curve;
}

Figure walk_figure(size_t panels) {
    Figure figure = {0};
    for (size_t i = 0; i < panels; i++) {
        PlotPanel panel = {.title = string_format(&arena, "walk %zu", i + 1),
                           .x.label = "deadline d",
                           .y.label = "Pr(T ≥ d)"};
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_BEST, "proved bound", 0, 4, 1));
        for (int k = 1; k <= 4; k++) {
            PlotCurve curve = markov(CURVE_MOMENT, "each moment", k, k, 1);
            curve.tag = string_format(&arena, "k=%d", k);
            LIST_PUSH(&arena, &panel.curves, curve);
        }
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_FAMILY, "pinned", 0, 1, 10));
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_METHOD, "Cantelli", 0, 2, 10));
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_PREVIOUS, "before", 0, 3, 3));
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_EXACT, "exact", 0, 4, 0.1));
        LIST_PUSH(&arena, &panel.curves, markov(CURVE_SAMPLED, "sampled", 0, 4, 0.01));
        LIST_PUSH(&arena, &panel.marks, (PlotMark){1919, "due", 1e-3});
        LIST_PUSH(&arena, &figure.panels, panel);
    }
    return figure;
}

const char *read_file(const char *path) {
    Text text = {.arena = &arena};
    char buffer[1 << 16];
    const int fd = open(path, O_RDONLY);
    assert_true(fd >= 0);
    for (ssize_t count; (count = read(fd, buffer, sizeof buffer)) > 0;)
        text_add_bytes(&text, buffer, (size_t)count);
    close(fd);
    return text_string(&text);
}

void write_file(const char *path, const char *content) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(content, file);
    assert_int_equal(fclose(file), 0);
}

size_t files_here(void) {
    size_t count = 0;
    DIR *here = opendir(".");
    assert_non_null(here);
    while (readdir(here))
        count++;
    closedir(here);
    return count - 2;
}

void fake_gnuplot(const char *script) {
    write_file("gnuplot",
               string_format(&arena, "#!/bin/sh\nPATH='%s'\n%s\n", original_path, script));
    assert_int_equal(chmod("gnuplot", 0700), 0);
    setenv("PATH", folder.bytes, 1);
}

pid_t start_program(const char *output, const char *const *arguments) {
    const int fd = open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    const pid_t pid = fork();
    if (pid == 0) {
        dup2(fd, STDOUT_FILENO);
        execvp(arguments[0], (char *const *)arguments);
        _exit(127);
    }
    close(fd);
    return pid;
}

int exit_status(pid_t pid) {
    int status = 0;
    assert_int_equal(waitpid(pid, &status, 0), pid);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

bool eventually(bool (*holds)(void)) {
    for (int tries = 0; tries < 600; tries++) {
        if (holds())
            return true;
        poll(NULL, 0, 50);
    }
    return false;
}
