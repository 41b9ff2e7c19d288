/* A state is a tuple of words that begins with its location:
 *
 *   at a call      the location, the callee's first state, and what the caller keeps meanwhile;
 *   within a draw  the location, the ends of a UnifInt, and what is live afterwards;
 *   elsewhere      the location, and the live variables.
 *
 * So two calls are one state if they pass the same arguments and go on alike. */
#include "engine/proof/calls/runner.h"

#include "engine/graph/requirement.h"
#include "engine/proof/table/lots.h"

/* An unbounded draw is listed down to 2^-DRAW_DEPTH of its likeliest value. */
enum { DRAW_DEPTH = 128 };

struct CallRunner {
    Arena *arena;
    Values *values;
    Steps steps;
    const Expression ***arguments; /* at a CALL, for each listed variable of the entry; or NULL */
    Lottery lottery;
    Tuples states;
    Value *state; /* of the run that is under way; only the live variables mean anything */
    int64_t *key;
    LIST(CallLanding) landings;
    bool too_wide; /* as for the branching that is under way */
    const Statement *obstacle;
    Error *error;
    bool failed;
};

static const Step *step_at(const CallRunner *runner, size_t location) {
    return &runner->steps.steps[location];
}

static size_t next_location(const Step *step) {
    return step->location->edges[0].target;
}

/* A uniform draw that forgets its ends is taken one value at a time: the greatest, or else a draw
 * from the rest. The draws from 0..1, 0..2, ..., 0..n then share their moves, which are 2n and not
 * n^2 / 2. */
static bool is_peeled(const Step *step) {
    return step->kind == STEP_DRAW && step->forgets &&
           step->location->statement->distribution.kind == DIST_UNIFORM_INT;
}

/* Appends the variables' values to the key's first `length` words, and numbers the state. */
static uint32_t intern(CallRunner *runner, size_t length, Indices variables) {
    for (size_t i = 0; i < variables.count; i++)
        runner->key[length++] = runner->state[variables.items[i]];
    return tuples_intern(&runner->states, runner->key, length);
}

static void load(CallRunner *runner, const int64_t *words, Indices variables) {
    for (size_t i = 0; i < variables.count; i++)
        runner->state[variables.items[i]] = words[i];
}

static uint32_t intern_call(CallRunner *runner, size_t location) {
    const Step *step = step_at(runner, location);
    const size_t entry = step->location->call->entry;
    const Indices passed = step_at(runner, entry)->listed;
    runner->key[0] = (int64_t)entry;
    for (size_t i = 0; i < passed.count; i++) {
        const Expression *argument = runner->arguments[location][i];
        runner->key[1 + i] = argument ? expression_value(argument, runner->values, runner->state)
                                      : runner->state[passed.items[i]];
    }
    const uint32_t callee = tuples_intern(&runner->states, runner->key, 1 + passed.count);
    runner->key[0] = (int64_t)location;
    runner->key[1] = callee;
    return intern(runner, 2, step_at(runner, next_location(step))->listed);
}

/* The drawn variable has no value yet, and counts as 0. */
static uint32_t intern_range(CallRunner *runner, size_t location, Value low, Value high) {
    const Step *step = step_at(runner, location);
    runner->key[0] = (int64_t)location;
    runner->key[1] = low;
    runner->key[2] = high;
    runner->state[step->variable] = 0;
    return intern(runner, 3, step_at(runner, next_location(step))->listed);
}

static uint32_t lose(CallRunner *runner, const Step *step) {
    if (!runner->obstacle)
        runner->obstacle = step->location->source;
    return CALL_STATE_LOST;
}

static uint32_t refuse(CallRunner *runner, size_t location) {
    if (runner->failed)
        return CALL_STATE_LOST;
    runner->failed = true;
    Arena scratch = {0};
    const Graph *graph = runner->steps.graph;
    const fmpq *point = state_point(&scratch, &runner->steps, runner->values, runner->state);
    const Precondition *broken =
        location_violation(&scratch, &graph->locations.items[location], point);
    if (broken)
        requirement_refuse(runner->error, graph, location, broken, point);
    else
        error_set(runner->error, graph->locations.items[location].statement->at,
                  "a run gets here with a probability outside [0, 1]; guard it with a test");
    arena_clear(&scratch);
    return CALL_STATE_LOST;
}

static Value evaluate(CallRunner *runner, const Expression *expression) {
    return expression_value(expression, runner->values, runner->state);
}

