/* Ranges, ticks, clipping and looks: all that is decided before gnuplot is called. */
#include "plots/legend.h"
#include "plots/marks.h"
#include "plots/trace.h"
#include "tests/plots/support.h"

#include <math.h>
#include <string.h>

static void assert_close(double actual, double expected) {
    if (!(fabs(actual - expected) <= 1e-9 * fabs(expected)))
        fail_msg("%.17g is not %.17g", actual, expected);
}

static Axes axes_of(const Figure *figure) {
    const Axes *axes = axes_fit(&arena, figure, false, &failure);
    assert_done(axes);
    return axes ? axes[0] : (Axes){0};
}

static void add_curve_of(Figure *figure, Figure other) {
    LIST_PUSH(&arena, &figure->panels.items[0].curves, other.panels.items[0].curves.items[0]);
}

static void the_bound_sets_the_range_in_whole_decades(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(400, 3e-6));
    add_curve_of(&figure, FIGURE(CURVE_MOMENT, AT(1, 1e9), AT(400, 0.05)));
    add_curve_of(&figure, FIGURE(CURVE_PREVIOUS, AT(0, 1), AT(9000, 1e-20)));
    const Axes axes = axes_of(&figure);
    assert_close(axes.x.min, 0);
    assert_close(axes.x.max, 400);
    assert_close(axes.y.min, 1e-6);
    assert_close(axes.y.max, 1);
}

static void the_truth_at_most_doubles_the_decades(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(400, 1e-6));
    add_curve_of(&figure, FIGURE(CURVE_EXACT, AT(0, 1), AT(400, 1e-90)));
    assert_close(axes_of(&figure).y.min, 1e-12);
}

static void a_range_starts_at_0_and_adds_no_empty_decade(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(2, 1), AT(400, 0.99e-7));
    assert_true(axes_of(&figure).x.min == 0);
    assert_close(axes_of(&figure).y.min, 0.99e-7);
}

static void a_steep_curve_does_not_flatten_its_family(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_FAMILY, AT(0, 1), AT(400, 1e-6));
    add_curve_of(&figure, FIGURE(CURVE_FAMILY, AT(0, 1), AT(400, 1e-170)));
    assert_close(axes_of(&figure).y.min, 1e-12);
}

static void a_true_tail_drops_to_0_just_past_its_last_cost(void **state) {
    (void)state;
    const Figure figure = FIGURE(CURVE_EXACT, AT(0, 1), AT(3, 1), AT(4, 0));
    const Trace trace = trace_curve(&arena, figure.panels.items[0].curves.items,
                                    (Axes){{false, 0, 4}, {true, 1e-6, 1}});
    assert_true(fabs(trace.items[trace.count - 1].across - 0.75) < 1e-3);
}

static void a_tail_that_drops_to_0_does_not_stretch_the_axis(void **state) {
    (void)state;
    const double ends[] = {0, 1e-300};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        const Figure figure =
            FIGURE(CURVE_BEST, AT(0, 1), AT(3, 0.02), AT(4, 1e-90), AT(5, ends[i]));
        assert_close(axes_of(&figure).y.min, 0.01);
    }
}

static void a_band_lies_between_its_ends(void **state) {
    (void)state;
    const Figure figure =
        FIGURE(CURVE_EXACT, {0, 1, 1, 1}, {5, 0.1, 0.01, 0.1}, {10, 0.01, 0, 0.01});
    const Band band = trace_band(&arena, figure.panels.items[0].curves.items,
                                 (Axes){{false, 0, 10}, {true, 1e-4, 1}});
    assert_int_equal(band.area.count, 3);
    assert_close(band.area.items[1].low, 0.5);
    assert_close(band.area.items[1].high, 0.75);
    assert_close(band.area.items[2].low, 0);
    assert_true(band.lower.items[band.lower.count - 1].across < 0.501);
}

static void a_mark_writes_powers_as_the_axis_does(void **state) {
    (void)state;
    const char *label = "Pr(T >= 2.5e+09) <= 1e-06";
    assert_string_equal(mark_label(&arena, label, NOTATION_PLAIN), "Pr(T >= 2.5e9) <= 1e-6");
    assert_string_equal(mark_label(&arena, label, NOTATION_ENHANCED),
                        "Pr(T >= 2.5×10^{9}) <= 10^{−6}");
    assert_string_equal(mark_label(&arena, "p <= 1e-06", NOTATION_TEX), "p $\\leq$ $10^{-6}$");
    assert_null(mark_label(&arena, "a_b 1e-06", NOTATION_ENHANCED));
}

