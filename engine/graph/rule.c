#include "engine/graph/rule.h"

#include "engine/algebra/notation.h"

#include <string.h>

/* The time elapse: the binomial expansion of (cost + T)^order, with eta_j for each T^j. */
static const char *after_edge(Arena *arena, const Graph *graph, const Edge *edge, size_t order) {
    const char *place = graph_place_name(arena, graph, edge->target);
    Text text = {.arena = arena};
    for (size_t j = 0; j < order && !fmpq_is_zero(edge->cost); j++) {
        const fmpq *factor = rational_mul(arena, rational_binomial(arena, order, j),
                                          rational_pow(arena, edge->cost, order - j));
        if (j == 0)
            text_printf(&text, "%s + ", rational_pretty(arena, factor));
        else
            text_printf(&text, "%s*eta_%zu(%s) + ", rational_pretty(arena, factor), j, place);
    }
    text_printf(&text, "eta(%s)", place);
    return text.bytes;
}

static const char *factor_text(Arena *arena, const Graph *graph, const Poly *p) {
    const char *text = poly_text(arena, p, graph->program->names);
    return strchr(text, ' ') || strchr(text, '*') ? string_format(arena, "(%s)", text) : text;
}

static void add_branch(Text *text, const Graph *graph, const Location *from, size_t e,
                       size_t order) {
    Arena *arena = text->arena;
    const Edge *edge = &from->edges[e];
    const char *after = after_edge(arena, graph, edge, order);
    if (from->kind == LOCATION_PROB) {
        text_printf(text, "%s%s", e > 0 ? " + " : "", factor_text(arena, graph, edge->weight));
        if (!poly_is_constant(from->denominator))
            text_printf(text, "/%s", factor_text(arena, graph, from->denominator));
        text_printf(text, fmpq_is_zero(edge->cost) ? "*%s" : "*(%s)", after);
    } else if (from->kind == LOCATION_TEST && from->edge_count > 1) {
        text_printf(text, "%s%s where %s", e > 0 ? ", and >= " : "", after,
                    pred_text(arena, edge->guard, graph->program->names));
    } else {
        text_printf(text, "%s%s", e > 0 ? ", and >= " : "", after);
    }
}

const char *graph_rule(Arena *arena, const Graph *graph, size_t location, size_t order) {
    static const char *const endings[LOCATION_END + 1] = {[LOCATION_ASSIGN] = "after",
                                                          [LOCATION_SAMPLE] = "on average after",
                                                          [LOCATION_CHOOSE] =
                                                              "after every choice of"};
    const Location *from = &graph->locations.items[location];
    Text text = {.arena = arena};
    text_printf(&text, "eta(%s) >= ", graph_place_name(arena, graph, location));
    for (size_t e = 0; e < from->edge_count; e++)
        add_branch(&text, graph, from, e, order);
    if (endings[from->kind])
        text_printf(&text, " %s %s", endings[from->kind], from->statement->text);
    return text.bytes;
}