/* The state in which a run stops at this location. */
static uint32_t stop_at(CallRunner *runner, size_t location) {
    const Step *step = step_at(runner, location);
    if (step->location->kind == LOCATION_END)
        return CALL_STATE_FINISHED;
    if (step->location->kind == LOCATION_CALL)
        return intern_call(runner, location);
    if (is_peeled(step)) {
        const Value low = evaluate(runner, step->arguments.items[0].numerator);
        const Value high = evaluate(runner, step->arguments.items[1].numerator);
        if (!value_is_small(low) || !value_is_small(high))
            return lose(runner, step);
        assert(low <= high);
        return intern_range(runner, location, low, high);
    }
    runner->key[0] = (int64_t)location;
    return intern(runner, 1, step->listed);
}

static bool is_deterministic(const Step *step) {
    const LocationKind kind = step->location->kind;
    return kind != LOCATION_END && kind != LOCATION_RETURN && kind != LOCATION_CALL &&
           (step->kind == STEP_PASS || step->kind == STEP_ASSIGN || step->kind == STEP_FLOOR ||
            step->kind == STEP_TEST);
}

enum { NO_EDGE = 2 };

/* Takes a deterministic step, adds its cost, and returns its edge; NO_EDGE if that is not known. */
static size_t execute(CallRunner *runner, const Step *step, Value *cost) {
    size_t edge = 0;
    if (step->kind == STEP_TEST) {
        const Verdict verdict = test_verdict(step->guard, runner->values, runner->state);
        if (verdict == VERDICT_OPEN)
            return NO_EDGE;
        edge = verdict == VERDICT_FALSE;
    }
    const Value paid = step->varying ? evaluate(runner, step->varying) : step->costs[edge];
    const Value sum = paid == 0 ? *cost : value_add(runner->values, *cost, paid);
    if (!value_is_small(sum) && value_extent(runner->values, sum) != EXTENT_POINT)
        return NO_EDGE;
    *cost = sum;
    if (step->kind == STEP_ASSIGN)
        runner->state[step->variable] = evaluate(runner, step->value.numerator);
    else if (step->kind == STEP_FLOOR)
        runner->state[step->variable] =
            value_floor(runner->values, evaluate(runner, step->value.numerator),
                        evaluate(runner, step->value.denominator));
    return edge;
}

/* Runs from a location to the next stop. Every cycle has a loop head, so this ends. `leaving` says
 * that the run stands at a stop, whose requirements are met, and is to go on from it. */
static CallLanding run(CallRunner *runner, size_t location, Value cost, bool leaving) {
    CallLanding landing = {.cost = cost, .chance = CERTAIN};
    for (;; leaving = false) {
        const Step *step = step_at(runner, location);
        const Verdict verdict =
            leaving ? VERDICT_TRUE : step_requirements_verdict(step, runner->values, runner->state);
        if (verdict != VERDICT_TRUE) {
            landing.target =
                verdict == VERDICT_OPEN ? lose(runner, step) : refuse(runner, location);
            return landing;
        }
        if (!is_deterministic(step) || (step->location->loop_head && !leaving)) {
            /* The cost of a call's own edge is paid before the callee runs. */
            if (step->location->kind == LOCATION_CALL)
                landing.cost = value_add(runner->values, landing.cost, step->costs[0]);
            if (value_extent(runner->values, landing.cost) != EXTENT_POINT)
                return (CallLanding){lose(runner, step), 0, CERTAIN};
            landing.target = stop_at(runner, location);
            return landing;
        }
        const size_t edge = execute(runner, step, &landing.cost);
        if (edge == NO_EDGE) {
            landing.target = lose(runner, step);
            return landing;
        }
        location = step->location->edges[edge].target;
    }
}

static void land(CallRunner *runner, CallLanding landing, Chance chance) {
    landing.chance = chance;
    LIST_PUSH(runner->arena, &runner->landings, landing);
}

static void land_at(CallRunner *runner, uint32_t state, Chance chance) {
    land(runner, (CallLanding){.target = state}, chance);
}

static void take_edge(CallRunner *runner, const Step *step, size_t edge, Chance chance) {
    land(runner, run(runner, step->location->edges[edge].target, step->costs[edge], false), chance);
}

static void take_value(CallRunner *runner, const int64_t *words, Value value, Chance chance) {
    const Step *step = step_at(runner, (size_t)words[0]);
    load(runner, words + 1, step->listed);
    runner->state[step->variable] = value;
    take_edge(runner, step, 0, chance);
}

