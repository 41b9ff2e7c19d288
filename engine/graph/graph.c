#include "engine/graph/graph.h"

#include "engine/graph/distribution.h"

#include <assert.h>

size_t graph_location_of(const Graph *graph, const Statement *statement) {
    const Location *locations = graph->locations.items;
    size_t l = 0;
    while (locations[l].source != statement || !locations[l].listed) {
        l++;
        assert(l < graph->locations.count);
    }
    return l;
}

bool statement_shares(const Program *program, const Statement *statement, const Pred *claim) {
    if (!statement || program->procedures.count == 0 ||
        varset_within(pred_variables(claim), program->shared))
        return true;
    const Position end =
        program->procedures.items[program->procedures.count - 1].block.items[2]->at;
    return position_before(end, statement->at);
}

/* Whether another of the program's statements is on the same line. They are sorted by position. */
static bool shares_line(const Program *program, const Statement *own) {
    const Block all = program->statements;
    size_t first = 0;
    for (size_t end = all.count; first < end;) {
        const size_t middle = first + (end - first) / 2;
        if (all.items[middle]->at.line < own->at.line)
            first = middle + 1;
        else
            end = middle;
    }
    for (size_t i = first; i < all.count && all.items[i]->at.line == own->at.line; i++)
        if (all.items[i] != own)
            return true;
    return false;
}

const char *location_part(const Location *location) {
    const Statement *statement = location->statement;
    const bool is_part = statement && statement->hidden && !location->listed && *statement->text;
    return is_part ? statement->text : NULL;
}

const char *graph_place_name(Arena *arena, const Graph *graph, size_t location) {
    const Statement *source = graph->locations.items[location].source;
    if (!source)
        return location == 0 ? "the start" : "the end";
    const char *place = shares_line(graph->program, source)
                            ? string_format(arena, "line %u:%u", source->at.line, source->at.column)
                            : string_format(arena, "line %u", source->at.line);
    if (graph->locations.items[location].kind == LOCATION_RESUME)
        return string_format(arena, "%s after the call", place);
    const char *part = location_part(&graph->locations.items[location]);
    if (part)
        return string_format(arena, "%s at '%s'", place, part);
    return place;
}

/* A temporary holds what was last assigned to it in the order of the text. One that has not been
 * assigned yet is called by what it is going to hold. */
const char *const *graph_names_at(Arena *arena, const Graph *graph, size_t location) {
    const Program *program = graph->program;
    if (varset_is_empty(program->temporaries))
        return program->names;
    const char *held[MAX_SLOTS] = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *writer = &graph->locations.items[l];
        if (!location_assigns(writer) &&
            !(writer->kind == LOCATION_RESUME && writer->statement->has_result))
            continue;
        const size_t v = writer->statement->variable;
        if (varset_has(program->temporaries, v) && (l < location || !held[v]))
            held[v] = writer->statement->text;
    }
    const char **names = arena_copy(arena, program->names, program->ring->slots, sizeof *names);
    FOR_EACH_VARIABLE (v, program->temporaries)
        if (held[v])
            names[v] = temporary_name(arena, held[v]);
    return names;
}

/* A polynomial in integers is a multiple of the greatest common divisor of its coefficients, which
 * is the size of FLINT's content. */
fmpq *graph_cost_unit(Arena *arena, const Graph *graph) {
    fmpq *unit = rational_of(arena, 1);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++) {
            const Poly *cost = location->edges[e].cost;
            if (!poly_is_constant(cost) && !varset_within(poly_variables(cost), location->integers))
                return NULL;
            fmpq_gcd(unit, unit, cost->terms->content);
        }
    }
    return unit;
}

const fmpq *edge_constant_cost(Arena *arena, const Edge *edge) {
    return poly_is_constant(edge->cost) ? poly_constant_term(arena, edge->cost) : NULL;
}

bool location_assigns(const Location *location) {
    return location->kind >= LOCATION_ASSIGN && location->kind <= LOCATION_FLOOR;
}

bool location_branches(const Location *location) {
    switch (location->kind) {
    case LOCATION_TEST:
        return location->edge_count > 1;
    case LOCATION_PROB:
        return !poly_is_constant(location->denominator);
    case LOCATION_SAMPLE:
        return distribution_divides(&location->statement->distribution);
    case LOCATION_RESUME:
        return location->call->receives.count > 0;
    case LOCATION_DEMON:
    case LOCATION_CHOOSE:
    case LOCATION_FLOOR:
        return true;
    default:
        return false;
    }
}

bool location_has_varying_odds(const Location *location) {
    return location->kind == LOCATION_PROB &&
           (location_branches(location) || !poly_is_constant(location->edges[0].weight));
}

static const Pred *chosen_values(Arena *arena, Intervals domain, const Poly *value) {
    Preds parts = {0};
    for (size_t i = 0; i < domain.count; i++)
        LIST_PUSH(arena, &parts,
                  pred_between(arena, domain.items[i].low, value, domain.items[i].high));
    return pred_junction(arena, PRED_OR, parts);
}

/* For b > 0, the integer q is floor(a/b) just where the remainder a - q b lies in [0, b). Where a
 * and b are polynomials in integers, the strict side gains from pred_tighten. */
static const Pred *floor_values(Arena *arena, const Location *location, const Poly *quotient) {
    const Ratio ratio = location->statement->ratio;
    const Poly *remainder =
        poly_sub(arena, ratio.numerator, poly_mul(arena, quotient, ratio.denominator));
    const Pred *range =
        pred_and(arena, pred_compare(arena, PRED_GE, remainder),
                 pred_compare(arena, PRED_GT, poly_sub(arena, ratio.denominator, remainder)));
    return pred_tighten(arena, range, varset_union(location->integers, poly_variables(quotient)));
}

const Pred *location_values(Arena *arena, const Location *location, const Poly *value) {
    if (location->kind == LOCATION_CHOOSE)
        return chosen_values(arena, location->statement->domain, value);
    if (location->kind == LOCATION_FLOOR)
        return floor_values(arena, location, value);
    assert(location->kind == LOCATION_SAMPLE);
    return distribution_support(arena, &location->statement->distribution, value);
}

bool location_yields_integer(const Location *location) {
    if (location->kind == LOCATION_SAMPLE)
        return distribution_is_integer(&location->statement->distribution);
    if (location->kind == LOCATION_FLOOR)
        return true;
    assert(location->kind == LOCATION_CHOOSE);
    const Intervals domain = location->statement->domain;
    for (size_t i = 0; i < domain.count; i++)
        if (!domain.items[i].integer)
            return false;
    return true;
}

bool location_has_integer(const Location *location, const Poly *p) {
    return poly_is_integer_on(p, location->integers);
}
