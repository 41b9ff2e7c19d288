#include "engine/invariant/establish.h"

#include "engine/algebra/notation.h"
#include "engine/graph/draws.h"
#include "engine/graph/steering.h"
#include "engine/invariant/anchors.h"
#include "engine/invariant/guards.h"
#include "engine/invariant/houdini.h"
#include "engine/invariant/infer.h"
#include "engine/truth/witness.h"

enum { MOST_ROUNDS = 4, LONG_PROGRAM = 250, SHORT_FACT_BITS = 600 };

typedef struct {
    Arena *arena;
    const InvariantTask *task;
    Invariant *invariant;
    Claims claims; /* the annotations, part by part */
    Claims odds;
    const bool *anchors;
    Error *error;
} Builder;

/* A certificate holds facts as text, so they are proved in the form in which they are read back.
 * NULL for one that is past the parser's limits. */
static const Pred *as_read_back(Arena *arena, const Program *program, const Pred *pred) {
    if (pred->kind <= PRED_GT && poly_degree(pred->poly) == 1 &&
        poly_bits(pred->poly) < SHORT_FACT_BITS)
        return pred;
    Error ignored;
    return program_parse_pred(arena, program, pred_text(arena, pred, program->names), &ignored);
}

static void add_parts(Builder *builder, Claims whole) {
    for (size_t i = 0; i < whole.count; i++) {
        Claim claim = whole.items[i];
        const Preds parts = pred_conjuncts(builder->arena, claim.pred);
        for (size_t p = 0; p < parts.count; p++) {
            claim.pred =
                as_read_back(builder->arena, builder->task->graph->program, parts.items[p]);
            if (claim.pred)
                LIST_PUSH(builder->arena, &builder->claims, claim);
        }
    }
}

static Claims odds_claims(Arena *arena, const Graph *graph) {
    Claims claims = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const Preconditions needed = location_requirements(arena, location);
        for (size_t i = 0; i < needed.count; i++)
            LIST_PUSH(arena, &claims, (Claim){l, needed.items[i].pred, location->statement->at});
    }
    return claims;
}

/* Odds are never hypotheses, so they stand apart from the other facts. */
static bool has_fact(const Invariant *invariant, const Claim *claim, bool odds) {
    const Facts facts = invariant->sites[claim->location].facts;
    for (size_t f = 0; f < facts.count; f++)
        if ((facts.items[f].origin == FACT_ODDS) == odds &&
            pred_equal(facts.items[f].pred, claim->pred))
            return true;
    return false;
}

/* Houdini tells facts apart by their addresses, so each has a predicate of its own. */
static void add_fact(Builder *builder, Claim claim, FactOrigin origin) {
    if (!claim.pred || claim.pred == &PRED_TRUE ||
        has_fact(builder->invariant, &claim, origin == FACT_ODDS))
        return;
    const bool shared = origin == FACT_ODDS && claim.pred != &PRED_FALSE;
    const Pred *own = shared ? arena_copy(builder->arena, claim.pred, 1, sizeof(Pred)) : claim.pred;
    LIST_PUSH(builder->arena, &builder->invariant->sites[claim.location].facts,
              (Fact){own, origin, claim.at});
}

static void add_inferred(Builder *builder, const Preds *facts) {
    const Graph *graph = builder->invariant->graph;
    for (size_t l = 1; l + 1 < graph->locations.count; l++)
        for (size_t i = 0; builder->anchors[l] && i < facts[l].count; i++)
            add_fact(builder,
                     (Claim){l, as_read_back(builder->arena, graph->program, facts[l].items[i]),
                             NOWHERE},
                     FACT_INFERRED);
}

/* In a long program, what does not steer a loop is not worth its time, unless a claim needs it. */
static const Graph *graph_to_infer_on(const Builder *builder) {
    const Graph *graph = builder->invariant->graph;
    const Graph *coarse =
        graph->locations.count > LONG_PROGRAM && builder->claims.count + builder->odds.count == 0
            ? steering_graph(builder->arena, graph)
            : NULL;
    return coarse ? coarse : graph;
}

