/* Plots for a terminal, through the real gnuplot. */
#include "plots/quote.h"
#include "tests/plots/support.h"

#include <string.h>

static const char *shown(const Figure *figure, ScreenKind kind, unsigned columns, unsigned rows) {
    Text text = {.arena = &arena};
    const PlotScreen screen = {.kind = kind, .columns = columns, .rows = rows};
    assert_done(plotter_screen(&text, &plotter, figure, screen, &failure));
    return text_string(&text);
}

static const char *line_with(const char *text, const char *part) {
    assert_contains(text, part);
    const char *line = strstr(text, part);
    while (line > text && line[-1] != '\n')
        line--;
    return string_slice(&arena, line, strcspn(line, "\n"));
}

static void text_fills_the_screen_and_no_more(void **state) {
    (void)state;
    static const unsigned SIZES[][2] = {{80, 24}, {40, 20}, {200, 60}, {61, 17}};
    Figure figure = walk_figure(1);
    figure.title = "a title that is a good deal longer than the narrowest of the screens";
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        const char *text = shown(&figure, SCREEN_PLAIN, SIZES[i][0], SIZES[i][1]);
        assert_int_equal(count_of(text, "\n"), SIZES[i][1]);
        for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
            assert_in_range(label_width(string_slice(&arena, line, strcspn(line, "\n"))), 0,
                            SIZES[i][0]);
    }
}

static void a_point_lies_at_its_ticks(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_SAMPLED, AT(0, 1), AT(4, 1e-2), AT(8, 1e-6));
    figure.panels.items[0].curves.items[0].tag = "last";
    const char *text = shown(&figure, SCREEN_PLAIN, 80, 24);
    assert_int_equal(count_of(text, "o"), 3);
    assert_int_equal(strcspn(line_with(text, "1e-2"), "o"), strcspn(line_with(text, " 4 "), "4"));
    assert_contains(line_with(text, "1e-6"), "o last");
}

static void the_legend_is_below_the_curves(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    const char *text = shown(&figure, SCREEN_PLAIN, 80, 24);
    assert_contains(text, "+-----");
    const char *below = strstr(text, "+-----");
    assert_contains(below, "*** proved bound");
    assert_contains(below, "... each moment");
    assert_contains(below, "### exact");
    assert_contains(below, "::: due");
    assert_contains(line_with(text, "k=4"), "*** k=4");
}

static void of_many_moments_the_highest_is_among_the_few_shown(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(1, 0));
    PlotPanel *panel = &figure.panels.items[0];
    panel->y.scale = SCALE_LINEAR;
    for (int k = 1; k <= 20; k++) {
        PlotCurve curve = {.role = CURVE_MOMENT, .tag = string_format(&arena, "k=%d", k)};
        LIST_PUSH(&arena, &curve.points, AT(0, 1));
        LIST_PUSH(&arena, &curve.points, AT(1, 1 - k / 20.0));
        LIST_PUSH(&arena, &panel->curves, curve);
    }
    const char *text = shown(&figure, SCREEN_PLAIN, 80, 40);
    assert_in_range(count_of(text, "k="), 3, 5);
    assert_contains(text, "k=20");
}

static void colour_changes_nothing_else(void **state) {
    (void)state;
    const Figure figure = walk_figure(2);
    const char *coloured = shown(&figure, SCREEN_ANSI, 80, 40);
    assert_contains(coloured, "\033[38;5;160m#");
    Text stripped = {.arena = &arena};
    for (; *coloured; coloured++) {
        if (*coloured == '\033')
            coloured += strcspn(coloured, "m");
        else
            text_add_bytes(&stripped, coloured, 1);
    }
    assert_string_equal(text_string(&stripped), shown(&figure, SCREEN_PLAIN, 80, 40));
}

static void no_label_controls_the_terminal(void **state) {
    (void)state;
    Figure figure = walk_figure(1);
    PlotPanel *panel = &figure.panels.items[0];
    figure.title = panel->title = panel->x.label = panel->y.label = "\033[2J\r";
    panel->marks.items[0].label = panel->curves.items[0].label = figure.title;
    panel->curves.items[1].tag = figure.title;
    assert_null(strpbrk(shown(&figure, SCREEN_PLAIN, 80, 24), "\033\r\f"));
}

static void sixel_is_one_picture_within_the_size(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    Text text = {.arena = &arena};
    const PlotScreen screen = {.kind = SCREEN_SIXEL, .width = 600, .height = 400};
    assert_done(plotter_screen(&text, &plotter, &figure, screen, &failure));
    assert_memory_equal(text.bytes, "\033P", 2);
    assert_contains(text.bytes, ";600;400");
    assert_string_equal(text.bytes + text.length - 3, "\033\\\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PLOT_TEST(text_fills_the_screen_and_no_more),
        PLOT_TEST(a_point_lies_at_its_ticks),
        PLOT_TEST(the_legend_is_below_the_curves),
        PLOT_TEST(of_many_moments_the_highest_is_among_the_few_shown),
        PLOT_TEST(colour_changes_nothing_else),
        PLOT_TEST(no_label_controls_the_terminal),
        PLOT_TEST(sixel_is_one_picture_within_the_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
