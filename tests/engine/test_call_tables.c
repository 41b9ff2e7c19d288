/* Tables for recursive procedures, against laws that are known and against an interpreter that
 * plays the whole tree of a random program. TEST_SEEDS=FIRST-LAST tries other programs. */
#include "engine/checker/bound.h"
#include "engine/checker/calls.h"
#include "engine/proof/calls/convolve.h"
#include "tests/engine/recursive.h"
#include "tests/engine/support.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define QUICKSORT(n)                                                                               \
    "proc sort(size) do if size > 1 then tick(size - 1); rank := UnifInt(0, size - 1);"            \
    "sort(rank); sort(size - 1 - rank) fi od sort(" #n ")"
#define FORKS(p) "proc f() do tick(1); if prob(" p ") then f(); f() fi od f()"

static const CallsWitness USUAL = {.size = 2000, .patience = 100, .order = 3, .horizon = 60};

/* NULL if the rule refuses the witness. */
static const Argument *accept(const char *text, CallsWitness witness) {
    const Checker *checker =
        checker_new(&arena, (Subject){.text = text, .cost = COST_TICKS}, &failure);
    assert_done(checker);
    const Proposal proposal = {.kind = ARGUMENT_CALLS,
                               .witness = arena_copy(&arena, &witness, 1, sizeof witness)};
    return checker_accept(&arena, checker, proposal, &failure);
}

static const Argument *table_of(const char *text, CallsWitness witness) {
    const Argument *argument = accept(text, witness);
    assert_done(argument);
    return argument;
}

static double value_or(const Bound *bound, Direction direction, double otherwise) {
    const Rounding rounding = direction == BOUND_UPPER ? ROUND_UP : ROUND_DOWN;
    return bound ? rational_to_double(bound_value(bound), rounding) : otherwise;
}

static double tail_of(const Argument *table, slong deadline, Direction direction) {
    const Arguments alone = {&table, 1, 1};
    return value_or(bound_tail(&arena, alone, rational_of(&arena, deadline), direction), direction,
                    direction == BOUND_UPPER);
}

static double moment_of(const Argument *table, size_t order, Direction direction) {
    const Arguments alone = {&table, 1, 1};
    return value_or(bound_moment(&arena, alone, order, direction), direction, INFINITY);
}

/* The slack on the inner side is for the rounding in the test's own formula. */
static void assert_encloses(double lower, double truth, double upper) {
    assert_between(truth * (1 - 1e-8), lower, truth * (1 + 1e-12));
    assert_between(truth * (1 - 1e-12), upper, truth * (1 + 1e-8));
}

static void assert_tail(const Argument *table, slong deadline, double truth) {
    assert_encloses(tail_of(table, deadline, BOUND_LOWER), truth,
                    tail_of(table, deadline, BOUND_UPPER));
}

static void assert_moment(const Argument *table, size_t order, double truth) {
    assert_encloses(moment_of(table, order, BOUND_LOWER), truth,
                    moment_of(table, order, BOUND_UPPER));
}

static double harmonic(int n, int power) {
    double sum = 0;
    for (int k = n; k >= 1; k--)
        sum += pow(k, -power);
    return sum;
}

/* The chance of a tree with k inner nodes, if a node has two children with probability p. */
static double tree_mass(int k, double p) {
    return exp(lgamma(2 * k + 1) - lgamma(k + 1) - lgamma(k + 2) + k * log(p) +
               (k + 1) * log1p(-p));
}

/* The chance of at least so many inner nodes, or of no end. */
static double tree_tail(int least, double p) {
    double sum = p < 0.5 ? 0 : 1;
    for (int k = p < 0.5 ? 3000 : least - 1; k >= (p < 0.5 ? least : 0); k--)
        sum += (p < 0.5 ? 1 : -1) * tree_mass(k, p);
    return sum;
}

