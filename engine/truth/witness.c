/* First breadth first, which finds the states that are quickest to explain; then long walks, each
 * with its own habits, which reach the states that lie deep. */
#include "engine/truth/witness.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/graph/requirement.h"
#include "engine/truth/probes.h"
#include "engine/truth/random.h"
#include "engine/truth/states.h"

#include <assert.h>

/* A unit of work is about one term of a polynomial. */
enum { BREADTH_WORK = 50000, TOTAL_WORK = 150000, MAX_BITS = 2048, MAX_STARTS = 64 };

typedef struct {
    const Edge *edge;
    const fmpq *value; /* what is assigned, or NULL */
} Move;

typedef LIST(Move) Moves;

/* A caller that waits at its RESUME. Stacks share their lower frames. */
typedef struct Frame {
    const struct Frame *below;
    size_t resume;
    const fmpq *point;
} Frame;

typedef struct {
    Arena *results;
    Arena arena;
    const Graph *graph;
    Claims claims;
    const fmpq **witnesses;
    size_t
        unbroken; /* the claims without a witness; with no claims, 1 until there is a violation */
    const fmpq *violation;       /* the first state met where a requirement fails, or NULL */
    size_t violated;             /* its location */
    Preconditions *requirements; /* of each location */
    Indices *claims_at;
    const ProbeValues *landmarks;
    ProbeValues *probes; /* of each location, found at the first visit */
    ProbeValues starts;  /* whole states; the first has the given inputs */
    Moves moves;         /* of the state last expanded */
    size_t work;
} Search;

static fmpq *copy_point(Arena *arena, Search *search, const fmpq *point) {
    const size_t slots = search->graph->program->ring->slots;
    fmpq *copy = rationals_new(arena, slots);
    for (size_t v = 0; v < slots; v++)
        fmpq_set(copy + v, point + v);
    search->work += 1 + slots / 16;
    return copy;
}

static size_t poly_work(const Poly *p) {
    return poly_length(p) * (1 + p->ring->slots / 32 + poly_degree(p) / 2);
}

static size_t pred_work(const Pred *pred) {
    size_t work = pred->poly ? poly_work(pred->poly) : 0;
    for (size_t i = 0; i < pred->parts.count; i++)
        work += pred_work(pred->parts.items[i]);
    return work;
}

static bool holds(Search *search, const Pred *pred, const fmpq *point) {
    search->work += pred_work(pred);
    return pred_holds(pred, point);
}

static bool goes_on(const Search *search, size_t budget) {
    return search->unbroken > 0 && search->work < budget;
}

static void inspect(Search *search, size_t location, const fmpq *point) {
    const Indices here = search->claims_at[location];
    for (size_t i = 0; i < here.count; i++) {
        const size_t c = here.items[i];
        if (!search->witnesses[c] && !holds(search, search->claims.items[c].pred, point)) {
            search->witnesses[c] = copy_point(search->results, search, point);
            search->unbroken--;
        }
    }
}

static void add_move(Search *search, const Edge *edge, const fmpq *value) {
    const size_t bits = value ? fmpq_height_bits(value) : 0;
    search->work += bits / FLINT_BITS;
    if (bits <= MAX_BITS)
        LIST_PUSH(&search->arena, &search->moves, (Move){edge, value});
}

/* A test that the graph reads as a PROB is followed as the test that it is. */
static void add_branches(Arena *scratch, Search *search, const Location *location,
                         const fmpq *point) {
    bool open[2] = {true, true}; /* by whether the edge is positive */
    if (location->kind == LOCATION_TEST || location->kind == LOCATION_PROB) {
        const Condition *condition = &location->statement->condition;
        if (condition->kind == CONDITION_TEST) {
            open[true] = holds(search, condition->pred, point);
            open[false] = !open[true];
        } else if (location_has_varying_odds(location)) {
            const fmpq *odds = ratio_evaluate(
                scratch, (Ratio){condition->numerator, condition->denominator}, point);
            open[true] = !fmpq_is_zero(odds);
            open[false] = !fmpq_is_one(odds);
        }
    }
    for (size_t e = 0; e < location->edge_count; e++)
        if (open[location->edges[e].positive])
            add_move(search, &location->edges[e], NULL);
}

static bool meets_requirements(Arena *scratch, Search *search, size_t l, const fmpq *point) {
    const Preconditions needed = search->requirements[l];
    for (size_t i = 0; i < needed.count; i++)
        search->work += pred_work(needed.items[i].pred);
    if (!requirements_violation(scratch, needed, point))
        return true;
    if (!search->violation) {
        search->violation = copy_point(search->results, search, point);
        search->violated = l;
        search->unbroken -= search->claims.count == 0;
    }
    return false;
}

