#include "engine/truth/stack.h"

#include <assert.h>

static Transfer transfer_of(Arena *arena, const Lattice *lattice, size_t variable,
                            const Poly *value) {
    const Poly *scaled = poly_scale(arena, value, lattice->scales + variable);
    return (Transfer){variable, formula_compile(arena, lattice, scaled)};
}

const Linkage *linkage_compile(Arena *arena, const Graph *graph, const Lattice *lattice,
                               const VarSet *needed, size_t call) {
    const Location *location = &graph->locations.items[call];
    const CallSite *site = location->call;
    const size_t resume = location->edges[0].target;
    const VarSet later = needed[graph->locations.items[resume].edges[0].target];
    Linkage *linkage = NEW(arena, Linkage, 1);
    linkage->entry = site->entry;
    linkage->resume = resume;
    for (size_t i = 0; i < site->arguments.count; i++) {
        const Binding *binding = &site->arguments.items[i];
        if (varset_has(needed[site->entry], binding->variable))
            LIST_PUSH(arena, &linkage->arguments,
                      transfer_of(arena, lattice, binding->variable, binding->value));
    }
    FOR_EACH_VARIABLE (v, needed[resume])
        LIST_PUSH(arena, &linkage->saved, v);
    for (size_t i = 0; i < site->receives.count; i++) {
        const Receipt receipt = site->receives.items[i];
        if (varset_has(later, receipt.variable))
            LIST_PUSH(arena, &linkage->receipts,
                      transfer_of(arena, lattice, receipt.variable,
                                  poly_variable(arena, graph->program->ring, receipt.source)));
    }
    return linkage;
}

static void read_all(double *results, Transfers transfers, const double *values, bool *doubt) {
    for (size_t i = 0; i < transfers.count; i++)
        results[i] = formula_value(&transfers.items[i].value, values, doubt);
}

static void write_all(double *values, Transfers transfers, const double *results) {
    for (size_t i = 0; i < transfers.count; i++)
        values[transfers.items[i].variable] = results[i];
}

void linkage_pass(double *values, const Linkage *linkage, bool *doubt) {
    double arguments[MAX_VARIABLES];
    read_all(arguments, linkage->arguments, values, doubt);
    write_all(values, linkage->arguments, arguments);
}

void stack_empty(Stack *stack) {
    stack->calls.count = 0;
    stack->saved.count = 0;
}

bool stack_call(Stack *stack, double *values, const Linkage *linkage, bool *doubt) {
    if (stack->calls.count == DEEPEST_STACK ||
        stack->saved.count + linkage->saved.count > MOST_STACKED_VALUES)
        return false;
    LIST_PUSH(stack->arena, &stack->calls, linkage);
    for (size_t i = 0; i < linkage->saved.count; i++)
        LIST_PUSH(stack->arena, &stack->saved, values[linkage->saved.items[i]]);
    linkage_pass(values, linkage, doubt);
    return true;
}

const Linkage *stack_return(Stack *stack, double *values, bool *doubt) {
    assert(stack->calls.count > 0);
    const Linkage *linkage = stack->calls.items[--stack->calls.count];
    double outputs[MAX_VARIABLES];
    read_all(outputs, linkage->receipts, values, doubt);
    for (size_t i = linkage->saved.count; i-- > 0;)
        values[linkage->saved.items[i]] = stack->saved.items[--stack->saved.count];
    write_all(values, linkage->receipts, outputs);
    return linkage;
}