static void convolutions_agree_with_the_definition(void **state) {
    (void)state;
    enum { LONGEST = 100 };
    Random random = {1};
    double u[LONGEST], v[LONGEST], out[2 * LONGEST + CONVOLVE_STRIP];
    double spare[2 * LONGEST + 3 * CONVOLVE_STRIP];
    for (int trial = 0; trial < 300; trial++) {
        /* Small whole numbers add up exactly, in any order. */
        for (size_t i = 0; i < LONGEST; i++) {
            u[i] = random_int(&random, 0, 99);
            v[i] = random_int(&random, 0, 99);
        }
        const size_t a = (size_t)random_int(&random, 0, LONGEST);
        const size_t b = (size_t)random_int(&random, 0, LONGEST);
        const size_t count = (size_t)random_int(&random, 0, 2 * LONGEST);
        convolve_all(out, count, (Sequence){u, a}, (Sequence){v, b}, spare);
        for (size_t k = 0; k < count; k++) {
            double sum = 0;
            for (size_t i = 0; i <= k && i < a; i++)
                sum += k - i < b ? u[i] * v[k - i] : 0;
            assert_true(out[k] == sum);
            if (k < a && k < b)
                assert_true(convolve_one(u, v, k + 1) == sum);
        }
    }
}

/* The mean and the variance are Knuth's. The worst case takes an extreme pivot every time. */
static void quicksort_has_its_known_moments_and_worst_case(void **state) {
    (void)state;
    const int n = 30;
    const Argument *table =
        table_of(QUICKSORT(30), (CallsWitness){.size = 2000, .order = 2, .horizon = 500});
    const double mean = 2 * (n + 1) * harmonic(n, 1) - 4 * n;
    const double variance =
        7 * n * n - 4 * (n + 1) * (n + 1) * harmonic(n, 2) - 2 * (n + 1) * harmonic(n, 1) + 13 * n;
    assert_moment(table, 1, mean);
    assert_moment(table, 2, variance + mean * mean);
    assert_tail(table, n * (n - 1) / 2, exp((n - 1) * log(2) - lgamma(n + 1)));
    assert_tail(table, n * (n - 1) / 2 + 1, 0);

    /* One unknown is left for each size, and one term for each pair of sizes. */
    const Recurrences *system =
        ((const CheckedCalls *)argument_checked(table, ARGUMENT_CALLS))->systems[BOUND_UPPER];
    assert_in_range(system->count, 1, CONSTANT_COUNT + n);
    assert_in_range(system->term_count, 1, n * (n + 2) / 4);
}

/* The two ways of solving share only the equations. A circle is sound whatever its radius and its
 * number of points, and tight where it is aimed. */
static void a_circle_agrees_with_unrolling(void **state) {
    (void)state;
    enum { HORIZON = 500, AIM = 330 };
    const Argument *unrolled =
        table_of(QUICKSORT(40), (CallsWitness){.size = 4000, .horizon = HORIZON});
    static const char *const thetas[] = {"1/1000", "1/50", "1/8", "1/2"};
    for (size_t i = 0; i < COUNT_OF(thetas); i++) {
        for (size_t points = 2; points <= 512; points *= 4) {
            const CallsWitness witness = {
                .size = 4000, .horizon = HORIZON, .theta = number(thetas[i]), .points = points};
            const Argument *circle = table_of(QUICKSORT(40), witness);
            for (int d = 1; d <= HORIZON; d += 7) {
                assert_between(0, tail_of(circle, d, BOUND_LOWER),
                               tail_of(unrolled, d, BOUND_UPPER));
                assert_between(tail_of(unrolled, d, BOUND_LOWER), tail_of(circle, d, BOUND_UPPER),
                               1);
            }
        }
    }
    const CallsWitness aimed = {
        .size = 4000, .horizon = HORIZON, .theta = number("1/8"), .points = 512};
    const Argument *circle = table_of(QUICKSORT(40), aimed);
    assert_between(tail_of(circle, AIM, BOUND_UPPER) * (1 - 1e-7),
                   tail_of(circle, AIM, BOUND_LOWER), 1);
    assert_null(
        accept("proc f(n) do if n > 0 then if * then tick(1) fi; f(n - 1) fi od f(3)", aimed));
    assert_contains(failure.message, "circle");
}

