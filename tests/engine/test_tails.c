/* Each method of bounding a tail, against the classical inequality that it must match. */
#include "engine/tail/estimate.h"
#include "tests/engine/oracle.h"
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

/* Mean 20 and variance 1920. */
static const Estimator *two_moments(const char *least_mean) {
    Knowledge knowledge = {moments_new(&arena), NULL};
    moments_add_upper(&knowledge.moments, 1, number("20"));
    moments_add_upper(&knowledge.moments, 2, number("2320"));
    moments_add_lower(&knowledge.moments, 1, number(least_mean));
    return estimator_new(&arena, knowledge, number("1"));
}

static void assert_just_above(double actual, double best) {
    assert_between(best * (1 - 1e-12), actual, best * 1.001);
}

static void markov_takes_the_best_moment(void **state) {
    (void)state;
    const Estimator *estimator = two_moments("0");
    assert_rational(estimate_tail(&arena, estimator, TAIL_MARKOV, number("100"), EFFORT_FULL).bound,
                    "20/100");
    assert_rational(estimate_tail(&arena, estimator, TAIL_MARKOV, number("400"), EFFORT_FULL).bound,
                    "2320/160000");
    const Estimate estimate =
        estimate_deadline(&arena, estimator, TAIL_MARKOV, number("1e-6"), EFFORT_FULL);
    assert_rational(estimate.deadline, "48167"); /* the root of 2320e6 is 48166.4 */
}

static void two_moments_give_cantelli(void **state) {
    (void)state;
    const Estimator *estimator = two_moments("20");
    const Estimate tail =
        estimate_tail(&arena, estimator, TAIL_MAJORANT, number("400"), EFFORT_FULL);
    assert_just_above(rational_to_double(tail.bound, ROUND_UP), 1920.0 / (1920 + 380 * 380));
    const Estimate deadline =
        estimate_deadline(&arena, estimator, TAIL_MAJORANT, number("0.01"), EFFORT_FULL);
    assert_rational(deadline.deadline, "456"); /* 20 and the root of 99 * 1920 are 455.98 */
}

static void moments_that_fix_the_distribution_rule_out_what_lies_beyond(void **state) {
    (void)state;
    static const char *const texts[] = {"tick(1001)",
                                        "if prob(1/2) then tick(1001) else tick(1) fi"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const Problem problem = problem_of(texts[i], 4);
        const json_t *beyond = kept(analysis_tail(&host, &problem, number("1002"), &failure));
        assert_between(0, number_at(beyond, "upper"), 1e-4);
        const json_t *at = kept(analysis_tail(&host, &problem, number("1001"), &failure));
        assert_just_above(number_at(at, "upper"), i == 0 ? 1 : 0.5);
    }
}

/* NAN if there is none. */
static double exponential_tail(const char *text, const char *deadline) {
    const Problem problem = problem_of(text, 1);
    const json_t *answer = kept(analysis_tail(&host, &problem, number(deadline), &failure));
    const json_t *methods = json_at(answer, "methods");
    const json_t *last = json_array_get(methods, json_array_size(methods) - 1);
    return strcmp(string_at(last, "by"), "exponential") == 0 ? number_at(last, "upper") : NAN;
}

static const char *const HEADS = "while x < 100 do tick(1); if prob(1/2) then x := x + 1 fi od";

/* At most 100 heads in d tosses. */
static double chernoff(double d) {
    return exp(-100 * log(200 / d) - (d - 100) * log(2 * (d - 100) / d));
}

static void constant_differences_give_chernoff(void **state) {
    (void)state;
    assert_just_above(exponential_tail(HEADS, "300"), chernoff(300));
}

static void a_curve_is_close_to_the_bound_at_each_deadline(void **state) {
    (void)state;
    const Problem problem = problem_of(HEADS, 1);
    const json_t *answer = kept(analysis_curves(&host, &problem, 201, 320, false, &failure));
    for (size_t i = 0; i < json_array_size(json_at(answer, "best")); i++) {
        const double d = number_at(answer, string_format(&arena, "deadlines.%zu", i));
        const double best = fmin(chernoff(d), 200 / d);
        assert_between(best, number_at(answer, string_format(&arena, "best.%zu", i)), 1.1 * best);
    }
}

