/* Every file format, through the real gnuplot. */
#include "plots/quote.h"
#include "tests/plots/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *drawn(const Figure *figure, const char *path) {
    assert_done(plotter_file(&plotter, figure, path, &failure));
    return read_file(path);
}

static void assert_ends_with(const char *path, const char *end) {
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_memory_equal(read_file(path) + status.st_size - strlen(end), end, strlen(end));
}

/* The words in an SVG, as an XML parser reads them: each text on a line. */
static const char *words_in(const char *path) {
    static const char script[] = "import sys, xml.etree.ElementTree as xml\n"
                                 "for text in xml.parse(sys.argv[1]).iterfind('.//{*}text'):\n"
                                 "    print('[' + ''.join(text.itertext()).strip() + ']')";
    assert_int_equal(RUN("python3", "-X", "utf8", "-c", script, path), 0);
    return read_file("output");
}

static void pictures_are_complete_and_one_gnuplot_draws_them_all(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    assert_memory_equal(drawn(&figure, "a.png"), "\x89PNG", 4);
    const pid_t first = plotter.renderer.pid;
    assert_ends_with("a.png", "IEND\xAE\x42\x60\x82");
    assert_memory_equal(drawn(&figure, "a.PDF"), "%PDF-", 5);
    assert_ends_with("a.PDF", "%%EOF\n");
    assert_contains(drawn(&figure, "a.svg"), "</svg>");
    assert_contains(drawn(&figure, "a.tikz"), "\\end{tikzpicture}");
    assert_contains(drawn(&figure, "a.tikz"), "\\useasboundingbox (0.000,0.000) rectangle");
    assert_int_equal(plotter.renderer.pid, first);
    assert_int_equal(files_here(), 4);
}

static void six_panels_have_their_titles_and_one_legend(void **state) {
    (void)state;
    Figure figure = walk_figure(6);
    figure.title = "All six";
    drawn(&figure, "six.svg");
    const char *words = words_in("six.svg");
    assert_int_equal(count_of(words, "[walk "), 6);
    assert_int_equal(count_of(words, "[Pr(T ≥ d)]"), 6);
    assert_int_equal(count_of(words, "[due]"), 6);
    assert_int_equal(count_of(words, "[k=4]"), 6);
    assert_int_equal(count_of(words, "[All six]"), 1);
    assert_int_equal(count_of(words, "[each moment]"), 1);
}

static void labels_stay_text(void **state) {
    (void)state;
    static const char *const LABELS[] = {
        "`touch x`1", "\";!touch x",  "@left $curve1", "a\\", "\\n \\101 \\\"", "x_1^2 {/b}~",
        "<b>&amp;",   "%s %n 100% #", "it's é η",      "END", "-- ]]> &"};
    for (size_t i = 0; i < COUNT_OF(LABELS); i++) {
        Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(9, 0.1));
        PlotPanel *panel = &figure.panels.items[0];
        figure.title = panel->title = panel->x.label = panel->y.label = LABELS[i];
        panel->curves.items[0].label = LABELS[i];
        LIST_PUSH(&arena, &panel->marks, (PlotMark){1, LABELS[i], 0});
        drawn(&figure, "a.svg");
        const char *words = words_in("a.svg");
        if (count_of(words, string_format(&arena, "[%s]", LABELS[i])) != 6)
            fail_msg("%s is not six times in\n%s", LABELS[i], words);
    }
    assert_int_equal(access("x", F_OK), -1);
}

static void labels_are_cleaned_and_shortened_in_the_middle(void **state) {
    (void)state;
    assert_string_equal(label_clean(&arena, "a\n\033[b\xC2\x9B\xFF\xC0\xAF\xE2\x89", 80),
                        "a  [b ?????");
    assert_string_equal(label_clean(&arena, "ééééééééééé (assumed)", 21), "ééééééééééé (assumed)");
    assert_string_equal(label_clean(&arena, "éééééééééééé (assumed)", 21), "ééééééééé...(assumed)");
}

static void tikz_escapes_what_tex_would_obey(void **state) {
    (void)state;
    Figure figure = walk_figure(1);
    figure.title = "walk_int 5% #1 & $ \\input{x} ^~";
    const char *tex = drawn(&figure, "a.tex");
    assert_contains(tex, "walk\\_int 5\\% \\#1 \\& \\$ $\\backslash$input\\{x\\} \\^{}\\~{}");
    assert_contains(tex, "Pr(T $\\geq$ d)");
    assert_contains(tex, "$10^{-4}$");
}

static void file_names_stay_names(void **state) {
    (void)state;
    static const char *const NAMES[] = {"|touch x.svg", "<touch x.svg", "`touch x`.svg",
                                        "a \"b\" 'é'.svg", "-\n@\\.svg"};
    const Figure figure = FIGURE(CURVE_BEST, AT(0, 1), AT(9, 0.1));
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_contains(drawn(&figure, NAMES[i]), "</svg>");
    assert_int_equal(files_here(), COUNT_OF(NAMES));
}

static void a_script_is_written_without_gnuplot_and_stands_alone(void **state) {
    (void)state;
    const Figure figure = walk_figure(2);
    drawn(&figure, "a.gp");
    assert_int_equal(plotter.renderer.pid, 0);
    assert_int_equal(RUN("gnuplot", "-d", "-e", "pdf='a.pdf'", "a.gp"), 0);
    assert_ends_with("a.pdf", "%%EOF\n");
    assert_int_equal(RUN("gnuplot", "-d", "-e", "set terminal svg", "a.gp"), 0);
    assert_contains(read_file("output"), "proved bound");
}