static void a_circle_follows_cycles(void **state) {
    (void)state;
    const Argument *circle = table_of(
        FORKS("1/4"),
        (CallsWitness){.size = 99, .horizon = 100, .theta = number("0.09"), .points = 1024});
    for (int k = 0; k < 50; k++) {
        const double truth = tree_tail(k, 0.25);
        assert_between(truth * (1 - 1e-6), tail_of(circle, 2 * k + 1, BOUND_LOWER),
                       truth * (1 + 1e-12));
        assert_between(truth * (1 - 1e-12), tail_of(circle, 2 * k + 1, BOUND_UPPER),
                       truth * (1 + 1e-6));
    }
}

/* 2^12 fair coins. The tail of their sum is added up from the binomial law. */
static void a_wide_law_is_found_without_unrolling(void **state) {
    (void)state;
    const int coins = 1 << 12;
    const int deadline = coins / 2 + 150;
    double truth = 0;
    for (int k = deadline + 1000; k >= deadline; k--)
        truth += exp(lgamma(coins + 1) - lgamma(k + 1) - lgamma(coins - k + 1) - coins * log(2));
    const Argument *circle = table_of(
        "proc f(h) do if h > 0 then f(h - 1); f(h - 1) elif prob(1/2) then tick(1) fi od f(12)",
        (CallsWitness){.size = 999, .horizon = 2500, .theta = number("0.12"), .points = 512});
    assert_between(truth * (1 - 1e-6), tail_of(circle, deadline, BOUND_LOWER), truth * (1 + 1e-9));
    assert_between(truth * (1 - 1e-9), tail_of(circle, deadline, BOUND_UPPER), truth * (1 + 1e-6));
}

static void a_recursion_that_returns_to_its_arguments_is_solved(void **state) {
    (void)state;
    const Argument *table = table_of(FORKS("1/3"), USUAL);
    for (int k = 0; k < 30; k++)
        assert_tail(table, 2 * k + 1, tree_tail(k, 1.0 / 3));
    assert_moment(table, 1, 3);
    assert_moment(table, 2, 33);
}

static void an_infinite_mean_leaves_a_tail(void **state) {
    (void)state;
    const Argument *critical = table_of(FORKS("1/2"), USUAL);
    assert_true(isinf(moment_of(critical, 1, BOUND_UPPER)));
    assert_tail(critical, 41, tree_tail(20, 0.5));
    const Argument *endless = table_of(FORKS("3/4"), USUAL);
    assert_true(isinf(moment_of(endless, 1, BOUND_UPPER)));
    assert_tail(endless, 41, tree_tail(20, 0.75));
    assert_null(accept(FORKS("1/2"), (CallsWitness){.size = 99, .theta = number("1/1000")}));
}

/* A tree with k inner nodes has k + 1 leaves. */
static void recursion_may_cost_nothing(void **state) {
    (void)state;
    const Argument *leaves =
        table_of("proc f() do if prob(1/3) then f(); f() else tick(1) fi od f()", USUAL);
    assert_tail(leaves, 21, tree_tail(20, 1.0 / 3));
    assert_moment(leaves, 1, 2);

    /* The call returns with the least root of q = 1/4 + 3/4 q^2, and otherwise never pays. */
    const Argument *stalls =
        table_of("proc f() do if prob(3/4) then f(); f() fi od f(); tick(3)", USUAL);
    assert_tail(stalls, 3, 1.0 / 3);
    assert_tail(stalls, 4, 0);
    assert_moment(stalls, 2, 3);
}

static void a_callee_may_end_the_run(void **state) {
    (void)state;
    const Argument *table = table_of(
        "proc f(n) do if n > 0 then x := UnifInt(0, 3); refute x = 0; f(n - 1); tick(1) fi od f(5)",
        USUAL);
    assert_tail(table, 1, pow(0.75, 5));
    assert_moment(table, 1, 5 * pow(0.75, 5));
}

