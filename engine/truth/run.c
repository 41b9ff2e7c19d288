#include "engine/truth/run.h"

#include "engine/graph/flow.h"
#include "engine/graph/requirement.h"

#include <string.h>

/* How far the greedy scheduler looks for a potential, and how many values stand for a draw. */
enum { SIGHT = 256, TRIAL_DRAWS = 4 };

void run_restart(Run *run) {
    const Machine *machine = run->machine;
    memcpy(run->values, machine->start, machine->graph->program->variable_count * sizeof(double));
    run->values[UNIT_SLOT] = 1;
    run->at = machine->ops[0].next[0];
    run->steps = 0;
    run->cost = 0;
    run->too_deep = false;
    stack_empty(&run->stack);
}

/* NaN where the probability is invalid by more than rounding explains. */
static double odds_of(const Op *op, const double *values) {
    bool doubt = false; /* a probability needs no exact sign */
    const double whole = formula_value(&op->whole, values, &doubt);
    const double odds = formula_value(&op->value, values, &doubt) / whole;
    return whole > 0 && odds >= -1e-12 && odds <= 1 + 1e-12 ? odds : (double)NAN;
}

static double random_value(Run *run, const Op *op) {
    bool doubt = false;
    if (op->varying)
        return varying_value(op->varying, run->values, &run->random, &doubt);
    const size_t count = op->samplers.count;
    return sampler_draw(op->samplers.items + (count > 1 ? random_below(&run->random, count) : 0),
                        &run->random);
}

static double outlook(Run *run, const Op *op, size_t sight);

static double outlook_along(Run *run, const Op *op, size_t edge, size_t sight) {
    return op->cost[edge] / run->machine->cost_scale + outlook(run, op->next[edge], sight);
}

static double outlook_with(Run *run, const Op *op, double value, size_t sight) {
    const double old = run->values[op->variable];
    run->values[op->variable] = value;
    const double result = outlook_along(run, op, 0, sight);
    run->values[op->variable] = old;
    return result;
}

/* The candidate with the best outlook, or a random value if that is no worse. */
static double best_value(Run *run, const Op *op, size_t sight) {
    double best = random_value(run, op);
    double most = outlook_with(run, op, best, sight);
    for (size_t i = 0; i < op->candidates.count; i++) {
        const double worth = outlook_with(run, op, op->candidates.items[i], sight);
        if (worth > most) {
            most = worth;
            best = op->candidates.items[i];
        }
    }
    return best;
}

/* The callee's potential, at the arguments. */
static double outlook_of_callee(const Run *run, const Op *op) {
    const Formula *potential = run->machine->ops[op->linkage->entry].potential;
    double values[UNIT_SLOT + 1];
    bool doubt = false;
    memcpy(values, run->values, sizeof values);
    linkage_pass(values, op->linkage, &doubt);
    return potential ? formula_value(potential, values, &doubt) : 0;
}

/* The cost still to come, by the nearest potentials. Branches share the sight that is left. */
static double outlook(Run *run, const Op *op, size_t sight) {
    bool doubt = false;
    if (op->potential)
        return formula_value(op->potential, run->values, &doubt);
    if (sight-- == 0)
        return 0;
    double sum = 0;
    switch (op->code) {
    case OP_PASS:
        return outlook_along(run, op, 0, sight);
    case OP_ASSIGN:
        return outlook_with(run, op, formula_value(&op->value, run->values, &doubt), sight);
    case OP_REQUIRE:
        return formula_value(&op->value, run->values, &doubt) / run->machine->cost_scale +
               outlook_along(run, op, 0, sight);
    case OP_VARYING:
    case OP_SAMPLE:
        for (size_t i = 0; i < TRIAL_DRAWS; i++)
            sum += outlook_with(run, op, random_value(run, op), sight / TRIAL_DRAWS);
        return sum / TRIAL_DRAWS;
    case OP_CHOOSE:
        sight /= op->candidates.count + 2;
        return outlook_with(run, op, best_value(run, op, sight), sight);
    case OP_TEST:
        return outlook_along(run, op, !check_holds(&op->check, run->values, &doubt), sight);
    case OP_CALL:
        return op->cost[0] / run->machine->cost_scale + outlook_of_callee(run, op) +
               outlook(run, &run->machine->ops[op->linkage->resume], sight);
    case OP_RETURN:
    case OP_END:
        return 0;
    default:
        break;
    }
    const double first = outlook_along(run, op, 0, sight / 2);
    const double second = outlook_along(run, op, 1, sight / 2);
    if (op->code == OP_DEMON)
        return fmax(first, second);
    return second +
           (first - second) * (op->code == OP_COIN ? op->chance : odds_of(op, run->values));
}

