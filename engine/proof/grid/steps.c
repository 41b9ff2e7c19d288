/* The program is run on symbols (state.h), along every path to the next station. */
#include "engine/proof/grid/steps.h"

#include "engine/graph/distribution.h"
#include "engine/proof/grid/draw.h"
#include "engine/proof/grid/state.h"

enum { MAX_BRANCHES = 300, MAX_VISITS = 20000, MAX_NESTED = 1000 };

typedef struct {
    Symbols symbols;
    const GridWitness *witness;
    size_t *station_at; /* for each location, its station plus 1, or 0 */
    bool *on_path;      /* for each loop head, whether the present path has passed it */
    size_t branches;
    size_t visits;
    size_t nested; /* calls of `leave` that are under way */
    Lack *lack;
} Walk;

/* Where a run goes on: along an edge, or else to a test that picks one of two further ways. */
typedef struct Way {
    const Edge *edge;
    const Pred *test; /* in the tree's ring */
    const struct Way *next[2];
} Way;

static const TreeStep *go(Walk *walk, SymbolicState state, const Way *way);

static const TreeStep *refuse(Walk *walk, Lack lack) {
    *walk->lack = lack;
    return NULL;
}

static const TreeStep *make(Walk *walk, TreeStep step) {
    Tree *tree = walk->symbols.tree;
    const bool leaf = step.kind < TREE_TEST;
    if (!leaf && (!step.next[0] || !step.next[1]))
        return NULL;
    if (!leaf && ++walk->branches > MAX_BRANCHES)
        return refuse(walk, (Lack){.kind = LACK_ROOM});
    step.leaf = tree->leaves.count;
    const TreeStep *made = arena_copy(walk->symbols.arena, &step, 1, sizeof step);
    if (leaf)
        LIST_PUSH(walk->symbols.arena, &tree->leaves, made);
    return made;
}

/* The leaf for the end, or for a station. The clock is positive at a station and no cost is
 * negative, so it is enough to look at the clock here. */
static const TreeStep *finish(Walk *walk, SymbolicState state, size_t location) {
    const Symbols *symbols = &walk->symbols;
    Arena *arena = symbols->arena;
    TreeStep leaf = {.kind = TREE_END, .cost = rational_of(arena, 0)};
    TreeStep test = {.kind = TREE_TEST};
    if (!state.cost.poly)
        return refuse(walk, state.cost.lack);
    if (walk->witness->period) {
        if (!poly_is_constant(state.cost.poly))
            return refuse(walk, (Lack){.kind = LACK_CLOCK});
        leaf.cost = poly_constant_term(arena, state.cost.poly);
    } else if (!poly_is_zero(state.cost.poly)) {
        Symbolic *clock = &state.values[symbols->variables + FORM_CLOCK];
        clock->poly = poly_sub(arena, clock->poly, state.cost.poly);
        const Symbolic left = state_determined(&state, *clock);
        if (!left.poly)
            return refuse(walk, left.lack);
        test.clock = jet_poly_new(arena, left.poly, 0);
        test.guard = jet_pred_new(arena, pred_compare(arena, PRED_GT, left.poly), 0);
    }
    if (walk->station_at[location]) {
        leaf.kind = TREE_STATION;
        leaf.station = walk->station_at[location] - 1;
        const GridStation *target = &walk->witness->stations.items[leaf.station];
        for (size_t j = 0; j < target->rank; j++) {
            const Symbolic image =
                state_determined(&state, state_form(symbols, &state, target->axes[j].form));
            if (!image.poly)
                return refuse(walk, image.lack);
            leaf.images[j] = jet_poly_new(arena, image.poly, 0);
        }
    }
    test.next[0] = make(walk, leaf);
    if (!test.guard)
        return test.next[0];
    test.next[1] = make(walk, (TreeStep){.kind = TREE_LATE});
    return make(walk, test);
}

/* Completes a step that has two ways on, the first from the state `yes`. */
static const TreeStep *both_ways(Walk *walk, TreeStep step, const SymbolicState *yes,
                                 const SymbolicState *no, const Way *const next[2]) {
    if (++walk->visits > MAX_VISITS)
        return refuse(walk, (Lack){.kind = LACK_ROOM});
    step.next[0] = go(walk, state_copy(&walk->symbols, yes), next[0]);
    step.next[1] = step.next[0] ? go(walk, state_copy(&walk->symbols, no), next[1]) : NULL;
    return make(walk, step);
}

