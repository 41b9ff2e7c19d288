/* Every bound of a random program with procedures is on the right side of what an independent
 * interpreter finds. TEST_SEEDS=FIRST-LAST tries other programs. */
#include "engine/analysis/finder.h"
#include "tests/engine/recursive.h"
#include "tests/engine/support.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { ORDER = 2, RUNS = 3000, GIVEN_INPUT = 3 };

/* A sampled mean is taken to be within so many standard errors of the truth. */
static const double SPREAD = 6;

typedef struct {
    uint64_t seed;
    const RecursiveProgram *program;
    Problem problem;
} Sample;

/* How many comparisons of each kind were made, so that a test cannot pass by proving nothing. */
typedef struct {
    size_t inlined;
    size_t recursive;
    size_t steered; /* some caller uses an output of a routine */
    size_t lower_bounds;
} Coverage;

static Sample sample_of(uint64_t seed, bool chance) {
    const RecursiveProgram *program = recursive_generate(&arena, seed, chance);
    Problem problem = problem_of(recursive_text(&arena, program), ORDER);
    problem.solver = SOLVER_LP;
    problem.degree = (Degree){DEGREE_PER_ORDER, 1 + seed % 2};
    return (Sample){seed, program, problem};
}

static void require_order(const Sample *sample, const char *what, double low, double high) {
    if (!(low <= high + 1e-9 * fabs(high)))
        fail_msg("seed %" PRIu64 ": %s: %.12g is above %.12g, in\n%s", sample->seed, what, low,
                 high, sample->problem.text);
}

static void count_kind(Coverage *coverage, const Sample *sample) {
    const Graph *graph = graph_of(sample->problem.text);
    bool steered = false;
    for (size_t r = 0; r < graph->routines.count; r++)
        steered |= varset_meets(graph->routines.items[r].outputs,
                                graph->locations.items[graph->routines.items[r].exit].live);
    coverage->inlined += graph->routines.count == 0;
    coverage->recursive += graph->routines.count > 0;
    coverage->steered += steered;
}

/* Limits on E[T^k] under one scheduler. A run that is cut off leaves no upper limit. */
typedef struct {
    double low[ORDER + 1];
    double high[ORDER + 1];
} Limits;

static Limits observe(const Sample *sample, long input, Demon demon, int runs) {
    Random random = {sample->seed};
    double means[2 * ORDER + 1] = {0};
    bool any_cut_off = false;
    for (int i = 0; i < runs; i++) {
        bool cut_off;
        const double cost = recursive_run(&cut_off, sample->program, input, demon, &random);
        any_cut_off |= cut_off;
        for (int k = 1; k <= 2 * ORDER; k++)
            means[k] += pow(cost, k) / runs;
    }
    Limits limits;
    for (size_t k = 1; k <= ORDER; k++) {
        /* Rare runs may have been missed altogether, which the variance does not show. */
        const double unseen = runs > 1 ? 0.05 * (1 + means[k]) : 0;
        const double error = sqrt(fmax(0, means[2 * k] - means[k] * means[k]) / runs);
        limits.low[k] = means[k] - (runs > 1 ? SPREAD * error + unseen : 0);
        limits.high[k] =
            any_cut_off ? INFINITY : means[k] + (runs > 1 ? SPREAD * error + unseen : 0);
    }
    return limits;
}

/* Returns whether the mean has a bound. */
static bool judge_moments(Coverage *coverage, const Sample *sample, long input, bool chance) {
    const json_t *moments =
        json_at(kept(analysis_moments(&host, &sample->problem, &failure)), "moments");
    if (!json_at(moments, "0.upper"))
        return false;
    const json_t *central = kept(analysis_central(&host, &sample->problem, &failure));
    const double least = number_at(central, "moments.0.lower");
    coverage->lower_bounds += least > 0;
    const Demon last = strchr(sample->problem.text, '*') ? DEMON_RANDOM : DEMON_FIRST;
    for (Demon demon = DEMON_FIRST; demon <= last; demon++) {
        const Limits limits = observe(sample, input, demon, chance ? RUNS : 1);
        require_order(sample, "the mean from below", least, limits.high[1]);
        for (size_t k = 1; k <= ORDER; k++) {
            const json_t *moment = json_array_get(moments, k - 1);
            if (json_at(moment, "upper"))
                require_order(sample, "a moment", limits.low[k], number_at(moment, "upper"));
        }
    }
    return true;
}

static void judge_programs(Coverage *coverage, Seeds seeds, bool chance) {
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Sample sample = sample_of(seed, chance);
        const long input = seed % 3 == 0 ? (long)(seed % 7) : GIVEN_INPUT;
        LIST_PUSH(&arena, &sample.problem.overrides,
                  (Override){"m", string_format(&arena, "%ld", input)});
        if (seed % 4 == 3)
            sample.problem.degree = (Degree){DEGREE_AUTO, 0};
        if (judge_moments(coverage, &sample, input, chance))
            count_kind(coverage, &sample);
    }
}