static size_t scheduled_edge(Run *run, const Op *op) {
    const double lead = run->machine->greedy
                            ? outlook_along(run, op, 1, SIGHT) - outlook_along(run, op, 0, SIGHT)
                            : 0;
    return fabs(lead) > 0 ? lead > 0 : random_bits(&run->random) & 1U;
}

/* For a step whose requirements fail, or whose numbers doubles cannot hold. */
static bool refuse_step(const Run *run, const Op *op, Error *error) {
    const Machine *machine = run->machine;
    const size_t l = (size_t)(op - machine->ops);
    const Location *location = &machine->graph->locations.items[l];
    Arena scratch = {0};
    fmpq *point = rationals_new(&scratch, MAX_SLOTS);
    bool finite = true;
    FOR_EACH_VARIABLE (v, flow_checks(location)) {
        finite &= isfinite(run->values[v]) != 0;
        if (finite)
            fmpq_div(point + v, rational_from_double(&scratch, run->values[v]),
                     machine->lattice.scales + v);
    }
    const Precondition *broken = finite ? location_violation(&scratch, location, point) : NULL;
    if (broken)
        requirement_refuse(error, machine->graph, l, broken, point);
    else
        error_set(error, location->statement->at,
                  "the values here grew beyond the range of the simulation, about 1e308");
    arena_clear(&scratch);
    return false;
}

/* False where the step must be refused; the values are then as they were. */
static bool take_varying(Run *run, const Op *op, bool *doubt) {
    if (!varying_is_valid(op->varying, run->values))
        return false;
    const double value = varying_value(op->varying, run->values, &run->random, doubt);
    if (isfinite(value))
        run->values[op->variable] = value;
    return isfinite(value);
}

bool run_until(Run *run, uint64_t step_limit, Error *error) {
    const Op *op = run->at;
    double *values = run->values;
    double cost = run->cost;
    uint64_t steps = run->steps;
    for (; steps < step_limit && op->code != OP_END; steps++) {
        size_t edge = 0;
        bool doubt = false;
        switch (op->code) {
        case OP_ASSIGN:
            values[op->variable] = formula_value(&op->value, values, &doubt);
            break;
        case OP_SAMPLE:
            values[op->variable] = sampler_draw(op->samplers.items, &run->random);
            break;
        case OP_CHOOSE:
            values[op->variable] =
                run->machine->greedy ? best_value(run, op, SIGHT) : random_value(run, op);
            break;
        case OP_VARYING:
            if (!take_varying(run, op, &doubt))
                return refuse_step(run, op, error);
            break;
        case OP_REQUIRE:
            cost += formula_value(&op->value, values, &doubt);
            if (!isfinite(cost) || !varying_is_valid(op->varying, values))
                return refuse_step(run, op, error);
            break;
        case OP_TEST:
            edge = !check_holds(&op->check, values, &doubt);
            break;
        case OP_COIN:
            edge = random_unit(&run->random) >= op->chance;
            break;
        case OP_ODDS: {
            const double odds = odds_of(op, values);
            if (isnan(odds))
                return refuse_step(run, op, error);
            edge = random_unit(&run->random) >= odds;
            break;
        }
        case OP_DEMON:
            edge = scheduled_edge(run, op);
            break;
        case OP_CALL:
            run->too_deep = !stack_call(&run->stack, values, op->linkage, &doubt);
            step_limit = run->too_deep ? 0 : step_limit;
            break;
        case OP_RETURN:
            op = &run->machine->ops[stack_return(&run->stack, values, &doubt)->resume];
            break;
        default:
            break;
        }
        if (doubt && !run->doubt)
            run->doubt = op;
        cost += op->cost[edge];
        op = op->next[edge];
    }
    run->at = op;
    run->cost = cost;
    run->steps = steps;
    return true;
}
