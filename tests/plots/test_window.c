/* Real windows, on an X server of the test's own. */
#include "tests/plots/support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WIDTH = 1400, HEIGHT = 800 };
static pid_t server;

static bool server_is_ready(void) {
    return strchr(read_file("display"), '\n') != NULL;
}

static void start_display(void) {
    if (RUN("sh", "-c",
            "command -v Xvfb && command -v xdotool && gnuplot -d -e 'set print \"-\"; "
            "print GPVAL_TERMINALS' | grep -qE ' (wxt|qt|x11) '") != 0)
        skip();
    server = start_program(
        "display",
        (const char *[]){"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", ".",
                         "-screen", "0", string_format(&arena, "%dx%dx24", WIDTH, HEIGHT), NULL});
    assert_true(eventually(server_is_ready));
    setenv("DISPLAY", string_format(&arena, ":%ld", strtol(read_file("display"), NULL, 10)), 1);
    setenv("NO_AT_BRIDGE", "1", 1); /* GTK is not to look for the desktop's accessibility bus */
}

static int stop_display(void **state) {
    plotter_close(&plotter, false);
    if (server > 0) {
        kill(server, SIGTERM);
        exit_status(server);
    }
    server = 0;
    return leave_test(state);
}

/* Whether the screen has more red, the colour of the truth, than a legend accounts for. The
 * server's file ends with the pixels, four bytes each, blue first. */
static bool shows_curves(void) {
    const Arena kept = arena;
    arena = (Arena){0};
    struct stat status;
    assert_int_equal(stat("Xvfb_screen0", &status), 0);
    const unsigned char *pixel = (const unsigned char *)read_file("Xvfb_screen0") + status.st_size;
    size_t red = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        pixel -= 4;
        red += pixel[2] > 180 && pixel[1] < 110 && pixel[0] < 110;
    }
    arena_clear(&arena);
    arena = kept;
    return red > 500;
}

static bool shows_nothing(void) {
    return !shows_curves();
}

static void assert_window_shows(size_t panels) {
    const Figure figure = walk_figure(panels);
    assert_done(plotter_window(&plotter, &figure, &failure) == WINDOW_DRAWN);
    assert_true(eventually(shows_curves));
}

static void one_window_is_redrawn_and_closed(void **state) {
    (void)state;
    start_display();
    assert_window_shows(1);
    const pid_t first = plotter.window.pid;
    const Figure bound = FIGURE(CURVE_BEST, AT(0, 1), AT(9, 0.1));
    assert_done(plotter_file(&plotter, &bound, "a.svg", &failure));
    assert_done(plotter_window(&plotter, &bound, &failure) == WINDOW_DRAWN);
    assert_true(eventually(shows_nothing));
    assert_window_shows(1);
    assert_int_equal(plotter.window.pid, first);
    plotter_close(&plotter, false);
    assert_true(eventually(shows_nothing));
}

static void no_curve_is_hidden_by_memory_that_gnuplot_never_set(void **state) {
    (void)state;
    start_display();
    setenv("MALLOC_PERTURB_", "165", 1);
    assert_window_shows(6);
    unsetenv("MALLOC_PERTURB_");
}

static void a_command_typed_into_the_window_does_no_harm(void **state) {
    (void)state;
    start_display();
    assert_window_shows(1);
    assert_int_equal(RUN("xdotool", "mousemove", "300", "300", "type", "tail 400; quiet; list"), 0);
    assert_int_equal(RUN("xdotool", "sleep", "0.2"), 0);
    assert_true(eventually(shows_curves));
}

static void a_window_that_was_closed_comes_back(void **state) {
    (void)state;
    start_display();
    assert_window_shows(1);
    assert_int_equal(RUN("xdotool", "mousemove", "300", "300", "key", "ctrl+q"), 0);
    assert_true(eventually(shows_nothing));
    assert_window_shows(1);
    assert_int_equal(RUN("xdotool", "search", "--name", "^tailbound", "windowkill"), 0);
    assert_true(eventually(shows_nothing));
    assert_window_shows(1);
}

static void a_kept_window_outlives_the_caller_without_its_output(void **state) {
    (void)state;
    start_display();
    int output[2];
    assert_int_equal(pipe(output), 0);
    const pid_t caller = fork();
    if (caller == 0) {
        dup2(output[1], STDOUT_FILENO);
        const Figure figure = walk_figure(1);
        const WindowResult result = plotter_window(&plotter, &figure, &failure);
        plotter_close(&plotter, true);
        _exit((int)result);
    }
    close(output[1]);
    assert_int_equal(read(output[0], &(char){0}, 1), 0);
    close(output[0]);
    assert_int_equal(exit_status(caller), WINDOW_DRAWN);
    assert_true(eventually(shows_curves));
}

static void without_a_usable_display_the_caller_is_told_to_fall_back(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    assert_int_equal(plotter_window(&plotter, &figure, &failure), WINDOW_UNAVAILABLE);
    assert_contains(failure.message, "DISPLAY");
    setenv("DISPLAY", "not a display", 1);
    assert_int_equal(plotter_window(&plotter, &figure, &failure), WINDOW_UNAVAILABLE);
    assert_int_equal(plotter.window.pid, 0);
}

static void a_gnuplot_without_windows_is_told_from_a_missing_one(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    setenv("DISPLAY", "not a display", 1);
    fake_gnuplot("echo ' dumb pngcairo svg '; echo 'tailbound-done: 0' >&2; exec sleep 60");
    assert_int_equal(plotter_window(&plotter, &figure, &failure), WINDOW_UNAVAILABLE);
    assert_contains(failure.message, "cannot open windows");
    assert_int_equal(unlink("gnuplot"), 0);
    assert_int_equal(plotter_window(&plotter, &figure, &failure), WINDOW_FAILED);
    assert_contains(failure.message, "apt install");
}

#define WINDOW_TEST(test) cmocka_unit_test_setup_teardown(test, enter_test, stop_display)

int main(void) {
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(one_window_is_redrawn_and_closed),
        WINDOW_TEST(no_curve_is_hidden_by_memory_that_gnuplot_never_set),
        WINDOW_TEST(a_command_typed_into_the_window_does_no_harm),
        WINDOW_TEST(a_window_that_was_closed_comes_back),
        WINDOW_TEST(a_kept_window_outlives_the_caller_without_its_output),
        PLOT_TEST(without_a_usable_display_the_caller_is_told_to_fall_back),
        PLOT_TEST(a_gnuplot_without_windows_is_told_from_a_missing_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
