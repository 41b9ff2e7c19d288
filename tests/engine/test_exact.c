/* Exact tails against closed forms, and the search for states that break a claim. */
#include "engine/truth/witness.h"
#include "tests/engine/support.h"

enum { BUDGET = 1000000 };

static void assert_encloses(double lower, double upper, const fmpq *truth) {
    const double near = rational_to_double(truth, ROUND_UP);
    if (fmpq_cmp(rational_from_double(&arena, lower), truth) > 0 ||
        fmpq_cmp(rational_from_double(&arena, upper), truth) < 0 ||
        upper - lower > 1e-10 * near + 1e-18)
        fail_msg("[%.17g, %.17g] for %.17g", lower, upper, near);
}

static json_t *exact(const char *text, const char *deadline, size_t budget, bool curve) {
    const Problem problem = problem_of(text, 1);
    return analysis_exact(&host, &problem, number(deadline), budget, curve, &failure);
}

static void assert_tail(const char *text, const char *deadline, const char *truth) {
    const json_t *answer = kept(exact(text, deadline, BUDGET, false));
    assert_encloses(number_at(answer, "lower"), number_at(answer, "upper"), number(truth));
}

static void assert_no_tail(const char *text, const char *deadline, const char *cause) {
    assert_null(exact(text, deadline, 1000, false));
    assert_contains(failure.message, cause);
}

/* The walk first reaches 0 at move 2n + 1 with probability Catalan(n) p^(n+1) q^n. */
static void the_whole_curve_of_a_walk_follows_the_catalan_numbers(void **state) {
    (void)state;
    const char *text = "x := 1; while x > 0 do"
                       "  if prob(0.6) then x := x - 1 else x := x + 1 fi; tick(1) od";
    const json_t *answer = kept(exact(text, "200", BUDGET, true));
    assert_int_equal(json_array_size(json_at(answer, "deadlines")), 200);
    fmpq *rest = rational_of(&arena, 1);
    for (size_t moves = 1; moves <= 200; moves++) {
        assert_encloses(number_at(answer, string_format(&arena, "lowers.%zu", moves - 1)),
                        number_at(answer, string_format(&arena, "uppers.%zu", moves - 1)), rest);
        const size_t n = moves / 2;
        const fmpq *catalan = rational_div(&arena, rational_binomial(&arena, 2 * n, n),
                                           rational_of(&arena, (slong)n + 1));
        if (moves % 2 == 1)
            fmpq_submul(rest, rational_mul(&arena, catalan, number("0.6")),
                        rational_pow(&arena, number("0.24"), n));
    }
}

static void the_deadline_itself_counts_as_reached(void **state) {
    (void)state;
    assert_tail("skip; skip; skip", "3", "1");
    assert_tail("skip; skip; skip", "3.001", "0");
    assert_tail("while prob(1/2) do tick(2/3) od", "2", "1/8");
    assert_tail("while prob(1/2) do tick(2/3) od", "2.1", "1/16");
    assert_tail("while prob(1/2) do tick(1e9) od", "3e9", "1/8");
    assert_tail("tick(0)", "1", "0");
    assert_tail("skip", "1e30", "0");
}

