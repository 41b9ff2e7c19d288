/* Random programs in the whole language are held against the reference interpreter, and against
 * sampling where they draw from a continuum. TEST_SEEDS=FIRST-LAST tries other programs. */
#include "engine/analysis/synthesis.h"
#include "engine/graph/dot.h"
#include "tests/engine/generator.h"
#include "tests/engine/reference.h"
#include "tests/engine/support.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 2 };

/* How many comparisons of each kind were made, so that a test cannot pass by proving nothing. */
typedef struct {
    size_t refused;
    size_t sampled;
    size_t moments;
    size_t lower_bounds;
    size_t exponential;
    size_t layouts[LAYOUT_COUNT];
} Coverage;

typedef struct {
    uint64_t seed;
    Problem problem;
    Coverage *coverage;
} Sample;

static void require(const Sample *sample, bool holds, const char *what) {
    if (!holds)
        fail_msg("seed %" PRIu64 ", in %s: %s, in\n%s", sample->seed,
                 sample->problem.cost == COST_STEPS ? "steps" : "ticks", what,
                 sample->problem.text);
}

static void require_order(const Sample *sample, const char *what, double low, double high) {
    require(sample, low <= high + 1e-9 * fabs(high),
            string_format(&arena, "%s: %.12g is above %.12g", what, low, high));
}

/* CSDP is slow to start, and so are tables and grids of the usual size. */
static Sample sample_of(uint64_t seed, bool continuous, Demon demon, Coverage *coverage) {
    Problem problem = problem_of(generate_textbook(&arena, seed, continuous, demon), ORDER);
    problem.solver = SOLVER_LP;
    problem.cost = seed % 3 == 0 ? COST_STEPS : COST_TICKS;
    if (seed % 4 == 1) {
        problem.solver = SOLVER_AUTO;
        problem.unroll = 0.01;
    }
    return (Sample){seed, problem, coverage};
}

static ReferenceLaw law_of(const Sample *sample, Demon demon) {
    return reference_law(&arena, generate_textbook(&arena, sample->seed, false, demon),
                         sample->problem.cost == COST_STEPS);
}

/* NULL where a requirement is not proved, which is the only error that these programs can have. */
static const json_t *moments_of(const Sample *sample) {
    json_t *answer = analysis_moments(&host, &sample->problem, &failure);
    if (answer)
        return json_at(kept(answer), "moments");
    require(sample, failure.at.line > 0 && strstr(failure.message, " must "), failure.message);
    sample->coverage->refused++;
    return NULL;
}

static const json_t *simulate(const Sample *sample, double deadline) {
    const Sampling sampling = {.runs = 3000, .seed = sample->seed, .step_limit = 3000};
    json_t *answer = analysis_simulate(&host, &sample->problem, &sampling, &deadline, 1, &failure);
    require(sample, answer, failure.message);
    return kept(answer);
}

/* The simulator runs the lowered program, so this holds the lowering against the manual. */
static void programs_run_as_they_are_written(void **state) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(36);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample sample = sample_of(seed, false, DEMON_RANDOM, &coverage);
        const ReferenceLaw law = law_of(&sample, DEMON_RANDOM);
        if (!law.invalid && reference_is_complete(&law, 1)) {
            const double mean = reference_moment(&law, 1);
            const double deadline = floor(mean) + 0.9;
            const json_t *sampled = simulate(&sample, deadline);
            const json_t *tail = json_at(sampled, "tails.0");
            require_order(&sample, "a tail", far_end(tail, "lower"),
                          reference_tail(&law, deadline) + 1e-9);
            require_order(&sample, "a tail", reference_tail(&law, deadline),
                          far_end(tail, "upper"));
            const double variance = fmax(0, reference_moment(&law, 2) - mean * mean);
            require_order(&sample, "the error of the mean", fabs(number_at(sampled, "mean") - mean),
                          6 * sqrt(variance / 3000) + 1e-6);
            coverage.sampled++;
        }
        leave_test(state);
        enter_test(state);
    }
    print_message("%zu programs\n", coverage.sampled);
    assert_true(3 * coverage.sampled > seeds.end - seeds.first);
}

static void judge_moments(const Sample *sample, const json_t *moments, const json_t *central,
                          const ReferenceLaw *law) {
    for (size_t k = 1; k <= ORDER && is_proved(json_array_get(moments, k - 1)); k++) {
        require_order(sample, "a moment", reference_moment(law, k),
                      number_at(json_array_get(moments, k - 1), "upper"));
        sample->coverage->moments++;
        const json_t *interval = json_array_get(central, k - 1);
        if (!is_proved(interval) || !reference_is_complete(law, k))
            continue;
        const double mean = reference_moment(law, 1);
        const double truth = k == 1 ? mean : reference_moment(law, 2) - mean * mean;
        const double doubt = 1e-6 * (1 + reference_moment(law, k));
        require_order(sample, "a lower bound", number_at(interval, "lower"), truth + doubt);
        require_order(sample, "a central moment", truth - doubt, number_at(interval, "upper"));
        sample->coverage->lower_bounds += number_at(interval, "lower") > 0;
    }
}

static void judge_tail(const Sample *sample, const ReferenceLaw *law, double deadline) {
    const json_t *tail = kept(
        analysis_tail(&host, &sample->problem, rational_from_double(&arena, deadline), &failure));
    const double truth = reference_tail(law, deadline);
    require_order(sample, "the best tail", truth, number_at(tail, "upper"));
    const json_t *methods = json_at(tail, "methods");
    for (size_t i = 0; i < json_array_size(methods); i++) {
        const json_t *method = json_array_get(methods, i);
        require_order(sample, string_at(method, "by"), truth, number_at(method, "upper"));
        sample->coverage->exponential += truth > 0 && number_at(method, "upper") < 1 &&
                                         strcmp(string_at(method, "by"), "exponential") == 0;
    }
}

