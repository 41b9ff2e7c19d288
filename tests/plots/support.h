/* What the tests of plots/ share. Each test runs in an empty folder of its own. */
#ifndef TAILBOUND_TESTS_PLOTS_SUPPORT_H
#define TAILBOUND_TESTS_PLOTS_SUPPORT_H

#include "plots/plotter.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Fresh for each test. */
extern Arena arena;
extern Plotter plotter;
extern Error failure;

int enter_test(void **state);
int leave_test(void **state);
#define PLOT_TEST(test) cmocka_unit_test_setup_teardown(test, enter_test, leave_test)

/* Shows the error if the call fails. */
#define assert_done(call) assert_string_equal((call) ? "" : failure.message, "")
void assert_contains(const char *text, const char *part);
size_t count_of(const char *text, const char *part);

/* A figure of one panel with one curve. */
Figure figure_through(CurveRole role, const PlotPoint *points, size_t count);
#define FIGURE(role, ...)                                                                          \
    figure_through(role, (PlotPoint[]){__VA_ARGS__}, COUNT_OF(((PlotPoint[]){__VA_ARGS__})))
#define AT(across, up) ((PlotPoint){.x = (across), .y = (up)})

/* Markov's bounds from four moments up to d = 3000, with a curve of each other role and a mark. */
Figure walk_figure(size_t panels);

const char *read_file(const char *path);
void write_file(const char *path, const char *content);
size_t files_here(void);

/* Puts this shell script on PATH as gnuplot. */
void fake_gnuplot(const char *script);

/* Starts a program with its standard output in a file. */
pid_t start_program(const char *output, const char *const *arguments);
int exit_status(pid_t pid);
#define RUN(...) exit_status(start_program("output", (const char *[]){__VA_ARGS__, NULL}))

/* Polls for half a minute at most. */
bool eventually(bool (*holds)(void));

#endif