static void csv_has_exact_numbers_and_no_formulas(void **state) {
    (void)state;
    Figure figure = FIGURE(CURVE_SAMPLED, {5002000001, 0.1, 0, 1.0 / 3}, AT(6, 1e-300), AT(7, NAN));
    figure.panels.items[0].title = "=1+1";
    figure.panels.items[0].curves.items[0].label = "a \"b\",\nc";
    assert_done(plot_write_csv(&figure, "data", &failure));
    assert_string_equal(read_file("data"),
                        "panel,curve,role,x,y,low,high\n"
                        "\"'=1+1\",\"a \"\"b\"\", c\",sampled,5002000001,0.1,0,0.3333333333333333\n"
                        "\"'=1+1\",\"a \"\"b\"\", c\",sampled,6,1e-300,,\n"
                        "\"'=1+1\",\"a \"\"b\"\", c\",sampled,7,,,\n");
}

static void bad_places_are_named(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    assert_false(plotter_file(&plotter, &figure, "a.jpg", &failure));
    assert_contains(failure.message, ".png, .svg, .pdf");
    assert_false(plot_check_extension("png", &failure));
    assert_false(plotter_file(&plotter, &figure, "nowhere/a.gp", &failure));
    assert_contains(failure.message, "cannot write 'nowhere/a.gp'");
    assert_int_equal(mkdir("folder.gp", 0700), 0);
    assert_false(plotter_file(&plotter, &figure, "folder.gp", &failure));
    assert_int_equal(files_here(), 1);
}

static void a_write_that_fails_halfway_leaves_the_old_file(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    write_file("a.gp", "old");
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, limit.rlim_max});
    const bool written = plotter_file(&plotter, &figure, "a.gp", &failure);
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_false(written);
    assert_string_equal(read_file("a.gp"), "old");
    assert_int_equal(files_here(), 1);
}

static void links_and_permissions_are_kept(void **state) {
    (void)state;
    const Figure figure = walk_figure(1);
    write_file("real", "old");
    assert_int_equal(chmod("real", 0640), 0);
    assert_int_equal(symlink("real", "link.csv"), 0);
    drawn(&figure, "link.csv");
    assert_contains(read_file("real"), "panel,curve");
    struct stat status;
    assert_int_equal(stat("real", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static unsigned short seed[3] = {1, 2, 3};

static bool coin(void) {
    return erand48(seed) < 0.5;
}

static double extreme(void) {
    static const double VALUES[] = {0,      1,       -1,       0.5,  5e-324,    1e-300,
                                    1e-17,  5e9,     5e9 + 1,  3,    NAN,       1e300,
                                    -1e308, 1.7e308, INFINITY, 1e18, 1e18 + 128};
    return VALUES[(size_t)nrand48(seed) % COUNT_OF(VALUES)];
}

static void any_numbers_can_be_drawn(void **state) {
    (void)state;
    for (int trial = 0; trial < 140; trial++) {
        Figure figure =
            FIGURE((CurveRole)(trial % (CURVE_SAMPLED + 1)), AT(1, 1), AT(1, 1), AT(1, 1));
        PlotPanel *panel = &figure.panels.items[0];
        PlotCurve *curve = &panel->curves.items[0];
        curve->tag = "tag";
        curve->points.count = 1 + (size_t)trial % 3;
        for (size_t i = 0; i < curve->points.count; i++) {
            double *numbers[] = {&curve->points.items[i].x, &curve->points.items[i].y,
                                 &curve->points.items[i].low, &curve->points.items[i].high};
            for (size_t j = 0; j < COUNT_OF(numbers); j++)
                *numbers[j] = extreme();
        }
        panel->x.scale = coin() ? SCALE_LOG : SCALE_LINEAR;
        panel->y.scale = coin() ? SCALE_LOG : SCALE_LINEAR;
        if (coin())
            LIST_PUSH(&arena, &panel->marks, (PlotMark){.x = extreme(), .y = extreme()});
        Text text = {.arena = &arena};
        if ((!plotter_file(&plotter, &figure, "a.svg", &failure) ||
             !plotter_screen(&text, &plotter, &figure, (PlotScreen){0}, &failure)) &&
            !strstr(failure.message, "no curve"))
            fail_msg("trial %d: %s\n%s", trial, failure.message, drawn(&figure, "a.gp"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PLOT_TEST(pictures_are_complete_and_one_gnuplot_draws_them_all),
        PLOT_TEST(six_panels_have_their_titles_and_one_legend),
        PLOT_TEST(labels_stay_text),
        PLOT_TEST(labels_are_cleaned_and_shortened_in_the_middle),
        PLOT_TEST(tikz_escapes_what_tex_would_obey),
        PLOT_TEST(file_names_stay_names),
        PLOT_TEST(a_script_is_written_without_gnuplot_and_stands_alone),
        PLOT_TEST(csv_has_exact_numbers_and_no_formulas),
        PLOT_TEST(bad_places_are_named),
        PLOT_TEST(a_write_that_fails_halfway_leaves_the_old_file),
        PLOT_TEST(links_and_permissions_are_kept),
        PLOT_TEST(any_numbers_can_be_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
