#include "engine/proof/table/steps.h"

#include "engine/graph/distribution.h"
#include "engine/graph/draws.h"
#include "engine/graph/flow.h"
#include "engine/graph/requirement.h"

#include <math.h>

typedef struct {
    Arena *arena;
    Values *values;
    const Graph *graph; /* with the tests of fresh uniform draws read as branches */
    const VarSet *needed;
    VarSet fixed;
    const fmpq *start;
} Compiler;

static const Poly *fix_inputs(Arena *arena, const Poly *poly, const void *context) {
    const Compiler *compiler = context;
    const VarSet known = varset_common(poly_variables(poly), compiler->fixed);
    FOR_EACH_VARIABLE (v, known)
        poly =
            poly_substitute(arena, poly, v, poly_constant(arena, poly->ring, compiler->start + v));
    return poly;
}

static const Expression *compile(const Compiler *compiler, const Poly *poly) {
    return expression_new(compiler->arena, fix_inputs(compiler->arena, poly, compiler));
}

static const Test *compile_test(const Compiler *compiler, const Pred *pred) {
    return test_new(compiler->arena, pred_map(compiler->arena, pred, fix_inputs, compiler));
}

static Quotient compile_ratio(const Compiler *compiler, Ratio ratio) {
    return (Quotient){compile(compiler, ratio.numerator), compile(compiler, ratio.denominator)};
}

static bool refuse(const Statement *statement, const char *cause, Error *error) {
    return FAIL(error, statement->at, "'%.80s' on line %u %s, so the states cannot be listed",
                statement->text, statement->at.line, cause);
}

static bool check_domain(const Statement *statement, Error *error) {
    for (size_t i = 0; i < statement->domain.count; i++) {
        const Interval *interval = &statement->domain.items[i];
        if (!interval->integer && (!interval->low || !fmpq_equal(interval->low, interval->high)))
            return refuse(statement, "is continuous", error);
        if (!interval->low)
            return refuse(statement, "has infinitely many values", error);
    }
    return true;
}

static bool result_matters(const Compiler *compiler, const Location *location) {
    return location_assigns(location) &&
           varset_has(compiler->needed[location->edges[0].target], location->statement->variable);
}

/* Whether it is Unif(q, q), which is how a quotient is stored. At any state it has one value. */
static bool is_quotient(const Distribution *law) {
    const Ratio *ends = law->arguments.items;
    return law->kind == DIST_UNIFORM && poly_equal(ends[0].numerator, ends[1].numerator) &&
           poly_equal(ends[0].denominator, ends[1].denominator);
}

static bool check_discrete(const Compiler *compiler, Error *error) {
    for (size_t l = 0; l < compiler->graph->locations.count; l++) {
        const Location *location = &compiler->graph->locations.items[l];
        if (!result_matters(compiler, location))
            continue;
        const Statement *statement = location->statement;
        if (location->kind == LOCATION_CHOOSE && !check_domain(statement, error))
            return false;
        const Distribution *law = &statement->distribution;
        if (location->kind == LOCATION_SAMPLE && law->kind != DIST_DISCRETE &&
            !distribution_is_integer(law) && !is_quotient(law))
            return refuse(statement, "is continuous", error);
    }
    return true;
}

/* The positive c, if the step after a draw pays c times the drawn value plus a cost that does not
 * depend on it, and then forgets it. Otherwise NULL. */
static const fmpq *cost_per_unit(const Compiler *compiler, const Location *draw) {
    const Location *next = &compiler->graph->locations.items[draw->edges[0].target];
    const size_t variable = draw->statement->variable;
    if (next->kind != LOCATION_SKIP ||
        varset_has(compiler->needed[next->edges[0].target], variable))
        return NULL;
    const Poly *cost = fix_inputs(compiler->arena, next->edges[0].cost, compiler);
    const fmpq *slope = poly_slope(compiler->arena, cost, variable);
    return slope && fmpq_sgn(slope) > 0 ? slope : NULL;
}

static double outcome_count(Arena *arena, const Distribution *law) {
    if (law->kind == DIST_DISCRETE)
        return (double)law->arguments.count / 2;
    if (is_quotient(law))
        return 1;
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, law);
    return low && high ? 1 + rational_to_double(rational_sub(arena, high, low), ROUND_UP)
                       : INFINITY;
}

static void prepare_draw(const Compiler *compiler, Step *step) {
    const Distribution *law = &step->location->statement->distribution;
    for (size_t i = 0; law->kind != DIST_DISCRETE && i < law->arguments.count; i++)
        LIST_PUSH(compiler->arena, &step->arguments,
                  compile_ratio(compiler, law->arguments.items[i]));
    step->outcomes = outcome_count(compiler->arena, law);
    const VarSet after = compiler->needed[step->location->edges[0].target];
    step->forgets = !varset_within(varset_minus(distribution_reads(law), compiler->fixed),
                                   varset_without(after, step->variable));
    const fmpq *rate = law->kind == DIST_GEOMETRIC ? cost_per_unit(compiler, step->location) : NULL;
    step->kind = rate ? STEP_WAIT : STEP_DRAW;
    if (rate)
        step->rate = value_of(compiler->values, EXTENT_POINT, rate);
}

