#include "engine/truth/machine.h"

#include "engine/graph/flow.h"
#include "engine/truth/probes.h"

typedef struct {
    Arena *arena;
    Machine *machine;
    const VarSet *needed;
    const ProbeValues *landmarks;
} Compiler;

static void compile_assignment(const Compiler *compiler, Op *op, const Location *location) {
    Arena *arena = compiler->arena;
    const Statement *statement = location->statement;
    const Lattice *lattice = &compiler->machine->lattice;
    const fmpq *scale = lattice->scales + statement->variable;
    op->variable = statement->variable;
    if (op->varying) {
        op->code = OP_VARYING;
    } else if (location->kind == LOCATION_ASSIGN) {
        op->code = OP_ASSIGN;
        op->value = formula_compile(arena, lattice, poly_scale(arena, statement->value, scale));
    } else if (location->kind == LOCATION_SAMPLE) {
        op->code = OP_SAMPLE;
        LIST_PUSH(arena, &op->samplers,
                  sampler_of_distribution(arena, &statement->distribution, scale));
    } else {
        op->code = OP_CHOOSE;
        for (size_t i = 0; i < statement->domain.count; i++)
            LIST_PUSH(arena, &op->samplers,
                      sampler_of_interval(arena, statement->domain.items[i], scale));
        const ProbeValues probes = probes_of_location(arena, location, compiler->landmarks);
        for (size_t i = 0; i < probes.count; i++)
            LIST_PUSH(arena, &op->candidates,
                      nearest_double(rational_mul(arena, probes.items[i], scale)));
    }
}

static void compile_branch(const Compiler *compiler, Op *op, const Location *location) {
    Arena *arena = compiler->arena;
    const Lattice *lattice = &compiler->machine->lattice;
    const Edge *first = location->edges;
    if (location->kind == LOCATION_TEST) {
        op->code = OP_TEST;
        op->check = check_compile(arena, lattice, first->guard);
    } else if (location->kind == LOCATION_DEMON) {
        op->code = OP_DEMON;
    } else if (location_has_varying_odds(location)) {
        const Condition *condition = &location->statement->condition;
        op->code = OP_ODDS;
        op->value = formula_compile(arena, lattice, condition->numerator);
        op->whole = formula_compile(arena, lattice, condition->denominator);
    } else {
        op->code = OP_COIN;
        op->chance = nearest_double(poly_constant_term(arena, first->weight));
    }
}

/* A step that assigns nothing which matters, but has requirements. Only such a step can have a cost
 * that depends on the state. */
static void compile_requirements(const Compiler *compiler, Op *op, const Poly *cost,
                                 const fmpq *cost_unit) {
    Arena *arena = compiler->arena;
    const Poly *varying = poly_minus(arena, cost, poly_constant_term(arena, cost));
    const fmpq *scale = rational_div(arena, rational_of(arena, 1), cost_unit);
    op->code = OP_REQUIRE;
    op->value =
        formula_compile(arena, &compiler->machine->lattice, poly_scale(arena, varying, scale));
}

static void compile_location(const Compiler *compiler, Op *ops, size_t l, const fmpq *cost_unit) {
    const Location *location = &compiler->machine->graph->locations.items[l];
    Op *op = &ops[l];
    for (size_t e = 0; e < 2 && location->edge_count > 0; e++) {
        const Edge *edge = &location->edges[e % location->edge_count];
        op->next[e] = &ops[edge->target];
        op->cost[e] = nearest_double(rational_div(
            compiler->arena, poly_constant_term(compiler->arena, edge->cost), cost_unit));
    }
    if (location->kind == LOCATION_CALL) {
        op->linkage = linkage_compile(compiler->arena, compiler->machine->graph,
                                      &compiler->machine->lattice, compiler->needed, l);
        op->next[0] = &ops[op->linkage->entry];
    }
    if (location->kind != LOCATION_PROB)
        op->varying = varying_compile(compiler->arena, &compiler->machine->lattice, location);
    if (location->kind == LOCATION_END)
        op->code = OP_END;
    else if (location->kind == LOCATION_CALL)
        op->code = OP_CALL;
    else if (location->kind == LOCATION_RETURN)
        op->code = OP_RETURN;
    else if (location->edge_count > 1 || location_has_varying_odds(location))
        compile_branch(compiler, op, location);
    else if (location_assigns(location) &&
             varset_has(compiler->needed[location->edges[0].target], location->statement->variable))
        compile_assignment(compiler, op, location);
    else if (op->varying)
        compile_requirements(compiler, op, location->edges[0].cost, cost_unit);
}

/* Every cost is a whole multiple of this, as far as the lattice makes the variables integers. */
static const fmpq *find_cost_unit(Arena *arena, const Graph *graph, const Lattice *lattice) {
    fmpq *unit = rational_of(arena, 1);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++) {
            const Poly *cost = location->edges[e].cost;
            if (!poly_is_constant(cost))
                cost = lattice_rewrite(arena, lattice, cost);
            fmpq_gcd(unit, unit, cost->terms->content);
        }
    }
    return fmpq_height_bits(unit) > DBL_MANT_DIG ? rational_of(arena, 1) : unit;
}

static bool check_range(const Op *op, const Location *location, Error *error) {
    bool finite = isfinite(op->cost[0]);
    for (size_t i = 0; i < op->samplers.count; i++)
        finite &= sampler_is_finite(&op->samplers.items[i]);
    return finite || FAIL(error, location->statement->at,
                          "a number here is beyond the range of the simulation, about 1e308");
}

const Machine *machine_compile(Arena *arena, const Graph *graph, const Poly *const *potential,
                               Error *error) {
    const size_t count = graph->locations.count;
    Op *ops = NEW(arena, Op, count);
    Machine *machine = NEW(arena, Machine, 1);
    *machine = (Machine){
        .graph = graph, .ops = ops, .lattice = lattice_find(arena, graph), .greedy = potential};
    const fmpq *start = program_start(arena, graph->program);
    for (size_t v = 0; v < graph->program->variable_count; v++)
        machine->start[v] =
            nearest_double(rational_mul(arena, start + v, machine->lattice.scales + v));
    machine->start[UNIT_SLOT] = 1;

    Claims uses = {0};
    for (size_t l = 0; potential && l < count; l++) {
        if (!potential[l])
            continue;
        const Formula formula = formula_compile(arena, &machine->lattice, potential[l]);
        ops[l].potential = arena_copy(arena, &formula, 1, sizeof formula);
        LIST_PUSH(arena, &uses, (Claim){l, pred_compare(arena, PRED_GE, potential[l]), NOWHERE});
    }
    const fmpq *unit = find_cost_unit(arena, graph, &machine->lattice);
    machine->cost_scale = fmpz_get_d(fmpq_denref(unit));
    const Compiler compiler = {arena, machine, flow_checked(arena, graph, uses),
                               probes_landmarks(arena, graph, (Claims){0})};
    for (size_t l = 0; l < count; l++) {
        compile_location(&compiler, ops, l, unit);
        machine->continuous |= ops[l].code == OP_REQUIRE && ops[l].value.tolerance > 0;
        machine->demonic |= ops[l].code == OP_DEMON || ops[l].code == OP_CHOOSE;
        if (!check_range(&ops[l], &graph->locations.items[l], error))
            return NULL;
    }
    return machine;
}