/* The values to try for a SAMPLE or a CHOOSE. Those that do not depend on the state are kept. */
static ProbeValues probes_at(Arena *scratch, Search *search, size_t l, const fmpq *point) {
    const Location *location = &search->graph->locations.items[l];
    const Distribution *law = &location->statement->distribution;
    if (location->kind == LOCATION_SAMPLE && !law->constants) {
        const ProbeValues probes = probes_of_law(scratch, distribution_at(scratch, law, point),
                                                 search->landmarks[location->statement->variable]);
        search->work += 4 * probes.count;
        return probes;
    }
    ProbeValues *probes = &search->probes[l];
    if (probes->count == 0) {
        *probes = probes_of_location(&search->arena, location, search->landmarks);
        search->work += 4 * probes->count;
    }
    return *probes;
}

static void expand(Arena *scratch, Search *search, size_t l, const fmpq *point) {
    const Location *location = &search->graph->locations.items[l];
    const Statement *statement = location->statement;
    search->moves.count = 0;
    search->work++;
    if (!meets_requirements(scratch, search, l, point))
        return;
    if (location->kind == LOCATION_ASSIGN) {
        search->work += poly_work(statement->value);
        add_move(search, location->edges, poly_evaluate(scratch, statement->value, point));
    } else if (location->kind == LOCATION_FLOOR) {
        search->work += poly_work(statement->ratio.numerator);
        add_move(
            search, location->edges,
            rational_round(scratch, ratio_evaluate(scratch, statement->ratio, point), ROUND_DOWN));
    } else if (location_assigns(location)) {
        const ProbeValues probes = probes_at(scratch, search, l, point);
        for (size_t i = 0; i < probes.count; i++)
            add_move(search, location->edges, probes.items[i]);
    } else if (location->kind == LOCATION_RETURN) {
        add_move(search, NULL, NULL);
    } else {
        add_branches(scratch, search, location, point);
    }
}

static size_t enter_callee(fmpq *point, const Frame **stack, Search *search, const Location *from) {
    Frame *frame = NEW(&search->arena, Frame, 1);
    *frame = (Frame){*stack, from->edges[0].target, copy_point(&search->arena, search, point)};
    *stack = frame;
    Arena scratch = {0};
    for (size_t i = 0; i < from->call->arguments.count; i++) {
        const Binding *binding = &from->call->arguments.items[i];
        const fmpq *value = poly_evaluate(&scratch, binding->value, frame->point);
        fmpq_set(point + binding->variable, value);
        search->work += poly_work(binding->value);
        if (fmpq_height_bits(value) > MAX_BITS)
            search->work = TOTAL_WORK;
    }
    arena_clear(&scratch);
    return from->call->entry;
}

/* Goes on after the innermost caller's RESUME. */
static size_t leave_callee(fmpq *point, const Frame **stack, Search *search) {
    const Frame *frame = *stack;
    assert(frame);
    const Location *resume = &search->graph->locations.items[frame->resume];
    Arena scratch = {0};
    const fmpq *last = copy_point(&scratch, search, point);
    for (size_t v = 0; v < search->graph->program->variable_count; v++)
        fmpq_set(point + v, frame->point + v);
    for (size_t i = 0; i < resume->call->receives.count; i++)
        fmpq_set(point + resume->call->receives.items[i].variable,
                 last + resume->call->receives.items[i].source);
    arena_clear(&scratch);
    *stack = frame->below;
    return resume->edges[0].target;
}

static size_t take(fmpq *point, const Frame **stack, Search *search, size_t location, Move move) {
    const Location *from = &search->graph->locations.items[location];
    if (from->kind == LOCATION_CALL)
        return enter_callee(point, stack, search, from);
    if (from->kind == LOCATION_RETURN)
        return leave_callee(point, stack, search);
    if (move.value)
        fmpq_set(point + from->statement->variable, move.value);
    return move.edge->target;
}

/* Each input is varied in the starts so far, so that several can differ from the given values. */
static void find_starts(Search *search) {
    Arena *arena = &search->arena;
    const Program *program = search->graph->program;
    LIST_PUSH(arena, &search->starts, program_start(arena, program));
    const size_t inputs = varset_count(program_inputs(program));
    for (size_t d = 0; d < program->declarations.count; d++) {
        const Declaration *input = &program->declarations.items[d];
        if (!input->where || !goes_on(search, BREADTH_WORK))
            continue;
        const ProbeValues values = probes_of_input(arena, input, search->landmarks);
        const size_t known = search->starts.count;
        const size_t room = known + 1 + MAX_STARTS / inputs;
        for (size_t i = 0; i < known * values.count && search->starts.count < room; i++) {
            fmpq *start = copy_point(arena, search, search->starts.items[i / values.count]);
            fmpq_set(start + input->variable, values.items[i % values.count]);
            if (goes_on(search, BREADTH_WORK) && holds(search, search->graph->initial, start))
                LIST_PUSH(arena, &search->starts, start);
        }
    }
}

