/* Where a walk stops is a matter of speed only. It stops where the scheduler acts, at the first
 * draw after a loop's head, at a second head, and wherever the paths would grow too many.
 *
 * A uniform draw of integers is not listed at once. Its variable stays uniform on a range, which is
 * cut only as far as the steps that read it demand. So `UnifInt(1, n) <= k` has two outcomes. A
 * state never holds such a range, since the scheduler may see the value. */
#include "engine/proof/table/walk.h"

#include "engine/graph/requirement.h"

enum {
    MAX_SPREAD = 64,      /* paths through several draws */
    MAX_LOTS = 1 << 18,   /* values of a draw that is not uniform */
    MAX_CUTS = 256,       /* of one range by tests along a path; this limits the recursion */
    MIN_SHARED = 64,      /* a range this wide is drawn in blocks, if other states can share them */
    MAX_SHARED = 1 << 22, /* but one this wide is not */
    NO_RANGE = MAX_SLOTS
};

typedef struct {
    Chance chance;
    Value cost;
    size_t at;
    double spread; /* the product of the numbers of outcomes so far */
    unsigned draws;
    unsigned heads;
    unsigned cuts;
    size_t ranging; /* the variable that is uniform from `low` to `high`, or NO_RANGE */
    Value low;
    Value high;
    const Statement *source; /* of that range */
} Route;

typedef struct {
    size_t variable;
    Value before;
} Change;

struct Walker {
    Arena *arena;
    States *states;
    Values *values;
    const Step *steps;
    Lottery lottery;
    Value *state;
    LIST(Change) trail; /* of the assignments along the current path */
    LIST(Landing) landings;
    uint32_t origin;
    const Statement *too_wide;
    Error *error;
    bool failed;
};

static void walk(Walker *walker, Route route, bool resumed);

Walker *walker_new(Arena *arena, States *states, size_t depth) {
    const size_t slots = states->steps.graph->program->ring->slots;
    Walker *walker = NEW(arena, Walker, 1);
    *walker = (Walker){.arena = arena,
                       .states = states,
                       .values = &states->values,
                       .steps = states->steps.steps,
                       .lottery = {&states->values, depth, MAX_LOTS, {.arena = arena}, {0}},
                       .state = arena_copy(arena, states->steps.start, slots, sizeof(Value))};
    return walker;
}

/* The functions that end a route return false, as `advance` then does. */
static bool land(Walker *walker, const Route *route, uint32_t target) {
    LIST_PUSH(walker->arena, &walker->landings, (Landing){target, route->cost, route->chance});
    return false;
}

static bool land_at(Walker *walker, const Route *route, size_t phase) {
    return land(walker, route,
                states_number(walker->states, (Place){route->at, phase}, walker->state));
}

static bool has_room(const Walker *walker, uint64_t count) {
    return walker->landings.count + count <= MAX_OUTCOMES;
}

static bool lose_for_width(Walker *walker, const Route *route, const Statement *statement) {
    walker->too_wide = statement;
    return land(walker, route, NODE_LOST);
}

static bool refuse(Walker *walker, const Route *route) {
    const Steps *steps = &walker->states->steps;
    Arena scratch = {0};
    const fmpq *point = state_point(&scratch, steps, walker->values, walker->state);
    const Precondition *broken =
        location_violation(&scratch, &steps->graph->locations.items[route->at], point);
    assert(broken);
    requirement_refuse(walker->error, steps->graph, route->at, broken, point);
    arena_clear(&scratch);
    walker->failed = true;
    return false;
}

static void assign(Walker *walker, size_t variable, Value value) {
    LIST_PUSH(walker->arena, &walker->trail, (Change){variable, walker->state[variable]});
    walker->state[variable] = value;
}

static bool pay(Walker *walker, Route *route, Value cost) {
    if (cost == 0)
        return true;
    const Value total = value_add(walker->values, route->cost, cost);
    if (!value_is_small(total) && value_extent(walker->values, total) != EXTENT_POINT)
        return land(walker, route, NODE_LOST);
    route->cost = total;
    return true;
}

static bool take_edge(Walker *walker, Route *route, size_t edge) {
    const Step *step = &walker->steps[route->at];
    route->at = step->location->edges[edge].target;
    return pay(walker, route,
               step->varying ? expression_value(step->varying, walker->values, walker->state)
                             : step->costs[edge]);
}

