#include "engine/graph/graph.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"

typedef struct {
    size_t location;
    size_t edge;
} Exit;

typedef LIST(Exit) Exits;

typedef struct {
    Arena *arena;
    Graph *graph;
    const fmpq *nothing;
    const fmpq *step; /* the cost of a step in the graph's cost model */
    Exits open;       /* edges that lead to whichever location comes next */
    Exits final;      /* edges that lead to the end */
    Block notes;      /* annotations that speak of whichever location comes next */
    size_t depth;
} Builder;

static void connect(Builder *builder, Exits *exits, size_t target) {
    for (size_t i = 0; i < exits->count; i++)
        builder->graph->locations.items[exits->items[i].location]
            .edges[exits->items[i].edge]
            .target = target;
    *exits = (Exits){0};
}

static void join(Builder *builder, Exits more) {
    for (size_t i = 0; i < more.count; i++)
        LIST_PUSH(builder->arena, &builder->open, more.items[i]);
}

static size_t add_location(Builder *builder, LocationKind kind, const Statement *statement) {
    Graph *graph = builder->graph;
    const size_t index = graph->locations.count;
    LIST_PUSH(builder->arena, &graph->locations,
              (Location){.kind = kind, .statement = statement, .outermost = builder->depth == 0});
    connect(builder, &builder->open, index);
    if (graph->program->global && index > 0)
        LIST_PUSH(builder->arena, &builder->notes, graph->program->global);
    for (size_t i = 0; i < builder->notes.count; i++) {
        const Statement *note = builder->notes.items[i];
        LIST_PUSH(builder->arena, &graph->annotations,
                  (Claim){index, note->condition.pred, note->at});
    }
    builder->notes.count = 0;
    return index;
}

static void add_edge(Builder *builder, Exits *exits, size_t from, Edge edge) {
    if (edge.guard == &PRED_FALSE)
        return;
    Location *location = &builder->graph->locations.items[from];
    LIST_PUSH(builder->arena, exits, (Exit){from, location->edge_count});
    location->edges[location->edge_count++] = edge;
}

static void add_step(Builder *builder, LocationKind kind, const Statement *statement,
                     const fmpq *cost) {
    const size_t index = add_location(builder, kind, statement);
    add_edge(builder, &builder->open, index, (Edge){.guard = &PRED_TRUE, .cost = cost});
}

/* Adds the location of a condition. Its positive edge joins `yes`, and the other `no`. */
static size_t add_branch(Builder *builder, const Statement *statement, Exits *yes, Exits *no) {
    static const LocationKind kinds[] = {[CONDITION_TEST] = LOCATION_TEST,
                                         [CONDITION_PROB] = LOCATION_PROB,
                                         [CONDITION_DEMON] = LOCATION_DEMON};
    Arena *arena = builder->arena;
    const Condition *condition = &statement->condition;
    const size_t index = add_location(builder, kinds[condition->kind], statement);
    const bool refute = statement->kind == STATEMENT_REFUTE;
    Edge edges[2] = {
        {.positive = true, .guard = &PRED_TRUE, .cost = refute ? builder->nothing : builder->step},
        {.guard = &PRED_TRUE, .cost = builder->step},
    };
    if (condition->kind == CONDITION_TEST) {
        edges[0].guard = condition->pred;
        edges[1].guard = pred_not(arena, condition->pred);
    } else if (condition->kind == CONDITION_PROB) {
        builder->graph->locations.items[index].denominator = condition->denominator;
        edges[0].weight = condition->numerator;
        edges[1].weight = poly_sub(arena, condition->denominator, condition->numerator);
        for (size_t i = 0; i < 2; i++)
            edges[i].guard = pred_compare(arena, PRED_GT, edges[i].weight);
    }
    add_edge(builder, yes, index, edges[0]);
    add_edge(builder, no, index, edges[1]);
    return index;
}

static void add_block(Builder *builder, Block block);

static void add_compound(Builder *builder, const Statement *statement) {
    Exits yes = {0};
    Exits no = {0};
    const size_t index = add_branch(builder, statement, &yes, &no);
    builder->open = yes;
    builder->depth++;
    add_block(builder, statement->body);
    if (statement->kind == STATEMENT_WHILE) {
        connect(builder, &builder->open, index);
        builder->graph->locations.items[index].loop_head = yes.count > 0;
        builder->graph->locations.items[index].loop_end = builder->graph->locations.count;
    }
    const Exits after_body = builder->open;
    builder->open = no;
    add_block(builder, statement->otherwise);
    join(builder, after_body);
    builder->depth--;
}