/* The greatest cost that has a probability above 1e-10. */
static double far_cost(const ReferenceLaw *law) {
    double most = 1;
    for (size_t i = 0; i < law->atoms.count; i++)
        if (law->atoms.items[i].probability > 1e-10)
            most = fmax(most, law->atoms.items[i].cost);
    return most;
}

static void judge_certificate(const Sample *sample) {
    Extras extras = {.central = true};
    LIST_PUSH(&arena, &extras.probabilities, number("1e-6"));
    const json_t *written = kept(analysis_certificate(&host, &sample->problem, &extras, &failure));
    json_t *verdict = analysis_verify(string_at(written, "text"), &failure);
    require(sample, verdict && is_proved(kept(verdict)), failure.message);
}

static void judge_words(const Sample *sample, json_t *answer) {
    char *text = json_dumps(kept(answer), JSON_COMPACT);
    const char *copy = string_copy(&arena, text);
    free(text);
    require(sample, !strstr(copy, "_t1") && !strstr(copy, "_t2"), copy);
}

/* No listing names a temporary. */
static void judge_listings(const Sample *sample) {
    const Graph *graph = graph_of(sample->problem.text);
    const Block statements = graph->program->statements;
    const Position at = statements.items[sample->seed % statements.count]->at;
    judge_words(sample, json_pack("[s]", graph_dot(&arena, graph)));
    judge_words(sample, analysis_invariants(&host, &sample->problem, &failure));
    judge_words(sample, analysis_templates(&host, &sample->problem, &failure));
    judge_words(sample, analysis_explain(&host, &sample->problem, 1, at, number("50"), &failure));
}

static void count_layout(const Sample *sample) {
    Workspace workspace;
    assert_done(workspace_open(&workspace, &host, &sample->problem, false, &failure));
    const Level *level = synthesis_reach(synthesis_upper(&workspace), 1)->level;
    if (level)
        sample->coverage->layouts[level->templates->layout]++;
    workspace_close(&workspace, NULL);
}

/* Each bound must hold under every scheduler, and a program that can go wrong must have none. */
static void judge_discrete(const Sample *sample) {
    const json_t *moments = moments_of(sample);
    if (!moments)
        return;
    const bool bounded = is_proved(json_array_get(moments, 0));
    const json_t *central =
        bounded ? json_at(kept(analysis_central(&host, &sample->problem, &failure)), "moments")
                : NULL;
    const bool demonic = strcmp(generate_textbook(&arena, sample->seed, false, DEMON_FIRST),
                                sample->problem.text) != 0;
    for (Demon demon = DEMON_FIRST; demon <= (demonic ? DEMON_LAST : DEMON_FIRST); demon++) {
        const ReferenceLaw law = law_of(sample, demon);
        require(sample, !law.invalid, "a requirement that fails was taken as proved");
        if (!bounded)
            continue;
        judge_moments(sample, moments, central, &law);
        judge_tail(sample, &law, ceil(1.3 * reference_moment(&law, 1) + 0.1));
        judge_tail(sample, &law, far_cost(&law));
    }
    if (bounded) {
        judge_certificate(sample);
        judge_listings(sample);
        count_layout(sample);
    }
}

static void bounds_enclose_the_law_of_the_reference(void **state) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(21);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample sample = sample_of(seed, false, DEMON_FREE, &coverage);
        host.cache = cache_new();
        judge_discrete(&sample);
        cache_free(host.cache);
        leave_test(state);
        enter_test(state);
    }
    print_message("%zu refused, %zu moments, %zu lower bounds, %zu exponential tails\n",
                  coverage.refused, coverage.moments, coverage.lower_bounds, coverage.exponential);
    assert_true(coverage.moments && coverage.lower_bounds && coverage.exponential);
    for (Layout layout = 0; layout < LAYOUT_COUNT; layout++)
        assert_true(coverage.layouts[layout] > 0);
}

static void judge_continuous(const Sample *sample) {
    const json_t *moments = moments_of(sample);
    if (!moments || !is_proved(json_array_get(moments, 0)))
        return;
    const json_t *answer =
        kept(analysis_deadline(&host, &sample->problem, number("0.1"), &failure));
    const json_t *sampled = simulate(sample, number_at(answer, "deadline"));
    require_order(sample, "a deadline", far_end(json_at(sampled, "tails.0"), "lower"), 0.1);
    require_order(sample, "the mean", far_end(json_at(sampled, "moments.0"), "lower"),
                  number_at(moments, "0.upper"));
    sample->coverage->moments++;
    const json_t *central = kept(analysis_central(&host, &sample->problem, &failure));
    const double lower = number_at(central, "moments.0.lower");
    if (lower > 0 && json_at(sampled, "moments.0.upper")) {
        require_order(sample, "a lower bound", lower,
                      far_end(json_at(sampled, "moments.0"), "upper"));
        sample->coverage->lower_bounds++;
    }
    judge_certificate(sample);
}

static void bounds_with_continuous_draws_agree_with_sampling(void **state) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(7);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Sample sample = sample_of(seed, true, DEMON_FREE, &coverage);
        host.cache = cache_new();
        judge_continuous(&sample);
        cache_free(host.cache);
        leave_test(state);
        enter_test(state);
    }
    print_message("%zu moments, %zu lower bounds\n", coverage.moments, coverage.lower_bounds);
    assert_true(coverage.moments && coverage.lower_bounds);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(programs_run_as_they_are_written),
        ENGINE_TEST(bounds_enclose_the_law_of_the_reference),
        ENGINE_TEST(bounds_with_continuous_draws_agree_with_sampling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
