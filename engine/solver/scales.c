#include "engine/solver/scales.h"

#include "engine/graph/distribution.h"

#include <math.h>

/* The range of the logarithms of the magnitudes that a variable meets. */
typedef struct {
    double least;
    double most;
    bool seen;
} Span;

static void note(Span *span, Arena *arena, const fmpq *value, size_t root) {
    if (fmpq_is_zero(value))
        return;
    const double bits = rational_log(fmpq_sgn(value) < 0 ? rational_neg(arena, value) : value) /
                        M_LN2 / (double)root;
    *span = span->seen ? (Span){fmin(span->least, bits), fmax(span->most, bits), true}
                       : (Span){bits, bits, true};
}

static void note_guard(Span *spans, Arena *arena, const Pred *pred) {
    for (size_t i = 0; i < pred->parts.count; i++)
        note_guard(spans, arena, pred->parts.items[i]);
    if (!pred->poly)
        return;
    fmpq *scale = rationals_new(arena, 1);
    Exponents exponents;
    poly_term(scale, &exponents, pred->poly, 0);
    const fmpq *ratio = rational_div(arena, poly_constant_term(arena, pred->poly), scale);
    const VarSet variables = poly_variables(pred->poly);
    FOR_EACH_VARIABLE (v, variables)
        note(&spans[v], arena, ratio, poly_degree(pred->poly));
}

const slong *scales_guess(Arena *arena, const Graph *graph) {
    const Program *program = graph->program;
    Arena scratch = {0};
    Span *spans = NEW(&scratch, Span, program->ring->slots);
    const fmpq *start = program_start(&scratch, program);
    for (size_t v = 0; v < program->variable_count; v++)
        note(&spans[v], &scratch, start + v, 1);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const Statement *statement = location->statement;
        if (location->kind == LOCATION_TEST)
            note_guard(spans, &scratch, location->edges[0].guard);
        else if (location->kind == LOCATION_ASSIGN && poly_is_constant(statement->value))
            note(&spans[statement->variable], &scratch,
                 poly_constant_term(&scratch, statement->value), 1);
        else if (location->kind == LOCATION_SAMPLE && statement->distribution.constants)
            note(&spans[statement->variable], &scratch,
                 distribution_moments(&scratch, &statement->distribution, 2) + 2, 2);
    }
    slong *scales = NEW(arena, slong, program->ring->slots);
    for (size_t v = 0; v < program->variable_count; v++)
        scales[v] = lround((spans[v].least + spans[v].most) / 2);
    arena_clear(&scratch);
    return scales;
}
