/* Two searches are interleaved. States are followed forward, the likeliest first, and any of them
 * may be left open. Exits spread backward, from each RETURN state to all that lead to it, and give
 * each call of such a state a new move. That search is always finished, because the equations rely
 * on every exit being listed. */
#include "engine/proof/calls/states.h"

#include "engine/proof/calls/runner.h"
#include "engine/proof/calls/sides.h"

#include <math.h>

/* The exits may outgrow the size by this factor, and this much more, before the search gives up. */
enum { OVERSHOOT = 4, OVERSHOOT_SPARE = 1 << 16 };

enum { MOST_RESERVED = 1 << 22 };

/* A depth is -log2 of the probability of a path. Depths only order the search. */
typedef struct {
    float depth;         /* from the start of the run; infinite until the state is reached */
    uint32_t first_exit; /* or 0 */
    float first_exit_depth;
    uint32_t inlets;  /* a linked list */
    uint32_t options; /* how many moves it has, if it is a CHOICE; otherwise 0 */
} Notes;

/* A move, or a call, that leads to a state. */
typedef struct {
    uint32_t source;
    uint32_t next;
    float depth;
    bool calls;
} Inlet;

typedef struct {
    uint32_t state;
    uint32_t exit;
    float depth;
} News;

typedef struct {
    float depth;
    uint32_t state;
} Waiting;

typedef struct {
    Arena *arena; /* of the result */
    Arena *scratch;
    CallStates *table;
    CallRunner *runner;
    LIST(Notes) notes;
    LIST(Inlet) inlets;
    LIST(float) exit_depths; /* from the state whose exit it is */
    LIST(Waiting) heap;
    LIST(News) news; /* exits that are yet to be spread */
    Tuples pairs;    /* of a state and an exit, other than its first */
    size_t work;     /* how many terms the laws of further exits can have */
} Lister;

static bool comes_before(Waiting a, Waiting b) {
    return a.depth < b.depth || (a.depth == b.depth && a.state < b.state);
}

