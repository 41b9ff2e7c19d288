/* A gnuplot that is missing, dies, hangs or complains. */
#include "tests/plots/support.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* The figure's script is larger than a pipe holds. */
static void assert_fails_harmlessly(const char *message) {
    const Figure figure = walk_figure(6);
    write_file("a.svg", "old");
    assert_false(plotter_file(&plotter, &figure, "a.svg", &failure));
    assert_contains(failure.message, message);
    assert_string_equal(read_file("a.svg"), "old");
}

static void assert_no_children(void) {
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

static void assert_draws(void) {
    const Figure figure = walk_figure(1);
    assert_done(plotter_file(&plotter, &figure, "a.svg", &failure));
    assert_contains(read_file("a.svg"), "</svg>");
}

static void a_missing_gnuplot_is_named_with_its_package(void **state) {
    (void)state;
    setenv("PATH", ".", 1);
    assert_fails_harmlessly("apt install gnuplot");
    assert_no_children();
    const Figure figure = walk_figure(1);
    assert_done(plotter_file(&plotter, &figure, "a.csv", &failure));
    assert_done(plotter_file(&plotter, &figure, "a.gnuplot", &failure));
}

static void a_gnuplot_that_dies_halfway_is_reported(void **state) {
    (void)state;
    fake_gnuplot("read line; echo '<svg'; echo 'out of memory' >&2; exit 1");
    assert_fails_harmlessly("ended before the plot was done: out of memory");
    assert_no_children();
}

static void a_gnuplot_that_draws_nothing_is_not_believed(void **state) {
    (void)state;
    fake_gnuplot("echo 'tailbound-done: 0' >&2; exec sleep 60");
    assert_fails_harmlessly("drew nothing");
}

static void a_hung_gnuplot_is_stopped(void **state) {
    (void)state;
    fake_gnuplot("exec sleep 60");
    plotter.patience.seconds = 0.2;
    assert_fails_harmlessly("did not answer within 0.2 s");
    assert_no_children();
}

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number) {
    interrupted = number;
}

static void an_interrupt_ends_the_wait(void **state) {
    (void)state;
    fake_gnuplot("kill -USR1 $PPID; exec sleep 60");
    signal(SIGUSR1, on_interrupt);
    plotter.patience.interrupt = &interrupted;
    assert_fails_harmlessly("interrupted");
    assert_no_children();
}

static void an_error_ends_the_script_and_is_quoted(void **state) {
    (void)state;
    Text output = {.arena = &arena};
    assert_int_equal(gnuplot_run(&output, &plotter.renderer,
                                 "set terminal nonesuch\nset print 'x'\nprint 1", plotter.patience,
                                 &failure),
                     GNUPLOT_REFUSED);
    assert_contains(failure.message, "could not draw the plot: unknown or ambiguous terminal");
    assert_int_equal(files_here(), 0);
    assert_draws();
}

static void one_that_died_or_hung_between_plots_is_replaced(void **state) {
    (void)state;
    static const int SIGNALS[] = {SIGKILL, SIGSTOP};
    assert_draws();
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        const pid_t old = plotter.renderer.pid;
        assert_int_equal(kill(old, SIGNALS[i]), 0);
        assert_draws();
        assert_int_not_equal(plotter.renderer.pid, old);
    }
    plotter_close(&plotter, false);
    assert_no_children();
}

static void it_is_out_of_reach_of_the_terminal_and_of_other_programs(void **state) {
    (void)state;
    assert_draws();
    const Gnuplot *gnuplot = &plotter.renderer;
    assert_int_not_equal(getsid(gnuplot->pid), getsid(0));
    const int *pipes[] = {gnuplot->commands, gnuplot->script, gnuplot->picture, gnuplot->messages};
    for (size_t i = 0; i < 2 * COUNT_OF(pipes); i++)
        assert_int_equal(fcntl(pipes[i / 2][i % 2], F_GETFD), FD_CLOEXEC);
}

/* The fake holds a named pipe open, whose reader sees the end of it when the fake is gone. */
static void a_hung_gnuplot_does_not_outlive_a_killed_caller(void **state) {
    (void)state;
#ifndef __linux__
    skip();
#endif
    assert_int_equal(RUN("mkfifo", "alive"), 0);
    fake_gnuplot("exec 9>alive; kill -KILL $PPID; exec python3 -c \"import os, time; "
                 "time.sleep(20); os.write(9, b'orphan')\"");
    const pid_t caller = fork();
    if (caller == 0)
        _exit((int)gnuplot_run(NULL, &plotter.renderer, "", plotter.patience, &failure));
    assert_string_equal(read_file("alive"), "");
    assert_int_equal(exit_status(caller), -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PLOT_TEST(a_missing_gnuplot_is_named_with_its_package),
        PLOT_TEST(a_gnuplot_that_dies_halfway_is_reported),
        PLOT_TEST(a_gnuplot_that_draws_nothing_is_not_believed),
        PLOT_TEST(a_hung_gnuplot_is_stopped),
        PLOT_TEST(an_interrupt_ends_the_wait),
        PLOT_TEST(an_error_ends_the_script_and_is_quoted),
        PLOT_TEST(one_that_died_or_hung_between_plots_is_replaced),
        PLOT_TEST(it_is_out_of_reach_of_the_terminal_and_of_other_programs),
        PLOT_TEST(a_hung_gnuplot_does_not_outlive_a_killed_caller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