static void results_and_globals_steer_the_caller(void **state) {
    (void)state;
    const Argument *size =
        table_of("proc f() do if prob(1/3) then return f() + f() fi; return 1 od tick(f())", USUAL);
    assert_between(0, tail_of(size, 6, BOUND_LOWER), tree_tail(5, 1.0 / 3));
    assert_between(tree_tail(5, 1.0 / 3), tail_of(size, 6, BOUND_UPPER),
                   1.01 * tree_tail(5, 1.0 / 3));
    assert_true(isinf(moment_of(size, 1, BOUND_UPPER)));

    /* The records of a random permutation: all n are records with probability 1/n!. */
    const Argument *records = table_of(
        "global c; proc f(n) do if n > 0 then f(UnifInt(0, n - 1)); c++ fi od f(12); tick(c)",
        USUAL);
    assert_moment(records, 1, harmonic(12, 1));
    assert_tail(records, 12, exp(-lgamma(13)));
}

/* The total progeny under Poisson(m) offspring has Borel's law, e^(-mn) (mn)^(n-1) / n!. */
static void unbounded_draws_are_cut_far_out(void **state) {
    (void)state;
    const Argument *table =
        table_of("proc f() do tick(1); for i := 1 to Poisson(1/2) do f() od od f()",
                 (CallsWitness){.size = 20000, .horizon = 40});
    double tail = 0;
    for (int n = 2000; n >= 40; n--)
        tail += exp(-0.5 * n + (n - 1) * log(0.5 * n) - lgamma(n + 1));
    assert_tail(table, 40, tail);
}

/* Five waits with mean 4 and variance 12. They exceed 5 unless each trial succeeds. */
static void a_geometric_cost_needs_no_cut(void **state) {
    (void)state;
    const Argument *table =
        table_of("proc f(n) do if n > 0 then f(n - 1); tick(Geom(1/4)) fi od f(5)", USUAL);
    assert_moment(table, 2, 5 * 12 + 20 * 20);
    assert_tail(table, 6, 1 - pow(0.25, 5));
}

/* Each part pays 1, or else 0 or 3 by a fair coin. To reach 2 the scheduler pays 1 twice; to reach
 * 4 it tosses, and after a 3 pays 1. The worst law of a part has 1 and 3 with probability 1/2 each,
 * and so promises 3/4 for 4, which no scheduler has. */
static void the_lower_end_is_a_real_schedulers(void **state) {
    (void)state;
    const Argument *table = table_of("proc f(n) do if n > 0 then f(0); f(0) elif * then tick(1) "
                                     "elif prob(1/2) then tick(3) fi od f(1)",
                                     USUAL);
    assert_between(1, tail_of(table, 2, BOUND_UPPER), 1);
    assert_between(0.5, tail_of(table, 4, BOUND_UPPER), 0.75 + 1e-9);
    assert_between(0.5 - 1e-9, tail_of(table, 4, BOUND_LOWER), 0.5);
    assert_between(3, moment_of(table, 1, BOUND_UPPER), 3 + 1e-9);
    assert_between(2 - 1e-9, moment_of(table, 1, BOUND_LOWER), 2);
}

/* In a last call the scheduler knows the time that is left, so the two ends meet. */
static void a_last_call_is_enclosed_exactly_under_choices(void **state) {
    (void)state;
    const Argument *table = table_of("proc f(n) do if n > 0 then if * then tick(1) "
                                     "elif prob(1/2) then tick(3) fi; f(n - 1) fi od f(2)",
                                     USUAL);
    assert_tail(table, 2, 1);
    assert_tail(table, 4, 0.5);
    assert_tail(table, 6, 0.25);
}

/* The cost is 1 + G for the failures G before a success, so E[T^k] is twice the number of ordered
 * partitions of k things, which is within a hair of k! / ln(2)^(k + 1). */
static void the_highest_order_does_not_overflow(void **state) {
    (void)state;
    const Argument *table = table_of("proc f() do if prob(1/2) then f() fi; tick(1000000) od f()",
                                     (CallsWitness){.size = 100, .order = MAX_ORDER});
    const Arguments alone = {&table, 1, 1};
    const double truth =
        lgamma(MAX_ORDER + 1) - (MAX_ORDER + 1) * log(log(2)) + MAX_ORDER * log(1e6);
    for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++)
        assert_between(truth - 1e-6,
                       rational_log(bound_value(bound_moment(&arena, alone, MAX_ORDER, side))),
                       truth + 1e-6);
}

