/* Labels are made of the language's tokens, which hold no quote or backslash to escape. */
#include "engine/graph/dot.h"

#include "engine/algebra/notation.h"
#include "engine/graph/outline.h"

/* The kind of location that a statement of several steps is drawn as. */
static LocationKind drawn_kind(Outline outline) {
    if (outline.demonic)
        return LOCATION_DEMON;
    if (outline.random)
        return LOCATION_PROB;
    return outline.ways.count > 1 ? LOCATION_TEST : LOCATION_ASSIGN;
}

static void add_node(Text *text, Arena *scratch, const Graph *graph, size_t l, Outline outline) {
    static const char *const shapes[] = {
        [LOCATION_SKIP] = "box",
        [LOCATION_ASSIGN] = "box",
        [LOCATION_SAMPLE] = "ellipse",
        [LOCATION_CHOOSE] = "hexagon",
        [LOCATION_TEST] = "diamond",
        [LOCATION_PROB] = "ellipse",
        [LOCATION_DEMON] = "hexagon",
        [LOCATION_FLOOR] = "box",
        [LOCATION_CALL] = "box3d",
        [LOCATION_RESUME] = "point",
        [LOCATION_RETURN] = "doublecircle",
    };
    const Location *location = &graph->locations.items[l];
    const Statement *statement = location->listed ? location->source : location->statement;
    const bool is_itself = outline.plain || location->call;
    if (!statement) {
        text_printf(text, "    l%zu [shape=%s, label=\"%s\"];\n", l,
                    l == 0 ? "plaintext" : "doublecircle", l == 0 ? "start" : "end");
        return;
    }
    text_printf(text,
                statement->kind == STATEMENT_ANNOTATION
                    ? "    l%zu [shape=%s, label=\"%s\\n{ %s }\"];\n"
                    : "    l%zu [shape=%s, label=\"%s\\n%s\"];\n",
                l, shapes[is_itself ? location->kind : drawn_kind(outline)],
                graph_place_name(scratch, graph, l), statement->text);
}

static const char *edge_label(Arena *arena, const Graph *graph, const Location *from,
                              const Edge *edge) {
    const bool priced = graph->cost == COST_TICKS && !poly_is_zero(edge->cost);
    if (from->kind != LOCATION_TEST && from->kind != LOCATION_PROB && !priced)
        return from->kind == LOCATION_DEMON ? "*" : "";
    const char *const *names =
        graph_names_at(arena, graph, (size_t)(from - graph->locations.items));
    if (from->kind == LOCATION_TEST)
        return pred_text(arena, edge->guard, names);
    if (from->kind == LOCATION_PROB) {
        const char *weight = poly_text(arena, edge->weight, names);
        return poly_is_constant(from->denominator)
                   ? weight
                   : string_format(arena, "(%s)/(%s)", weight,
                                   poly_text(arena, from->denominator, names));
    }
    return string_format(arena, "cost %s", poly_text(arena, edge->cost, names));
}

static const char *way_label(Arena *arena, const Graph *graph, Outline outline, Way way) {
    if (outline.ways.count > 1)
        return way.positive ? "yes" : "no";
    if (graph->cost != COST_TICKS || poly_is_zero(way.cost))
        return "";
    return string_format(arena, "cost %s",
                         poly_text(arena, way.cost, graph_names_at(arena, graph, way.payer)));
}

/* The next location that is drawn. The steps on the way, as those of a `for`, are left out. */
static size_t drawn_target(Arena *arena, const Graph *graph, size_t l) {
    return outline_shows(graph, l) ? l : outline_of(arena, graph, l).ways.items[0].target;
}

static void add_edges(Text *text, Arena *scratch, const Graph *graph, size_t l, Outline outline) {
    static const char format[] = "    l%zu -> l%zu [label=\"%s\"];\n";
    const Location *location = &graph->locations.items[l];
    const bool direct = outline.plain && outline.ways.count <= location->edge_count;
    for (size_t e = 0; direct && e < location->edge_count; e++)
        text_printf(text, format, l, drawn_target(scratch, graph, location->edges[e].target),
                    edge_label(scratch, graph, location, &location->edges[e]));
    for (size_t i = 0; !direct && i < outline.ways.count; i++)
        text_printf(text, format, l, outline.ways.items[i].target,
                    way_label(scratch, graph, outline, outline.ways.items[i]));
}

/* Dashed edges lead into the callee and back from it. */
static void add_call(Text *text, const Location *location, size_t l) {
    if (location->kind == LOCATION_CALL)
        text_printf(text, "    l%zu -> l%zu [style=dashed, label=\"call\"];\n", l,
                    location->call->entry);
    if (location->kind == LOCATION_RESUME)
        text_printf(text, "    l%zu -> l%zu [style=dashed, constraint=false, label=\"return\"];\n",
                    location->call->exit, l);
}

/* Each routine is drawn in a frame of its own. */
static void add_frame(Text *text, const Graph *graph, const Routine *routine) {
    text_printf(text, "    subgraph cluster_%zu {\n        label=\"%s\";\n", routine->entry,
                routine->name);
    for (size_t l = routine->entry; l <= routine->exit; l++)
        if (outline_shows(graph, l))
            text_printf(text, "        l%zu;\n", l);
    text_add(text, "    }\n");
}

const char *graph_dot(Arena *arena, const Graph *graph) {
    Text text = {.arena = arena};
    text_add(&text, "digraph pcfg {\n    node [fontname=\"monospace\"];\n"
                    "    edge [fontname=\"monospace\"];\n");
    for (size_t l = 0; l < graph->locations.count; l++) {
        if (!outline_shows(graph, l))
            continue;
        Arena scratch = {0};
        const Location *location = &graph->locations.items[l];
        const Outline outline = outline_of(&scratch, graph, l);
        add_node(&text, &scratch, graph, l, outline);
        add_edges(&text, &scratch, graph, l, outline);
        add_call(&text, location, l);
        arena_clear(&scratch);
    }
    for (size_t r = 0; r < graph->routines.count; r++)
        add_frame(&text, graph, &graph->routines.items[r]);
    text_add(&text, "}\n");
    return text.bytes;
}