static void branch_by_odds(CallRunner *runner, const int64_t *words) {
    const Step *step = step_at(runner, (size_t)words[0]);
    Chance chances[2] = {CERTAIN, CERTAIN};
    const Odds odds = step->kind == STEP_BRANCH
                          ? ODDS_BOTH
                          : odds_at(chances, step, runner->values, runner->state);
    if (odds == ODDS_OPEN) {
        land_at(runner, lose(runner, step), CERTAIN);
    } else if (odds == ODDS_INVALID) {
        land_at(runner, refuse(runner, (size_t)words[0]), CERTAIN);
    } else if (odds != ODDS_BOTH) {
        take_edge(runner, step, odds == ODDS_SECOND, CERTAIN);
    } else {
        take_edge(runner, step, 0, chances[0]);
        load(runner, words + 1, step->listed);
        take_edge(runner, step, 1, chances[1]);
    }
}

/* A geometric draw that only a cost depends on has no memory: after a failure, the run pays for it
 * and stands where it stood. */
static void branch_by_trial(CallRunner *runner, uint32_t state, const int64_t *words) {
    const Step *step = step_at(runner, (size_t)words[0]);
    Chance chances[2] = {CERTAIN, CERTAIN};
    const Odds odds = odds_at(chances, step, runner->values, runner->state);
    if (odds != ODDS_BOTH && odds != ODDS_FIRST) {
        land_at(runner, lose(runner, step), CERTAIN);
        return;
    }
    take_value(runner, words, evaluate(runner, step->arguments.items[1].numerator), chances[0]);
    if (odds == ODDS_BOTH)
        land(runner, (CallLanding){.target = state, .cost = step->rate}, chances[1]);
}

static void branch_by_range(CallRunner *runner, const int64_t *words) {
    const Step *step = step_at(runner, (size_t)words[0]);
    const Indices kept = step_at(runner, next_location(step))->listed;
    const Value low = words[1];
    const Value high = words[2];
    const int64_t count = high - low + 1;
    load(runner, words + 3, kept);
    if (count > 1)
        land_at(runner, intern_range(runner, (size_t)words[0], low, high - 1),
                chance_of_fraction((Fraction){count - 1, count}));
    runner->state[step->variable] = high;
    take_edge(runner, step, 0, count > 1 ? chance_of_fraction((Fraction){1, count}) : CERTAIN);
}

static void branch_by_draw(CallRunner *runner, const int64_t *words) {
    const Step *step = step_at(runner, (size_t)words[0]);
    Arena scratch = {0};
    const Lots lots = lottery_lots(&scratch, &runner->lottery, &runner->steps, step, runner->state);
    runner->too_wide = lots.count == 0;
    if (lots.count == 0)
        land_at(runner, lose(runner, step), CERTAIN);
    for (size_t i = 0; i < lots.count; i++)
        take_value(runner, words, lots.items[i].value, lots.items[i].chance);
    arena_clear(&scratch);
}

/* The parts of the domain are single numbers, or finite ranges of integers. */
static void branch_by_choice(CallRunner *runner, const int64_t *words) {
    const Step *step = step_at(runner, (size_t)words[0]);
    const Intervals domain = step->location->statement->domain;
    Arena scratch = {0};
    for (size_t i = 0; i < domain.count; i++) {
        const Interval *part = &domain.items[i];
        fmpq *value = part->integer ? rational_round(&scratch, part->low, ROUND_UP)
                                    : rational_copy(&scratch, part->low);
        for (; fmpq_cmp(value, part->high) <= 0; fmpq_add_si(value, value, 1)) {
            if (runner->landings.count >= runner->lottery.limit) {
                runner->too_wide = true;
                land_at(runner, lose(runner, step), CERTAIN);
                break;
            }
            take_value(runner, words, value_of(runner->values, EXTENT_POINT, value), CERTAIN);
        }
    }
    arena_clear(&scratch);
}