static void what_cannot_be_listed_is_refused_with_its_place(void **state) {
    (void)state;
    assert_null(accept("proc f(x) do if x > 0 then tick(1);\nf(x - Unif(0, 1)) fi od f(3)", USUAL));
    assert_contains(failure.message, "continuous");
    assert_int_equal(failure.at.line, 2);
    assert_null(accept("proc f(n) do\ntick(n); if prob(1/2) then f(n - 1) fi od f(3)", USUAL));
    assert_contains(failure.message, "a cost must be at least 0");
    assert_null(accept(FORKS("1/3"), (CallsWitness){.horizon = 9}));
    assert_contains(failure.message, "not there");
}

/* Each of 1001 options has an exit of its own, so a closed table would have a million terms. The
 * scheduler decides whether the one tick is paid. */
static void the_size_limits_the_laws_of_a_wide_choice(void **state) {
    (void)state;
    enum { SIZE = 20000 };
    const Argument *table =
        table_of("proc f(n) do if n > 0 then f(n - 1) fi; x := ndet Int[0, 1000]; return x od "
                 "if f(1) > 5 then tick(1) fi",
                 (CallsWitness){.size = SIZE, .order = 1, .horizon = 2});
    const CheckedCalls *calls = argument_checked(table, ARGUMENT_CALLS);
    assert_true(calls->systems[BOUND_UPPER]->term_count <= 4 * SIZE);
    assert_between(1, tail_of(table, 1, BOUND_UPPER), 1);
    assert_between(0, moment_of(table, 1, BOUND_LOWER), 0);
}

static void the_search_finds_the_true_deadline(void **state) {
    (void)state;
    int inner = 0;
    while (tree_tail(inner, 1.0 / 3) > 1e-6)
        inner++;
    const Problem problem = problem_with_tables(FORKS("1/3"), 1);
    const json_t *answer = kept(analysis_deadline(&host, &problem, number("1e-6"), &failure));
    assert_string_equal(string_at(answer, "by"), "table");
    assert_true(number_at(answer, "deadline") == 2 * inner);
    assert_true(number_at(answer, "lower") == 2 * inner);
}

static const json_t *deadline_within(const char *text, double unroll) {
    Problem problem = problem_of(text, 1);
    problem.unroll = unroll;
    return kept(analysis_deadline(&host, &problem, number("1e-6"), &failure));
}

/* The cost is a tenth for each toss up to the first head, so Pr(T >= d) = 2^(1 - ceil(10 d)). Most
 * tenths are no doubles, and the tail halves just after each. */
static void a_band_holds_at_the_deadlines_that_it_names(void **state) {
    (void)state;
    const Problem problem =
        problem_with_tables("proc f() do tick(0.1); if prob(1/2) then f() fi od f()", 1);
    const json_t *answer = kept(analysis_curves(&host, &problem, 0, 3, false, &failure));
    const size_t count = json_array_size(json_at(answer, "deadlines"));
    assert_true(count > 0);
    for (size_t i = 0; i < count; i++) {
        const fmpq *deadline = rational_from_double(
            &arena, number_at(answer, string_format(&arena, "deadlines.%zu", i)));
        const fmpq *tosses =
            rational_round(&arena, rational_mul(&arena, deadline, number("10")), ROUND_UP);
        assert_encloses(number_at(answer, string_format(&arena, "band.lower.%zu", i)),
                        exp2(1 - rational_to_double(tosses, ROUND_UP)),
                        number_at(answer, string_format(&arena, "band.upper.%zu", i)));
    }
}

/* A smaller budget finds the same deadline on a circle. With a cycle it finds Chernoff's bound. */
static void the_search_respects_its_budget(void **state) {
    (void)state;
    const double truth = number_at(deadline_within(QUICKSORT(60), 1), "lower");
    const json_t *on_circle = deadline_within(QUICKSORT(60), 0.003);
    assert_true(number_at(on_circle, "deadline") == truth &&
                number_at(on_circle, "lower") == truth);
    assert_null(json_at(deadline_within(FORKS("1/3"), 0), "lower"));

    const double far = number_at(deadline_within(FORKS("0.48"), 1), "lower");
    const json_t *rough = deadline_within(FORKS("0.48"), 1e-4);
    assert_between(0, number_at(rough, "lower"), far - 1);
    assert_between(far + 1, number_at(rough, "deadline"), 3 * far);
    assert_contains(string_at(rough, "by"), "table");
}