/* A test of passing draws alone is a coin. Nothing but the earlier such tests has depended on
 * those draws, so its odds are those under the outcomes of these. */
static const TreeStep *toss(Walk *walk, SymbolicState state, const Way *way) {
    Arena *arena = walk->symbols.arena;
    const VarSet read = pred_variables(way->test);
    const bool related = varset_meets(read, pred_variables(state.given));
    PassingTest test = {.count = state.passing_count};
    for (size_t i = 0; i < state.passing_count; i++) {
        PassingDraw *draw = &state.passing[i];
        const bool reads = varset_has(read, SLOT_PASSING + i);
        if (draw->spent && (reads || (related && draw->tested)))
            return refuse(walk, (Lack){LACK_DRAW, NULL, draw->location});
        test.laws[i] = reads || (related && draw->tested) ? draw->law : NULL;
        draw->tested |= reads;
    }
    test.given = jet_pred_new(arena, related ? state.given : &PRED_TRUE, SLOT_PASSING);
    test.test = jet_pred_new(arena, way->test, SLOT_PASSING);
    const TreeStep step = {
        .kind = TREE_COIN,
        .odds = odds_of_test(&test, walk->witness->boxes, &walk->symbols.tree->boxes)};
    SymbolicState no = state;
    no.given = pred_and(arena, state.given, pred_not(arena, way->test));
    state.given = pred_and(arena, state.given, way->test);
    return both_ways(walk, step, &state, &no, way->next);
}

/* A comparison s Z + b(x) > 0, of a fresh uniform Z with the state, holds with the probability
 * 1 + b/s for s > 0, and -b/s for s < 0, moved into [0, 1]. Z may not be read again. */
static const TreeStep *weigh(Walk *walk, SymbolicState state, const Way *way, size_t slot) {
    Arena *arena = walk->symbols.arena;
    PassingDraw *draw = &state.passing[slot - SLOT_PASSING];
    const fmpq *slope = poly_slope(arena, way->test->poly, slot);
    if (!slope || draw->tested || draw->spent || draw->law->kind != DIST_UNIFORM ||
        (way->test->kind != PRED_GE && way->test->kind != PRED_GT))
        return refuse(walk, (Lack){LACK_DRAW, NULL, draw->location});
    const Poly *root =
        poly_solve(arena, way->test->poly, slot, poly_zero(arena, walk->symbols.ring));
    const Symbolic chance = state_determined(
        &state,
        (Symbolic){.poly = fmpq_sgn(slope) < 0
                               ? root
                               : poly_sub(arena, poly_integer(arena, root->ring, 1), root)});
    if (!chance.poly)
        return refuse(walk, chance.lack);
    draw->spent = true;
    const TreeStep step = {.kind = TREE_CHANCE,
                           .chance = {jet_poly_new(arena, chance.poly, 0), NULL}};
    return both_ways(walk, step, &state, &state, way->next);
}

/* A junction that reads both passing draws and the state is tested part by part. */
static const TreeStep *split(Walk *walk, SymbolicState state, const Way *way) {
    const Pred *junction = way->test;
    const Preds others = {junction->parts.items + 1, junction->parts.count - 1, 0};
    const Way rest = {.test = pred_junction(walk->symbols.arena, junction->kind, others),
                      .next = {way->next[0], way->next[1]}};
    Way first = {.test = junction->parts.items[0], .next = {way->next[0], way->next[1]}};
    first.next[junction->kind == PRED_AND ? 0 : 1] = &rest;
    return go(walk, state, &first);
}

/* A comparison in the predicate that has entries which the coordinates leave open, or NULL. */
static const Poly *open_comparison(const Pred *pred) {
    if (pred->kind != PRED_AND && pred->kind != PRED_OR)
        return varset_next(poly_variables(pred->poly), SLOT_ENTRIES) < MAX_SLOTS ? pred->poly
                                                                                 : NULL;
    const Poly *open = NULL;
    for (size_t i = 0; i < pred->parts.count && !open; i++)
        open = open_comparison(pred->parts.items[i]);
    return open;
}

