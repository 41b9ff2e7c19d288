#include "engine/checker/checker.h"

#include <assert.h>

struct Checker {
    Subject subject;
    const Graph *graph;
};

struct Argument {
    const Checker *checker;
    ArgumentKind kind;
    const void *witness;
    Premises premises;
    const void *checked;
    size_t obligations;
};

const Rule *rule_of(ArgumentKind kind) {
#define RULE_ADDRESS(NAME) &NAME##_RULE,
    static const Rule *const rules[] = {ARGUMENT_KINDS(RULE_ADDRESS)};
    assert(kind < ARGUMENT_KIND_COUNT);
    return rules[kind];
}

const Checker *checker_new(Arena *arena, Subject subject, Error *error) {
    Checker *checker = NEW(arena, Checker, 1);
    Subject *own = &checker->subject;
    own->text = string_copy(arena, subject.text);
    for (size_t i = 0; i < subject.overrides.count; i++) {
        const Override copy = {string_copy(arena, subject.overrides.items[i].name),
                               string_copy(arena, subject.overrides.items[i].value)};
        LIST_PUSH(arena, &own->overrides, copy);
    }
    const Program *program = program_parse(arena, own->text, own->overrides, error);
    if (!program)
        return NULL;
    checker->graph = graph_build(arena, program, subject.cost);
    own->cost = checker->graph->cost;
    return checker;
}

const Subject *checker_subject(const Checker *checker) {
    return &checker->subject;
}

const Graph *checker_graph(const Checker *checker) {
    return checker->graph;
}

/* The invariant that the argument is, or rests on; NULL for none. */
static const Invariant *invariant_behind(const Argument *argument) {
    return argument->kind == ARGUMENT_INVARIANT ? argument->checked : argument->premises.invariant;
}

bool checker_premises(Premises *premises, const Checker *checker, Arguments uses, Error *error) {
    *premises = (Premises){.graph = checker->graph, .uses = uses};
    for (size_t i = 0; i < uses.count; i++) {
        const Invariant *invariant = invariant_behind(uses.items[i]);
        if (uses.items[i]->checker != checker)
            return FAIL(error, NOWHERE, "an argument rests on one about another program");
        if (invariant && premises->invariant && invariant != premises->invariant)
            return FAIL(error, NOWHERE, "an argument rests on two different invariants");
        if (invariant)
            premises->invariant = invariant;
    }
    return true;
}

const Argument *checker_accept(Arena *arena, const Checker *checker, Proposal proposal,
                               Error *error) {
    const Rule *rule = rule_of(proposal.kind);
    Argument *argument = NEW(arena, Argument, 1);
    *argument = (Argument){.checker = checker, .kind = proposal.kind, .witness = proposal.witness};
    Arguments uses = {0};
    for (size_t i = 0; i < proposal.uses.count; i++)
        LIST_PUSH(arena, &uses, proposal.uses.items[i]);
    if (!checker_premises(&argument->premises, checker, uses, error))
        return NULL;
    if (!argument->premises.invariant && !rule->self_contained) {
        error_set(error, NOWHERE, "an argument by '%s' needs an invariant", rule->method);
        return NULL;
    }
    if (checker->graph->routines.count > 0 && !rule->knows_calls) {
        error_set(error, NOWHERE, "an argument by '%s' does not apply to a program with calls",
                  rule->method);
        return NULL;
    }
    argument->checked =
        rule->check(arena, &argument->premises, proposal.witness, &argument->obligations, error);
    return argument->checked ? argument : NULL;
}

ArgumentKind argument_kind(const Argument *argument) {
    return argument->kind;
}

const Premises *argument_premises(const Argument *argument) {
    return &argument->premises;
}

const void *argument_witness(const Argument *argument) {
    return argument->witness;
}

size_t argument_obligations(const Argument *argument) {
    return argument->obligations;
}

const void *argument_checked(const Argument *argument, ArgumentKind kind) {
    return argument && argument->kind == kind ? argument->checked : NULL;
}

const Argument *arguments_last(Arguments arguments, ArgumentKind kind) {
    for (size_t i = arguments.count; i-- > 0;)
        if (arguments.items[i]->kind == kind)
            return arguments.items[i];
    return NULL;
}

size_t arguments_index(Arguments arguments, const Argument *argument) {
    size_t i = 0;
    while (i < arguments.count && arguments.items[i] != argument)
        i++;
    return i;
}

void arguments_add(Arena *arena, Arguments *arguments, const Argument *argument) {
    if (arguments_index(*arguments, argument) < arguments->count)
        return;
    for (size_t i = 0; i < argument->premises.uses.count; i++)
        arguments_add(arena, arguments, argument->premises.uses.items[i]);
    LIST_PUSH(arena, arguments, argument);
}
