/* The statements and expressions beyond the core, on programs whose answers are known. */
#include "engine/graph/dot.h"
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *text;
    double mean;
    double variance;
} Known;

static void assert_close(const char *text, double low, double truth, double high) {
    const double room = 1e-4 * (1 + truth);
    if (!(truth - room <= low && low <= truth * (1 + 1e-12) && truth * (1 - 1e-12) <= high &&
          high <= truth + room))
        fail_msg("%s\ngave %.9g to %.9g for %.9g", text, low, high, truth);
}

/* Both sides come from polynomial martingales. */
static void assert_known(const Known *programs, size_t count, Cost cost) {
    for (const Known *known = programs; known < programs + count; known++) {
        Problem problem = problem_of(known->text, 2);
        problem.cost = cost;
        problem.solver = SOLVER_LP;
        const json_t *central = kept(analysis_central(&host, &problem, &failure));
        if (!json_at(central, "moments.1.upper"))
            fail_msg("%s\nhas no variance", known->text);
        assert_close(known->text, number_at(central, "moments.0.lower"), known->mean,
                     number_at(central, "moments.0.upper"));
        assert_close(known->text, number_at(central, "moments.1.lower"), known->variance,
                     number_at(central, "moments.1.upper"));
    }
}

static void a_statement_or_a_test_is_one_step(void **state) {
    (void)state;
    static const Known programs[] = {
        {"x := max(Unif(0, 1), 2*Exp(1)) + abs(y) mod 3", 1, 0},
        {"x, y := y + 1, x; x++; tick(5*x)", 3, 0},
        {"for i := 1 to 3 do skip od", 1 + 4 + 3 + 3, 0},
        {"for i := 1 downto 2 do skip od", 2, 0},
        {"n := 2; for i := 1 to n do n++ od", 1 + 1 + 3 + 2 + 2, 0},
        {"for i := 1 to 2 do continue; skip od", 1 + 3 + 2 + 2, 0},
        {"while true do break; skip od; return; skip", 3, 0},
        {"repeat x++ until x >= 2", 4, 0},
        {"if x > 0 then skip elif x < 0 then skip else skip fi", 3, 0},
        {"if prob(1/2) or prob(1/3) then skip else skip fi", 2, 0},
        {"refute prob(1/2) and x = 0", 0.5, 0.25},
    };
    assert_known(programs, COUNT_OF(programs), COST_STEPS);
}

static void expressions_have_their_values(void **state) {
    (void)state;
    static const Known programs[] = {
        {"x := -7; tick(x mod 3); tick(10*(0 - x div 3))", 2 + 30, 0},
        {"x := 2.5; tick(floor(x) + 10*ceil(x) + 100*ceil(-x)^2)", 2 + 30 + 400, 0},
        {"x, y := 1, 2; x, y := y, x; tick(10*x + y)", 21, 0},
        {"x := 3; x *= 4; x -= 2; x /= 5; x--; tick(x + true + (x > 5) + (not false))", 3, 0},
        {"x := -2; tick(min(abs(x), 5, 3) - max(x, -1))", 3, 0},
        {"if x != 0 and prob(1/x) then tick(1) fi; tick(2)", 2, 0},
        {"tick(Bernoulli(1/2) + Bernoulli(1/2))", 1, 0.5},
        {"param n = ceil(7/2) mod 3 + max(1, 2); tick(n)", 3, 0},
    };
    assert_known(programs, COUNT_OF(programs), COST_TICKS);
}

