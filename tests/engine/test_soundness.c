/* Every bound of a random program is on the right side of the truth, which comes from following
 * all of its states, or from sampling it. TEST_SEEDS=FIRST-LAST tries other programs. */
#include "engine/algebra/notation.h"
#include "tests/engine/generator.h"
#include "tests/engine/oracle.h"
#include "tests/engine/support.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { ORDER = 3 };

/* How many comparisons of each kind were made, so that a test cannot pass by proving nothing. */
typedef struct {
    size_t moments;
    size_t lower_bounds;
    size_t demonic;
    size_t polynomial;
    size_t exponential;
    size_t formulas;
} Coverage;

typedef struct {
    uint64_t seed;
    Problem problem;
    Coverage *coverage;
} Sample;

static void require_order(const Sample *subject, const char *what, double low, double high) {
    if (!(low <= high + 1e-9 * fabs(high)))
        fail_msg("seed %" PRIu64 ": %s: %.12g is above %.12g, in\n%s", subject->seed, what, low,
                 high, subject->problem.text);
}

/* Most programs get the default settings, less CSDP, which is slow to start. */
static Sample subject_of(uint64_t seed, bool continuous, Coverage *coverage) {
    Problem problem = problem_of(generate_program(&arena, seed, continuous, DEMON_FREE), ORDER);
    problem.solver = SOLVER_LP;
    if (seed % 8 == 3)
        problem.degree = (Degree){DEGREE_FIXED, 2};
    if (seed % 8 == 5)
        problem.invariant_mode = seed % 16 == 5 ? INVARIANTS_TRUST : INVARIANTS_CHECK;
    return (Sample){seed, problem, coverage};
}

/* NULL where the mean has no proved bound. A generated probability may be invalid. */
static const json_t *proved_moments(const Sample *subject) {
    json_t *answer = analysis_moments(&host, &subject->problem, &failure);
    if (!answer) {
        assert_contains(failure.message, "probability");
        return NULL;
    }
    const json_t *moments = json_at(kept(answer), "moments");
    return is_proved(json_array_get(moments, 0)) ? moments : NULL;
}

/* The oracle leaves out what lies beyond its horizon, so it is at most the true moment. */
static void judge_moments(const Sample *subject, const json_t *moments, const ExactTail *oracle) {
    for (size_t k = 1; k <= ORDER && is_proved(json_array_get(moments, k - 1)); k++) {
        require_order(subject, "a moment", oracle_moment(oracle, k, 0),
                      number_at(json_array_get(moments, k - 1), "upper"));
        subject->coverage->moments++;
    }
}

static void judge_central(const Sample *subject, const json_t *central, const ExactTail *oracle) {
    const double mean = oracle_moment(oracle, 1, 0);
    for (size_t k = 1; k <= ORDER && is_proved(json_array_get(central, k - 1)); k++) {
        const json_t *interval = json_array_get(central, k - 1);
        const double truth = oracle_moment(oracle, k, k == 1 ? 0 : mean);
        const double doubt = 1e-6 + 1e-10 * oracle_moment(oracle, k, 0);
        require_order(subject, "a lower bound", number_at(interval, "lower"), truth + doubt);
        require_order(subject, "a central moment", truth - doubt, number_at(interval, "upper"));
        subject->coverage->lower_bounds += number_at(interval, "lower") > 0;
    }
}

/* Moments differ between schedulers, and each bound must hold for them all. */
static void judge_schedulers(const Sample *subject, const json_t *moments) {
    const json_t *central = kept(analysis_central(&host, &subject->problem, &failure));
    for (Demon demon = DEMON_FIRST; demon < DEMON_KINDS; demon++) {
        const char *text = generate_program(&arena, subject->seed, false, demon);
        const ExactTail oracle = oracle_of(text);
        judge_moments(subject, moments, &oracle);
        if (oracle_is_complete(&oracle))
            judge_central(subject, json_at(central, "moments"), &oracle);
        if (strcmp(text, subject->problem.text) == 0)
            return;
    }
    subject->coverage->demonic++;
}

