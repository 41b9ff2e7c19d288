/* Each method of bounding a tail, against the classical inequality that it must match. */
#include "tests/engine/oracle.h"
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

/* A walk from x with drift -1/5 takes 5x steps on average, with the variance 120x. So here the mean
 * is 20, the variance 480, and the second moment 880. */
static const char *const WALK =
    "x := 4; while x > 0 do tick(1); if prob(2/5) then x := x + 1 else x := x - 1 fi od";

static void assert_just_above(double actual, double best) {
    assert_between(best * (1 - 1e-12), actual, best * 1.001);
}

/* The entry of "methods" whose name begins so; NULL if there is none. */
static const json_t *method_of(const json_t *answer, const char *name) {
    const json_t *methods = json_at(answer, "methods");
    for (size_t i = 0; i < json_array_size(methods); i++)
        if (strncmp(string_at(json_array_get(methods, i), "by"), name, strlen(name)) == 0)
            return json_array_get(methods, i);
    return NULL;
}

static void markov_takes_the_best_moment(void **state) {
    (void)state;
    Problem problem = problem_of(WALK, 2);
    problem.tails = TAILS_MARKOV;
    const json_t *near = kept(analysis_tail(&host, &problem, number("40"), &failure));
    assert_rational(number(string_at(near, "upper_exact")), "20/40");
    const json_t *far = kept(analysis_tail(&host, &problem, number("400"), &failure));
    assert_rational(number(string_at(far, "upper_exact")), "880/160000");
    const json_t *deadline = kept(analysis_deadline(&host, &problem, number("1e-6"), &failure));
    assert_string_equal(string_at(deadline, "deadline_exact"), "29665"); /* the root of 880e6 */
}

static void two_moments_give_cantelli(void **state) {
    (void)state;
    const Problem problem = problem_of(WALK, 2);
    const json_t *tail = kept(analysis_tail(&host, &problem, number("400"), &failure));
    assert_just_above(number_at(method_of(tail, "moment polynomial"), "upper"),
                      480.0 / (480 + 380 * 380));
    const json_t *deadline = kept(analysis_deadline(&host, &problem, number("0.01"), &failure));
    /* 20 and the root of 99 * 480 are 237.99. */
    assert_string_equal(string_at(method_of(deadline, "moment polynomial"), "deadline_exact"),
                        "238");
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
    const json_t *method = method_of(answer, "exponential");
    return method ? number_at(method, "upper") : NAN;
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