static void heap_push(Lister *lister, Waiting item) {
    LIST_PUSH(lister->scratch, &lister->heap, item);
    Waiting *heap = lister->heap.items;
    size_t at = lister->heap.count - 1;
    for (; at > 0 && comes_before(item, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = item;
}

static Waiting heap_pop(Lister *lister) {
    Waiting *heap = lister->heap.items;
    const Waiting top = heap[0];
    const size_t count = --lister->heap.count;
    const Waiting item = heap[count];
    size_t at = 0;
    for (size_t child = 1; child < count; child = 2 * at + 1) {
        if (child + 1 < count && comes_before(heap[child + 1], heap[child]))
            child++;
        if (!comes_before(heap[child], item))
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = item;
    return top;
}

/* Notes that a state has this exit, unless that is known. Most states have just one. */
static void announce(Lister *lister, uint32_t state, uint32_t exit, float depth) {
    Notes *notes = &lister->notes.items[state];
    if (notes->first_exit == exit)
        return;
    if (notes->first_exit == 0) {
        notes->first_exit = exit;
        notes->first_exit_depth = depth;
    } else {
        const int64_t pair = (int64_t)state << 32 | exit;
        const size_t known = lister->pairs.count;
        lister->work++;
        if (tuples_intern(&lister->pairs, &pair, 1) < known)
            return;
    }
    LIST_PUSH(lister->scratch, &lister->news, (News){state, exit, depth});
}

/* Gives a row to each state that the runner has met since the last time. */
static void enrol(Lister *lister) {
    CallStates *table = lister->table;
    while (table->states.count < call_runner_state_count(lister->runner)) {
        LIST_PUSH(lister->arena, &table->states, (CallState){.kind = CALL_STATE_OPEN});
        LIST_PUSH(lister->scratch, &lister->notes, (Notes){.depth = INFINITY});
    }
}

static void reach(Lister *lister, uint32_t state, float depth) {
    if (depth >= lister->notes.items[state].depth)
        return;
    lister->notes.items[state].depth = depth;
    if (state != CALL_STATE_LOST && lister->table->states.items[state].kind == CALL_STATE_OPEN)
        heap_push(lister, (Waiting){depth, state});
}

static void add_move(Lister *lister, uint32_t source, CallLanding landing, uint32_t exit,
                     float depth);

/* Tells the source of an inlet about one exit of the state that it leads to. */
static void pass_exit(Lister *lister, Inlet inlet, uint32_t state, uint32_t index) {
    const CallExit exit = lister->table->exits.items[index];
    const float depth = lister->exit_depths.items[index];
    if (!inlet.calls) {
        announce(lister, inlet.source, exit.state, inlet.depth + depth);
        return;
    }
    /* Many paths lead to an exit, so its depth counts only as compared with the first exit's. */
    const CallLanding landing = call_runner_resume(lister->runner, inlet.source, exit.state);
    enrol(lister);
    add_move(lister, inlet.source, landing, exit.rank,
             fmaxf(0, depth - lister->notes.items[state].first_exit_depth));
}

static void add_inlet(Lister *lister, uint32_t state, Inlet inlet) {
    inlet.next = lister->notes.items[state].inlets;
    lister->notes.items[state].inlets = (uint32_t)lister->inlets.count;
    LIST_PUSH(lister->scratch, &lister->inlets, inlet);
    reach(lister, state, lister->notes.items[inlet.source].depth + inlet.depth);
    for (uint32_t index = lister->table->states.items[state].exits; index != 0;
         index = lister->table->exits.items[index].next)
        pass_exit(lister, inlet, state, index);
}

static void add_move(Lister *lister, uint32_t source, CallLanding landing, uint32_t exit,
                     float depth) {
    CallStates *table = lister->table;
    const Chance chance = landing.chance;
    const CallMove move = {
        .weight = {[BOUND_UPPER] = side_of(chance.near, chance.roundings, BOUND_UPPER),
                   [BOUND_LOWER] = side_of(chance.near, chance.roundings, BOUND_LOWER)},
        .cost = landing.cost,
        .target = landing.target,
        .next = table->states.items[source].moves,
        .exit = exit};
    table->states.items[source].moves = (uint32_t)table->moves.count;
    LIST_PUSH(lister->arena, &table->moves, move);
    add_inlet(lister, landing.target, (Inlet){.source = source, .depth = depth});
}

static size_t size_so_far(const Lister *lister) {
    return lister->table->states.count + lister->table->moves.count + lister->work;
}

/* An exit joins its state's list first. An inlet that is added from then on finds it there, and
 * the earlier ones are told here, so each hears of it once. False if the limit is passed. */
static bool spread_exits(Lister *lister, size_t limit) {
    CallStates *table = lister->table;
    for (size_t i = 0; i < lister->news.count; i++) {
        const News news = lister->news.items[i];
        CallState *state = &table->states.items[news.state];
        const uint32_t index = (uint32_t)table->exits.count;
        LIST_PUSH(lister->arena, &table->exits,
                  (CallExit){news.exit, state->exit_count++, state->exits});
        LIST_PUSH(lister->scratch, &lister->exit_depths, news.depth);
        state->exits = index;

        /* Each law of a choice has a term for every option, even one without that exit. */
        if (state->exit_count > 1)
            lister->work += lister->notes.items[news.state].options;
        if (size_so_far(lister) > limit)
            return false;
        for (uint32_t a = lister->notes.items[news.state].inlets; a != 0;
             a = lister->inlets.items[a].next) {
            pass_exit(lister, lister->inlets.items[a], news.state, index);
            if (size_so_far(lister) > limit)
                return false;
        }
    }
    lister->news.count = 0;
    return true;
}

/* The binary logarithm to within 0.09, by steps that give the same bits on every machine. */
static float depth_of(double probability) {
    int exponent;
    const double fraction = frexp(probability, &exponent);
    return (float)(2 - 2 * fraction - exponent);
}

/* A RETURN state waits for its turn like any other, since each new one can give rise to the next,
 * as in `return 1 + f()`. False if the limit is passed. */
static bool follow(Lister *lister, uint32_t state, size_t limit) {
    if (call_runner_returns_at(lister->runner, state)) {
        lister->table->states.items[state].kind = CALL_STATE_RETURN;
        announce(lister, state, state, 0);
        return spread_exits(lister, limit);
    }
    const CallBranching branching = call_runner_branch(lister->runner, state);
    enrol(lister);
    lister->table->states.items[state].kind = branching.kind;
    lister->table->states.items[state].callee = branching.callee;
    if (branching.kind == CALL_STATE_CHOICE) {
        lister->table->has_choices = true;
        lister->notes.items[state].options = (uint32_t)branching.count;
    }
    if (branching.too_wide)
        lister->table->depth = fmin(lister->table->depth, lister->notes.items[state].depth);
    if (branching.kind == CALL_STATE_CALL)
        add_inlet(lister, branching.callee, (Inlet){.source = state, .calls = true});
    for (size_t i = 0; i < branching.count; i++) {
        add_move(lister, state, branching.items[i], 0, depth_of(branching.items[i].chance.near));
        if (size_so_far(lister) > limit)
            return false;
    }
    return spread_exits(lister, limit);
}

static bool search(Lister *lister, size_t size, Error *error) {
    CallStates *table = lister->table;
    table->start = call_runner_start(lister->runner);
    enrol(lister);
    table->states.items[CALL_STATE_FINISHED].kind = CALL_STATE_END;
    reach(lister, table->start, 0);
    table->depth = INFINITY;
    while (lister->heap.count > 0) {
        const Waiting next = heap_pop(lister);
        if (table->states.items[next.state].kind != CALL_STATE_OPEN)
            continue;
        if (size_so_far(lister) >= size) {
            table->depth = fmin(table->depth, next.depth);
            break;
        }
        const bool fits = follow(lister, next.state, OVERSHOOT * size + OVERSHOOT_SPARE);
        if (call_runner_has_failed(lister->runner))
            return false;
        if (!fits)
            return FAIL(error, NOWHERE, "the procedures have too many different results to list");
    }
    table->closed = isinf(table->depth) && lister->notes.items[CALL_STATE_LOST].inlets == 0;
    table->obstacle = call_runner_obstacle(lister->runner);
    return true;
}

static void measure_costs(Arena *arena, CallStates *table) {
    fmpq *grain = rationals_new(arena, 1);
    fmpq *largest = rationals_new(arena, 1);
    fmpq *cost = rationals_new(arena, 1);
    Value previous = 0;
    for (size_t m = 1; m < table->moves.count; m++) {
        const Value value = table->moves.items[m].cost;
        if (value == 0 || value == previous)
            continue;
        previous = value;
        value_read(cost, table->values, value);
        assert(fmpq_sgn(cost) > 0);
        fmpq_gcd(grain, grain, cost);
        if (fmpq_cmp(cost, largest) > 0)
            fmpq_set(largest, cost);
    }
    table->grain = fmpq_is_zero(grain) ? rational_of(arena, 1) : grain;
    table->largest = largest;
}

const CallStates *call_states_list(Arena *arena, const Graph *graph, size_t size, bool wary,
                                   Error *error) {
    CallStates *table = NEW(arena, CallStates, 1);
    table->values = NEW(arena, Values, 1);
    table->values->tuples.arena = arena;
    Arena scratch = {0};
    Lister lister = {.arena = arena,
                     .scratch = &scratch,
                     .table = table,
                     .runner = call_runner_new(&scratch, table->values, graph, wary, size, error),
                     .pairs.arena = &scratch};
    /* A list that grows leaves its old copies behind, while room that is never used costs nothing.
     */
    const size_t room = FLINT_MIN(size, MOST_RESERVED);
    RESERVE(arena, &table->states, room / 2);
    RESERVE(arena, &table->moves, room);
    RESERVE(arena, &table->exits, room / 2);
    RESERVE(&scratch, &lister.notes, room / 2);
    RESERVE(&scratch, &lister.inlets, room);
    LIST_PUSH(arena, &table->moves, (CallMove){0});
    LIST_PUSH(arena, &table->exits, (CallExit){0});
    LIST_PUSH(&scratch, &lister.exit_depths, 0);
    LIST_PUSH(&scratch, &lister.inlets, (Inlet){0});
    const bool ok = lister.runner && search(&lister, size, error);
    arena_clear(&scratch);
    if (ok)
        measure_costs(arena, table);
    return ok ? table : NULL;
}
