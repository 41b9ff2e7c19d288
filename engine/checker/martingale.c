/* The rule for the levels of a super- or submartingale (proof/martingale.h). It takes a polynomial
 * at each template, and derives the obligations and the polynomials in between by itself. */
#include "engine/checker/witnesses.h"
#include "engine/graph/draws.h"
#include "engine/proof/stopping.h"

static const CheckedLevel *level_of(const Argument *argument) {
    return argument_checked(argument, ARGUMENT_MARTINGALE);
}

const Argument *level_argument_at(const Argument *top, size_t order) {
    while (top && level_of(top)->martingale.order > order)
        top = level_of(top)->below;
    return top && level_of(top)->martingale.order == order ? top : NULL;
}

/* The argument that a level above the first stands on; NULL if that is no level. */
static const Argument *find_below(const Premises *premises) {
    const Arguments uses = premises->uses;
    const Argument *last = uses.count > 0 ? uses.items[uses.count - 1] : NULL;
    return level_of(last) ? last : NULL;
}

/* The martingale of order 0, with the obligations that the placement of its templates leads to. */
static bool start_martingale(Arena *arena, Martingale *martingale, const Premises *premises,
                             const LevelWitness *witness, Error *error) {
    const Invariant *invariant = premises->invariant;
    const Graph *graph = invariant->graph;
    if (witness->cost != graph->cost)
        graph = draws_read_as_branches(arena, graph_build(arena, graph->program, witness->cost),
                                       invariant->draws);
    if (!graph)
        return FAIL(error, NOWHERE, "the 'draws' do not fit the martingale's cost");
    const size_t count = graph->locations.count;
    const Placement placement = {.invariant = invariant,
                                 .graph = graph,
                                 .plain = witness->plain,
                                 .templated =
                                     arena_copy(arena, witness->templated, count, sizeof(bool)),
                                 .split = arena_copy(arena, witness->split, count, sizeof(VarSet))};
    size_t obstacle;
    *martingale =
        (Martingale){.obligations = obligations_derive(arena, &placement, &obstacle, error),
                     .direction = witness->direction};
    return martingale->obligations != NULL;
}

/* The witness's polynomials at the templates, and nothing else of it. NULL if one is missing, or
 * has more in it than the program's variables. */
static Component at_templates(Arena *arena, const Placement *placement, Component proposed) {
    const Program *program = placement->graph->program;
    const Poly **eta = NEW(arena, const Poly *, placement->graph->locations.count);
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        eta[l] = proposed[l];
        if (!eta[l] || eta[l]->ring != program->ring ||
            varset_next(poly_variables(eta[l]), program->variable_count) < MAX_SLOTS)
            return NULL;
    }
    return eta;
}

/* How many moments of the number of steps the arguments show to be finite. */
static size_t finite_step_moments(Arguments uses) {
    size_t most = 0;
    for (size_t i = 0; i < uses.count; i++) {
        const CheckedLevel *level = level_of(uses.items[i]);
        if (level && level->martingale.direction == BOUND_UPPER &&
            level->martingale.obligations->placement.graph->cost == COST_STEPS)
            most = FLINT_MAX(most, level->martingale.order);
    }
    return most;
}

/* Whether this level and all below it meet their conditions with equality. */
static bool is_exact(const Argument *argument) {
    for (; argument; argument = level_of(argument)->below) {
        const Proofs proofs = level_of(argument)->proofs;
        const Case *cases = level_of(argument)->martingale.obligations->cases.items;
        for (size_t i = 0; i < proofs.count; i++)
            if (cases[i].leaves.count > 0 && !proofs.items[i].refutes &&
                proofs.items[i].terms.count > 0)
                return false;
    }
    return true;
}

