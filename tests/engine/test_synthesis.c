/* Bounds on moments, against values that can be worked out by hand. */
#include "tests/engine/support.h"

static const json_t *moments_of(Problem problem) {
    return kept(analysis_moments(&host, &problem, &failure));
}

static const fmpq *upper_of(const json_t *answer, size_t order) {
    assert_string_equal(string_at(answer, string_format(&arena, "moments.%zu.status", order - 1)),
                        "proved");
    return number(string_at(answer, string_format(&arena, "moments.%zu.upper_exact", order - 1)));
}

/* The moments of the sum of two independent variables. */
static fmpq *convolved(const fmpq *a, const fmpq *b, size_t order) {
    fmpq *sum = rationals_new(&arena, order + 1);
    for (size_t k = 0; k <= order; k++)
        for (size_t j = 0; j <= k; j++)
            fmpq_addmul(sum + k, rational_binomial(&arena, k, j),
                        rational_mul(&arena, a + j, b + k - j));
    return sum;
}

/* The time N to go down by one is 1, or after a step up, 1 + N' + N''. */
static const fmpq *descent_moments(const fmpq *up, size_t order) {
    fmpq *ones = rationals_new(&arena, order + 1);
    fmpq *moments = rationals_new(&arena, order + 1);
    for (size_t k = 0; k <= order; k++)
        fmpq_one(ones + k);
    fmpq_one(moments);
    const fmpq *down = rational_sub(&arena, ones, up);
    for (size_t k = 1; k <= order; k++) {
        const fmpq *rest = convolved(ones, convolved(moments, moments, k), k) + k;
        fmpq_div(moments + k, rational_add(&arena, down, rational_mul(&arena, up, rest)),
                 rational_sub(&arena, down, up));
    }
    return moments;
}

static void assert_walk(const char *up, unsigned doublings, size_t order) {
    const fmpq *truth = descent_moments(number(up), order);
    for (unsigned i = 0; i < doublings; i++)
        truth = convolved(truth, truth, order);
    const json_t *answer = moments_of(
        problem_of(string_format(&arena,
                                 "x := 2^%u; while x > 0 do tick(1); if prob(%s) then x := x + 1 "
                                 "else x := x - 1 fi od",
                                 doublings, up),
                   order));
    for (size_t k = 1; k <= order; k++)
        assert_rational(upper_of(answer, k), rational_exact(&arena, truth + k));
}

static void twenty_moments_of_a_walk_are_exact(void **state) {
    (void)state;
    assert_walk("0.4", 0, 20);
}

static void so_they_are_from_far_away_and_with_a_tiny_drift(void **state) {
    (void)state;
    assert_walk("0.3", 28, 20);
    assert_walk("0.499999999", 3, 20);
}

static void a_continuous_walk_reaches_order_twenty(void **state) {
    (void)state;
    const json_t *answer =
        moments_of(problem_of("x := 2; while x >= 0 do tick(1); z := Unif(0, 1); "
                              "if prob(0.7) then x := x - z else x := x + z fi od",
                              20));
    assert_rational(upper_of(answer, 1), "15"); /* 2 and an overshoot of 1, at 0.2 a step */
    assert_true(fmpq_cmp(upper_of(answer, 20), number("1e20")) > 0); /* Jensen, as E[T] >= 10 */
}

/* By Wald's identity the mean is the distance over the drift: at least with no overshoot, and at
 * most with the largest. Where the two agree, the bound must be the true mean. */
static const struct {
    const char *least;
    const char *most;
    const char *text;
} UNANNOTATED[] = {
    {"200", "202", "while x < 100 do tick(1); if prob(1/2) then x := x + 2 else x := x - 1 fi od"},
    {"100", "100", "while x < 50 do tick(1); r := Bernoulli(1/2); x := x + r od"},
    {"51/5", "12", "while x <= 50 do tick(1); r := Binomial(10, 1/2); x := x + r od"},
    {"297/5", "60",
     "x := 100; while x >= 2 do tick(1); if prob(1/3) then x := x - 1 else x := x - 2 fi od"},
    {"400/7", "416/7",
     "while x < 100 do tick(1); if prob(1/2) then r := UnifInt(0, 2) else r := UnifInt(0, 5) fi;"
     "x := x + r od"},
    {"496/3", "500/3",
     "while x + 3 <= 100 do tick(1);"
     "if y < 50 then r := UnifInt(0, 1); y := y + r else r := UnifInt(0, 3); x := x + r fi od"},
    {"20", "40",
     "n := 30; m := 20; while n > 0 and m > 0 do tick(1);"
     "if prob(1/2) then n := n - 1 else m := m - 1 fi od"},
    {"135", "135", /* 3 for each of 45 comparisons */
     "n := 10; while n > 0 do n := n - 1; j := 0;"
     "while j < n do tick(1); if prob(1/3) then j := j + 1 fi od od"},
    {"432", "432",
     "while i < 6 do i := i + 1; j := 0; while j < 6 do j := j + 1; k := 0;"
     "while k < 6 do tick(1); if prob(1/2) then k := k + 1 fi od od od"},
    {"600", "600", /* every fourth round may cost 40 more */
     "i := 1; while j < 100 do j := j + 1; tick(1);"
     "if i >= 4 then i := 1; if prob(1/2) then tick(40) fi else i := i + 1 fi od"},
    {"361", "361",
     "i := 200; while i > 100 do tick(1); if prob(1/2) then i := i - 1 fi od;"
     "i := i + 60; while i >= 0 do tick(1); i := i - 1 od"},
    {"30", "30",
     "x := 10; while x != 0 do tick(1); if prob(2/3) then x := x - 1 else x := x + 1 fi od"},
    {"31", "31",
     "x := 5; y := 7; while x > 0 or y > 0 do tick(1); if x > 0 then "
     "if prob(1/2) then x := x - 1 fi else if prob(1/3) then y := y - 1 fi fi od"},
    {"12/7", "12/7", /* a duel: m = 1 + (1 + m/4)/2 */
     "while over = 0 do tick(1); if turn = 0 then if prob(1/2) then over := 1 else turn := 1 fi "
     "else if prob(3/4) then over := 1 else turn := 0 fi fi od"},
    {"62", "62", /* five heads in a row take 2^6 - 2 */
     "while k < 5 do tick(1); if prob(1/2) then k := k + 1 else k := 0 fi od"},
    {"220/21", "220/21", /* 2|x| */
     "x := UnifInt(-10, 10); while x != 0 do tick(1);"
     "if x > 0 then r := Disc(-1, 3/4, 1, 1/4) else r := Disc(1, 3/4, -1, 1/4) fi; x := x + r od"},
    {"3", "96", /* a round lowers a + b by 1/2 at least */
     "a := 30; b := 18; while a != b do tick(1);"
     "if a > b then if prob(1/2) then a := a - b fi else b := b - a fi od"},
    {"370", "370", /* either bet loses 1/37 */
     "m := 10; while m >= 1 do tick(1); if * then r := Disc(1, 18/37, -1, 19/37) "
     "else r := Disc(2, 12/37, -1, 25/37) fi; m := m + r od"},
    {"10000", "10000",
     "while x < 100 do tick(1); if x = 0 then x := 1 "
     "else if prob(1/2) then x := x + 1 else x := x - 1 fi fi od"},
    {"7381/252", "7381/252", /* ten coupons take 10 H(10) */
     "while i < 10 do tick(1); if prob((10 - i)/10) then i := i + 1 fi od"},
};

