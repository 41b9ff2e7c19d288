/* The rule for the levels of a supermartingale of closed forms (proof/closed_martingale.h). It
 * takes a closed form at each cut, and derives the moves and their cases by itself. */
#include "engine/checker/closed.h"

#include "engine/certificate/closed_json.h"
#include "engine/graph/routines.h"

/* Of a term of a template: the powers of its specials, each times the degree of its argument. */
enum { HIGHEST_SPECIAL_DEGREE = 32 };

static const CheckedClosed *level_below(const Premises *premises) {
    const Arguments uses = premises->uses;
    return uses.count > 0 ? argument_checked(uses.items[uses.count - 1], ARGUMENT_CLOSED) : NULL;
}

/* A reciprocal in a template would be cleared without a proof that it is positive. */
static bool is_template(const Program *program, const ClosedForm *f) {
    if (f->ring != program->ring ||
        varset_next(closed_variables(f), program->variable_count) < MAX_SLOTS)
        return false;
    for (size_t t = 0; t < f->terms.count; t++) {
        const Specials specials = f->terms.items[t].specials;
        size_t degree = 0;
        for (size_t i = 0; i < specials.count; i++) {
            const Special *special = &specials.items[i];
            if (special->kind != SPECIAL_MAX && special->kind != SPECIAL_HARMONIC)
                return false;
            degree += special->power * FLINT_MAX(1, poly_degree(special->argument));
        }
        if (degree > HIGHEST_SPECIAL_DEGREE)
            return false;
    }
    return true;
}

static bool refuse_at(Arena *arena, const Graph *graph, size_t cut, Error *error) {
    return FAIL(error, NOWHERE,
                "the closed forms do not fit the program at %s: a template is missing or "
                "misplaced there, or its cases are past the limit",
                cut_name(arena, graph, cut));
}

/* The martingale that the witness is raised on: that of the level below, or one of order 0. */
static bool find_base(Arena *arena, ClosedMartingale *base, const Premises *premises,
                      const ClosedWitness *witness, Error *error) {
    const CheckedClosed *below = level_below(premises);
    const size_t count = cut_count(premises->graph);
    if (below) {
        *base = below->martingale;
        for (size_t cut = 0; cut < count; cut++)
            if ((witness->eta[cut] == NULL) != (base->rows[0][cut] == NULL))
                return refuse_at(arena, premises->graph, cut, error);
        return base->order < MAX_ORDER || FAIL(error, NOWHERE, "a level is past the highest order");
    }
    *base = (ClosedMartingale){.model = model_new(arena, premises->invariant)};
    if (!base->model)
        return FAIL(error, NOWHERE, "the program has too many variables for closed forms");
    bool *cuts = NEW(arena, bool, count);
    for (size_t cut = 0; cut < count; cut++)
        cuts[cut] = witness->eta[cut] != NULL;
    size_t obstacle;
    return moves_derive(arena, &base->moves, &obstacle, base->model, cuts) ||
           refuse_at(arena, premises->graph, obstacle, error);
}

static bool check_proofs(Arena *arena, const CheckedClosed *level, Proofs proofs, Error *error) {
    size_t used = 0;
    for (size_t i = 0; i < level->inequalities.count; i++) {
        const Inequality *inequality = &level->inequalities.items[i];
        for (size_t j = 0; j < inequality->cases.count; j++, used++) {
            const PolynomialCase *c = &inequality->cases.items[j];
            if (used == proofs.count || !proof_holds(&proofs.items[used], c->region, c->goal))
                return FAIL(error, NOWHERE,
                            "an obligation of the closed forms fails at order %zu: %s",
                            level->martingale.order,
                            move_name(arena, level->martingale.model, inequality->move, c->region));
        }
    }
    return used == proofs.count ||
           FAIL(error, NOWHERE, "order %zu has more proofs than obligations",
                level->martingale.order);
}

/* Every variable but the inputs starts at 0. */
static const ClosedForm *in_the_inputs(Arena *arena, const Program *program, const ClosedForm *f) {
    FOR_EACH_VARIABLE (v, varset_minus(closed_variables(f), program_inputs(program)))
        f = closed_substitute(arena, f, v, poly_zero(arena, program->ring));
    return f;
}

