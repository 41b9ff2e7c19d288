/* Answers about one program agree with each other, and with its law where that is known. */
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

/* T is 0, 100 or 110, with the probabilities 0.9, 0.05 and 0.05. The first order of its
 * supermartingale is exact in the end, but not at every location on the way. */
static const char *const UNEVEN = "input x = 1 where x >= 1;\n"
                                  "input int y = 10 where x*y >= 0 and y + x^2/100 >= 0;\n"
                                  "if prob(1/10) then\n"
                                  "  tick(100);\n"
                                  "  if prob(1/2) then y := 0 fi;\n"
                                  "  { y + x^2/100 >= 0 and x*y >= 0 }\n"
                                  "  while prob(1/4) do x := 2*x od;\n"
                                  "  if x < 0 then skip fi;\n"
                                  "  { y >= 0 }\n"
                                  "  while y > 0 do y := y - 1; tick(1) od\n"
                                  "fi";

static void a_submartingale_borrows_nothing_from_the_supermartingale(void **state) {
    (void)state;
    Problem problem = problem_of(UNEVEN, 3);
    assert_between(
        0.05, number_at(kept(analysis_tail(&host, &problem, number("110"), &failure)), "upper"),
        0.06);
    LIST_PUSH(&arena, &problem.overrides, (Override){"x", "5"});
    const json_t *central = kept(analysis_central(&host, &problem, &failure));
    const double variance = 0.05 * 100 * 100 + 0.05 * 110 * 110 - 10.5 * 10.5;
    assert_between(number_at(central, "moments.1.lower"), variance,
                   number_at(central, "moments.1.upper"));
}

/* Herman's ring of three. Five of its eight first states need a round. */
static void lower_bounds_follow_a_supermartingale_that_changes_its_layout(void **state) {
    (void)state;
    const Problem problem =
        problem_of("a := Bernoulli(1/2); b := Bernoulli(1/2); c := Bernoulli(1/2);"
                   "while a + b + c != 1 do p := a; q := b; r := c;"
                   "  if p = r then a := Bernoulli(1/2) else a := r fi;"
                   "  if q = p then b := Bernoulli(1/2) else b := p fi;"
                   "  if r = q then c := Bernoulli(1/2) else c := q fi;"
                   "  tick(1) od",
                   4);
    assert_between(5.0 / 8,
                   number_at(kept(analysis_tail(&host, &problem, number("1"), &failure)), "upper"),
                   1);
}

static void the_mean_is_at_most_the_root_of_the_second_moment(void **state) {
    (void)state;
    const Problem problem =
        problem_of("gap := 14; while gap > 0 do tick(1); hop := Geom(1/3); gap := gap - hop od", 2);
    const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
    /* Each of the 13 points before the last is landed on with probability 1/3. */
    assert_between(1 + 13.0 / 3, number_at(answer, "moments.0.upper"),
                   sqrt(number_at(answer, "moments.1.upper")) * (1 + 1e-9));
}

static void a_higher_order_never_gives_a_worse_tail(void **state) {
    (void)state;
    double before = 1;
    for (size_t order = 1; order <= 2; order++) {
        const Problem problem =
            problem_of("while cats < 3 or dogs < 2 do tick(1); if prob(1/2) then "
                       "cats := cats + 1 else dogs := dogs + 1 fi od",
                       order);
        const double tail =
            number_at(kept(analysis_tail(&host, &problem, number("41"), &failure)), "upper");
        /* The first 40 tosses have at most two cats, or at most one dog. */
        assert_between((1 + 40 + 780 + 1 + 40) * pow(2, -40), tail, before);
        before = tail;
    }
}