static void every_discrete_law_is_followed(void **state) {
    (void)state;
    static const char *const rows[][2] = {{"UnifInt(1, 6)", "2/3"},
                                          {"Binomial(4, 1/3)", "1/9"},
                                          {"Geom(1/3)", "4/9"},
                                          {"Bernoulli(1/2)", "0"},
                                          {"Unshifted_geom(1/3)", "8/27"},
                                          {"Disc(2, 0.3, 2.5, 0.7)", "0.7"},
                                          {"ndet Int[0, 3]", "1"},
                                          {"ndet Int[0, 1] or Real[2, 2]", "0"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_tail(
            string_format(&arena, "n := %s; while n > 0 do n := n - 1; tick(1) od", rows[i][0]),
            "3", rows[i][1]);
}

static void odds_may_depend_on_the_state_or_come_from_a_fresh_draw(void **state) {
    (void)state;
    assert_tail("n := 1; while prob(n/(n + 1)) do n := n + 1; tick(1) od", "99", "1/100");
    assert_tail("n := 1; r := Unif(0, 1);"
                "while r*(n + 1)^2 <= n^2 do r := Unif(0, 1); n := n + 1; tick(1) od",
                "9", "1/100");
    assert_tail("x := 7; r := Unif(0, 1); if r < x then tick(1) fi", "1", "1");
    assert_tail("x := -2; r := Unif(0, 1); if r*x > -0.5 then tick(1) fi", "1", "1/4");
}

static void the_scheduler_is_the_worst_for_each_deadline(void **state) {
    (void)state;
    const char *text = "if * then tick(4) else if prob(1/3) then tick(9) fi fi";
    assert_tail(text, "4", "1");
    assert_tail(text, "5", "1/3");
    assert_tail("x := Bernoulli(1/2); y := ndet Int[0, 1]; if x = y then tick(1) fi", "1", "1");
    assert_tail("y := ndet Int[0, 1]; x := Bernoulli(1/2); if x = y then tick(1) fi", "1", "1/2");
}

static void loops_that_pay_nothing_are_solved(void **state) {
    (void)state;
    assert_tail("x := 3; while x > 0 and x < 10 do r := Disc(-1, 1/2, 1, 1/2); x := x + r od;"
                "if x = 10 then tick(1) fi",
                "1", "3/10");
    assert_tail("while * do skip od; if prob(1/3) then tick(1) fi", "1", "1/3");
    assert_tail("while true do skip od; tick(1)", "1", "0");
    assert_tail("while prob(1/2) do n := n + 1 od; if n >= 3 then tick(1) fi", "1", "1/8");
    assert_tail("while true do if prob(1/2) then tick(1) fi od", "50", "1");
}

static void a_fine_unit_stays_exact_where_that_is_cheap(void **state) {
    (void)state;
    const char *text = "for i := 1 to 3 do tick(1.00001) od; tick(Bernoulli(1/2))";
    const json_t *answer = kept(exact(text, "4.00003", BUDGET, false));
    assert_between(0.5 - 1e-8, number_at(answer, "lower"), 0.5);
    assert_between(0.5, number_at(answer, "upper"), 0.5 + 1e-8);
}

/* Only one run in a hundred pays, so every positive deadline holds at 1/5. */
static void a_true_deadline_may_be_next_to_zero(void **state) {
    (void)state;
    static const char *const texts[] = {"if prob(0.01) then tick(Exp(1)) fi",
                                        "n := 3*Bernoulli(0.01); tick(n/(n + 1))"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const Problem problem = problem_of(texts[i], 1);
        const json_t *answer =
            kept(analysis_exact_deadline(&host, &problem, number("1/5"), &failure));
        assert_between(0, number_at(answer, "lower"), 0);
        assert_between(1e-300, number_at(answer, "upper"), 0.1);
    }
}

static void what_cannot_be_listed_is_refused_with_the_reason(void **state) {
    (void)state;
    assert_no_tail("a := ndet Real; b := ndet Real; c := ndet Real;\nd := ndet Real;"
                   "while a*b > c*d do skip od",
                   "9", "'simulate'");
    assert_int_equal(failure.at.line, 2);
    assert_no_tail("while x < 1e9 do x := x + 1 od", "1e6", "budget of 1000 states");
    /* H(60) is 4.6798704 to seven places. */
    assert_null(exact("proc f(n) do if n > 0 then tick(1/n); f(n - 1) fi od f(60)", "4.67987",
                      BUDGET, false));
    assert_contains(failure.message, "too near this deadline");
    assert_no_tail("x := 3; if prob(x/2) then skip fi", "9", "x = 3");
    assert_tail("x := Norm(0, 1); skip", "2", "1"); /* nothing depends on this draw */
}

static void a_false_claim_gets_a_reachable_state_and_a_true_one_none(void **state) {
    (void)state;
    const Graph *graph = graph_of("while x < 10 do"
                                  "  { x <= 9 } r := UnifInt(1, 2); x := x + r; { x <= 10 } "
                                  "od");
    const fmpq **states = witness_search(&arena, graph, graph->annotations);
    assert_null(states[0]);
    assert_rational(states[1], "11");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(the_whole_curve_of_a_walk_follows_the_catalan_numbers),
        ENGINE_TEST(the_deadline_itself_counts_as_reached),
        ENGINE_TEST(every_discrete_law_is_followed),
        ENGINE_TEST(odds_may_depend_on_the_state_or_come_from_a_fresh_draw),
        ENGINE_TEST(the_scheduler_is_the_worst_for_each_deadline),
        ENGINE_TEST(loops_that_pay_nothing_are_solved),
        ENGINE_TEST(a_fine_unit_stays_exact_where_that_is_cheap),
        ENGINE_TEST(a_true_deadline_may_be_next_to_zero),
        ENGINE_TEST(what_cannot_be_listed_is_refused_with_the_reason),
        ENGINE_TEST(a_false_claim_gets_a_reachable_state_and_a_true_one_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