static bool check_level(Arena *arena, CheckedClosed *level, const Premises *premises,
                        const ClosedWitness *witness, Error *error) {
    const Graph *graph = premises->graph;
    ClosedMartingale base;
    if (!find_base(arena, &base, premises, witness, error))
        return false;
    const ClosedForm **eta = NEW(arena, const ClosedForm *, cut_count(graph));
    for (size_t cut = 0; cut < cut_count(graph); cut++) {
        if (!witness->eta[cut])
            continue;
        if (!is_template(graph->program, witness->eta[cut]))
            return FAIL(error, NOWHERE,
                        "the template at %s is no small polynomial in the program's variables, "
                        "max and H",
                        cut_name(arena, graph, cut));
        const size_t l = cut_location(cut);
        if (graph->locations.items[l].kind == LOCATION_RETURN &&
            !routine_shows(routine_at(graph, l), closed_variables(witness->eta[cut])))
            return FAIL(error, NOWHERE, "the template at %s has a variable that callers cannot see",
                        cut_name(arena, graph, cut));
        eta[cut] = closed_in_ring(arena, base.model->wide.ring, witness->eta[cut]);
    }
    level->martingale = closed_martingale_stack(arena, &base, eta);
    size_t obstacle;
    if (!closed_martingale_inequalities(arena, &level->inequalities, &obstacle, &level->martingale,
                                        MAX_CLOSED_CASES))
        return refuse_at(arena, graph, obstacle, error);
    if (!check_proofs(arena, level, witness->proofs, error))
        return false;
    level->formula = in_the_inputs(arena, graph->program, witness->eta[0]);
    level->value =
        closed_evaluate(arena, level->formula, program_start(arena, graph->program), ROUND_UP);
    return true;
}

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const ClosedWitness *witness = proposed;
    CheckedClosed *level = NEW(arena, CheckedClosed, 1);
    if (!check_level(arena, level, premises, witness, error))
        return NULL;
    for (size_t i = 0; i < level->inequalities.count; i++)
        *count += FLINT_MAX(1, level->inequalities.items[i].cases.count);
    return level;
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    (void)arena;
    const CheckedClosed *level = checked;
    return direction == BOUND_UPPER && level->martingale.order == order ? level->value : NULL;
}

static const ClosedForm *formula(Arena *arena, const void *checked, size_t order) {
    (void)arena;
    const CheckedClosed *level = checked;
    return level->martingale.order == order ? level->formula : NULL;
}

static json_t *encode(const Premises *premises, const void *proposed) {
    const ClosedWitness *witness = proposed;
    json_t *templates = json_array();
    for (size_t cut = 0; cut < cut_count(premises->graph); cut++) {
        if (!witness->eta[cut])
            continue;
        json_t *json = json_pack("{soso}", "location", encode_size(cut_location(cut)), "eta",
                                 encode_closed(premises->graph->program, witness->eta[cut]));
        if (cut_follows_draw(cut))
            json_object_set_new(json, "drawn", json_true());
        json_array_append_new(templates, json);
    }
    Arena scratch = {0};
    json_t *proofs =
        encode_proofs(&model_new(&scratch, premises->invariant)->wide, witness->proofs);
    arena_clear(&scratch);
    return json_pack("{soso}", "templates", templates, "proofs", proofs);
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    const Graph *graph = premises->graph;
    const json_t *templates = json_object_get(json, "templates");
    const ClosedForm **eta = NEW(decoder->arena, const ClosedForm *, cut_count(graph));
    for (size_t i = 0; i < json_array_size(templates); i++) {
        const json_t *item = json_array_get(templates, i);
        size_t l;
        if (!decode_size(decoder, &l, item, "location", graph->locations.count - 1))
            return NULL;
        const bool drawn = json_is_true(json_object_get(item, "drawn"));
        const size_t cut = drawn ? cut_after_draw(l) : cut_before(l);
        eta[cut] = decode_closed(decoder, json_object_get(item, "eta"));
        if (!eta[cut])
            return NULL;
    }
    const Model *model = model_new(decoder->arena, premises->invariant);
    if (!model || !eta[0]) {
        decode_refuse(decoder, "templates");
        return NULL;
    }
    ClosedWitness *witness = NEW(decoder->arena, ClosedWitness, 1);
    witness->eta = eta;
    const Decoder wide = {decoder->arena, &model->wide, decoder->error};
    return decode_proofs(&wide, &witness->proofs, json_object_get(json, "proofs")) ? witness : NULL;
}

const Rule CLOSED_RULE = {.method = "closed",
                          .by = "formula",
                          .knows_calls = true,
                          .check = check,
                          .moment = moment,
                          .formula = formula,
                          .encode = encode,
                          .decode = decode};