/* With inputs, the arguments stay unknown to the proof. The moments are the textbook's. */
static void draws_take_their_arguments_from_the_state(void **state) {
    (void)state;
#define GIVEN "input int n = 10 where n >= 4; "
    static const Known programs[] = {
        {GIVEN "tick(Unif(2, n))", 6, 64.0 / 12},
        {GIVEN "tick(UnifInt(1, n))", 5.5, 99.0 / 12},
        {GIVEN "tick(Binomial(n, 0.3))", 3, 2.1},
        {GIVEN "tick(Poisson(n/4))", 2.5, 2.5},
        {GIVEN "tick(Norm(1, n)^2)", 11, 4 * 10 + 2 * 100},
        {GIVEN "tick(Exp(1/n))", 10, 100},
        {GIVEN "tick(Geom(1/n))", 10, 90},
        {GIVEN "tick(Disc(n, 1/4, 2, 3/4))", 4, 12},
        {GIVEN "tick(n*Bernoulli(2/n))", 2, 16},
        {GIVEN "tick(Hypergeometric(20, 5, 4))", 1, 4 * 0.25 * 0.75 * 16 / 19},
        {"n := 12; tick(Hypergeometric(n, 3, n - 8))", 1, 4 * 0.25 * 0.75 * 8 / 11},
    };
    assert_known(programs, COUNT_OF(programs), COST_TICKS);
}

/* Each cost is certain, or that of a few coins, so sampling and the bounds must both find it. */
static void assert_means(const Known *programs, size_t count, Cost cost) {
    for (const Known *known = programs; known < programs + count; known++) {
        Problem problem = problem_of(known->text, 1);
        problem.cost = cost;
        problem.solver = SOLVER_AUTO;
        problem.unroll = 1;
        const json_t *moments = kept(analysis_moments(&host, &problem, &failure));
        if (!json_at(moments, "moments.0.upper"))
            fail_msg("%s\nhas no mean", known->text);
        assert_close(known->text, known->mean, known->mean, number_at(moments, "moments.0.upper"));
        const Sampling sampling = {.runs = 2000, .seed = 1, .step_limit = 10000};
        const json_t *runs = kept(analysis_simulate(&host, &problem, &sampling, NULL, 0, &failure));
        assert_true(fabs(number_at(runs, "mean") - known->mean) <=
                    5 * sqrt(known->variance / 2000) + 1e-9);
    }
}

static void an_exponent_may_depend_on_the_state(void **state) {
    (void)state;
    static const Known ticks[] = {
        {"for k := 0 to 5 do tick(2^k) od", 63, 0},
        {"k := 3; x := -2; tick(x^k + 16*2^-k + 0^y = -8 + 2 + 1)", 1, 0},
        {"k := 2; tick(2^2^k)", 16, 0},
        {"k := 3; tick(UnifInt(2^k, 2^(k + 1)))", 12, 80.0 / 12},
        {"k := 2; if prob(1/2^k) then tick(4) fi", 1, 3},
        {"k := -1; if k >= 0 and 2^k > 0 then tick(5) fi; tick(1)", 1, 0},
        {"global g; proc f(a) do g++; return a od tick(f(2^g) + 2^g)", 1 + 2, 0},
    };
    static const Known steps[] = {{"k := 5; x := 3^k; while 2^i < 4 do i++ od", 2 + 3 + 2, 0}};
    assert_means(ticks, COUNT_OF(ticks), COST_TICKS);
    assert_means(steps, COUNT_OF(steps), COST_STEPS);
}

static void a_quotient_may_be_stored_or_paid(void **state) {
    (void)state;
    static const Known ticks[] = {
        {"n := 3; while i < n do p := (n - i)/n; if prob(p) then i++ fi; tick(1) od", 5.5, 6.75},
        {"n := 4; p := 1/n; n := 2; q := 1 - p; tick(Geom(q))", 4.0 / 3, 4.0 / 9},
        {"n := 4; if p = 0 then p := 1/n fi; if 1/p = 4 then p := 3 fi; { p >= 0 } tick(p)", 3, 0},
        {"n := 4; p := 1/n; p, n := 5, 2; if p = 5 then tick(1) fi", 1, 0},
        {"n := 4; x := 6; x /= n; tick(x)", 1.5, 0},
        {"n := 4; tick(1/n); tick(2/n)", 0.75, 0},
        {"proc f(n) do p := 1/n; tick(Geom(p)) od m := 2; p := 1/m; f(4); tick(Geom(p))", 6, 14},
        {"n := 4; p := 1/n; tick(p^0 + (1/n)^0)", 2, 0},
        {"proc f(n) do if p = 0 then tick(1) fi; p := 1/2 + 1/(n + 2); if n > 0 then f(n - 1) fi; "
         "if p = 1 then tick(10) fi od m := 4; p := 1/m; f(2); if p = 1/4 then tick(100) fi",
         3 + 10 + 100, 0},
        {"proc f(n) do if p = 0 then tick(1) fi; p := 1/n od f(2); f(3)", 2, 0},
    };
    static const Known steps[] = {{"n := 2; p := 1/n; p := 1; tick(1/n)", 4, 0}};
    assert_means(ticks, COUNT_OF(ticks), COST_TICKS);
    assert_means(steps, COUNT_OF(steps), COST_STEPS);
}