static void judge_tail(const Sample *subject, const ExactTail *worst, const fmpq *deadline) {
    const json_t *tail = kept(analysis_tail(&host, &subject->problem, deadline, &failure));
    const double truth = oracle_tail(worst, rational_to_double(deadline, ROUND_UP));
    require_order(subject, "the best tail", truth, number_at(tail, "upper"));
    const json_t *methods = json_at(tail, "methods");
    for (size_t i = 0; i < json_array_size(methods); i++) {
        const json_t *method = json_array_get(methods, i);
        const char *by = string_at(method, "by");
        require_order(subject, by, truth, number_at(method, "upper"));
        const bool telling = truth > 0 && number_at(method, "upper") < 1;
        subject->coverage->polynomial += telling && strcmp(by, "moment polynomial") == 0;
        subject->coverage->exponential += telling && strcmp(by, "exponential") == 0;
    }
}

static void judge_deadline(const Sample *subject, const ExactTail *worst) {
    const json_t *answer =
        kept(analysis_deadline(&host, &subject->problem, number("0.01"), &failure));
    require_order(subject, "the best deadline", oracle_tail(worst, number_at(answer, "deadline")),
                  0.01);
    const json_t *methods = json_at(answer, "methods");
    for (size_t i = 0; i < json_array_size(methods); i++)
        require_order(subject, "a deadline",
                      oracle_tail(worst, number_at(json_array_get(methods, i), "deadline")), 0.01);
}

static void judge_curve(const Sample *subject, const ExactTail *worst, const json_t *deadlines,
                        const json_t *uppers) {
    assert_int_equal(json_array_size(uppers), json_array_size(deadlines));
    for (size_t i = 0; i < json_array_size(deadlines); i++)
        require_order(subject, "a curve",
                      oracle_tail(worst, json_number_value(json_array_get(deadlines, i))),
                      json_number_value(json_array_get(uppers, i)));
}

static void judge_curves(const Sample *subject, const ExactTail *worst) {
    const json_t *answer = kept(analysis_curves(&host, &subject->problem, 0, 0, false, &failure));
    const json_t *deadlines = json_at(answer, "deadlines");
    const json_t *curves = json_at(answer, "curves");
    judge_curve(subject, worst, deadlines, json_at(answer, "best"));
    for (size_t i = 0; i < json_array_size(curves); i++)
        judge_curve(subject, worst, deadlines, json_at(json_array_get(curves, i), "upper"));
}

/* One deadline is a little past the mean. The other is the last where the truth is above 1e-9,
 * which for a bounded cost is its very end. */
static void judge_tails(const Sample *subject, const json_t *moments) {
    const ExactTail worst = oracle_of(subject->problem.text);
    size_t last = worst.count;
    while (last > 1 && worst.points[last - 1].lower < 1e-9)
        last--;
    if (last == 0)
        return;
    judge_tail(subject, &worst,
               rational_from_double(&arena, ceil(1.3 * number_at(moments, "0.upper") + 0.1)));
    judge_tail(subject, &worst, rational_mul(&arena, worst.unit, rational_of(&arena, (slong)last)));
    judge_deadline(subject, &worst);
    if (subject->seed % 4 == 0)
        judge_curves(subject, &worst);
}