static void labels_of_marks_keep_off_the_curves_and_each_other(void **state) {
    (void)state;
    /* The curve runs where the first label would go: 1.3 lines below the top, of 20. */
    const double height = 1 - 1.3 / 20;
    Figure figure = FIGURE(CURVE_BEST, AT(0, height), AT(10, height));
    PlotPanel *panel = &figure.panels.items[0];
    LIST_PUSH(&arena, &panel->marks, (PlotMark){1, "a label of some length", 0});
    LIST_PUSH(&arena, &panel->marks, (PlotMark){1.5, "another label like it", 0});
    LIST_PUSH(&arena, &panel->marks, (PlotMark){9.5, "one near the edge", 0});
    const MarkPlace *places =
        marks_place(&arena, panel, (Axes){{false, 0, 10}, {false, 0, 1}}, 70, 20);
    for (size_t i = 0; i < 3; i++)
        assert_true(places[i].shown && fabs(places[i].up - height) > 0.5 / 20);
    assert_true(fabs(places[0].up - places[1].up) > 1.0 / 20);
    assert_false(places[2].on_right);
}

static void the_label_of_a_mark_stands_by_its_dot(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(10, 1e-8));
    PlotPanel *panel = &figure.panels.items[0];
    LIST_PUSH(&arena, &panel->marks, (PlotMark){5, "on the curve", 1e-4});
    LIST_PUSH(&arena, &panel->marks, (PlotMark){2, "below the frame", 1e-9});
    const MarkPlace *places =
        marks_place(&arena, panel, (Axes){{false, 0, 10}, {true, 1e-8, 1}}, 70, 20);
    assert_true(places[0].dotted && places[0].on_right);
    assert_close(places[0].dot, 0.5);
    assert_true(places[0].up > 0.5 && places[0].up < 0.5 + 1.5 / 20);
    assert_false(places[1].dotted);
}

static void a_mark_widens_only_a_range_that_was_not_given(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(400, 1e-6));
    PlotPanel *panel = &figure.panels.items[0];
    LIST_PUSH(&arena, &panel->marks, (PlotMark){.x = 1000});
    assert_true(axes_of(&figure).x.max > 1000);
    panel->x = (PlotAxis){.has_max = true, .max = 300};
    assert_close(axes_of(&figure).x.max, 300);
}

static void impossible_figures_are_refused_with_the_cause(void **state) {
    (void)state;
    const struct {
        PlotAxis y;
        const char *cause;
    } cases[] = {{{.has_min = true, .min = 0}, "log axis cannot reach 0"},
                 {{.has_min = true, .has_max = true, .min = 1, .max = 0.5}, "lower end first"},
                 {{.has_max = true, .max = NAN}, "must be finite"}};
    Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(400, 1e-6));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        figure.panels.items[0].y = cases[i].y;
        assert_null(axes_fit(&arena, &figure, true, &failure));
        assert_contains(failure.message, cases[i].cause);
    }
    assert_null(axes_fit(&arena, &(Figure){0}, true, &failure));
    assert_contains(failure.message, "no curve");
}

static const char *labels(Ticks ticks) {
    Text text = {.arena = &arena};
    for (size_t i = 0; i < ticks.list.count; i++)
        text_printf(&text, "%s%s", i > 0 ? " " : "", ticks.list.items[i].label);
    return text_string(&text);
}

static void ticks_are_round_and_tell_values_apart(void **state) {
    (void)state;
    const Scale far = {false, 5e9, 5.002e9};
    assert_string_equal(labels(ticks_across(&arena, far, NOTATION_PLAIN, 30)),
                        "5.000e9 5.001e9 5.002e9");
    assert_string_equal(labels(ticks_across(&arena, (Scale){false, 0, 1}, NOTATION_PLAIN, 70)),
                        "0 0.2 0.4 0.6 0.8 1.0");
    assert_string_equal(labels(ticks_upward(&arena, (Scale){true, 1e-300, 1}, NOTATION_PLAIN, 6)),
                        "1e-300 1e-200 1e-100 1");
    assert_string_equal(labels(ticks_upward(&arena, (Scale){true, 0.01, 1}, NOTATION_TEX, 20)),
                        "$10^{-2}$ $10^{-1}$ $1$");
    assert_string_equal(labels(ticks_upward(&arena, (Scale){true, 0.2, 0.6}, NOTATION_PLAIN, 20)),
                        "0.2 0.3 0.4 0.5 0.6");
}