CallBranching call_runner_branch(CallRunner *runner, uint32_t state) {
    assert(state > CALL_STATE_LOST && !call_runner_returns_at(runner, state));
    const int64_t *words = tuples_get(&runner->states, state);
    const Step *step = step_at(runner, (size_t)words[0]);
    if (step->location->kind == LOCATION_CALL)
        return (CallBranching){.kind = CALL_STATE_CALL, .callee = (uint32_t)words[1]};
    runner->landings.count = 0;
    runner->too_wide = false;
    if (is_peeled(step)) {
        branch_by_range(runner, words);
    } else {
        load(runner, words + 1, step->listed);
        if (is_deterministic(step))
            land(runner, run(runner, (size_t)words[0], 0, true), CERTAIN);
        else if (step->kind == STEP_DRAW)
            branch_by_draw(runner, words);
        else if (step->kind == STEP_WAIT)
            branch_by_trial(runner, state, words);
        else if (step->kind == STEP_CHOOSE)
            branch_by_choice(runner, words);
        else
            branch_by_odds(runner, words);
    }
    const bool chooses = step->kind == STEP_BRANCH || step->kind == STEP_CHOOSE;
    return (CallBranching){.kind = chooses ? CALL_STATE_CHOICE : CALL_STATE_CHANCE,
                           .items = runner->landings.items,
                           .count = runner->landings.count,
                           .too_wide = runner->too_wide};
}

CallLanding call_runner_resume(CallRunner *runner, uint32_t call, uint32_t exit) {
    const int64_t *caller = tuples_get(&runner->states, call);
    const int64_t *callee = tuples_get(&runner->states, exit);
    const Step *resume = step_at(runner, next_location(step_at(runner, (size_t)caller[0])));
    const CallSite *site = resume->location->call;
    assert((size_t)callee[0] == site->exit);
    const Indices outputs = step_at(runner, site->exit)->listed;
    load(runner, caller + 2, resume->listed);

    /* An output that the callee's last state does not list is not live in any caller. */
    for (size_t r = 0; r < site->receives.count; r++)
        for (size_t i = 0; i < outputs.count; i++)
            if (outputs.items[i] == site->receives.items[r].source)
                runner->state[site->receives.items[r].variable] = callee[1 + i];
    return run(runner, next_location(resume), resume->costs[0], false);
}

static const Expression **compile_arguments(const CallRunner *runner, const CallSite *site) {
    const Indices passed = step_at(runner, site->entry)->listed;
    const Expression **arguments = NEW(runner->arena, const Expression *, passed.count);
    for (size_t i = 0; i < passed.count; i++)
        for (size_t b = 0; b < site->arguments.count; b++)
            if (site->arguments.items[b].variable == passed.items[i])
                arguments[i] = expression_new(runner->arena, site->arguments.items[b].value);
    return arguments;
}

CallRunner *call_runner_new(Arena *arena, Values *values, const Graph *graph, bool wary,
                            size_t widest, Error *error) {
    CallRunner *runner = NEW(arena, CallRunner, 1);
    if (!steps_prepare(arena, &runner->steps, values, graph, wary, error))
        return NULL;
    const size_t count = graph->locations.count;
    const size_t slots = graph->program->ring->slots;
    runner->arena = arena;
    runner->values = values;
    runner->error = error;
    runner->lottery =
        (Lottery){.values = values, .depth = DRAW_DEPTH, .limit = widest, .keys.arena = arena};
    runner->states.arena = arena;
    runner->state = arena_copy(arena, runner->steps.start, slots, sizeof(Value));
    runner->key = NEW(arena, int64_t, slots + 3);
    runner->arguments = NEW(arena, const Expression **, count);

    for (size_t l = 0; l < count; l++)
        if (graph->locations.items[l].kind == LOCATION_CALL)
            runner->arguments[l] = compile_arguments(runner, graph->locations.items[l].call);

    /* The first two states both stand at the end, and differ in their length. */
    const int64_t end[] = {(int64_t)count - 1, 0};
    tuples_intern(&runner->states, end, 1);
    tuples_intern(&runner->states, end, 2);
    return runner;
}

uint32_t call_runner_start(CallRunner *runner) {
    assert(runner->states.count == CALL_STATE_LOST + 1);
    return stop_at(runner, 0);
}

size_t call_runner_state_count(const CallRunner *runner) {
    return runner->states.count;
}

bool call_runner_returns_at(const CallRunner *runner, uint32_t state) {
    const size_t location = (size_t)tuples_get(&runner->states, state)[0];
    return step_at(runner, location)->location->kind == LOCATION_RETURN;
}

bool call_runner_has_failed(const CallRunner *runner) {
    return runner->failed;
}

const Statement *call_runner_obstacle(const CallRunner *runner) {
    return runner->obstacle;
}