/* A formula in the input x must hold at other values than the given one. */
static void judge_formulas(const Sample *subject, const json_t *moments) {
    static const char declaration[] = "input int x = ";
    const char *text = generate_program(&arena, subject->seed, false, DEMON_LAST);
    if (strncmp(text, declaration, strlen(declaration)) != 0)
        return;
    for (int x = 0; x < 10; x += 9) {
        const char *moved = string_format(&arena, "%s%d%s", declaration, x, strstr(text, " where"));
        const Program *program = program_of(moved);
        const ExactTail oracle = oracle_of(moved);
        for (size_t k = 1; k <= ORDER && is_proved(json_array_get(moments, k - 1)); k++) {
            const Poly *formula =
                poly_of(program, string_at(json_array_get(moments, k - 1), "formula"));
            const fmpq *bound = poly_evaluate(&arena, formula, program_start(&arena, program));
            require_order(subject, "a formula", oracle_moment(&oracle, k, 0),
                          rational_to_double(bound, ROUND_UP));
            subject->coverage->formulas++;
        }
    }
}

static void judge_certificate(const Sample *subject) {
    Extras extras = {.central = true};
    LIST_PUSH(&arena, &extras.probabilities, number("1e-6"));
    const json_t *written = kept(analysis_certificate(&host, &subject->problem, &extras, &failure));
    json_t *verdict = analysis_verify(string_at(written, "text"), &failure);
    if (!verdict)
        fail_msg("seed %" PRIu64 ": %s, in\n%s", subject->seed, failure.message,
                 subject->problem.text);
    assert_true(is_proved(kept(verdict)));
}

static void bounds_of_discrete_programs_enclose_the_exact_truth(void **state) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(40);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample subject = subject_of(seed, false, &coverage);
        const json_t *moments = proved_moments(&subject);
        if (moments) {
            judge_schedulers(&subject, moments);
            judge_tails(&subject, moments);
            judge_formulas(&subject, moments);
            judge_certificate(&subject);
        }
        leave_test(state);
        enter_test(state);
    }
    print_message("%zu moments, %zu lower bounds, %zu demonic programs, %zu polynomial and %zu "
                  "exponential tails, %zu formulas\n",
                  coverage.moments, coverage.lower_bounds, coverage.demonic, coverage.polynomial,
                  coverage.exponential, coverage.formulas);
    assert_true(coverage.moments && coverage.lower_bounds && coverage.demonic &&
                coverage.polynomial && coverage.exponential && coverage.formulas);
}

static void judge_by_sampling(const Sample *subject, const json_t *moments) {
    const json_t *answer =
        kept(analysis_deadline(&host, &subject->problem, number("0.1"), &failure));
    const double deadline = number_at(answer, "deadline");
    const Sampling sampling = {.runs = 4000, .seed = subject->seed, .step_limit = 10000};
    const json_t *sampled =
        kept(analysis_simulate(&host, &subject->problem, &sampling, &deadline, 1, &failure));
    require_order(subject, "a deadline", far_end(json_at(sampled, "tails.0"), "lower"), 0.1);
    for (size_t k = 0; k < ORDER && is_proved(json_array_get(moments, k)); k++) {
        const json_t *estimate = json_array_get(json_at(sampled, "moments"), k);
        require_order(subject, "a moment", far_end(estimate, "lower"),
                      number_at(json_array_get(moments, k), "upper"));
        subject->coverage->moments++;
    }
    const json_t *central = kept(analysis_central(&host, &subject->problem, &failure));
    const double lower = number_at(central, "moments.0.lower");
    if (lower > 0 && json_at(sampled, "moments.0.upper")) {
        require_order(subject, "a lower bound", lower,
                      far_end(json_at(sampled, "moments.0"), "upper"));
        subject->coverage->lower_bounds++;
    }
}

static void bounds_of_continuous_programs_agree_with_sampling(void **state) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(25);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample subject = subject_of(seed, true, &coverage);
        const json_t *moments = proved_moments(&subject);
        if (moments) {
            judge_by_sampling(&subject, moments);
            judge_certificate(&subject);
        }
        leave_test(state);
        enter_test(state);
    }
    print_message("%zu moments, %zu lower bounds\n", coverage.moments, coverage.lower_bounds);
    assert_true(coverage.moments && coverage.lower_bounds);
}