static void a_variable_that_held_a_quotient_may_stand_anywhere(void **state) {
    (void)state;
    static const Known programs[] = {
        {"n := 3; x := 11/n; x := floor(x); if x mod 2 = 1 then tick(1) fi", 1, 0},
        {"n := 3; p := 7/n; for i := 1 to p do tick(1) od", 2, 0},
        {"proc f(n) do p := 1/n; tick(Geom(1/n)) od p := 3; f(p); tick(UnifInt(0, p) + 2^p)",
         3 + 1.5 + 8, 6 + 1.25},
        {"n := 3; p := 1/n; { abs(p) <= 1 } tick(1)", 1, 0},
        {"$ max(p, x) <= 1; n := 3; p := 1/n; tick(1)", 1, 0},
        {"n := 3; p := 1/n; { abs(n) >= p } tick(1)", 1, 0},
    };
    assert_means(programs, COUNT_OF(programs), COST_TICKS);
}

/* Denominators give way to the temporaries, whether those are taken before them or after. */
static void quotients_fit_within_the_limit_on_variables(void **state) {
    (void)state;
    for (int order = 0; order < 2; order++) {
        Text text = {.arena = &arena};
        const char *paying = "x := Disc(v0, 1/4, v1, 1/4, v2, 1/4, v3, 1/4) + Exp(1) + Exp(1);";
        text_printf(&text, "n := 1; %s", order ? paying : "");
        for (int i = 0; i < MAX_VARIABLES / 2 - 3; i++)
            text_printf(&text, "v%d := 1/n;", i);
        text_add(&text, order ? "" : paying);
        assert_non_null(program_parse(&arena, text_string(&text), (Overrides){0}, &failure));
    }
}

static void a_claim_may_speak_of_a_stored_quotient(void **state) {
    (void)state;
    const Program *program = program_of("n := 4; p := 1/n; tick(Geom(p))");
    assert_true(pred_equal(program_parse_pred(&arena, program, "p < 1/2", &failure),
                           program_parse_pred(&arena, program, "_num_p < _den_p/2", &failure)));
    assert_null(program_parse_pred(&arena, program, "abs(p) < 1", &failure));
    assert_contains(failure.message, "cannot take a quotient");
    Polys basis = {0};
    assert_false(program_parse_polys(&arena, &basis, program, "n, 1 - p", &failure));
    assert_contains(failure.message, "_num_p and _den_p");
}

static void no_new_word_is_reserved(void **state) {
    (void)state;
    static const Known programs[] = {
        {"min := 2; for := 1; to := 1; until := 1; repeat := 1; break := 1; return := 1; mod := 1;"
         "div := 1; elif := 1; Poisson := 1; _t1 := 1;"
         "tick(min(min, 5) + for + to + until + repeat + break + return + mod + div + elif +"
         "     Poisson + _t1--1)",
         14, 0},
        {"mod := 7; div := 4; to := 2; for for := to to to do tick(mod mod div) od", 3, 0},
        {"if true then skip; elif := 2 fi; repeat until := 3; until++ until until; "
         "tick(until*elif)",
         8, 0},
        {"assume x >= 0 mod := 2; assume mod >= min (min := 3); tick(mod*min)", 6, 0},
        {"return := 5; return--; tick(return); return return", 4, 0},
        {"FOR i := 1 TO 2 DO tick(MAX(i MOD 2, 0)) OD", 1, 0},
    };
    assert_known(programs, COUNT_OF(programs), COST_TICKS);
}

