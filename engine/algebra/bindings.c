#include "engine/algebra/bindings.h"

static bool is_bound_from(Bindings bindings, size_t first, VarSet variables) {
    for (size_t i = first; i < bindings.count; i++)
        if (varset_has(variables, bindings.items[i].variable))
            return true;
    return false;
}

/* Applies the bindings from `first` on. A value that holds none of the later variables can be put
 * in at once. Otherwise p is taken as a polynomial in the first variable, whose coefficients get
 * the later bindings, and Horner's rule puts the value in. */
static const Poly *apply_from(Arena *arena, Bindings bindings, size_t first, const Poly *p) {
    const VarSet variables = poly_variables(p);
    while (first < bindings.count && !varset_has(variables, bindings.items[first].variable))
        first++;
    if (first == bindings.count)
        return p;
    const size_t variable = bindings.items[first].variable;
    const Poly *value = bindings.items[first].value;
    if (!is_bound_from(bindings, first + 1, poly_variables(value)))
        return apply_from(arena, bindings, first + 1, poly_substitute(arena, p, variable, value));
    const Poly *sum = poly_zero(arena, p->ring);
    for (size_t power = poly_degree_in(p, variable) + 1; power-- > 0;) {
        const Poly *coefficient = poly_coefficient(arena, p, variable, power);
        sum = poly_add(arena, poly_mul(arena, sum, value),
                       apply_from(arena, bindings, first + 1, coefficient));
    }
    return sum;
}

const Poly *bindings_pull_back(Arena *arena, Bindings bindings, const Poly *p) {
    return apply_from(arena, bindings, 0, p);
}

static const Poly *pull_back_over(Arena *arena, const Poly *p, const void *bindings) {
    return bindings_pull_back(arena, *(const Bindings *)bindings, p);
}

const Pred *bindings_pull_back_pred(Arena *arena, Bindings bindings, const Pred *pred) {
    return pred_map(arena, pred, pull_back_over, &bindings);
}

VarSet bindings_sources(Bindings bindings, VarSet variables) {
    VarSet untouched = variables;
    VarSet read = NO_VARIABLES;
    for (size_t i = 0; i < bindings.count; i++) {
        const Binding *binding = &bindings.items[i];
        if (!varset_has(variables, binding->variable))
            continue;
        untouched = varset_without(untouched, binding->variable);
        read = varset_union(read, poly_variables(binding->value));
    }
    return varset_union(untouched, read);
}