static bool check_level(Arena *arena, CheckedLevel *level, const Premises *premises,
                        const LevelWitness *witness, Error *error) {
    Martingale base;
    if (witness->templated) {
        if (!start_martingale(arena, &base, premises, witness, error))
            return false;
    } else {
        level->below = find_below(premises);
        if (!level->below || level_of(level->below)->martingale.order == MAX_ORDER)
            return FAIL(error, NOWHERE, "a level has none below it, or is past the highest order");
        base = level_of(level->below)->martingale;
    }
    const Placement *placement = &base.obligations->placement;
    const Component eta = at_templates(arena, placement, witness->eta);
    if (!eta)
        return FAIL(error, NOWHERE, "a template has no polynomial in the program's variables");
    level->martingale = martingale_extend(arena, &base, eta);
    level->proofs = witness->proofs;
    if (!martingale_check(&level->martingale, level->proofs, error))
        return false;
    if (base.direction == BOUND_LOWER && placement->graph->routines.count > 0 &&
        !is_exact(level->below))
        return FAIL(error, NOWHERE,
                    "with calls, a submartingale of order %zu needs exact levels below it",
                    level->martingale.order);
    if (base.direction == BOUND_LOWER &&
        stopping_order(&level->martingale) > finite_step_moments(premises->uses))
        return FAIL(error, NOWHERE,
                    "the obligation of optional stopping fails for the submartingale of order %zu: "
                    "too few moments of the number of steps are proved finite",
                    level->martingale.order);
    level->value = martingale_bound(arena, &level->martingale, level->martingale.order);
    level->bounds_cost = placement->graph->cost == premises->graph->cost;
    return true;
}

static const void *check(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error) {
    CheckedLevel *level = NEW(arena, CheckedLevel, 1);
    if (!check_level(arena, level, premises, witness, error))
        return NULL;
    *count += level->proofs.count;
    return level;
}

static bool shows(const CheckedLevel *level, size_t order, Direction direction) {
    return level->bounds_cost && level->martingale.order == order &&
           level->martingale.direction == direction;
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    (void)arena;
    const CheckedLevel *level = checked;
    return shows(level, order, direction) ? level->value : NULL;
}

/* The obligations of the start cover every initial state, and not only the given one. */
static const ClosedForm *formula(Arena *arena, const void *checked, size_t order) {
    const CheckedLevel *level = checked;
    return shows(level, order, BOUND_UPPER) ? closed_of(arena, level->martingale.rows[order - 1][0])
                                            : NULL;
}

/* Where the witness's templates stand: as it says itself, or as in the level below. */
static Placement placement_of(const Premises *premises, const LevelWitness *witness) {
    if (!witness->templated)
        return level_of(find_below(premises))->martingale.obligations->placement;
    return (Placement){.graph = premises->graph,
                       .plain = witness->plain,
                       .templated = witness->templated,
                       .split = witness->split};
}

static json_t *encode(const Premises *premises, const void *proposed) {
    const LevelWitness *witness = proposed;
    const Placement placement = placement_of(premises, witness);
    json_t *json = witness->templated
                       ? encode_placement(&placement, witness->direction, witness->cost)
                       : json_object();
    json_object_set_new(json, "eta", encode_eta(&placement, witness->eta));
    json_object_set_new(json, "proofs", encode_proofs(premises->graph->program, witness->proofs));
    return json;
}

static bool decode_first(const Decoder *decoder, LevelWitness *witness, const Graph *graph,
                         const json_t *json) {
    size_t direction;
    size_t cost;
    Placement placement = {.graph = graph};
    if (!decode_choice(decoder, &direction, json, "bound", DIRECTION_NAMES,
                       COUNT_OF(DIRECTION_NAMES)) ||
        !decode_choice(decoder, &cost, json, "cost", COST_NAMES, COUNT_OF(COST_NAMES)) ||
        !decode_templates(decoder, &placement, json_object_get(json, "templates")))
        return false;
    *witness = (LevelWitness){.direction = (Direction)direction,
                              .cost = (Cost)cost,
                              .plain = json_is_true(json_object_get(json, "plain")),
                              .templated = placement.templated,
                              .split = placement.split};
    return true;
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    LevelWitness *witness = NEW(decoder->arena, LevelWitness, 1);
    if (json_object_get(json, "templates")) {
        if (!decode_first(decoder, witness, premises->graph, json))
            return NULL;
    } else if (!find_below(premises)) {
        decode_refuse(decoder, "templates");
        return NULL;
    }
    const Placement placement = placement_of(premises, witness);
    witness->eta = decode_eta(decoder, &placement, json_object_get(json, "eta"));
    return witness->eta && decode_proofs(decoder, &witness->proofs, json_object_get(json, "proofs"))
               ? witness
               : NULL;
}

const Rule MARTINGALE_RULE = {.method = "martingale",
                              .by = "martingale",
                              .knows_calls = true,
                              .check = check,
                              .moment = moment,
                              .formula = formula,
                              .encode = encode,
                              .decode = decode};