static void prepare_assignment(const Compiler *compiler, Step *step) {
    const Statement *statement = step->location->statement;
    step->variable = statement->variable;
    switch (step->location->kind) {
    case LOCATION_ASSIGN:
        step->kind = STEP_ASSIGN;
        step->value.numerator = compile(compiler, statement->value);
        break;
    case LOCATION_FLOOR:
        step->kind = STEP_FLOOR;
        step->value = compile_ratio(compiler, statement->ratio);
        break;
    case LOCATION_CHOOSE:
        step->kind = STEP_CHOOSE;
        break;
    default:
        prepare_draw(compiler, step);
    }
}

/* `written` is the same location before any test was read as a branch. */
static void prepare_fork(const Compiler *compiler, Step *step, const Location *written) {
    const Location *location = step->location;
    if (location->kind == LOCATION_TEST) {
        step->kind = STEP_TEST;
        step->guard = compile_test(compiler, location->edges[0].guard);
    } else if (location->kind == LOCATION_DEMON) {
        step->kind = STEP_BRANCH;
    } else {
        step->kind = written->kind == LOCATION_TEST ? STEP_SHARE : STEP_PROB;
        step->strict = written->edges[0].guard->kind == PRED_GT;
        step->value =
            compile_ratio(compiler, (Ratio){location->edges[0].weight, location->denominator});
        step->outcomes = 2;
    }
}

/* A probability is tested as it is computed. The other requirements are tested wherever the state
 * holds all that they read, as it does if the step's result matters. */
static void prepare_requirements(const Compiler *compiler, Step *step, VarSet needed) {
    const VarSet checks = flow_checks(step->location);
    if (step->location->kind == LOCATION_PROB ||
        !varset_within(checks, varset_union(needed, compiler->fixed)))
        return;
    step->reads = varset_union(step->reads, checks);
    const Preconditions all = location_requirements(compiler->arena, step->location);
    for (size_t i = 0; i < all.count; i++) {
        if (all.items[i].whole)
            LIST_PUSH(compiler->arena, &step->wholes, compile(compiler, all.items[i].whole));
        else
            LIST_PUSH(compiler->arena, &step->requirements,
                      compile_test(compiler, all.items[i].pred));
    }
}

static Step prepare_step(const Compiler *compiler, size_t l, const Location *written) {
    const Location *location = &compiler->graph->locations.items[l];
    Step step = {.location = location, .kept = varset_minus(compiler->needed[l], compiler->fixed)};
    FOR_EACH_VARIABLE (v, step.kept)
        LIST_PUSH(compiler->arena, &step.listed, v);
    if (result_matters(compiler, location))
        prepare_assignment(compiler, &step);
    else if (location->edge_count == 2)
        prepare_fork(compiler, &step, written);
    if (step.kind != STEP_PASS || !location_assigns(location))
        step.reads = flow_reads(location);
    for (size_t e = 0; e < location->edge_count; e++) {
        const fmpq *cost = edge_constant_cost(compiler->arena, &location->edges[e]);
        if (cost)
            step.costs[e] = value_of(compiler->values, EXTENT_POINT, cost);
        else
            step.varying = compile(compiler, location->edges[e].cost);
    }
    prepare_requirements(compiler, &step, compiler->needed[l]);
    return step;
}

static void mark_paying(Step *steps, size_t count) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = count; l-- > 0;) {
            Step *step = &steps[l];
            for (size_t e = 0; e < step->location->edge_count && !step->pays; e++) {
                step->pays = step->varying || step->costs[e] != 0 ||
                             steps[step->location->edges[e].target].pays;
                changed |= step->pays;
            }
        }
    }
}

static VarSet never_assigned(const Graph *graph) {
    VarSet fixed = NO_VARIABLES;
    for (size_t v = 0; v < graph->program->variable_count; v++)
        fixed = varset_with(fixed, v);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location_assigns(location))
            fixed = varset_without(fixed, location->statement->variable);
        for (size_t i = 0; location->call && i < location->call->arguments.count; i++)
            fixed = varset_without(fixed, location->call->arguments.items[i].variable);
        for (size_t i = 0; location->call && i < location->call->receives.count; i++)
            fixed = varset_without(fixed, location->call->receives.items[i].variable);
    }
    return fixed;
}

static Compiler compiler_new(Arena *arena, Values *values, const Graph *graph, bool wary) {
    const Graph *read = draws_read_as_branches(arena, graph, draws_find(arena, graph));
    return (Compiler){.arena = arena,
                      .values = values,
                      .graph = read,
                      .needed = (wary ? flow_checked : flow_observed)(arena, read, (Claims){0}),
                      .fixed = never_assigned(graph),
                      .start = program_start(arena, graph->program)};
}

bool steps_are_discrete(const Graph *graph, bool wary, Error *error) {
    Arena scratch = {0};
    const Compiler compiler = compiler_new(&scratch, NULL, graph, wary);
    const bool discrete = check_discrete(&compiler, error);
    arena_clear(&scratch);
    return discrete;
}

bool steps_prepare(Arena *arena, Steps *steps, Values *values, const Graph *graph, bool wary,
                   Error *error) {
    const Compiler compiler = compiler_new(arena, values, graph, wary);
    if (!check_discrete(&compiler, error))
        return false;
    const size_t count = graph->locations.count;
    Step *all = NEW(arena, Step, count);
    for (size_t l = 0; l < count; l++)
        all[l] = prepare_step(&compiler, l, &graph->locations.items[l]);
    mark_paying(all, count);
    Value *start = NEW(arena, Value, graph->program->ring->slots);
    for (size_t v = 0; v < graph->program->variable_count; v++)
        start[v] = value_of(values, EXTENT_POINT, compiler.start + v);
    *steps = (Steps){graph, all, compiler.fixed, start};
    return true;
}
