/* The answers that come from running the program, not from proofs about it. */
#include "engine/analysis/potential.h"
#include "engine/analysis/report.h"
#include "engine/base/clock.h"
#include "engine/graph/dot.h"
#include "engine/truth/run.h"
#include "engine/truth/tally.h"

#include <inttypes.h>

enum {
    HOPELESS_RUNS = 20, /* if so many are cut off before any ends, the rest are not tried */
    SLICE = 1 << 16,    /* steps between looks at the clock */
    FRACTION_DECADES = 6,
    GRID_DECADES = 24
};

static const double REPORT_SECONDS = 0.2;
static const double CLOSING_SECONDS = 0.1;

static const Graph *plain_graph(Arena *arena, const Problem *problem, Error *error) {
    const Program *program = problem_check(arena, problem, error);
    return program ? graph_build(arena, program, problem->cost) : NULL;
}

json_t *analysis_dot(const Host *host, const Problem *problem, Error *error) {
    (void)host;
    Arena arena = {0};
    const Graph *graph = plain_graph(&arena, problem, error);
    json_t *answer = graph ? report_new(graph) : NULL;
    if (answer)
        report_string(answer, "text", graph_dot(&arena, graph));
    arena_clear(&arena);
    return answer;
}

typedef struct {
    const Host *host;
    const Sampling *sampling;
    const char *fallback; /* why the scheduler is not greedy as asked, or NULL */
    bool own_deadlines;
    Run run;
    Tally tally;
    uint64_t steps;
    uint64_t too_deep; /* how many of the runs that were cut off had too many calls open */
    double next_report;
} Simulation;

/* 10, 11, ..., 99 times powers of ten, from the least cost on; whole numbers if all costs are. */
static Tally tally_on_grid(Arena *arena, const Machine *machine, size_t order) {
    LIST(double) grid = {0};
    const int whole = -(int)ceil(log10(machine->cost_scale)) - 1;
    const int first = machine->continuous ? whole - FRACTION_DECADES : whole;
    for (int decade = first; decade < whole + GRID_DECADES; decade++)
        for (int digits = 10; digits < 100; digits += decade == first ? 10 : 1)
            LIST_PUSH(arena, &grid,
                      decade < 0 ? digits / pow(10, -decade) : digits * pow(10, decade));
    return tally_new(arena, order, grid.items, grid.count);
}

static void report_finite(json_t *json, const char *key, double value) {
    if (isfinite(value))
        json_object_set_new(json, key, json_real(value));
}

static void report_estimate(json_t *answer, const char *key, json_t *item, Estimate estimate) {
    report_finite(item, "value", estimate.value);
    report_finite(item, "lower", estimate.lower);
    report_finite(item, "upper", estimate.upper);
    report_append(answer, key, item);
}

static void report_tally(Arena *arena, json_t *answer, const Tally *tally, bool trimmed) {
    report_size(answer, "runs", tally->runs);
    report_size(answer, "cut_off", tally->cut_off);
    report_finite(answer, "confidence", TALLY_CONFIDENCE);
    report_finite(answer, "least", tally->least);
    report_finite(answer, "most", tally->most);
    report_finite(answer, "mean", tally_moment(tally, 1).value);
    for (size_t k = 1; k <= tally->order; k++)
        report_estimate(answer, "moments", json_pack("{si}", "order", (int)k),
                        tally_moment(tally, k));
    json_object_set_new(answer, "tails", json_array());
    const Estimate *tails = tally_tails(arena, tally);
    for (size_t i = 0; i < tally->deadline_count; i++) {
        const bool covered =
            tails[i].value > 0 && (i + 1 == tally->deadline_count || tails[i + 1].value < 1);
        if (covered || !trimmed)
            report_estimate(answer, "tails", json_pack("{sf}", "deadline", tally->deadlines[i]),
                            tails[i]);
    }
}

static void report_caveats(Arena *arena, json_t *answer, const Simulation *simulation) {
    const Tally *tally = &simulation->tally;
    const Run *run = &simulation->run;
    if (simulation->fallback)
        report_warning(answer, WARNING_SIMULATION, NOWHERE, simulation->fallback);
    if (simulation->too_deep > 0)
        report_warning(answer, WARNING_SIMULATION, NOWHERE,
                       string_format(arena,
                                     "%" PRIu64 " of %" PRIu64 " runs were cut off in a recursion "
                                     "too deep to simulate (the limit is %d open calls, holding %d "
                                     "values), so the sampled moments are too low; the recursion "
                                     "may not end",
                                     simulation->too_deep, tally->runs, DEEPEST_STACK,
                                     MOST_STACKED_VALUES));
    if (tally->cut_off > simulation->too_deep)
        report_warning(answer, WARNING_SIMULATION, NOWHERE,
                       string_format(arena,
                                     "%" PRIu64 " of %" PRIu64 " runs were cut off at %" PRIu64
                                     " steps, so the sampled moments are too low; the program may "
                                     "not end, or may need a higher step limit",
                                     tally->cut_off - simulation->too_deep, tally->runs,
                                     simulation->sampling->step_limit));
    if (run->doubt)
        report_warning(
            answer, WARNING_SIMULATION,
            run->machine->graph->locations.items[run->doubt - run->machine->ops].statement->at,
            "a value here was too large, too small or too near a tie for floating point, so a "
            "simulated run may differ from the exact program's");
}

