#include "engine/graph/rule.h"

#include "engine/algebra/notation.h"
#include "engine/graph/outline.h"
#include "engine/graph/routines.h"

#include <string.h>

static const char *factor_text(Arena *arena, const char *const *names, const Poly *p) {
    const char *text = poly_text(arena, p, names);
    return strchr(text, ' ') || strchr(text, '*') ? string_format(arena, "(%s)", text) : text;
}

/* The time elapse: the binomial expansion of (cost + T)^order, with eta_j for each T^j. */
static const char *after_edge(Arena *arena, const Graph *graph, const char *const *names,
                              const Edge *edge, size_t order) {
    const char *place = graph_place_name(arena, graph, edge->target);
    Text text = {.arena = arena};
    for (size_t j = 0; j < order && !poly_is_zero(edge->cost); j++) {
        const Poly *factor = poly_scale(arena, poly_pow(arena, edge->cost, order - j),
                                        rational_binomial(arena, order, j));
        if (j == 0)
            text_printf(&text, "%s + ", poly_text(arena, factor, names));
        else
            text_printf(&text, "%s*eta_%zu(%s) + ", factor_text(arena, names, factor), j, place);
    }
    text_printf(&text, "eta(%s)", place);
    return text.bytes;
}

static void add_branch(Text *text, const Graph *graph, const Location *from, size_t e,
                       size_t order) {
    Arena *arena = text->arena;
    const Edge *edge = &from->edges[e];
    const char *const *names =
        graph_names_at(arena, graph, (size_t)(from - graph->locations.items));
    const char *after = after_edge(arena, graph, names, edge, order);
    if (from->kind == LOCATION_PROB) {
        text_printf(text, "%s%s", e > 0 ? " + " : "", factor_text(arena, names, edge->weight));
        if (!poly_is_constant(from->denominator))
            text_printf(text, "/%s", factor_text(arena, names, from->denominator));
        text_printf(text, poly_is_zero(edge->cost) ? "*%s" : "*(%s)", after);
    } else if (from->kind == LOCATION_TEST && from->edge_count > 1) {
        text_printf(text, "%s%s where %s", e > 0 ? ", and >= " : "", after,
                    pred_text(arena, edge->guard, names));
    } else {
        text_printf(text, "%s%s", e > 0 ? ", and >= " : "", after);
    }
}

/* For a statement that takes several steps, the rule that their rules add up to. */
static void add_outline(Text *text, const Graph *graph, const Location *from, Outline outline,
                        size_t order) {
    Arena *arena = text->arena;
    const bool decides = outline.ways.count > 1;
    for (size_t i = 0; i < outline.ways.count; i++) {
        const Way *way = &outline.ways.items[i];
        const Edge whole = {.target = way->target, .cost = way->cost};
        text_printf(
            text, "%s%s", i > 0 ? ", or " : "",
            after_edge(arena, graph, graph_names_at(arena, graph, way->payer), &whole, order));
        if (decides)
            text_add(text, way->positive ? " if the condition holds" : " if it fails");
    }
    text_printf(text, "%s%s%s %s %s", decides ? "," : "", outline.random ? " on average" : "",
                outline.demonic ? " for every choice" : "", decides ? "in" : "after",
                from->source->text);
}

const char *graph_rule(Arena *arena, const Graph *graph, size_t location, size_t order) {
    static const char *const endings[LOCATION_END + 1] = {[LOCATION_ASSIGN] = "after",
                                                          [LOCATION_FLOOR] = "after",
                                                          [LOCATION_SAMPLE] = "on average after",
                                                          [LOCATION_CHOOSE] =
                                                              "after every choice of"};
    const Location *from = &graph->locations.items[location];
    Text text = {.arena = arena};
    if (location_receives(from))
        text_printf(&text, "for all outputs, eta(%s) followed by ",
                    graph_place_name(arena, graph, from->call->exit));
    text_printf(&text, "eta(%s) >= ", graph_place_name(arena, graph, location));
    if (from->kind == LOCATION_CALL)
        text_printf(&text, "eta(%s) for the arguments, followed by ",
                    graph_place_name(arena, graph, from->call->entry));
    if (from->kind == LOCATION_RETURN)
        text_add(&text, "0");
    const Outline outline = outline_of(arena, graph, location);
    if (!outline.plain && from->kind != LOCATION_CALL) {
        add_outline(&text, graph, from, outline, order);
        return text.bytes;
    }
    for (size_t e = 0; e < from->edge_count; e++)
        add_branch(&text, graph, from, e, order);
    if (endings[from->kind])
        text_printf(&text, " %s %s", endings[from->kind], from->statement->text);
    return text.bytes;
}