static void programs_without_annotations_reach_their_means(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(UNANNOTATED); i++) {
        const fmpq *upper = upper_of(moments_of(problem_of(UNANNOTATED[i].text, 1)), 1);
        if (fmpq_cmp(upper, number(UNANNOTATED[i].least)) < 0 ||
            fmpq_cmp(upper, number(UNANNOTATED[i].most)) > 0)
            fail_msg("%s is no good bound for\n%s", rational_exact(&arena, upper),
                     UNANNOTATED[i].text);
    }
}

/* Lindley's recursion. Below 0 the overshoot is Exp(1), so by Wald's identity the mean is
 * (5 + 1)/(1/2). No linear template fits, and the degree that is shown must reproduce the bound. */
static void a_reflected_walk_has_a_quadratic_bound(void **state) {
    (void)state;
    Problem problem =
        problem_of("w := 5; while w > 0 do w := max(0, w + Exp(2) - Exp(1)); tick(1) od", 1);
    problem.unroll = 0;
    const fmpq *mean = upper_of(moments_of(problem), 1);
    assert_between(12, fmpq_get_d(mean), 24);
    problem.degree = (Degree){DEGREE_FIXED, 2};
    assert_true(fmpq_equal(upper_of(moments_of(problem), 1), mean));
}

static void a_long_program_is_solved_in_stages(void **state) {
    (void)state;
    Text text = {.arena = &arena};
    for (size_t i = 0; i < 160; i++)
        text_add(&text, "x := 3; while x > 0 do tick(1); if prob(1/2) then x := x - 1 fi od;\n");
    const json_t *answer = moments_of(problem_of(text.bytes, 2));
    assert_rational(upper_of(answer, 1), "960"); /* 480 waits, each of mean 2 and variance 2 */
    assert_rational(upper_of(answer, 2), "922560");
}

static void an_infinite_moment_has_no_bound(void **state) {
    (void)state;
    static const char *const texts[] = {
        "x := 1; while x > 0 do if prob(1/2) then x := x + 1 else x := x - 1 fi od",
        "x := 1; while x > 0 do if prob(0.5000000000001) then x := x + 1 else x := x - 1 fi od",
        "x := 1; while x > 0 do if * then x := x - 1 fi od",
        "x := 1/2; while x != 0 do x := x - 1 od"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_string_equal(string_at(moments_of(problem_of(texts[i], 1)), "moments.0.status"),
                            "none");
}

static void a_template_past_the_limits_is_named(void **state) {
    (void)state;
    Problem problem = problem_of("a := 1; b := 1; c := 1; d := 1;\n"
                                 "while a + 2*b + 3*c + 4*d < 99 do\n"
                                 "a := Unif(0, 50); b := Unif(0, 9); c := Exp(1); d := Exp(2) od",
                                 1);
    LIST_PUSH(&arena, &problem.templates, (AddedTemplate){.at = {2, 1}, .degree = 30});
    assert_contains(string_at(moments_of(problem), "moments.0.reason"), "line 2");
    problem.templates.count = 0;
    problem.degree = (Degree){DEGREE_FIXED, 30};
    assert_contains(string_at(moments_of(problem), "moments.0.reason"), "line 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(twenty_moments_of_a_walk_are_exact),
        ENGINE_TEST(so_they_are_from_far_away_and_with_a_tiny_drift),
        ENGINE_TEST(a_continuous_walk_reaches_order_twenty),
        ENGINE_TEST(programs_without_annotations_reach_their_means),
        ENGINE_TEST(a_reflected_walk_has_a_quadratic_bound),
        ENGINE_TEST(a_long_program_is_solved_in_stages),
        ENGINE_TEST(an_infinite_moment_has_no_bound),
        ENGINE_TEST(a_template_past_the_limits_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