static const TreeStep *decide(Walk *walk, SymbolicState state, const Way *way) {
    const Pred *test = way->test;
    const VarSet read = pred_variables(test);
    if (varset_is_empty(read))
        return go(walk, state, way->next[test->kind == PRED_AND ? 0 : 1]);
    const Poly *open = open_comparison(test);
    if (open)
        return refuse(walk, (Lack){LACK_FORM, open, 0});
    const size_t passing = varset_next(read, SLOT_PASSING);
    if (passing == MAX_SLOTS) {
        const TreeStep step = {.kind = TREE_TEST,
                               .guard = jet_pred_new(walk->symbols.arena, test, 0)};
        return both_ways(walk, step, &state, &state, way->next);
    }
    if (varset_next(read, 0) == passing)
        return toss(walk, state, way);
    if (test->kind == PRED_AND || test->kind == PRED_OR)
        return split(walk, state, way);
    return weigh(walk, state, way, passing);
}

typedef struct {
    Walk *walk;
    const SymbolicState *state;
} Lookup;

static const Poly *read_comparison(Arena *arena, const Poly *poly, const void *context) {
    (void)arena;
    const Lookup *lookup = context;
    const Symbolic value = state_value(&lookup->walk->symbols, lookup->state, poly);
    if (!value.poly)
        refuse(lookup->walk, value.lack);
    return value.poly;
}

/* From here on the scheduler may act on all that has been drawn. */
static void expose(SymbolicState *state) {
    for (size_t i = 0; i < state->passing_count; i++)
        state->passing[i].spent = true;
}

/* The steps from a location with two edges. */
static const TreeStep *branch(Walk *walk, SymbolicState state, const Location *location) {
    Arena *arena = walk->symbols.arena;
    const Way edges[2] = {{.edge = &location->edges[0]}, {.edge = &location->edges[1]}};
    Way way = {.next = {&edges[0], &edges[1]}};
    if (location->kind == LOCATION_TEST) {
        const Lookup lookup = {walk, &state};
        way.test = pred_map(arena, location->edges[0].guard, read_comparison, &lookup);
        return way.test ? go(walk, state, &way) : NULL;
    }
    if (location->kind == LOCATION_DEMON) {
        walk->symbols.tree->has_demon = true;
        expose(&state);
        return both_ways(walk, (TreeStep){.kind = TREE_DEMON}, &state, &state, way.next);
    }
    TreeStep step = {.kind = TREE_CHANCE};
    if (!state_ratio(&walk->symbols, &step.chance, walk->lack, &state,
                     (Ratio){location->edges[0].weight, location->denominator}))
        return NULL;
    if (!step.chance.denominator && poly_is_constant(step.chance.numerator->exact)) {
        const fmpq *probability = poly_constant_term(arena, step.chance.numerator->exact);
        if (fmpq_sgn(probability) <= 0 || fmpq_cmp_ui(probability, 1) >= 0)
            return go(walk, state, &edges[fmpq_sgn(probability) <= 0]);
        step = (TreeStep){.kind = TREE_COIN, .odds = odds_of_rational(probability)};
    }
    return both_ways(walk, step, &state, &state, way.next);
}

/* A Disc as a chain of coins. Each decides between the values so far and the next one. */
static const TreeStep *list_values(Walk *walk, SymbolicState state, const Location *location) {
    Arena *arena = walk->symbols.arena;
    const Atoms atoms = distribution_atoms(arena, &location->statement->distribution, MAX_BRANCHES);
    if (atoms.count == 0)
        return refuse(walk, (Lack){.kind = LACK_SUPPORT});
    const TreeStep *chain = NULL;
    const fmpq *before = rational_of(arena, 0);
    for (size_t i = 0; i < atoms.count && (i == 0 || chain); i++) {
        const SymbolicState own = state_copy(&walk->symbols, &state);
        own.values[location->statement->variable] =
            (Symbolic){.poly = poly_constant(arena, walk->symbols.ring, atoms.items[i].value)};
        const TreeStep *last = go(walk, own, &(Way){.edge = &location->edges[0]});
        const fmpq *total = rational_add(arena, before, atoms.items[i].probability);
        const CoinOdds odds = odds_of_rational(rational_div(arena, before, total));
        chain =
            i == 0 ? last
                   : make(walk, (TreeStep){.kind = TREE_COIN, .next = {chain, last}, .odds = odds});
        before = total;
    }
    return chain;
}