static void constants_are_read_without_a_program(void **state) {
    (void)state;
    assert_rational(program_parse_constant(&arena, NULL, "2^-20", &failure), "1/1048576");
    assert_rational(
        program_parse_constant(&arena, program_of("param n = 7; skip"), "ceil(n/3)", &failure),
        "3");
    assert_null(program_parse_constant(&arena, NULL, "Unif(0, 1)", &failure));
}

/* Each has no bound in either cost model, and the message shows a state that a run reaches. */
static void a_requirement_that_can_fail_is_shown_with_a_state(void **state) {
    (void)state;
    static const struct {
        const char *text;
        unsigned column;
        const char *rule;
        const char *witness;
    } mistakes[] = {
        {"for i := 0 to 9 do tick(5 - i) od", 20, "cost must be at least 0", "i = 6"},
        {"tick(UnifInt(0, 3) - 1)", 1, "cost must be at least 0", "UnifInt(0, 3) = 0"},
        {"n := 2; while prob(1/2) do n--; x := 1 + 7 mod n od", 42, "divisor", "n = 0"},
        {"if Unif(0, 1) < 1/x then skip fi", 4, "divisor", "x = 0"},
        {"input int n = 5 where n >= 0; x := UnifInt(1, n)", 31, "lower end", "n = 0"},
        {"input n = 5 where n >= 0; x := Binomial(n, 0.5)", 27, "whole number", "n = 0.5"},
        {"y := 3; x := Bernoulli(y/2)", 14, "within [0, 1]", "y = 3"},
        {"y--; x := Poisson(y)", 6, "mean", "y = -1"},
        {"k := 0.5; tick(2^k)", 16, "exponent must be a whole number", "k = 0.5"},
        {"k := -1; tick(2^k)", 15, "exponent must be at least 0", "k = -1"},
        {"tick(1/x)", 6, "divisor", "x = 0"},
        {"p := 1/x", 6, "divisor", "x = 0"},
        {"n := 5; for i := 0 to 6 do tick(1 - i/n) od", 28, "cost must be at least 0", "= -0.2"},
        {"n := -3; tick(4/n)", 15, "divisor", "n = -3"},
        {"tick((1/x)^0)", 6, "divisor", "x = 0"},
        {"n := 3; p := 4/n; x := Geom(p)", 19, "within [0, 1]", "with p = 4/3;"},
        {"n := 3; p := 7/n; x := UnifInt(0, p)", 19, "whole numbers", "p = 7/3"},
        {"x := Exp(y)", 1, "rate", "y = 0"},
        {"y := 7; x := Hypergeometric(6, 2, y)", 9, "drawn items", "y = 7"},
        {"y := 1; x := Disc(0, y, 1, y)", 14, "sum to 1", "y = 1"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        for (Cost cost = COST_STEPS; cost <= COST_TICKS; cost++) {
            Problem problem = problem_of(mistakes[i].text, 1);
            problem.cost = cost;
            assert_null(analysis_moments(&host, &problem, &failure));
            assert_contains(failure.message, mistakes[i].rule);
            assert_contains(failure.message, mistakes[i].witness);
            assert_int_equal(failure.at.column, mistakes[i].column);
            if (strncmp(mistakes[i].text, "input", 5) == 0)
                continue;
            const Sampling sampling = {.runs = 200, .seed = 1, .step_limit = 1000};
            assert_null(analysis_simulate(&host, &problem, &sampling, NULL, 0, &failure));
            assert_contains(failure.message, mistakes[i].rule);
        }
    }
}

static void remainders_and_quotients_keep_their_ranges(void **state) {
    (void)state;
    static const char *const programs[] = {
        "input int m = 7 where m >= 2; x := UnifInt(0, 99) mod m; tick(x); tick(m - 1 - x)",
        "input int m = 7 where m >= 1; x := 20 div m; tick(x); tick(20 - x)",
        "input int n = 4 where n >= 1; while i < n do p := i/n; tick(1 - p); i++ od",
        "input int n = 2 where n >= 1; tick(abs(UnifInt(0, n)/n - 1/2))",
        "input int n = 3 where n >= 1; x := n^2; x /= n; tick(Unif(0, x))",
        "while true do x++; if x >= 9 then break fi od; tick(9 - x); tick(x - 9)",
    };
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        const Problem problem = problem_of(programs[i], 1);
        assert_string_equal(
            string_at(kept(analysis_moments(&host, &problem, &failure)), "moments.0.status"),
            "proved");
    }
}

