/* Distributions, the pCFG, its data flow and its paths. */
#include "engine/graph/distribution.h"
#include "engine/graph/dot.h"
#include "engine/graph/draws.h"
#include "engine/graph/path.h"
#include "tests/engine/support.h"

#include <math.h>

static const Distribution *law_of(const char *text) {
    return &program_of(string_format(&arena, "x := %s", text))->statements.items[0]->distribution;
}

static void moments_match_their_closed_forms(void **state) {
    (void)state;
    static const char *const rows[][6] = {
        {"Unif(0, 1)", "1/2", "1/3", "1/4", "1/5", "1/6"},
        {"Unif(-2, 1)", "-1/2", "1", "-5/4", "11/5", "-7/2"},
        {"UnifInt(1, 6)", "7/2", "91/6", "441/6", "2275/6", "12201/6"},
        {"UnifInt(-1, 1)", "0", "2/3", "0", "2/3", "0"},
        {"Bernoulli(0.3)", "0.3", "0.3", "0.3", "0.3", "0.3"},
        {"Binomial(2, 1/2)", "1", "3/2", "5/2", "9/2", "17/2"},
        {"Disc(-1, 1/4, 2, 3/4, 9, 0)", "5/4", "13/4", "23/4", "49/4", "95/4"},
        {"Exp(2)", "1/2", "2/4", "6/8", "24/16", "120/32"},
        {"Norm(0, 4)", "0", "4", "0", "48", "0"},
        {"Gauss(1, 1)", "1", "2", "4", "10", "26"},           /* the telephone numbers */
        {"Unshifted_geom(1/2)", "1", "3", "13", "75", "541"}, /* Fubini's numbers */
        {"Shifted_geom(1/2)", "2", "6", "26", "150", "1082"}, /* twice those */
        {"Geom(1/3)", "3", "15", "111", "1095", "13503"},     /* by Euler's polynomials */
        {"Geom(1)", "1", "1", "1", "1", "1"},
        {"Unif(2, 2)", "2", "4", "8", "16", "32"},
        {"Norm(2, 0)", "2", "4", "8", "16", "32"},
        {"Binomial(2, 1)", "2", "4", "8", "16", "32"},
        {"Binomial(0, 1/2)", "0", "0", "0", "0", "0"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const fmpq *moments = distribution_moments(&arena, law_of(rows[i][0]), 5);
        assert_rational(moments, "1");
        for (size_t k = 1; k <= 5; k++)
            assert_rational(moments + k, rows[i][k]);
    }
}

static void high_moments_are_sums_over_the_atoms(void **state) {
    (void)state;
    static const char *const laws[] = {"UnifInt(-7, 12)", "Binomial(17, 2/7)", "Bernoulli(1/9)"};
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        const Distribution *law = law_of(laws[i]);
        const Atoms atoms = distribution_atoms(&arena, law, 20);
        const fmpq *moments = distribution_moments(&arena, law, 30);
        for (size_t k = 0; k <= 30; k++) {
            fmpq *sum = rationals_new(&arena, 1);
            for (size_t a = 0; a < atoms.count; a++)
                fmpq_addmul(sum, atoms.items[a].probability,
                            rational_pow(&arena, atoms.items[a].value, k));
            assert_rational(moments + k, rational_exact(&arena, sum));
        }
    }
    assert_int_equal(distribution_atoms(&arena, law_of("UnifInt(1, 1e30)"), 20).count, 0);
}

/* The series of the moments is a second way to the same function. */
static void the_generating_function_is_the_series_of_the_moments(void **state) {
    (void)state;
    enum { TERMS = 90 };
    static const char *const laws[] = {
        "Unif(-2, 1)", "UnifInt(-1, 4)", "Binomial(5, 0.3)", "Disc(-1, 1/4, 2, 3/4)",
        "Exp(2)",      "Norm(1, 3)",     "Geom(3/4)",        "Unshifted_geom(3/4)"};
    for (size_t i = 0; i < 2 * COUNT_OF(laws); i++) {
        const Distribution *law = law_of(laws[i / 2]);
        const fmpq *s = number(i % 2 ? "1/3" : "-1/3");
        const fmpq *moments = distribution_moments(&arena, law, TERMS);
        fmpq *sum = rationals_new(&arena, 1);
        for (size_t k = TERMS; k > 0; k--) {
            fmpq_mul(sum, rational_add(&arena, sum, moments + k), s);
            fmpq_div(sum, sum, rational_of(&arena, (slong)k));
        }
        const double series = log1p(rational_to_double(sum, ROUND_UP));
        assert_between(series - 1e-14,
                       rational_to_double(distribution_log_mgf(&arena, law, s), ROUND_UP),
                       series + 1e-14);
    }
    assert_null(distribution_log_mgf(&arena, law_of("Exp(2)"), number("2")));
    assert_null(distribution_log_mgf(&arena, law_of("Geom(1/2)"), number("0.6932")));
}