static json_t *certificate_of(const char *text) {
    Problem problem = problem_with_tables(text, 2);
    Extras extras = {.central = true};
    LIST_PUSH(&arena, &extras.probabilities, number("1e-6"));
    return certificate_for(&problem, &extras);
}

/* A copy in which each table that sets this field has another value there. */
static json_t *forged(const json_t *honest, const char *field, json_t *value) {
    json_t *copy = kept(json_deep_copy(honest));
    const json_t *arguments = json_at(copy, "arguments");
    size_t changed = 0;
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        json_t *argument = json_array_get(arguments, i);
        if (strcmp(string_at(argument, "method"), "calls") == 0 && number_at(argument, field) > 0)
            changed += json_object_set(argument, field, value) == 0;
    }
    json_decref(value);
    assert_true(changed > 0);
    return copy;
}

static void forged_certificates_are_refused(void **state) {
    (void)state;
    const json_t *honest = certificate_of(QUICKSORT(20));
    assert_done(is_verified(honest));
    assert_false(is_verified(forged(honest, "size", json_integer(100))));
    assert_false(is_verified(forged(honest, "size", json_integer(0))));
    assert_false(is_verified(forged(honest, "horizon", json_integer(100))));
    assert_false(is_verified(forged(honest, "horizon", json_integer(-1))));
    assert_false(is_verified(forged(honest, "horizon", json_integer(INT64_C(1) << 40))));
    assert_false(is_verified(forged(honest, "order", json_integer(1))));

    json_t *larger = kept(json_deep_copy(honest));
    json_object_set_new(larger, "program", json_string(QUICKSORT(21)));
    assert_false(is_verified(larger));

    json_t *earlier = kept(json_deep_copy(honest));
    const json_t *claims = json_at(earlier, "claims");
    size_t changed = 0;
    for (size_t i = 0; i < json_array_size(claims); i++) {
        json_t *claim = json_array_get(claims, i);
        if (strcmp(string_at(claim, "kind"), "tail") != 0)
            continue;
        const fmpq *deadline = number(string_at(claim, "deadline"));
        const char *less = rational_exact(&arena, rational_sub(&arena, deadline, number("1")));
        changed += json_object_set_new(claim, "deadline", json_string(less)) == 0;
    }
    assert_true(changed > 0);
    assert_false(is_verified(earlier));
}

typedef struct {
    uint64_t seed;
    const char *text;
    RecursiveTruth truth;
} Sample;

static void require_order(const Sample *sample, const char *what, int at, double low, double high) {
    if (!(low <= high * (1 + 1e-11)))
        fail_msg("seed %" PRIu64 ": %s at %d: %.15g is above %.15g, in\n%s", sample->seed, what, at,
                 low, high, sample->text);
}

static void require_truth(const Sample *sample, const Argument *table) {
    const RecursiveTruth *truth = &sample->truth;
    for (int d = 1; d < RECURSIVE_DEADLINES; d++) {
        const double lower = tail_of(table, d, BOUND_LOWER);
        const double upper = tail_of(table, d, BOUND_UPPER);
        require_order(sample, "the upper tail", d, truth->tail[d][0], upper);
        require_order(sample, "the lower tail", d, lower, truth->tail[d][1]);
        require_order(sample, "the two tails", d, lower, upper);
    }
    for (int k = 1; k <= RECURSIVE_ORDERS; k++) {
        const double lower = moment_of(table, (size_t)k, BOUND_LOWER);
        const double upper = moment_of(table, (size_t)k, BOUND_UPPER);
        require_order(sample, "the upper moment", k, truth->greatest_moment[k], upper);
        require_order(sample, "the lower moment", k, lower, truth->least_moment[k]);
        require_order(sample, "the two moments", k, lower, upper);
    }
}