static void a_free_branch_into_an_inner_loop_keeps_the_exponential_bound(void **state) {
    (void)state;
    const char *text = "while day < 10 do day := day + 1; if prob(1/2) then busy := 1;"
                       "while busy > 0 do tick(1); if prob(1/2) then busy := 0 fi od fi od";
    const ExactTail oracle = oracle_of(text);
    assert_between(oracle_tail(&oracle, 60), exponential_tail(text, "60"), 1e-6);
    const Problem problem = problem_of(text, 2);
    Extras extras = {0};
    LIST_PUSH(&arena, &extras.deadlines, number("60"));
    const json_t *written = kept(analysis_certificate(&host, &problem, &extras, &failure));
    assert_contains(string_at(written, "text"), "exponential");
    assert_string_equal(
        string_at(kept(analysis_verify(string_at(written, "text"), &failure)), "status"), "proved");
}

/* Half of ten days cost 3, and before that 5 or 7 for each wrong door. */
static void a_slowly_settling_inner_loop_stays_near_chernoff(void **state) {
    (void)state;
    double best = 1;
    for (int i = 1; i <= 66; i++) {
        const double t = i / 1000.0;
        const double day = (1 + exp(3 * t) / (3 - exp(5 * t) - exp(7 * t))) / 2;
        best = fmin(best, pow(day, 10) * exp(-600 * t));
    }
    const char *text = source_file("examples/miner.pp", &(size_t){0});
    assert_between(best / 1.1, exponential_tail(text, "600"), 10 * best);
}

static void a_heavy_tail_has_no_exponential_bound(void **state) {
    (void)state;
    assert_true(
        isnan(exponential_tail("n := 1; while prob(n^2/(n + 1)^2) do n := n + 1 od", "1000000")));
}

static void central_moments_are_exact_where_both_sides_meet(void **state) {
    (void)state;
    const Problem problem = problem_of(HEADS, 3);
    const json_t *answer = kept(analysis_central(&host, &problem, &failure));
    static const char *const cumulants[] = {"200", "200", "600"}; /* of 100 waits for a head */
    for (size_t i = 0; i < COUNT_OF(cumulants); i++) {
        const json_t *moment = json_array_get(json_at(answer, "moments"), i);
        assert_string_equal(string_at(moment, "lower_exact"), cumulants[i]);
        assert_string_equal(string_at(moment, "upper_exact"), cumulants[i]);
    }
}

static void note_order(void *memo, const char *activity) {
    (void)memo;
    assert_null(strstr(activity, "order 4"));
}

static void a_lower_bound_seeks_no_costly_moment_for_its_side_condition(void **state) {
    (void)state;
    host.progress = note_order;
    const Problem problem = problem_of(
        "while x^2 + y^2 < 25 do u := Unif(-1, 1); v := Unif(-1, 1); x := x + u; y := y + v od", 2);
    assert_string_equal(
        string_at(kept(analysis_central(&host, &problem, &failure)), "moments.1.status"), "proved");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(markov_takes_the_best_moment),
        ENGINE_TEST(two_moments_give_cantelli),
        ENGINE_TEST(moments_that_fix_the_distribution_rule_out_what_lies_beyond),
        ENGINE_TEST(constant_differences_give_chernoff),
        ENGINE_TEST(a_curve_is_close_to_the_bound_at_each_deadline),
        ENGINE_TEST(a_free_branch_into_an_inner_loop_keeps_the_exponential_bound),
        ENGINE_TEST(a_slowly_settling_inner_loop_stays_near_chernoff),
        ENGINE_TEST(a_heavy_tail_has_no_exponential_bound),
        ENGINE_TEST(central_moments_are_exact_where_both_sides_meet),
        ENGINE_TEST(a_lower_bound_seeks_no_costly_moment_for_its_side_condition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