static const char *edges_of(const Graph *graph) {
    Text text = {.arena = &arena};
    for (size_t l = 0; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++) {
            const Edge *edge = &graph->locations.items[l].edges[e];
            text_printf(&text, "%zu>%zu:%s ", l, edge->target,
                        rational_exact(&arena, edge_constant_cost(&arena, edge)));
        }
    return text.bytes;
}

static void each_step_costs_one_but_for_notes_and_a_refute_that_fires(void **state) {
    (void)state;
    const Program *program =
        program_of("while true do if * then tick(5/2) fi; refute x > 0; { x <= 0 } od");
    assert_string_equal(edges_of(graph_build(&arena, program, COST_STEPS)),
                        "0>1:0 1>2:1 2>3:1 2>4:1 3>4:1 4>6:0 4>5:1 5>1:0 ");
    const Graph *graph = graph_build(&arena, program, COST_AUTO);
    assert_string_equal(edges_of(graph), "0>1:0 1>2:0 2>3:0 2>4:0 3>4:5/2 4>6:0 4>5:0 5>1:0 ");
    assert_rational(graph_cost_unit(&arena, graph), "1/2");
}

static void an_annotation_before_a_loop_belongs_to_its_head(void **state) {
    (void)state;
    const Graph *graph = graph_of("x := 1;\n{ x >= 0 }\nwhile x > 0 do x := x - 1 od");
    assert_int_equal(graph->annotations.count, 1);
    assert_int_equal(graph->annotations.items[0].at.line, 2);
    assert_true(graph->locations.items[graph->annotations.items[0].location].loop_head);
}

static const char *names_in(const Graph *graph, VarSet set) {
    Text text = {.arena = &arena};
    FOR_EACH_VARIABLE (v, set)
        text_add(&text, graph->program->names[v]);
    return text_string(&text);
}

static void flow_finds_the_integers_and_what_matters(void **state) {
    (void)state;
    const Graph *graph = graph_of("input int a = 1 where true; input b = 1 where true;"
                                  "while a + c > 0 do"
                                  "  c := d; d := d/2; e := Geom(1/2); f := ndet Real[0, 1];"
                                  "  g := e*a; h := Disc(0.5, 1); a := a - e "
                                  "od");
    assert_string_equal(names_in(graph, graph->locations.items[1].integers), "aeg");
    assert_string_equal(names_in(graph, graph->locations.items[1].live), "acd");
}

static void a_path_averages_its_draws_and_weighs_its_branches(void **state) {
    (void)state;
    const Graph *graph = graph_of("r := Unif(0, 2); if prob(1/4) then x := x + r fi");
    const Path *path = NULL;
    for (size_t l = 0; l < 4; l++)
        path =
            path_extend(&arena, path, &graph->locations.items[l], graph->locations.items[l].edges);
    const Poly *square = poly_of(graph->program, "x^2");
    const Poly *mean = square;
    for (const Path *step = path; step; step = step->before)
        mean = step_expectation(&arena, step, mean);
    assert_true(poly_equal(mean, poly_of(graph->program, "(x^2 + 2*x + 4/3)/4")));
    assert_null(path_pull_back(&arena, path, square));
    assert_rational(path->cost, "3");
}

static void only_a_fresh_draw_that_one_test_reads_is_a_branch(void **state) {
    (void)state;
    static const char *const stale[] = {
        "r := Unif(0, 1); while r < 0.5 do skip od",
        "r := Unif(0, 1); if r < 0.5 then skip fi; if r < 0.7 then skip fi",
        "r := Unif(0, 1); x := r; if r < x then skip fi",
        "r := Unif(0, 1); x := ndet Real[0, 1]; if r < x then skip fi",
        "r := Unif(0, 1); if * then x := 1 fi; if r < x then skip fi",
        "if prob(1/2) then r := Unif(0, 1) fi; if r < 0.5 then skip fi",
        "r := Unif(0, 1); while r < 0.5 do r := Unif(0, 2) od",
        "r := Unif(0, 1); if r*r < 0.5 then skip fi",
        "r := Exp(1); if r < 0.5 then skip fi",
    };
    for (size_t i = 0; i < COUNT_OF(stale); i++)
        if (draws_find(&arena, graph_of(stale[i])).count > 0)
            fail_msg("%s", stale[i]);

    const Graph *graph = graph_of("r := Unif(1, 5); if r > 2 then skip fi");
    graph = draws_read_as_branches(&arena, graph, draws_find(&arena, graph));
    assert_int_equal(graph->locations.items[2].kind, LOCATION_PROB);
    assert_rational(poly_constant_term(&arena, graph->locations.items[2].edges[0].weight), "3/4");
    assert_null(draws_read_as_branches(&arena, graph, (Indices){&(size_t){1}, 1, 0}));
}