/* The tree cannot be played to the end, but a full table is exact, and so is held against the
 * others too. */
static void require_overlap(const Sample *sample, const Argument *a, const Argument *b) {
    for (int d = 1; d < RECURSIVE_DEADLINES; d++) {
        require_order(sample, "two tables", d, tail_of(a, d, BOUND_LOWER),
                      tail_of(b, d, BOUND_UPPER));
        require_order(sample, "two tables", d, tail_of(b, d, BOUND_LOWER),
                      tail_of(a, d, BOUND_UPPER));
    }
}

static void random_programs_are_enclosed(void **state) {
    (void)state;
    size_t exact = 0;
    size_t open = 0;
    size_t with_choices = 0;
    const Seeds seeds = test_seeds(200);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const RecursiveProgram *program = recursive_generate(&arena, seed, true);
        const Sample sample = {seed, recursive_text(&arena, program),
                               recursive_enumerate(program, 3, 1500)};
        const CallsWitness full = {.size = 4000,
                                   .patience = 20,
                                   .order = RECURSIVE_ORDERS,
                                   .horizon = RECURSIVE_DEADLINES};
        const Argument *table = accept(sample.text, full);
        if (!table) {
            assert_contains(failure.message, "too many");
            continue;
        }
        require_truth(&sample, table);
        const CallStates *states =
            ((const CheckedCalls *)argument_checked(table, ARGUMENT_CALLS))->table;
        open += !states->closed;
        with_choices += states->has_choices;
        if (states->closed && !states->has_choices) {
            exact++;
            for (int d = 1; d < RECURSIVE_DEADLINES; d++)
                require_order(&sample, "the width", d, tail_of(table, d, BOUND_UPPER),
                              tail_of(table, d, BOUND_LOWER) + 1e-3);
        }
        CallsWitness others[] = {full, full, {.size = full.size, .theta = number("1/8")}, full};
        others[0].size = 5 + seed % 60;
        others[1].coarsening = 1;
        others[3].theta = number("1/3");
        others[3].points = (size_t)4 << seed % 6;
        for (size_t i = 0; i < COUNT_OF(others); i++) {
            const Argument *other = accept(sample.text, others[i]);
            if (other) {
                require_truth(&sample, other);
                require_overlap(&sample, table, other);
            }
        }
    }
    const size_t tenth = (seeds.end - seeds.first) / 10;
    assert_true(exact >= tenth && with_choices >= tenth && open >= tenth / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(convolutions_agree_with_the_definition),
        ENGINE_TEST(quicksort_has_its_known_moments_and_worst_case),
        ENGINE_TEST(a_circle_agrees_with_unrolling),
        ENGINE_TEST(a_circle_follows_cycles),
        ENGINE_TEST(a_wide_law_is_found_without_unrolling),
        ENGINE_TEST(a_recursion_that_returns_to_its_arguments_is_solved),
        ENGINE_TEST(an_infinite_mean_leaves_a_tail),
        ENGINE_TEST(recursion_may_cost_nothing),
        ENGINE_TEST(a_callee_may_end_the_run),
        ENGINE_TEST(results_and_globals_steer_the_caller),
        ENGINE_TEST(unbounded_draws_are_cut_far_out),
        ENGINE_TEST(a_geometric_cost_needs_no_cut),
        ENGINE_TEST(the_lower_end_is_a_real_schedulers),
        ENGINE_TEST(a_last_call_is_enclosed_exactly_under_choices),
        ENGINE_TEST(the_highest_order_does_not_overflow),
        ENGINE_TEST(what_cannot_be_listed_is_refused_with_its_place),
        ENGINE_TEST(the_size_limits_the_laws_of_a_wide_choice),
        ENGINE_TEST(the_search_finds_the_true_deadline),
        ENGINE_TEST(a_band_holds_at_the_deadlines_that_it_names),
        ENGINE_TEST(the_search_respects_its_budget),
        ENGINE_TEST(forged_certificates_are_refused),
        ENGINE_TEST(random_programs_are_enclosed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