static json_t *report_simulation(const Simulation *simulation) {
    Arena arena = {0};
    const Machine *machine = simulation->run.machine;
    json_t *answer = report_new(machine->graph);
    report_size(answer, "seed", simulation->sampling->seed);
    report_string(answer, "scheduler",
                  !machine->demonic ? "none"
                  : machine->greedy ? "greedy"
                                    : "random");
    report_size(answer, "step_limit", simulation->sampling->step_limit);
    report_size(answer, "steps", simulation->steps);
    report_tally(&arena, answer, &simulation->tally, simulation->own_deadlines);
    if (simulation->tally.runs < simulation->sampling->runs)
        json_object_set_new(answer, "partial", json_true());
    report_caveats(&arena, answer, simulation);
    arena_clear(&arena);
    return answer;
}

/* Tells the host how things stand. False once it is time to stop. */
static bool check_in(Simulation *simulation) {
    const Host *host = simulation->host;
    const double now = clock_now();
    if (now >= simulation->next_report) {
        simulation->next_report = now + REPORT_SECONDS;
        char activity[80];
        snprintf(activity, sizeof activity, "run %" PRIu64 " of %" PRIu64,
                 simulation->tally.runs + 1, simulation->sampling->runs);
        host->progress(host->context, activity);
        if (simulation->tally.runs > 0) {
            json_t *answer = report_simulation(simulation);
            host->partial(host->context, answer);
            json_decref(answer);
        }
    }
    return now < host->deadline - CLOSING_SECONDS;
}

static bool sample_runs(Simulation *simulation, Error *error) {
    const Sampling *sampling = simulation->sampling;
    Run *run = &simulation->run;
    Tally *tally = &simulation->tally;
    simulation->next_report = clock_now() + REPORT_SECONDS;
    run_restart(run);
    for (uint64_t work = 0; tally->runs < sampling->runs;) {
        const uint64_t before = run->steps;
        const uint64_t left = sampling->step_limit - before;
        if (!run_until(run, before + (left < SLICE ? left : SLICE), error))
            return false;
        simulation->steps += run->steps - before;
        work += run->steps - before + 1;
        simulation->too_deep += run->too_deep;
        if (run->at->code == OP_END || run->too_deep || run->steps == sampling->step_limit) {
            tally_add(tally, run->cost / run->machine->cost_scale, run->at->code != OP_END);
            run_restart(run);
        }
        if ((tally->cut_off == HOPELESS_RUNS && tally->runs == HOPELESS_RUNS) ||
            (work >= SLICE && !check_in(simulation)))
            break;
        work %= SLICE;
    }
    return tally->runs > 0 || FAIL(error, NOWHERE,
                                   "no run ended in time; lower the step limit, or raise the "
                                   "limit on time with 'set timeout'");
}

static const Machine *prepare(Arena *arena, Simulation *simulation, const Problem *problem,
                              Error *error) {
    const Graph *graph = plain_graph(arena, problem, error);
    const Machine *machine = graph ? machine_compile(arena, graph, NULL, error) : NULL;
    if (!machine || !machine->demonic || !simulation->sampling->greedy)
        return machine;
    const Poly *const *potential =
        analysis_potential(arena, simulation->host, problem, &graph, error);
    if (potential)
        return machine_compile(arena, graph, potential, error);
    simulation->fallback = string_format(
        arena, "the scheduler is random, as a greedy one needs a bound on the mean: %s",
        error->message);
    return machine;
}

json_t *analysis_simulate(const Host *host, const Problem *problem, const Sampling *sampling,
                          const double *deadlines, size_t count, Error *error) {
    Arena arena = {0};
    Simulation simulation = {.host = host, .sampling = sampling, .own_deadlines = count == 0};
    const Machine *machine = prepare(&arena, &simulation, problem, error);
    json_t *answer = NULL;
    if (machine) {
        Random seeder = {sampling->seed};
        simulation.run =
            (Run){.machine = machine, .random = {random_bits(&seeder)}, .stack = {.arena = &arena}};
        simulation.tally = count > 0 ? tally_new(&arena, problem->order, deadlines, count)
                                     : tally_on_grid(&arena, machine, problem->order);
        answer = sample_runs(&simulation, error) ? report_simulation(&simulation) : NULL;
    }
    arena_clear(&arena);
    return answer;
}