static bool is_disc(const Location *location) {
    return location->kind == LOCATION_SAMPLE &&
           location->statement->distribution.kind == DIST_DISCRETE;
}

static void pay(const Walk *walk, SymbolicState *state, const Edge *edge) {
    if (!state->cost.poly || poly_is_zero(edge->cost))
        return;
    const Symbolic cost = state_value(&walk->symbols, state, edge->cost);
    if (cost.poly)
        state->cost.poly = poly_add(walk->symbols.arena, state->cost.poly, cost.poly);
    else
        state->cost = cost;
}

/* The steps from a location that counts as no station. The state's values belong to this call. */
static const TreeStep *leave(Walk *walk, SymbolicState state, size_t l, bool own);

/* The same for a loop head. A path may come back to it only if the body begins with a station. */
static const TreeStep *leave_head(Walk *walk, SymbolicState state, size_t l) {
    const Location *head = &walk->symbols.graph->locations.items[l];
    if (walk->on_path[l] && !walk->station_at[head->edges[0].target])
        return refuse(walk, (Lack){LACK_LOOP, NULL, head->edges[0].target});
    const bool before = walk->on_path[l];
    walk->on_path[l] = true;
    const TreeStep *step = leave(walk, state, l, false);
    walk->on_path[l] = before;
    return step;
}

/* Where the run goes straight on, this loops, which keeps the recursion shallow. */
static const TreeStep *run_on(Walk *walk, SymbolicState state, size_t l, bool own) {
    const Location *locations = walk->symbols.graph->locations.items;
    for (;; own = false) {
        const Location *location = &locations[l];
        if (++walk->visits > MAX_VISITS)
            return refuse(walk, (Lack){.kind = LACK_ROOM});
        if (location->kind == LOCATION_END)
            return finish(walk, state, l);
        if (location->edge_count == 2)
            return branch(walk, state, location);
        if (is_disc(location))
            return list_values(walk, state, location);
        if (location->edge_count == 0)
            return refuse(walk, (Lack){.kind = LACK_SUPPORT});
        pay(walk, &state, &location->edges[0]);
        state_assign(&walk->symbols, &state, l, own);
        l = location->edges[0].target;
        if (walk->station_at[l])
            return finish(walk, state, l);
        if (locations[l].loop_head)
            return leave_head(walk, state, l);
    }
}

static const TreeStep *leave(Walk *walk, SymbolicState state, size_t l, bool own) {
    const TreeStep *step = ++walk->nested > MAX_NESTED ? refuse(walk, (Lack){.kind = LACK_ROOM})
                                                       : run_on(walk, state, l, own);
    walk->nested--;
    return step;
}

static const TreeStep *go(Walk *walk, SymbolicState state, const Way *way) {
    if (!way->edge)
        return decide(walk, state, way);
    const size_t l = way->edge->target;
    pay(walk, &state, way->edge);
    if (walk->station_at[l])
        return finish(walk, state, l);
    if (walk->symbols.graph->locations.items[l].loop_head)
        return leave_head(walk, state, l);
    return leave(walk, state, l, false);
}

/* Says in the tree how the station's own Z comes about. A choice, and a law that depends on the
 * state, need an axis to themselves; so the law's arguments cannot depend on that axis. */