static void walk_edge(Walker *walker, Route route, size_t edge) {
    if (take_edge(walker, &route, edge))
        walk(walker, route, false);
}

static Route with_chance(Route route, Chance chance) {
    route.chance = chance_mul(route.chance, chance);
    return route;
}

/* The route on the event that its range's variable lies between these ends. */
static Route narrowed(Route route, Value low, Value high) {
    const Fraction share = {high - low + 1, route.high - route.low + 1};
    route.low = low;
    route.high = high;
    return with_chance(route, chance_of_fraction(share));
}

/* Goes on with each value of the range in turn, or with `stop` lands there. */
static bool list_range(Walker *walker, const Route *route, bool stop) {
    if (!has_room(walker, (uint64_t)(route->high - route->low) + 1))
        return lose_for_width(walker, route, route->source);
    Route single = narrowed(*route, route->low, route->low);
    single.ranging = NO_RANGE;
    for (Value value = route->low; value <= route->high; value++) {
        walker->state[route->ranging] = value;
        if (stop)
            land_at(walker, &single, PHASE_AT);
        else
            walk(walker, single, true);
    }
    return false;
}

static bool is_steady(Walker *walker, const Route *route, Value low, Value high) {
    return test_is_steady(walker->steps[route->at].guard, walker->values, walker->state,
                          route->ranging, low, high);
}

/* Cuts the range into the longest runs on which the test has one verdict. */
static bool cut_range(Walker *walker, const Route *route) {
    for (Value low = route->low; low <= route->high;) {
        Value steady = is_steady(walker, route, low, route->high) ? route->high : low;
        for (Value past = route->high; past - steady > 1;) {
            const Value middle = steady + (past - steady) / 2;
            if (is_steady(walker, route, low, middle))
                steady = middle;
            else
                past = middle;
        }
        if (!has_room(walker, 1)) {
            const Route rest = narrowed(*route, low, route->high);
            return lose_for_width(walker, &rest, route->source);
        }
        Route part = narrowed(*route, low, steady);
        part.cuts++;
        walk(walker, part, true);
        low = steady + 1;
    }
    return false;
}

/* True if the step can go on with the whole range, for which the state's entry then stands. */
static bool settle_range(Walker *walker, Route *route) {
    const Step *step = &walker->steps[route->at];
    if (route->low == route->high) {
        walker->state[route->ranging] = route->low;
        route->ranging = NO_RANGE;
        return true;
    }
    if (step->kind != STEP_DRAW && !varset_has(step->reads, route->ranging))
        return true;
    if (step->kind != STEP_TEST || route->cuts >= MAX_CUTS)
        return list_range(walker, route, false);
    if (!is_steady(walker, route, route->low, route->high))
        return cut_range(walker, route);
    walker->state[route->ranging] = route->low;
    return true;
}

static void walk_range(Walker *walker, Route route, Value low, Value high) {
    const Step *step = &walker->steps[route.at];
    route.ranging = step->variable;
    route.low = low;
    route.high = high;
    route.source = step->location->statement;
    walk_edge(walker, route, 0);
}

/* Covers the range by aligned blocks of 4^j values, with j at most `level`. A block is a state, so
 * n ranges of up to n values each take about n log n transitions in all. */
static bool draw_blocks(Walker *walker, const Route *route, Value low, Value high, size_t level) {
    for (Value from = low; from <= high;) {
        size_t j = level;
        Value size = INT64_C(1) << 2 * j;
        for (; from % size != 0 || from + size - 1 > high; size /= 4)
            j--;
        const Route part =
            with_chance(*route, chance_of_fraction((Fraction){size, high - low + 1}));
        walker->state[walker->steps[route->at].variable] = from;
        if (j == 0)
            walk_edge(walker, part, 0);
        else
            land_at(walker, &part, PHASE_BLOCK + j);
        from += size;
    }
    return false;
}

