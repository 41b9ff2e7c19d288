/* Labels are made of the language's tokens, which hold no quote or backslash to escape. */
#include "engine/graph/dot.h"

#include "engine/algebra/notation.h"

static void add_node(Text *text, Arena *scratch, const Graph *graph, size_t l) {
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
    const Statement *statement = location->statement;
    if (!statement) {
        text_printf(text, "    l%zu [shape=%s, label=\"%s\"];\n", l,
                    l == 0 ? "plaintext" : "doublecircle", l == 0 ? "start" : "end");
        return;
    }
    text_printf(text,
                statement->kind == STATEMENT_ANNOTATION
                    ? "    l%zu [shape=%s, label=\"%s\\n{ %s }\"];\n"
                    : "    l%zu [shape=%s, label=\"%s\\n%s\"];\n",
                l, shapes[location->kind], graph_place_name(scratch, graph, l), statement->text);
}

static const char *edge_label(Arena *arena, const Graph *graph, const Location *from,
                              const Edge *edge) {
    const char *const *names = graph->program->names;
    if (from->kind == LOCATION_TEST)
        return pred_text(arena, edge->guard, names);
    if (from->kind == LOCATION_PROB) {
        const char *weight = poly_text(arena, edge->weight, names);
        return poly_is_constant(from->denominator)
                   ? weight
                   : string_format(arena, "(%s)/(%s)", weight,
                                   poly_text(arena, from->denominator, names));
    }
    if (graph->cost == COST_TICKS && !poly_is_zero(edge->cost))
        return string_format(arena, "cost %s", poly_text(arena, edge->cost, names));
    return from->kind == LOCATION_DEMON ? "*" : "";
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
static void add_frame(Text *text, const Routine *routine) {
    text_printf(text, "    subgraph cluster_%zu {\n        label=\"%s\";\n", routine->entry,
                routine->name);
    for (size_t l = routine->entry; l <= routine->exit; l++)
        text_printf(text, "        l%zu;\n", l);
    text_add(text, "    }\n");
}

const char *graph_dot(Arena *arena, const Graph *graph) {
    Text text = {.arena = arena};
    text_add(&text, "digraph pcfg {\n    node [fontname=\"monospace\"];\n"
                    "    edge [fontname=\"monospace\"];\n");
    for (size_t l = 0; l < graph->locations.count; l++) {
        Arena scratch = {0};
        const Location *location = &graph->locations.items[l];
        add_node(&text, &scratch, graph, l);
        for (size_t e = 0; e < location->edge_count; e++)
            text_printf(&text, "    l%zu -> l%zu [label=\"%s\"];\n", l, location->edges[e].target,
                        edge_label(&scratch, graph, location, &location->edges[e]));
        add_call(&text, location, l);
        arena_clear(&scratch);
    }
    for (size_t r = 0; r < graph->routines.count; r++)
        add_frame(&text, &graph->routines.items[r]);
    text_add(&text, "}\n");
    return text.bytes;
}