static bool describe_draw(Walk *walk, const SymbolicState *state, const Location *location) {
    Arena *arena = walk->symbols.arena;
    Tree *tree = walk->symbols.tree;
    if (tree->draw_axis == GRID_MAX_AXES)
        return true;
    if (location->kind == LOCATION_CHOOSE) {
        tree->domain = location->statement->domain;
        tree->has_demon = true;
    } else {
        const StandardDraw draw = draw_standardise(arena, walk->symbols.graph->program->ring,
                                                   &location->statement->distribution);
        tree->law = arena_copy(arena, &draw.law, 1, sizeof draw.law);
        if (tree->scaled)
            return state_ratio(&walk->symbols, &tree->scale, walk->lack, state, draw.scale);
    }
    if (tree->law && tree->law->constants)
        return true;
    if (!tree->draw_alone) {
        const size_t slot = SLOT_ENTRIES + walk->symbols.variables + FORM_DRAW;
        return refuse(walk, (Lack){LACK_FORM, poly_variable(arena, walk->symbols.ring, slot), 0});
    }
    for (size_t i = 0; tree->law && i < tree->law->arguments.count; i++) {
        JetRatio argument;
        if (!state_ratio(&walk->symbols, &argument, walk->lack, state,
                         tree->law->arguments.items[i]))
            return false;
        LIST_PUSH(arena, &tree->arguments, argument);
    }
    return true;
}

static size_t height_of(const TreeStep *step) {
    if (step->kind < TREE_TEST)
        return 0;
    const size_t first = height_of(step->next[0]);
    const size_t second = height_of(step->next[1]);
    return 1 + (first > second ? first : second);
}

bool tree_derive(Arena *arena, Tree *tree, Lack *lack, const Graph *graph,
                 const GridWitness *witness, size_t station) {
    const size_t variables = graph->program->variable_count;
    *tree = (Tree){0};
    *lack = (Lack){.kind = LACK_SUPPORT};
    if (variables > GRID_MAX_VARIABLES || graph->routines.count > 0)
        return false;
    Walk walk = {.symbols = {arena, graph, ring_new(arena, SLOT_ENTRIES + variables + FORM_EXTRAS),
                             variables, tree},
                 .witness = witness,
                 .station_at = NEW(arena, size_t, graph->locations.count),
                 .on_path = NEW(arena, bool, graph->locations.count),
                 .lack = lack};
    for (size_t s = 0; s < witness->stations.count; s++)
        walk.station_at[witness->stations.items[s].location] = s + 1;
    const GridStation *here = &witness->stations.items[station];
    const Location *location = &graph->locations.items[here->location];
    const bool can_draw = location->kind == LOCATION_CHOOSE ||
                          (location->kind == LOCATION_SAMPLE && !is_disc(location));
    SymbolicState state;
    lack->kind = LACK_FIT;
    tree->scaled = here->scaled;
    if (location->kind == LOCATION_END || (here->draws && !can_draw) ||
        (here->scaled && !(here->draws && draw_has_varying_scale(location))) ||
        !state_at_station(&walk.symbols, &state, here) || !describe_draw(&walk, &state, location))
        return false;
    tree->root = leave(&walk, state, here->location, here->draws);
    tree->height = tree->root ? height_of(tree->root) : 0;
    return tree->root;
}

bool tree_keeps_axis(const Tree *tree, size_t axis) {
    return axis != tree->draw_axis || !tree->draw_alone;
}

void jet_of_ratio(Jet *jet, JetRatio ratio, const Box *box) {
    jet_of_poly(jet, ratio.numerator, box);
    if (!ratio.denominator)
        return;
    Jet divisor;
    jet_of_poly(&divisor, ratio.denominator, box);
    jet_divide(jet, &divisor, box);
}

void tree_complete_box(Box *box, const Tree *tree) {
    for (size_t i = 0; i < tree->derived.count; i++) {
        const Derived *derived = &tree->derived.items[i];
        Jet *jet = &box->symbols[GRID_MAX_AXES + i];
        jet_of_ratio(jet, derived->ratio, box);
        if (derived->kind == DERIVED_FLOOR)
            jet_floor(jet, box);
        else if (derived->kind == DERIVED_ROOT)
            jet_root(jet, box);
    }
}

unsigned tree_axes_read(const Tree *tree, const JetPoly *poly) {
    unsigned axes = 0;
    const VarSet symbols = poly ? poly_variables(poly->exact) : NO_VARIABLES;
    FOR_EACH_VARIABLE (symbol, symbols) {
        if (symbol < GRID_MAX_AXES) {
            axes |= 1U << symbol;
            continue;
        }
        const JetRatio ratio = tree->derived.items[symbol - GRID_MAX_AXES].ratio;
        axes |= tree_axes_read(tree, ratio.numerator) | tree_axes_read(tree, ratio.denominator);
    }
    return axes;
}