/* The samplers change their method with the size of the arguments. */
static void samples_have_the_moments_of_their_law(void **state) {
    (void)state;
    static const Known draws[] = {
        {"tick(Poisson(3))", 3, 3},
        {"m := 500; tick(Poisson(m))", 500, 500},
        {"tick(Hypergeometric(10, 7, 6))", 4.2, 6 * 0.7 * 0.3 * 4 / 9},
        {"n := 1e6; tick(Hypergeometric(n, 3e5, 500))", 150, 105 * (1e6 - 500) / (1e6 - 1)},
        {"x := 0.3; tick(floor(10*x) + UnifInt(0, 10*x - 2))", 3.5, 0.25},
    };
    enum { RUNS = 20000 };
    for (const Known *known = draws; known < draws + COUNT_OF(draws); known++) {
        const Problem problem = problem_of(known->text, 2);
        const Sampling sampling = {.runs = RUNS, .seed = 7, .step_limit = 100};
        const json_t *answer =
            kept(analysis_simulate(&host, &problem, &sampling, NULL, 0, &failure));
        const double mean = number_at(answer, "mean");
        const double error = 5 * sqrt(known->variance / RUNS);
        assert_between(known->mean - error, mean, known->mean + error);
        assert_between(0.94 * known->variance, number_at(answer, "moments.1.value") - mean * mean,
                       1.06 * known->variance);
    }
}

/* The mean of x at least doubles as the chance of going on halves. So a submartingale may hold any
 * multiple of x, and only the condition of optional stopping keeps that from being a bound. */
static void growth_through_a_draw_or_a_floor_allows_no_lower_bound(void **state) {
    (void)state;
    static const char *const growths[] = {"Unif(x, 3*x)", "Norm(2*x, 0)", "x + Exp(1/(1 + x))",
                                          "floor(2*x + 1)", "2*x + Poisson(x)"};
    for (size_t i = 0; i < COUNT_OF(growths); i++) {
        const Problem problem = problem_of(
            string_format(
                &arena, "x := 1; while prob(1/2) do x := %s; tick(1) od; if x < 0 then tick(1) fi",
                growths[i]),
            1);
        json_t *central = analysis_central(&host, &problem, &failure);
        assert_between(number_at(kept(central), "moments.0.lower"), 1,
                       number_at(central, "moments.0.upper"));
    }
}

/* A geometric number of exponential costs: Pr(T >= d) = exp(-d/2)/2. */
static void a_drawn_cost_has_an_exponential_tail(void **state) {
    (void)state;
    const Problem problem = problem_of("while prob(1/2) do tick(Exp(1)) od", 2);
    const json_t *methods =
        json_at(kept(analysis_tail(&host, &problem, number("200"), &failure)), "methods");
    double bound = 1;
    for (size_t i = 0; i < json_array_size(methods); i++)
        if (strcmp(string_at(json_array_get(methods, i), "by"), "exponential") == 0)
            bound = number_at(json_array_get(methods, i), "upper");
    assert_between(exp(-100) / 2, bound, exp(-90));
}