static void bounds_hold_of_programs_without_chance(void **state) {
    (void)state;
    Coverage coverage = {0};
    judge_programs(&coverage, test_seeds(30), false);
    assert_true(coverage.inlined > 0 && coverage.recursive > 4 && coverage.steered > 1);
}

static void bounds_hold_under_three_schedulers(void **state) {
    (void)state;
    Coverage coverage = {0};
    judge_programs(&coverage, test_seeds(30), true);
    assert_true(coverage.recursive > 4 && coverage.steered > 1 && coverage.lower_bounds > 1);
}

/* The mean by one kind of argument alone, or -1 if it finds none. */
static double mean_by(const Sample *sample, ArgumentKind kind) {
    Workspace workspace;
    assert_done(workspace_open(&workspace, &host, &sample->problem, false, &failure));
    Evidence evidence = evidence_new(&workspace);
    finder_of(kind)->find(&evidence, &(Query){.kind = QUERY_MOMENTS, .order = 1});
    const Bound *bound = bound_moment(&arena, evidence.arguments, 1, BOUND_UPPER);
    const double mean = bound ? rational_to_double(bound_value(bound), ROUND_UP) : -1;
    workspace_close(&workspace, NULL);
    return mean;
}

static void means_of_outputs_and_closed_forms_hold_too(void **state) {
    (void)state;
    static const ArgumentKind kinds[] = {ARGUMENT_OUTPUTS, ARGUMENT_CLOSED};
    size_t found[COUNT_OF(kinds)] = {0};
    const Seeds seeds = test_seeds(30);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const bool chance = seed % 3 > 0;
        const Sample sample = sample_of(seed, chance);
        Coverage coverage = {0};
        count_kind(&coverage, &sample);
        for (size_t k = 0; coverage.steered && k < COUNT_OF(kinds); k++) {
            const double mean = mean_by(&sample, kinds[k]);
            found[k] += mean >= 0;
            for (Demon demon = DEMON_FIRST; mean >= 0 && demon <= DEMON_LAST; demon++)
                require_order(&sample, rule_of(kinds[k])->by,
                              observe(&sample, GIVEN_INPUT, demon, chance ? RUNS : 1).low[1], mean);
        }
    }
    assert_true(found[0] > 1 && found[1] > 1);
}

/* Without chance the deadline must lie beyond the one cost, which leaves no room for an error. */
static void few_runs_reach_a_deadline(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(24);
    size_t exponential = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const bool chance = seed % 2 > 0;
        Sample sample = sample_of(seed, chance);
        sample.problem.order = 1;
        const json_t *answer =
            kept(analysis_deadline(&host, &sample.problem, number("0.1"), &failure));
        if (!json_at(answer, "deadline"))
            continue;
        exponential += strcmp(string_at(answer, "by"), "exponential") == 0 &&
                       graph_of(sample.problem.text)->routines.count > 0;
        Random random = {seed};
        for (Demon demon = DEMON_FIRST; demon <= DEMON_LAST; demon++) {
            const int runs = chance ? RUNS : 1;
            double late = 0;
            for (int i = 0; i < runs; i++) {
                bool cut_off;
                late += recursive_run(&cut_off, sample.program, GIVEN_INPUT, demon, &random) >=
                        number_at(answer, "deadline");
            }
            require_order(&sample, "the share of late runs", late / runs,
                          0.1 + SPREAD * sqrt(0.09 / RUNS));
        }
    }
    assert_true(exponential > 1);
}

/* Without chance there is one run. So this tests scopes, inlining and the order of evaluation. */
static void the_graph_runs_as_the_text_does(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(400);
    size_t compared = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample sample = sample_of(seed, false);
        const Limits limits = observe(&sample, GIVEN_INPUT, DEMON_FIRST, 1);
        if (isinf(limits.high[1]))
            continue;
        const Sampling once = {.runs = 1, .seed = 1, .step_limit = 1000000};
        const double cost = number_at(
            kept(analysis_simulate(&host, &sample.problem, &once, NULL, 0, &failure)), "mean");
        require_order(&sample, "the simulated cost", cost, limits.high[1]);
        require_order(&sample, "the interpreted cost", limits.low[1], cost);
        compared++;
    }
    assert_true(2 * compared > seeds.end - seeds.first);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(the_graph_runs_as_the_text_does),
        ENGINE_TEST(bounds_hold_of_programs_without_chance),
        ENGINE_TEST(means_of_outputs_and_closed_forms_hold_too),
        ENGINE_TEST(few_runs_reach_a_deadline),
        ENGINE_TEST(bounds_hold_under_three_schedulers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
