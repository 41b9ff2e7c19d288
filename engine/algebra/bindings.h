/* Simultaneous substitution, as when a call passes its arguments. */
#ifndef TAILBOUND_ALGEBRA_BINDINGS_H
#define TAILBOUND_ALGEBRA_BINDINGS_H

#include "engine/algebra/pred.h"

/* variable := value */
typedef struct {
    size_t variable;
    const Poly *value;
} Binding;

/* The variables differ, and all values are read before any variable is written. */
typedef LIST(Binding) Bindings;

/* What p, or a predicate, after the bindings is in terms of the state before them. */
const Poly *bindings_pull_back(Arena *arena, Bindings bindings, const Poly *p);
const Pred *bindings_pull_back_pred(Arena *arena, Bindings bindings, const Pred *pred);

/* The variables before the bindings that these variables after them depend on. */
VarSet bindings_sources(Bindings bindings, VarSet variables);

#endif