static bool draw_uniform(Walker *walker, Route *route) {
    const Step *step = &walker->steps[route->at];
    const Value low =
        expression_value(step->arguments.items[0].numerator, walker->values, walker->state);
    const Value high =
        expression_value(step->arguments.items[1].numerator, walker->values, walker->state);
    if (!value_is_small(low) || !value_is_small(high))
        return lose_for_width(walker, route, step->location->statement);
    assert(low <= high);
    assign(walker, step->variable, low);
    route->spread *= (double)(high - low + 1);
    if (step->forgets && high - low >= MIN_SHARED && high - low < MAX_SHARED)
        return draw_blocks(walker, route, low, high, PHASE_COUNT - PHASE_BLOCK - 1);
    walk_range(walker, *route, low, high);
    return false;
}

static bool draw(Walker *walker, Route *route) {
    const Step *step = &walker->steps[route->at];
    route->draws++;
    if (step->location->statement->distribution.kind == DIST_UNIFORM_INT)
        return draw_uniform(walker, route);
    Arena scratch = {0};
    const Lots lots =
        lottery_lots(&scratch, &walker->lottery, &walker->states->steps, step, walker->state);
    route->spread *= (double)lots.count;
    assign(walker, step->variable, 0);
    const bool fits = lots.count > 0 && has_room(walker, lots.count);
    for (size_t i = 0; fits && i < lots.count; i++) {
        walker->state[step->variable] = lots.items[i].value;
        walk_edge(walker, with_chance(*route, lots.items[i].chance), 0);
    }
    arena_clear(&scratch);
    return !fits && lose_for_width(walker, route, step->location->statement);
}

static bool toss(Walker *walker, Route *route) {
    Chance chances[2];
    const Odds odds = odds_at(chances, &walker->steps[route->at], walker->values, walker->state);
    if (odds == ODDS_INVALID)
        return refuse(walker, route);
    if (odds == ODDS_OPEN)
        return land(walker, route, NODE_LOST);
    if (odds != ODDS_BOTH)
        return take_edge(walker, route, odds == ODDS_SECOND);
    route->draws++;
    route->spread *= 2;
    for (size_t edge = 0; edge < 2; edge++)
        walk_edge(walker, with_chance(*route, chances[edge]), edge);
    return false;
}

/* A geometric draw has no memory: after a failure, which adds its share to the cost, all is as it
 * was. Walks stop at such a step, so it is the origin of this one. */
static bool await_success(Walker *walker, Route *route) {
    const Step *step = &walker->steps[route->at];
    Chance chances[2];
    const Odds odds = odds_at(chances, step, walker->values, walker->state);
    if (odds != ODDS_BOTH && odds != ODDS_FIRST)
        return land(walker, route, NODE_LOST);
    if (odds == ODDS_BOTH) {
        Route failure = with_chance(*route, chances[1]);
        if (pay(walker, &failure, step->rate))
            land(walker, &failure, walker->origin);
        *route = with_chance(*route, chances[0]);
    }
    assign(walker, step->variable,
           expression_value(step->arguments.items[1].numerator, walker->values, walker->state));
    return take_edge(walker, route, 0);
}

static bool execute(Walker *walker, Route *route) {
    const Step *step = &walker->steps[route->at];
    Values *values = walker->values;
    const Value *state = walker->state;
    switch (step->kind) {
    case STEP_ASSIGN:
        assign(walker, step->variable, expression_value(step->value.numerator, values, state));
        break;
    case STEP_FLOOR:
        assign(walker, step->variable,
               value_floor(values, expression_value(step->value.numerator, values, state),
                           expression_value(step->value.denominator, values, state)));
        break;
    case STEP_TEST: {
        const Verdict verdict = test_verdict(step->guard, values, state);
        return verdict == VERDICT_OPEN ? land(walker, route, NODE_LOST)
                                       : take_edge(walker, route, verdict == VERDICT_FALSE);
    }
    case STEP_PROB:
    case STEP_SHARE:
        return toss(walker, route);
    case STEP_DRAW:
        return draw(walker, route);
    case STEP_WAIT:
        return await_success(walker, route);
    default:
        assert(step->kind == STEP_PASS);
    }
    return take_edge(walker, route, 0);
}

static bool stops_at(const Step *step, const Route *route) {
    if (step->kind == STEP_BRANCH || step->kind == STEP_CHOOSE || step->kind == STEP_WAIT)
        return true;
    if (step->outcomes == 0)
        return route->heads > 1;
    return route->heads > 0 || (route->spread * step->outcomes > MAX_SPREAD &&
                                (step->outcomes > 2 || route->draws > 2));
}

