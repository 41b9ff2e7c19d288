/* Dijkstra's search over the states. Only loop heads and the places where chance or the scheduler
 * acts become nodes; the steps between them are run through. */
#include "engine/truth/chain.h"

#include "engine/truth/outcomes.h"
#include "engine/truth/states.h"

enum { TRANSITIONS_PER_NODE = 4, WORDS_PER_NODE = 12, MAX_VALUE_BITS = 1 << 16 };

typedef struct {
    uint32_t distance;
    uint32_t depth;
    uint32_t node;
} Visit;

typedef struct {
    uint32_t costs[2]; /* of the edges, in units */
    bool pays;         /* some cost can follow */
    Outcomes draws;    /* found at the first visit */
} Place;

typedef struct {
    Arena *results;
    Arena arena;
    Chain *chain;
    const Graph *graph;
    Reach reach;
    Error *error;
    Place *places;
    States states;     /* state i is node NODE_START + i */
    LIST(Visit) queue; /* a binary heap */
    fmpq *point;
} Explorer;

static bool earlier(Visit a, Visit b) {
    return a.distance != b.distance ? a.distance < b.distance : a.depth < b.depth;
}

static void enqueue(Explorer *explorer, Visit visit) {
    LIST_PUSH(&explorer->arena, &explorer->queue, visit);
    Visit *heap = explorer->queue.items;
    size_t i = explorer->queue.count - 1;
    for (; i > 0 && earlier(visit, heap[(i - 1) / 2]); i = (i - 1) / 2)
        heap[i] = heap[(i - 1) / 2];
    heap[i] = visit;
}

static Visit dequeue(Explorer *explorer) {
    Visit *heap = explorer->queue.items;
    const size_t count = --explorer->queue.count;
    const Visit first = heap[0];
    size_t i = 0;
    for (size_t child = 1; child < count; i = child, child = 2 * i + 1) {
        child += child + 1 < count && earlier(heap[child + 1], heap[child]);
        if (!earlier(heap[child], heap[count]))
            break;
        heap[i] = heap[child];
    }
    heap[i] = heap[count];
    return first;
}

static void survey_places(Explorer *explorer) {
    const Graph *graph = explorer->graph;
    Place *places = explorer->places = NEW(&explorer->arena, Place, graph->locations.count);
    VarSet *live = NEW(&explorer->arena, VarSet, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        live[l] = location->live;
        for (size_t e = 0; e < location->edge_count; e++) {
            const fmpq *units = rational_div(
                &explorer->arena, edge_constant_cost(&explorer->arena, &location->edges[e]),
                explorer->reach.unit);
            places[l].costs[e] = fmpq_cmp_ui(units, explorer->reach.horizon) < 0
                                     ? (uint32_t)fmpz_get_ui(fmpq_numref(units))
                                     : explorer->reach.horizon;
        }
    }
    explorer->states = (States){.arena = &explorer->arena, .kept = live};
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = graph->locations.count; l-- > 0;) {
            const Location *location = &graph->locations.items[l];
            for (size_t e = 0; e < location->edge_count && !places[l].pays; e++) {
                places[l].pays = places[l].costs[e] > 0 || places[location->edges[e].target].pays;
                changed |= places[l].pays;
            }
        }
    }
}

static bool result_matters(const Graph *graph, const Location *location) {
    return location_assigns(location) &&
           varset_has(graph->locations.items[location->edges[0].target].live,
                      location->statement->variable);
}

static bool is_open(const Graph *graph, const Location *location) {
    return location->kind == LOCATION_PROB || location->kind == LOCATION_DEMON ||
           (location->kind != LOCATION_ASSIGN && result_matters(graph, location));
}

/* The one outcome of a location that is not open. It has no edge if a value grows too long. */
static Outcome certain_outcome(Arena *arena, const Explorer *explorer, const Location *location) {
    Outcome outcome = {location->edges, NULL, 1, 1};
    if (location->edge_count > 1)
        outcome.edge += !pred_holds(location->edges[0].guard, explorer->point);
    if (result_matters(explorer->graph, location))
        outcome.value = poly_evaluate(arena, location->statement->value, explorer->point);
    if (outcome.value && fmpq_height_bits(outcome.value) > MAX_VALUE_BITS)
        outcome.edge = NULL;
    return outcome;
}

static uint32_t arrive(Explorer *explorer, size_t location, uint32_t distance, uint32_t depth) {
    Chain *chain = explorer->chain;
    const uint32_t node =
        NODE_START + (uint32_t)states_intern(&explorer->states, location, explorer->point);
    if (node == chain->nodes.count)
        LIST_PUSH(explorer->results, &chain->nodes, (Node){.distance = UINT32_MAX});
    if (distance < chain->nodes.items[node].distance) {
        chain->nodes.items[node].distance = distance;
        enqueue(explorer, (Visit){distance, depth, node});
    }
    return node;
}