static void add_statement(Builder *builder, const Statement *statement) {
    static const LocationKind kinds[] = {[STATEMENT_SKIP] = LOCATION_SKIP,
                                         [STATEMENT_ASSIGN] = LOCATION_ASSIGN,
                                         [STATEMENT_SAMPLE] = LOCATION_SAMPLE,
                                         [STATEMENT_CHOOSE] = LOCATION_CHOOSE};
    switch (statement->kind) {
    case STATEMENT_ANNOTATION:
        LIST_PUSH(builder->arena, &builder->notes, statement);
        break;
    case STATEMENT_IF:
    case STATEMENT_WHILE:
        add_compound(builder, statement);
        break;
    case STATEMENT_REFUTE:
        add_branch(builder, statement, &builder->final, &builder->open);
        break;
    case STATEMENT_TICK:
        add_step(builder, LOCATION_SKIP, statement,
                 builder->graph->cost == COST_TICKS ? statement->cost : builder->step);
        break;
    default:
        add_step(builder, kinds[statement->kind], statement, builder->step);
    }
}

static void add_block(Builder *builder, Block block) {
    for (size_t i = 0; i < block.count; i++)
        add_statement(builder, block.items[i]);
    if (builder->notes.count > 0)
        add_step(builder, LOCATION_SKIP, builder->notes.items[0], builder->nothing);
}

static const Pred *initial_states(Arena *arena, const Program *program) {
    const VarSet inputs = program_inputs(program);
    Preds parts = {0};
    for (size_t v = 0; v < program->variable_count; v++)
        LIST_PUSH(arena, &parts,
                  varset_has(inputs, v)
                      ? program_declaration(program, program->names[v])->where
                      : pred_compare(arena, PRED_EQ, poly_variable(arena, program->ring, v)));
    return pred_junction(arena, PRED_AND, parts);
}

Graph *graph_build(Arena *arena, const Program *program, Cost cost) {
    Graph *graph = NEW(arena, Graph, 1);
    graph->program = program;
    graph->cost = cost != COST_AUTO ? cost : program->has_ticks ? COST_TICKS : COST_STEPS;
    graph->initial = initial_states(arena, program);
    Builder builder = {.arena = arena,
                       .graph = graph,
                       .nothing = rational_of(arena, 0),
                       .step = rational_of(arena, graph->cost == COST_STEPS)};
    add_step(&builder, LOCATION_SKIP, NULL, builder.nothing);
    add_block(&builder, program->body);
    connect(&builder, &builder.final, add_location(&builder, LOCATION_END, NULL));
    flow_analyse(graph);
    return graph;
}

size_t graph_location_of(const Graph *graph, const Statement *statement) {
    size_t l = 0;
    while (graph->locations.items[l].statement != statement)
        l++;
    return l;
}

const char *graph_place_name(Arena *arena, const Graph *graph, size_t location) {
    const Location *locations = graph->locations.items;
    if (!locations[location].statement)
        return location == 0 ? "the start" : "the end";
    const Position at = locations[location].statement->at;
    const Statement *before = locations[location - 1].statement;
    const Statement *after = locations[location + 1].statement;
    if ((before && before->at.line == at.line) || (after && after->at.line == at.line))
        return string_format(arena, "line %u:%u", at.line, at.column);
    return string_format(arena, "line %u", at.line);
}

fmpq *graph_cost_unit(Arena *arena, const Graph *graph) {
    fmpq *unit = rational_of(arena, 1);
    for (size_t l = 0; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++)
            fmpq_gcd(unit, unit, graph->locations.items[l].edges[e].cost);
    return unit;
}

bool location_assigns(const Location *location) {
    return location->kind >= LOCATION_ASSIGN && location->kind <= LOCATION_CHOOSE;
}

bool location_branches(const Location *location) {
    switch (location->kind) {
    case LOCATION_TEST:
        return location->edge_count > 1;
    case LOCATION_PROB:
        return !poly_is_constant(location->denominator);
    default:
        return location->kind == LOCATION_DEMON || location->kind == LOCATION_CHOOSE;
    }
}

bool location_has_varying_odds(const Location *location) {
    return location->kind == LOCATION_PROB &&
           (location_branches(location) || !poly_is_constant(location->edges[0].weight));
}

const Pred *location_choices(Arena *arena, const Location *location, const Poly *value) {
    const Intervals domain = location->statement->domain;
    Preds parts = {0};
    for (size_t i = 0; i < domain.count; i++)
        LIST_PUSH(arena, &parts,
                  pred_between(arena, domain.items[i].low, value, domain.items[i].high));
    return pred_junction(arena, PRED_OR, parts);
}

bool location_yields_integer(const Location *location) {
    if (location->kind == LOCATION_SAMPLE)
        return distribution_is_integer(&location->statement->distribution);
    const Intervals domain = location->statement->domain;
    for (size_t i = 0; i < domain.count; i++)
        if (!domain.items[i].integer)
            return false;
    return true;
}
