#include "engine/truth/lattice.h"

#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"

enum { MAX_SCALE_BITS = 40 };

Poly *lattice_rewrite(Arena *arena, const Lattice *lattice, const Poly *p) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        for (size_t v = 0; v < p->ring->slots; v++)
            if (exponents.of[v] > 0 && !fmpq_is_one(lattice->scales + v))
                fmpq_div(coefficient, coefficient,
                         rational_pow(arena, lattice->scales + v, exponents.of[v]));
        poly_push_term(result, coefficient, &exponents);
    }
    poly_finish(result);
    return result;
}

static bool include(VarSet *set, size_t variable) {
    const bool changed = !varset_has(*set, variable);
    *set = varset_with(*set, variable);
    return changed;
}

/* Makes room for multiples of `step`. These functions say whether anything changed. */
static bool refine(Lattice *lattice, size_t variable, const fmpq *step) {
    fmpz *scale = fmpq_numref(lattice->scales + variable);
    if (varset_has(lattice->loose, variable) || fmpz_divisible(scale, fmpq_denref(step)))
        return false;
    fmpz_lcm(scale, scale, fmpq_denref(step));
    if (fmpz_bits(scale) > MAX_SCALE_BITS) {
        fmpz_one(scale);
        include(&lattice->loose, variable);
    }
    return true;
}

static bool follow_assignment(Lattice *lattice, size_t v, const Poly *value) {
    const VarSet reads = poly_variables(value);
    Arena scratch = {0};
    bool changed = refine(lattice, v, lattice_rewrite(&scratch, lattice, value)->terms->content);
    arena_clear(&scratch);
    changed |= varset_meets(reads, lattice->continuous) && include(&lattice->continuous, v);
    changed |= varset_meets(reads, lattice->loose) && include(&lattice->loose, v);
    return changed;
}

/* The assignments of a location, which may pass arguments or receive outputs. */
static bool follow_assignments(Lattice *lattice, const Ring *ring, const Location *location) {
    Arena scratch = {0};
    const Bindings bindings = location_bindings(&scratch, ring, location);
    bool changed = false;
    for (size_t i = 0; i < bindings.count; i++)
        changed |= follow_assignment(lattice, bindings.items[i].variable, bindings.items[i].value);
    arena_clear(&scratch);
    return changed;
}

static void follow_draw(Lattice *lattice, const Location *location) {
    const Statement *statement = location->statement;
    const Distribution *law = &statement->distribution;
    const size_t v = statement->variable;
    for (size_t i = 0; i < statement->domain.count; i++) {
        const Interval *interval = &statement->domain.items[i];
        if (interval->low) {
            refine(lattice, v, interval->low);
            refine(lattice, v, interval->high);
        }
    }
    if (location->kind == LOCATION_SAMPLE && law->kind == DIST_DISCRETE)
        for (size_t i = 0; i < law->arguments.count; i += 2)
            refine(lattice, v, law->constants[i]);
    else if (!location_yields_integer(location))
        include(&lattice->continuous, v);
}

Lattice lattice_find(Arena *arena, const Graph *graph) {
    const size_t slots = graph->program->ring->slots;
    const Location *locations = graph->locations.items;
    const fmpq *start = program_start(arena, graph->program);
    Lattice lattice = {.scales = rationals_new(arena, slots)};
    for (size_t v = 0; v < slots; v++) {
        fmpq_one(lattice.scales + v);
        refine(&lattice, v, start + v);
    }
    for (size_t l = 0; l < graph->locations.count; l++)
        if (locations[l].kind == LOCATION_SAMPLE || locations[l].kind == LOCATION_CHOOSE)
            follow_draw(&lattice, &locations[l]);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t l = 0; l < graph->locations.count; l++)
            changed |= follow_assignments(&lattice, graph->program->ring, &locations[l]);
    }
    return lattice;
}