/* Takes the outcome from the point at location l, and runs on to the next node. */
static Transition follow(Arena *scratch, Explorer *explorer, Visit from, size_t l,
                         Outcome outcome) {
    const Location *locations = explorer->graph->locations.items;
    const uint32_t left = explorer->reach.horizon - from.distance;
    Transition transition = {NODE_UNKNOWN, 0, outcome.low, outcome.high};
    for (; outcome.edge; outcome = certain_outcome(scratch, explorer, &locations[l])) {
        if (outcome.value)
            fmpq_set(explorer->point + locations[l].statement->variable, outcome.value);
        const uint32_t cost = explorer->places[l].costs[outcome.edge - locations[l].edges];
        transition.cost = cost < left - transition.cost ? transition.cost + cost : left;
        l = outcome.edge->target;
        if (transition.cost == left || !explorer->places[l].pays) {
            transition.target = NODE_ENDED;
            break;
        }
        if (locations[l].loop_head || is_open(explorer->graph, &locations[l])) {
            transition.target = arrive(explorer, l, from.distance + transition.cost,
                                       transition.cost > 0 ? 0 : from.depth + 1);
            break;
        }
    }
    return transition;
}

static Outcomes outcomes_at(Arena *scratch, Explorer *explorer, Visit visit, size_t l) {
    const Location *location = &explorer->graph->locations.items[l];
    Outcomes outcomes = {0};
    if (visit.depth > explorer->reach.depth) {
        explorer->chain->shallow = true;
        LIST_PUSH(scratch, &outcomes, (Outcome){NULL, NULL, 1, 1});
    } else if (!is_open(explorer->graph, location)) {
        LIST_PUSH(scratch, &outcomes, certain_outcome(scratch, explorer, location));
    } else if (location_assigns(location)) {
        Outcomes *draws = &explorer->places[l].draws;
        if (draws->count == 0)
            *draws = outcomes_of_draw(&explorer->arena, location, explorer->reach.budget,
                                      explorer->error);
        outcomes = *draws;
    } else {
        outcomes = outcomes_of_branch(scratch, explorer->graph, location, explorer->point,
                                      explorer->error);
    }
    return outcomes;
}

static bool within_budget(const Explorer *explorer) {
    const size_t budget = explorer->reach.budget;
    return explorer->states.all.count <= budget &&
           explorer->chain->transitions.count <= TRANSITIONS_PER_NODE * budget &&
           explorer->states.words <= WORDS_PER_NODE * budget;
}

static ChainStatus expand(Explorer *explorer, Visit visit) {
    Chain *chain = explorer->chain;
    const size_t state = visit.node - NODE_START;
    const size_t l = explorer->states.all.items[state].location;
    const LocationKind kind = explorer->graph->locations.items[l].kind;
    Arena scratch = {0};
    states_load(explorer->point, &explorer->states, state);
    const Outcomes outcomes = outcomes_at(&scratch, explorer, visit, l);
    chain->nodes.items[visit.node] =
        (Node){(uint32_t)chain->transitions.count, (uint32_t)outcomes.count, visit.distance,
               kind == LOCATION_DEMON || kind == LOCATION_CHOOSE};
    LIST_PUSH(explorer->results, &chain->order, visit.node);
    for (size_t i = 0; i < outcomes.count && within_budget(explorer); i++) {
        Arena steps = {0};
        states_load(explorer->point, &explorer->states, state);
        const Transition transition = follow(&steps, explorer, visit, l, outcomes.items[i]);
        LIST_PUSH(explorer->results, &chain->transitions, transition);
        arena_clear(&steps);
    }
    if (!within_budget(explorer)) {
        const fmpq *reached =
            rational_mul(&scratch, explorer->reach.unit, rational_of(&scratch, visit.distance));
        error_set(explorer->error, NOWHERE,
                  "the budget of %zu states ran out at a cost of %s; try a lower deadline, a "
                  "larger budget, or 'simulate'",
                  explorer->reach.budget, rational_decimal(&scratch, reached, 6, ROUND_DOWN));
    }
    arena_clear(&scratch);
    return outcomes.count == 0       ? CHAIN_REFUSED
           : within_budget(explorer) ? CHAIN_BUILT
                                     : CHAIN_TOO_LARGE;
}

ChainStatus chain_build(Arena *arena, Chain *chain, const Graph *graph, Reach reach, Error *error) {
    Explorer explorer = {
        .results = arena, .chain = chain, .graph = graph, .reach = reach, .error = error};
    *chain = (Chain){0};
    survey_places(&explorer);
    explorer.point = program_start(&explorer.arena, graph->program);
    while (chain->nodes.count < NODE_START)
        LIST_PUSH(arena, &chain->nodes, (Node){0});
    arrive(&explorer, 0, 0, 0);
    ChainStatus status = CHAIN_BUILT;
    while (status == CHAIN_BUILT && explorer.queue.count > 0) {
        const Visit visit = dequeue(&explorer);
        if (visit.distance == chain->nodes.items[visit.node].distance)
            status = expand(&explorer, visit);
    }
    arena_clear(&explorer.arena);
    return status;
}