/* By the cycle lemma, a walk stays above its start for n steps with at least 1/n of the chance that
 * it ends there. Here it does if a Poisson process of rate 2 has n - 1 events by the time n. */
static double exponentials_above(int n) {
    return exp((n - 1) * log(2 * n) - 2 * n - lgamma(n)) / n;
}

/* A tree with geometric offspring has n + 1 nodes: Catalan(n) p^(n+1) q^n. */
static double geometrics_above(int n) {
    return exp(lgamma(2 * n + 1) - lgamma(n + 1) - lgamma(n + 2)) * 0.75 * pow(0.75 * 0.25, n);
}

/* The volume of a simplex. */
static double uniforms_below(int n) {
    return exp(-lgamma(n + 1));
}

/* All n draws are 0. */
static double binomials_below(int n) {
    return pow(0.25, n);
}

/* Sampling cannot reach the far tails, where the laws' generating functions decide the bound. Each
 * function is at most Pr(T > n). */
static void far_tails_of_sums_of_draws_are_above_their_closed_forms(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double (*truth)(int n);
    } sums[] = {
        {"while x >= 0 do r := Exp(2); x := x - 1 + r; tick(1) od", exponentials_above},
        {"while x < 1 do r := Unif(0, 1); x := x + r; tick(1) od", uniforms_below},
        {"while x > -1 do r := Unif(-1, 0); x := x + r; tick(1) od", uniforms_below},
        {"while x >= 0 do r := Geom(0.75); x := x - 2 + r; tick(1) od", geometrics_above},
        {"while x < 1 do r := Binomial(2, 1/2); x := x + r; tick(1) od", binomials_below},
    };
    for (size_t i = 0; i < COUNT_OF(sums); i++) {
        const Sample subject = {.problem = problem_of(sums[i].text, 2)};
        for (int n = 20; n <= 80; n *= 4) {
            const json_t *tail =
                kept(analysis_tail(&host, &subject.problem, rational_of(&arena, n + 1), &failure));
            require_order(&subject, "a far tail", sums[i].truth(n), number_at(tail, "upper"));
            if (n == 80)
                assert_string_equal(string_at(tail, "by"), "exponential");
        }
    }
}

/* In each program some polynomial above the true mean meets the inequalities of a submartingale,
 * and only the condition of optional stopping rules it out. */
static void a_submartingale_alone_is_no_lower_bound(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double mean;
    } traps[] = {
        /* x doubles as the chance of going on halves, so 1 + c x is a martingale for every c. The
         * test keeps x in the templates. */
        {"x := 1; while x > 0 do if prob(1/2) then x := 2*x; tick(1) else x := 0 fi od", 1},
        /* The scheduler does the doubling, with a value that has no limit. */
        {"x := 1; while x > 0 do"
         "  y := ndet Real; if y < 2*x then y := 2*x fi;"
         "  if prob(1/2) then x := y; tick(1) else x := 0 fi od",
         1},
        /* A fair walk: 1 + c x is a martingale, and its steps are bounded, but their number has
         * no mean. */
        {"x := 1; while x > 0 do if prob(1/2) then x := x + 1 else x := x - 1 fi od; tick(1)", 1},
        /* Any constant fits a loop that never ends and never pays. */
        {"tick(1); if prob(1/2) then while true do skip od fi; tick(2)", 2},
    };
    for (size_t i = 0; i < COUNT_OF(traps); i++) {
        const Problem problem = problem_of(traps[i].text, 2);
        const json_t *central = kept(analysis_central(&host, &problem, &failure));
        assert_between(number_at(central, "moments.0.lower"), traps[i].mean,
                       number_at(central, "moments.0.upper"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(bounds_of_discrete_programs_enclose_the_exact_truth),
        ENGINE_TEST(bounds_of_continuous_programs_agree_with_sampling),
        ENGINE_TEST(far_tails_of_sums_of_draws_are_above_their_closed_forms),
        ENGINE_TEST(a_submartingale_alone_is_no_lower_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