typedef struct {
    StateSet seen;
    ProbeValues points;         /* the whole state behind each one seen */
    LIST(const Frame *) stacks; /* of the first run to reach each; other runs are not followed */
    size_t next;
} Frontier;

static void reach(Search *search, Frontier *frontier, size_t location, const fmpq *point,
                  const Frame *stack) {
    search->work++;
    if (states_intern(&frontier->seen, location, point) < frontier->points.count)
        return;
    LIST_PUSH(&search->arena, &frontier->points, copy_point(&search->arena, search, point));
    LIST_PUSH(&search->arena, &frontier->stacks, stack);
    inspect(search, location, point);
}

static void spread(Search *search, Frontier *frontier, size_t budget) {
    for (; frontier->next < frontier->points.count && goes_on(search, budget); frontier->next++) {
        Arena scratch = {0};
        const size_t l = frontier->seen.all.items[frontier->next].location;
        fmpq *point = copy_point(&scratch, search, frontier->points.items[frontier->next]);
        expand(&scratch, search, l, point);
        for (size_t m = 0; m < search->moves.count; m++) {
            const Frame *stack = frontier->stacks.items[frontier->next];
            const size_t target = take(point, &stack, search, l, search->moves.items[m]);
            reach(search, frontier, target, point, stack);
        }
        arena_clear(&scratch);
    }
}

/* Whether states are left that the search could still reach. The given inputs have a head start. */
static bool search_broadly(Search *search) {
    Frontier frontier = {
        .seen = {.arena = &search->arena,
                 .kept = flow_checked(&search->arena, search->graph, search->claims)}};
    for (size_t i = 0; i < search->starts.count; i++) {
        reach(search, &frontier, 0, search->starts.items[i], NULL);
        if (i == 0)
            spread(search, &frontier, BREADTH_WORK / 4);
    }
    spread(search, &frontier, BREADTH_WORK);
    return frontier.next < frontier.points.count || search->graph->routines.count > 0;
}

/* Walk 0 always takes the first move and walk 1 the second. The others have a habit for each
 * location, and every third of them often departs from it. */
static void walk(Search *search, size_t number) {
    Random random = {number};
    const uint64_t habits = random_bits(&random);
    const size_t start = number < 2 ? 0 : random_below(&random, search->starts.count);
    const size_t budget = search->work + (TOTAL_WORK - search->work) / 3 + 1;
    Arena arena = {0};
    fmpq *point = copy_point(&arena, search, search->starts.items[start]);
    const Frame *stack = NULL;
    for (size_t l = 0; goes_on(search, budget);) {
        Arena scratch = {0};
        expand(&scratch, search, l, point);
        const size_t count = search->moves.count;
        if (count > 0) {
            Random habit = {habits + l};
            Random *source = number % 3 == 2 && random_below(&random, 2) ? &random : &habit;
            const size_t m = number < 2 ? number % count : random_below(source, count);
            l = take(point, &stack, search, l, search->moves.items[m]);
            inspect(search, l, point);
        }
        arena_clear(&scratch);
        if (count == 0)
            break;
    }
    arena_clear(&arena);
}

static void run_search(Search *search, Claims hints) {
    const Graph *graph = search->graph;
    const size_t count = graph->locations.count;
    search->claims_at = NEW(&search->arena, Indices, count);
    search->probes = NEW(&search->arena, ProbeValues, count);
    search->requirements = NEW(&search->arena, Preconditions, count);
    search->landmarks = probes_landmarks(&search->arena, graph, hints);
    for (size_t l = 0; l < count; l++)
        search->requirements[l] = location_requirements(&search->arena, &graph->locations.items[l]);
    for (size_t c = 0; c < search->claims.count; c++)
        LIST_PUSH(&search->arena, &search->claims_at[search->claims.items[c].location], c);
    find_starts(search);
    if (search_broadly(search))
        for (size_t number = 0; goes_on(search, TOTAL_WORK); number++)
            walk(search, number);
    arena_clear(&search->arena);
}

const fmpq **witness_search(Arena *arena, const Graph *graph, Claims claims) {
    Search search = {.results = arena,
                     .graph = graph,
                     .claims = claims,
                     .witnesses = NEW(arena, const fmpq *, claims.count),
                     .unbroken = claims.count};
    if (claims.count > 0)
        run_search(&search, claims);
    return search.witnesses;
}

const fmpq *witness_of_violation(Arena *arena, size_t *location, const Graph *graph, Claims hints) {
    Search search = {.results = arena, .graph = graph, .unbroken = 1};
    run_search(&search, hints);
    *location = search.violated;
    return search.violation;
}
