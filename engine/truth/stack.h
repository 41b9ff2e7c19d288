/* Calls and returns in a simulation. The callers' states wait on a stack of our own, so that deep
 * recursion in a program is no recursion in C. */
#ifndef TAILBOUND_TRUTH_STACK_H
#define TAILBOUND_TRUTH_STACK_H

#include "engine/truth/formula.h"

/* A run is cut off at so many open calls, or once their callers hold so many values. */
enum { DEEPEST_STACK = 1000000, MOST_STACKED_VALUES = 8000000 };

/* variable := value, which is scaled as that variable is. */
typedef struct {
    size_t variable;
    Formula value;
} Transfer;

typedef LIST(Transfer) Transfers;

/* A call, compiled. It passes, saves and receives only the variables that matter. */
typedef struct {
    size_t entry; /* the callee's first location */
    size_t resume;
    Transfers arguments;
    Indices saved;
    Transfers receipts; /* in terms of the callee's last state */
} Linkage;

/* `needed` has the variables that matter at each location. */
const Linkage *linkage_compile(Arena *arena, const Graph *graph, const Lattice *lattice,
                               const VarSet *needed, size_t call);

/* Start with `Stack stack = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    LIST(const Linkage *) calls; /* the open ones, the innermost last */
    LIST(double) saved;
} Stack;

void stack_empty(Stack *stack);

/* Turns the caller's values into the callee's. False, with nothing changed, if there is no room. */
bool stack_call(Stack *stack, double *values, const Linkage *linkage, bool *doubt);

/* Turns the callee's last values into the caller's next ones, and returns the call that ends. */
const Linkage *stack_return(Stack *stack, double *values, bool *doubt);

/* The callee's first values alone, with no way back. */
void linkage_pass(double *values, const Linkage *linkage, bool *doubt);

#endif