/* The probability of the one test that is read as a branch, where n is 10 and k is 3. */
static const fmpq *odds_of_integer_test(const char *body) {
    const Graph *graph = graph_of(string_format(
        &arena, "input int n = 10 where n >= 1; input int k = 3 where k >= 0; %s", body));
    const Indices tests = draws_find_all(&arena, graph);
    assert_int_equal(draws_find(&arena, graph).count, 0);
    if (tests.count != 1)
        return NULL;
    const Location *test =
        &draws_read_as_branches(&arena, graph, tests)->locations.items[tests.items[0]];
    return ratio_evaluate(&arena, (Ratio){test->edges[0].weight, test->denominator},
                          program_start(&arena, graph->program));
}

static void a_comparison_with_a_fresh_integer_is_a_branch(void **state) {
    (void)state;
    assert_rational(odds_of_integer_test("if UnifInt(1, n) > k then skip fi"), "7/10");
    assert_rational(odds_of_integer_test("if UnifInt(1, n) >= k then skip fi"), "4/5");
    assert_rational(odds_of_integer_test("if UnifInt(0, n) < k then skip fi"), "3/11");
    assert_rational(odds_of_integer_test("if UnifInt(1, 100) <= k then skip fi"), "3/100");
    assert_rational(odds_of_integer_test("if UnifInt(0, n) = k then skip fi"), "1/11");
    assert_rational(odds_of_integer_test("if UnifInt(1, 100) != 42 then skip fi"), "99/100");
    assert_rational(odds_of_integer_test("if 2*UnifInt(1, n) <= 7 then skip fi"), "3/10");
    assert_rational(odds_of_integer_test("if Unif(1, n) < k then skip fi"), "2/9");
    static const char *const others[] = {
        "if UnifInt(1, 100) = 101 then skip fi",
        "if Unif(0, n) = k then skip fi",
        "r := UnifInt(1, n); n := n + 1; if r > k then skip fi",
        "n := UnifInt(1, n); if n > k then skip fi",
        "if 2*UnifInt(1, n) > k then skip fi",
        "if UnifInt(1, n) > k/2 then skip fi",
        "if UnifInt(n, n - 1) > k then skip fi",
        "if prob(1/2) then r := UnifInt(1, n) else r := UnifInt(0, n) fi; if r > k then skip fi",
        "r := UnifInt(1, n); if r > k then tick(r) fi",
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (odds_of_integer_test(others[i]))
            fail_msg("%s", others[i]);
}

static void the_drawing_shows_guards_odds_and_costs(void **state) {
    (void)state;
    const char *dot = graph_dot(&arena, graph_of("while x < 2 do\n"
                                                 "  if prob(1/(x + 2)) then\n"
                                                 "    tick(3) fi\n"
                                                 "od"));
    assert_contains(dot, "l1 [shape=diamond, label=\"line 1\\nwhile x < 2\"];");
    assert_contains(dot, "l1 -> l4 [label=\"x >= 2\"];");
    assert_contains(dot, "l2 -> l1 [label=\"(x + 1)/(x + 2)\"];");
    assert_contains(dot, "l3 -> l1 [label=\"cost 3\"];");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(moments_match_their_closed_forms),
        ENGINE_TEST(high_moments_are_sums_over_the_atoms),
        ENGINE_TEST(the_generating_function_is_the_series_of_the_moments),
        ENGINE_TEST(each_step_costs_one_but_for_notes_and_a_refute_that_fires),
        ENGINE_TEST(an_annotation_before_a_loop_belongs_to_its_head),
        ENGINE_TEST(a_comparison_with_a_fresh_integer_is_a_branch),
        ENGINE_TEST(flow_finds_the_integers_and_what_matters),
        ENGINE_TEST(a_path_averages_its_draws_and_weighs_its_branches),
        ENGINE_TEST(only_a_fresh_draw_that_one_test_reads_is_a_branch),
        ENGINE_TEST(the_drawing_shows_guards_odds_and_costs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