/* None of these has its best martingale in the standard layout. */
static void the_degree_that_is_shown_reproduces_the_bound(void **state) {
    (void)state;
    static const char *const texts[] = {
        "while x < 20 do tick(1); if x = 0 or prob(1/2) then x++ else x-- fi od",
        "while i < 4 do tick(1); if prob((4 - i)/4) then i := i + 1 fi od",
        "x := 5; while x > 0 do tick(1); if prob(1/2) then x := x - 100 fi; x := x + 1 od",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Problem problem = problem_of(texts[i], 1);
        const json_t *found = kept(analysis_moments(&host, &problem, &failure));
        problem.degree = (Degree){DEGREE_FIXED, (size_t)number_at(found, "moments.0.degree")};
        const json_t *fixed = kept(analysis_moments(&host, &problem, &failure));
        assert_between(0, number_at(fixed, "moments.0.upper"), number_at(found, "moments.0.upper"));
    }
    const Problem walk = problem_of(texts[0], 1); /* its mean from x is 20^2 - x^2 */
    assert_int_equal(number_at(kept(analysis_moments(&host, &walk, &failure)), "moments.0.degree"),
                     2);
}

/* Pr(T >= n) = 2^-n. The worst sixteenth of the runs are those with T >= 4, and their mean is 5. */
static void the_worst_runs_have_the_mean_that_the_tail_gives(void **state) {
    (void)state;
    const Problem problem = problem_of("while prob(1/2) do tick(1) od", 4);
    const json_t *worst = kept(analysis_cvar(&host, &problem, number("1/16"), &failure));
    assert_between(5, number_at(worst, "upper"), 8);
    const json_t *all = kept(analysis_cvar(&host, &problem, number("1"), &failure));
    assert_string_equal(string_at(all, "upper_exact"), "1");

    Extras extras = {0};
    LIST_PUSH(&arena, &extras.fractions, number("1/16"));
    json_t *certificate = certificate_for(&problem, &extras);
    assert_string_equal(string_at(certificate, "claims.4.upper"), string_at(worst, "upper_exact"));
    json_string_set(json_at(certificate, "claims.4.upper"), "4.999");
    assert_false(is_verified(certificate));
    assert_contains(failure.message, "the proofs give only");
}

static void an_exported_lp_says_if_it_lacks_the_squares_behind_the_bound(void **state) {
    (void)state;
    Problem problem = problem_of("x := 9; while x^2 > 4 do w := Unif(-1, 1); x := x/2 + w od", 1);
    problem.solver = SOLVER_SDP;
    assert_string_equal(string_at(kept(analysis_lp(&host, &problem, &failure)), "warnings.0.kind"),
                        "export");
    problem = problem_of("while prob(1/2) do tick(1) od", 1);
    assert_null(json_at(kept(analysis_lp(&host, &problem, &failure)), "warnings"));
}

static void verify_says_what_it_verified(void **state) {
    (void)state;
    const char *text = "param p = 1/2; input int n = 3 where n >= 0;"
                       "while n > 0 do tick(1); if prob(p) then n := n - 1 fi od";
    Problem problem = problem_of(text, 1);
    LIST_PUSH(&arena, &problem.overrides, (Override){"p", "1/3"});
    const json_t *written = kept(analysis_certificate(&host, &problem, &(Extras){0}, &failure));
    const json_t *verdict = kept(analysis_verify(string_at(written, "text"), &failure));
    assert_string_equal(string_at(verdict, "program"), text);
    assert_string_equal(string_at(verdict, "params.0.value"), "1/3");
    assert_string_equal(string_at(verdict, "inputs.0.where"), "n >= 0");
    assert_string_equal(string_at(verdict, "claims.0"), "E[T] <= 9");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_submartingale_borrows_nothing_from_the_supermartingale),
        ENGINE_TEST(lower_bounds_follow_a_supermartingale_that_changes_its_layout),
        ENGINE_TEST(the_mean_is_at_most_the_root_of_the_second_moment),
        ENGINE_TEST(a_higher_order_never_gives_a_worse_tail),
        ENGINE_TEST(the_degree_that_is_shown_reproduces_the_bound),
        ENGINE_TEST(the_worst_runs_have_the_mean_that_the_tail_gives),
        ENGINE_TEST(an_exported_lp_says_if_it_lacks_the_squares_behind_the_bound),
        ENGINE_TEST(verify_says_what_it_verified),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