static void listings_have_a_row_for_each_statement_as_written(void **state) {
    (void)state;
    static const char *const statements[] = {"n := 3", "for i := 1 to n", "tick(min(i, Exp(1)))",
                                             "n++"};
    const char *text = "n := 3;\nfor i := 1 to n do\ntick(min(i, Exp(1)));\nn++\nod";
    const Problem problem = problem_of(text, 1);
    const json_t *rows = json_at(kept(analysis_invariants(&host, &problem, &failure)), "locations");
    assert_int_equal(json_array_size(rows), COUNT_OF(statements));
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        assert_string_equal(string_at(json_array_get(rows, i), "statement"), statements[i]);
    const json_t *explained =
        kept(analysis_explain(&host, &problem, 1, (Position){3, 0}, NULL, &failure));
    assert_string_equal(string_at(explained, "rule"),
                        "eta(line 3) >= min(i, Exp(1)) + eta(line 4) on average after "
                        "tick(min(i, Exp(1)))");
    assert_contains(graph_dot(&arena, graph_of(text)), "i <= last(i)");
}

/* The annotation follows along the whole path from the draw, but not from step to step. */
static void the_listing_proves_what_the_bounds_use(void **state) {
    (void)state;
    const Problem problem =
        problem_of("a := UnifInt(1, 4); y := a^2 - a; x := 1; { y >= 0 } tick(y + x)", 1);
    const json_t *answer = kept(analysis_invariants(&host, &problem, &failure));
    assert_string_equal(string_at(answer, "locations.3.facts.0.fact"), "y >= 0");
    assert_string_equal(string_at(answer, "locations.3.facts.0.status"), "proved");
}

static const char *cause_of(const char *text) {
    Problem problem = problem_of(text, 1);
    problem.degree = (Degree){DEGREE_FIXED, 1};
    problem.solver = SOLVER_LP;
    return string_at(kept(analysis_why(&host, &problem, &failure)), "cause");
}

static void why_names_the_likely_cause(void **state) {
    (void)state;
    assert_contains(cause_of("x := 1; while x > 0 do x += 2*Bernoulli(1/2) - 1 od"),
                    "unchanged on average");
    assert_contains(cause_of("x := 1; while x > 0 do x += 4*Bernoulli(1/2) - 1 od"), "by +1");
    assert_contains(cause_of("x := 3; while x > 0 do if * then x-- fi od"), "adversary's choice");
    assert_contains(cause_of("while x < 1 do x := Norm(0, 1) od"), "chance of passing a test");
    assert_contains(cause_of("input int debt = 9 where true; while debt > 0 do debt-- od"),
                    "add 'debt >= 0'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_statement_or_a_test_is_one_step),
        ENGINE_TEST(expressions_have_their_values),
        ENGINE_TEST(draws_take_their_arguments_from_the_state),
        ENGINE_TEST(an_exponent_may_depend_on_the_state),
        ENGINE_TEST(a_quotient_may_be_stored_or_paid),
        ENGINE_TEST(a_variable_that_held_a_quotient_may_stand_anywhere),
        ENGINE_TEST(quotients_fit_within_the_limit_on_variables),
        ENGINE_TEST(a_claim_may_speak_of_a_stored_quotient),
        ENGINE_TEST(no_new_word_is_reserved),
        ENGINE_TEST(constants_are_read_without_a_program),
        ENGINE_TEST(a_requirement_that_can_fail_is_shown_with_a_state),
        ENGINE_TEST(remainders_and_quotients_keep_their_ranges),
        ENGINE_TEST(samples_have_the_moments_of_their_law),
        ENGINE_TEST(growth_through_a_draw_or_a_floor_allows_no_lower_bound),
        ENGINE_TEST(a_drawn_cost_has_an_exponential_tail),
        ENGINE_TEST(listings_have_a_row_for_each_statement_as_written),
        ENGINE_TEST(the_listing_proves_what_the_bounds_use),
        ENGINE_TEST(why_names_the_likely_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