static Trace trace_of(Figure figure) {
    const Axes axes = {{false, 0, 10}, {true, 1e-4, 1}};
    return trace_curve(&arena, &figure.panels.items[0].curves.items[0], axes);
}

static void a_line_is_cut_where_it_crosses_the_frame(void **state) {
    (void)state;
    /* log y = 2 - 0.8 x is 0 at x = 2.5, and -4 at x = 7.5. */
    const Trace trace = trace_of(FIGURE(CURVE_BEST, AT(0, 100), AT(10, 1e-6)));
    assert_int_equal(trace.count, 2);
    assert_close(trace.items[0].across, 0.25);
    assert_close(trace.items[1].across, 0.75);
}

static void a_bound_does_not_fall_before_it_is_zero(void **state) {
    (void)state;
    const Trace trace = trace_of(FIGURE(CURVE_BEST, AT(0, 0.01), AT(5, 0), AT(10, 0)));
    assert_int_equal(trace.count, 3);
    assert_close(trace.items[1].across, 0.5);
    assert_close(trace.items[1].up, 0.5);
    assert_close(trace.items[2].across, 0.5);
    assert_true(trace.items[2].up < 1e-9);
}

static void a_missing_value_breaks_the_line(void **state) {
    (void)state;
    const Trace trace =
        trace_of(FIGURE(CURVE_BEST, AT(0, 1), AT(1, 1), AT(2, NAN), AT(3, 0.1), AT(4, 0.1)));
    assert_int_equal(trace.count, 4);
    assert_false(trace.items[2].joined);
}

static void a_sample_of_zero_keeps_its_interval(void **state) {
    (void)state;
    const Trace trace = trace_of(FIGURE(CURVE_SAMPLED, {5, 0, 0, 0.01}, {6, 0, 0, 1e-9}));
    assert_int_equal(trace.count, 1);
    assert_true(trace.items[0].up < 0);
    assert_close(trace.items[0].low, 0);
    assert_close(trace.items[0].high, 0.5);
}

static void panels_share_a_legend_whose_looks_differ(void **state) {
    (void)state;
    const Figure six = walk_figure(6);
    assert_int_equal(legend_of(&arena, &six).count, 7);

    Figure sweep = walk_figure(1);
    for (int i = 0; i < 28; i++)
        LIST_PUSH(&arena, &sweep.panels.items[0].curves,
                  (PlotCurve){.role = CURVE_FAMILY, .label = string_format(&arena, "%d", i)});
    const Legend legend = legend_of(&arena, &sweep);
    for (size_t i = 0; i < legend.count; i++) {
        for (size_t j = 0; j < i && legend.items[i].role != CURVE_SAMPLED; j++) {
            const Look a = legend.items[i].look;
            const Look b = legend.items[j].look;
            assert_true(strcmp(a.colour, b.colour) != 0 || strcmp(a.dashes, b.dashes) != 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PLOT_TEST(the_bound_sets_the_range_in_whole_decades),
        PLOT_TEST(the_truth_at_most_doubles_the_decades),
        PLOT_TEST(a_range_starts_at_0_and_adds_no_empty_decade),
        PLOT_TEST(a_steep_curve_does_not_flatten_its_family),
        PLOT_TEST(a_true_tail_drops_to_0_just_past_its_last_cost),
        PLOT_TEST(a_tail_that_drops_to_0_does_not_stretch_the_axis),
        PLOT_TEST(a_band_lies_between_its_ends),
        PLOT_TEST(a_mark_writes_powers_as_the_axis_does),
        PLOT_TEST(labels_of_marks_keep_off_the_curves_and_each_other),
        PLOT_TEST(the_label_of_a_mark_stands_by_its_dot),
        PLOT_TEST(a_mark_widens_only_a_range_that_was_not_given),
        PLOT_TEST(impossible_figures_are_refused_with_the_cause),
        PLOT_TEST(ticks_are_round_and_tell_values_apart),
        PLOT_TEST(a_line_is_cut_where_it_crosses_the_frame),
        PLOT_TEST(a_bound_does_not_fall_before_it_is_zero),
        PLOT_TEST(a_missing_value_breaks_the_line),
        PLOT_TEST(a_sample_of_zero_keeps_its_interval),
        PLOT_TEST(panels_share_a_legend_whose_looks_differ),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