/* A range that lies within its variable's cap is a single state. */
static bool stop(Walker *walker, const Route *route) {
    if (route->ranging == NO_RANGE)
        return land_at(walker, route, PHASE_AT);
    if (states_cap(walker->states, route->ranging, route->low) !=
        states_cap(walker->states, route->ranging, route->high))
        return list_range(walker, route, true);
    walker->state[route->ranging] = route->low;
    return land_at(walker, route, PHASE_AT);
}

/* Takes one step. False once the route has landed, or all its branches have. A route that is
 * `resumed` has been at its location already, and does not stop there. */
static bool advance(Walker *walker, Route *route, bool resumed) {
    const Step *step = &walker->steps[route->at];
    if (!step->pays)
        return land(walker, route, NODE_END);
    if (route->ranging != NO_RANGE && !varset_has(step->kept, route->ranging))
        route->ranging = NO_RANGE;
    route->heads += !resumed && step->location->loop_head;
    if (!resumed && stops_at(step, route))
        return stop(walker, route);
    if (route->ranging != NO_RANGE && !settle_range(walker, route))
        return false;
    const Verdict verdict = step_requirements_verdict(step, walker->values, walker->state);
    if (verdict == VERDICT_TRUE)
        return execute(walker, route);
    return verdict == VERDICT_OPEN ? land(walker, route, NODE_LOST) : refuse(walker, route);
}

static void walk(Walker *walker, Route route, bool resumed) {
    const size_t mark = walker->trail.count;
    while (!walker->failed && advance(walker, &route, resumed))
        resumed = false;
    while (walker->trail.count > mark) {
        const Change change = walker->trail.items[--walker->trail.count];
        walker->state[change.variable] = change.before;
    }
}

static void list_choices(Walker *walker, const Route *route) {
    const Step *step = &walker->steps[route->at];
    if (step->kind == STEP_BRANCH) {
        land_at(walker, route, PHASE_EDGE);
        land_at(walker, route, PHASE_EDGE + 1);
        return;
    }
    const Statement *statement = step->location->statement;
    for (size_t i = 0; i < statement->domain.count; i++) {
        const Interval *interval = &statement->domain.items[i];
        const Value low = value_of(walker->values, EXTENT_POINT, interval->low);
        const Value high = value_of(walker->values, EXTENT_POINT, interval->high);
        const bool single = fmpq_equal(interval->low, interval->high);
        if (!single && (!value_is_small(low) || !value_is_small(high) ||
                        !has_room(walker, (uint64_t)(high - low) + 1))) {
            lose_for_width(walker, route, statement);
            continue;
        }
        for (Value value = low; value <= high; value++) {
            walker->state[step->variable] = value;
            land_at(walker, route, PHASE_EDGE);
        }
    }
}

bool walker_walk(Walker *walker, Landings *landings, uint32_t node, bool exactly, Error *error) {
    const Place place = states_unpack(walker->state, walker->states, node);
    const Step *step = &walker->steps[place.location];
    Route route = {.chance = CERTAIN, .at = place.location, .spread = 1, .ranging = NO_RANGE};
    if (!exactly)
        route.chance.exact = NO_FRACTION;
    walker->landings.count = 0;
    walker->origin = node;
    walker->too_wide = NULL;
    walker->error = error;
    const bool chooses =
        place.phase == PHASE_AT && (step->kind == STEP_BRANCH || step->kind == STEP_CHOOSE);
    if (chooses) {
        list_choices(walker, &route);
    } else if (place.phase == PHASE_AT) {
        walk(walker, route, true);
    } else if (place.phase <= PHASE_BLOCK) {
        walk_edge(walker, route, place.phase - PHASE_EDGE);
    } else {
        const size_t level = place.phase - PHASE_BLOCK;
        const Value low = walker->state[step->variable];
        draw_blocks(walker, &route, low, low + (INT64_C(1) << 2 * level) - 1, level - 1);
    }
    *landings = (Landings){chooses ? ROW_CHOICE : ROW_CHANCE, walker->landings.count,
                           walker->landings.items, walker->too_wide};
    return !walker->failed;
}