/* Every annotation is a candidate; inference builds only on the granted ones. With no inference,
 * the annotations stand alone. */
static bool attempt(Builder *builder, const Inference *inference) {
    Invariant *invariant = builder->invariant;
    const Graph *graph = invariant->graph;
    invariant->sites = NEW(builder->arena, Site, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        invariant->sites[l].anchor = builder->anchors[l];
    for (size_t i = 0; i < builder->claims.count; i++)
        add_fact(builder, builder->claims.items[i], FACT_ANNOTATION);
    if (inference) {
        Inference coarse = *inference;
        coarse.graph = graph_to_infer_on(builder);
        coarse.carried = guards_carry(builder->arena, graph, inference->granted, inference->loops);
        add_inferred(builder, infer_facts(builder->arena, &coarse));
        add_inferred(builder, coarse.carried);
    }
    for (size_t i = 0; i < builder->odds.count; i++)
        add_fact(builder, builder->odds.items[i], FACT_ODDS);
    return houdini_prove(builder->arena, invariant, builder->task->csdp, builder->error);
}

static Claims select_claims(const Builder *builder, Claims claims, bool odds, bool proved) {
    Claims chosen = {0};
    for (size_t i = 0; i < claims.count; i++)
        if (has_fact(builder->invariant, &claims.items[i], odds) == proved)
            LIST_PUSH(builder->arena, &chosen, claims.items[i]);
    return chosen;
}

/* A false annotation spoils what was inferred from it, so inference is repeated without it. */
static bool infer_and_prove(Builder *builder, Claims granted, bool loops) {
    Claims tracked = {builder->claims.items, builder->claims.count, 0};
    for (size_t i = 0; i < builder->odds.count; i++)
        LIST_PUSH(builder->arena, &tracked, builder->odds.items[i]);
    Inference inference = {.graph = builder->invariant->graph,
                           .anchors = builder->anchors,
                           .claims = tracked,
                           .granted = granted,
                           .loops = loops};
    for (size_t round = 1;; round++) {
        if (!attempt(builder, &inference))
            return false;
        const Claims kept = select_claims(builder, inference.granted, false, true);
        if (kept.count == inference.granted.count)
            break;
        inference.granted = round < MOST_ROUNDS ? kept : (Claims){0};
    }
    const Claims larger =
        loops ? guards_enlarge(builder->arena, builder->invariant, builder->task->csdp)
              : (Claims){0};
    for (size_t i = 0; i < larger.count; i++)
        add_fact(builder, larger.items[i], FACT_INFERRED);
    return larger.count == 0 ||
           houdini_prove(builder->arena, builder->invariant, builder->task->csdp, builder->error);
}

static bool build(Builder *builder, Indices draws) {
    const InvariantTask *task = builder->task;
    const Graph *graph = draws_read_as_branches(builder->arena, task->graph, draws);
    *builder->invariant = (Invariant){.graph = graph, .draws = draws};
    builder->odds = odds_claims(builder->arena, graph);
    Indices wanted = {task->wanted.items, task->wanted.count, 0};
    for (size_t i = 0; i < builder->odds.count; i++)
        LIST_PUSH(builder->arena, &wanted, builder->odds.items[i].location);
    builder->anchors = anchors_choose(builder->arena, graph, builder->claims, wanted);
    if (task->mode != INVARIANTS_TRUST)
        return infer_and_prove(builder, builder->claims, task->mode == INVARIANTS_INFER);
    /* The paper's method uses no inferred fact, but one may still prove an annotation. */
    if (!attempt(builder, NULL))
        return false;
    const Claims proved = select_claims(builder, builder->claims, false, true);
    return (proved.count == builder->claims.count &&
            select_claims(builder, builder->odds, true, false).count == 0) ||
           infer_and_prove(builder, proved, true);
}

static const char *state_text(Arena *arena, const Graph *graph, const Claim *claim,
                              const fmpq *point) {
    if (!point)
        return NULL;
    const char *const *names = graph_names_at(arena, graph, claim->location);
    Text text = {.arena = arena};
    const VarSet variables = pred_variables(claim->pred);
    FOR_EACH_VARIABLE (v, variables)
        text_printf(&text, "%s%s = %s", text.length ? ", " : "", names[v],
                    rational_pretty(arena, point + v));
    return text.length ? text.bytes : "any state";
}

/* For a requirement that is not proved, and that no run was found to break. */
static bool refuse_unproved(const Builder *builder, const Claim *claim) {
    Arena *arena = builder->arena;
    const Graph *graph = builder->task->graph;
    const Location *location = &graph->locations.items[claim->location];
    const char *const *names = graph_names_at(arena, graph, claim->location);
    const Precondition *requirement = location_requirements(arena, location).items;
    while (!pred_equal(requirement->pred, claim->pred))
        requirement++;
    if (requirement->whole)
        return FAIL(builder->error, claim->at,
                    "in '%.100s' %s, but %.200s is not known to be one; round it with 'floor'",
                    location->statement->text, requirement->rule,
                    poly_text(arena, requirement->whole, names));
    return FAIL(builder->error, claim->at,
                "in '%.100s' %s, but the facts here allow a state with %.200s. Add an annotation "
                "that rules it out",
                location->statement->text, requirement->rule,
                pred_text(arena, pred_not(arena, claim->pred), names));
}

/* None of the claims is about a test that is read as a probability. */
static bool refuse_requirements(const Builder *builder, Claims unproved) {
    const Graph *graph = builder->task->graph;
    size_t l = 0;
    const fmpq *witness = witness_of_violation(builder->arena, &l, graph, unproved);
    if (!witness)
        return refuse_unproved(builder, &unproved.items[0]);
    requirement_refuse(builder->error, graph, l,
                       location_violation(builder->arena, &graph->locations.items[l], witness),
                       witness);
    return false;
}

/* The draws whose tests were proved to have valid odds. */
static Indices valid_draws(Arena *arena, Indices draws, Claims unproved) {
    Indices valid = {0};
    for (size_t d = 0; d < draws.count; d++) {
        size_t i = 0;
        while (i < unproved.count && unproved.items[i].location != draws.items[d])
            i++;
        if (i == unproved.count)
            LIST_PUSH(arena, &valid, draws.items[d]);
    }
    return valid;
}

static Claims claims_to_assume(const Builder *builder) {
    return builder->task->mode == INVARIANTS_TRUST
               ? select_claims(builder, builder->claims, false, false)
               : (Claims){0};
}

static void list_doubts(Builder *builder, Doubts *doubts) {
    const Claims unproved = select_claims(builder, builder->claims, false, false);
    const Graph *graph = builder->task->graph;
    const fmpq **witnesses =
        unproved.count ? witness_search(builder->arena, graph, unproved) : NULL;
    for (size_t i = 0; i < unproved.count; i++) {
        const Claim *claim = &unproved.items[i];
        LIST_PUSH(builder->arena, doubts,
                  (Doubt){*claim, state_text(builder->arena, graph, claim, witnesses[i])});
        if (builder->task->mode == INVARIANTS_TRUST)
            add_fact(builder, *claim, FACT_ASSUMED);
    }
}

bool invariant_establish(Arena *arena, Invariant *invariant, Doubts *doubts,
                         const InvariantTask *task, Error *error) {
    Builder builder = {.arena = arena, .task = task, .invariant = invariant, .error = error};
    add_parts(&builder, task->graph->annotations);
    add_parts(&builder, task->added);
    for (Indices draws = draws_find_all(arena, task->graph);;) {
        if (!build(&builder, draws))
            return false;
        const Claims unproved = select_claims(&builder, builder.odds, true, false);
        const Indices valid = draws_unobserved(
            arena, task->graph, valid_draws(arena, draws, unproved), claims_to_assume(&builder));
        if (valid.count == draws.count && unproved.count > 0)
            return refuse_requirements(&builder, unproved);
        if (valid.count == draws.count)
            break;
        draws = valid;
    }
    list_doubts(&builder, doubts);
    return true;
}
