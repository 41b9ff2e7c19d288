/* From a program's statements to its graph. Locations are made in the order of the text, and an
 * edge is connected when its target comes to be. */
#include "engine/graph/flow.h"
#include "engine/graph/graph.h"

#include <assert.h>

typedef struct {
    size_t location;
    size_t edge;
} Exit;

typedef LIST(Exit) Exits;

/* A GROUP that is being built, with the edges that leave it. */
typedef struct OpenGroup {
    struct OpenGroup *outer;
    const Statement *statement;
    Exits leaving;
} OpenGroup;

typedef struct {
    Arena *arena;
    Graph *graph;
    const Poly *nothing;
    const Poly *step;         /* the cost of a step in the graph's cost model */
    Exits open;               /* edges that lead to whichever location comes next */
    Exits final;              /* edges that lead to the end */
    Block notes;              /* annotations that speak of the next listed location */
    const Statement *source;  /* the user's statement that is being built */
    bool listed;              /* the next location stands for that statement */
    OpenGroup *groups;        /* the innermost first */
    const size_t *routine_of; /* for each procedure that is a routine, its index */
    LIST(CallSite *) calls;
    size_t depth; /* of the enclosing tests, and of the edges that wait in `groups` */
} Builder;

static void connect(Builder *builder, Exits *exits, size_t target) {
    for (size_t i = 0; i < exits->count; i++) {
        Location *from = &builder->graph->locations.items[exits->items[i].location];
        from->edges[exits->items[i].edge].target = target;
    }
    *exits = (Exits){0};
}

static void join(Builder *builder, Exits *exits, Exits more) {
    for (size_t i = 0; i < more.count; i++)
        LIST_PUSH(builder->arena, exits, more.items[i]);
}

static void attach_notes(Builder *builder, size_t location) {
    Graph *graph = builder->graph;
    const Statement *global = graph->program->global;
    if (global && location > 0 &&
        statement_shares(graph->program, builder->source, global->condition.pred))
        LIST_PUSH(builder->arena, &builder->notes, global);
    for (size_t i = 0; i < builder->notes.count; i++) {
        const Statement *note = builder->notes.items[i];
        LIST_PUSH(builder->arena, &graph->annotations,
                  (Claim){location, note->condition.pred, note->at});
    }
    builder->notes.count = 0;
}

static size_t add_location(Builder *builder, LocationKind kind, const Statement *statement) {
    Graph *graph = builder->graph;
    const size_t index = graph->locations.count;
    LIST_PUSH(builder->arena, &graph->locations,
              (Location){.kind = kind,
                         .statement = statement,
                         .source = builder->source,
                         .listed = builder->listed,
                         .outermost = builder->depth == 0});
    connect(builder, &builder->open, index);
    if (builder->listed)
        attach_notes(builder, index);
    builder->listed = false;
    return index;
}

static void add_edge(Builder *builder, Exits *exits, size_t from, Edge edge) {
    if (edge.guard == &PRED_FALSE)
        return;
    Location *location = &builder->graph->locations.items[from];
    LIST_PUSH(builder->arena, exits, (Exit){from, location->edge_count});
    location->edges[location->edge_count++] = edge;
}

static const Poly *cost_of(const Builder *builder, const Statement *statement) {
    if (statement->kind == STATEMENT_TICK && builder->graph->cost == COST_TICKS)
        return statement->value;
    return statement->free ? builder->nothing : builder->step;
}

static void add_step(Builder *builder, LocationKind kind, const Statement *statement,
                     const Poly *cost) {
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
    const Poly *cost = cost_of(builder, statement);
    Edge edges[2] = {{.positive = true, .guard = &PRED_TRUE, .cost = cost},
                     {.guard = &PRED_TRUE, .cost = cost}};
    if (statement->kind == STATEMENT_REFUTE)
        edges[0].cost = builder->nothing;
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
    join(builder, &builder->open, after_body);
    builder->depth--;
}

/* The setup comes before the location that stands for the statement, so the annotations wait. */
static void add_setup(Builder *builder, Block setup) {
    const Block notes = builder->notes;
    const bool listed = builder->listed;
    builder->notes = (Block){0};
    builder->listed = false;
    add_block(builder, setup);
    builder->notes = notes;
    builder->listed = listed;
}

static void add_group(Builder *builder, const Statement *statement) {
    OpenGroup group = {.outer = builder->groups, .statement = statement};
    add_setup(builder, statement->setup);
    builder->groups = &group;
    add_block(builder, statement->core);
    builder->groups = group.outer;
    builder->depth -= group.leaving.count;
    join(builder, &builder->open, group.leaving);
}

static void add_leave(Builder *builder, const Statement *statement) {
    OpenGroup *group = builder->groups;
    while (group && group->statement != statement->group)
        group = group->outer;
    assert(group || !statement->group);
    join(builder, group ? &group->leaving : &builder->final, builder->open);
    if (group)
        builder->depth += builder->open.count;
    builder->open = (Exits){0};
}

/* Every variable that is not shared is bound: to an argument, to a memory's value, or to 0; a
 * denominator to 1. */
static Bindings arguments_of(const Builder *builder, const Statement *statement) {
    const Program *program = builder->graph->program;
    const Procedure *callee = &program->procedures.items[statement->callee];
    Bindings bindings = {0};
    for (size_t i = 0; i < callee->parameters.count; i++)
        LIST_PUSH(builder->arena, &bindings,
                  (Binding){callee->parameters.items[i], statement->arguments.items[i]});
    const Bindings parameters = bindings;
    VarSet bound = varset_union(program->shared, callee->passed);
    for (size_t i = 0; i < callee->memories.count; i++) {
        Binding memory = callee->memories.items[i];
        memory.value = bindings_pull_back(builder->arena, parameters, memory.value);
        LIST_PUSH(builder->arena, &bindings, memory);
        bound = varset_with(bound, memory.variable);
    }
    const Poly *one = poly_integer(builder->arena, program->ring, 1);
    for (size_t v = 0; v < program->variable_count; v++)
        if (!varset_has(bound, v))
            LIST_PUSH(builder->arena, &bindings,
                      (Binding){v, varset_has(program->denominators, v) ? one : builder->nothing});
    return bindings;
}

/* Sets what the caller receives, and the two states after the callee's return. */
static void describe_return(const Builder *builder, CallSite *call, const Statement *statement) {
    Arena *arena = builder->arena;
    const Program *program = builder->graph->program;
    const Procedure *callee = &program->procedures.items[statement->callee];
    size_t fresh = program->variable_count;
    FOR_EACH_VARIABLE (output, callee->outputs) {
        const Poly *value = poly_variable(arena, program->ring, fresh++);
        LIST_PUSH(arena, &call->returned, (Binding){output, value});
        if (output == program->result && !statement->has_result)
            continue;
        const size_t variable = output == program->result ? statement->variable : output;
        LIST_PUSH(arena, &call->receives, (Receipt){variable, output});
        LIST_PUSH(arena, &call->resumed, (Binding){variable, value});
    }
    for (size_t i = 0; i < call->arguments.count; i++)
        if (varset_has(callee->kept, call->arguments.items[i].variable))
            LIST_PUSH(arena, &call->returned, call->arguments.items[i]);
}

static void add_call(Builder *builder, const Statement *statement) {
    Graph *graph = builder->graph;
    if (graph->program->procedures.items[statement->callee].inlined) {
        add_step(builder, LOCATION_SKIP, statement, cost_of(builder, statement));
        add_block(builder, statement->core);
        return;
    }
    CallSite *call = NEW(builder->arena, CallSite, 1);
    call->callee = builder->routine_of[statement->callee];
    call->arguments = arguments_of(builder, statement);
    describe_return(builder, call, statement);
    LIST_PUSH(builder->arena, &builder->calls, call);
    const size_t first = graph->locations.count;
    add_step(builder, LOCATION_CALL, statement, cost_of(builder, statement));
    add_step(builder, LOCATION_RESUME, statement, builder->nothing);
    graph->locations.items[first].call = graph->locations.items[first + 1].call = call;
}

static void add_action(Builder *builder, const Statement *statement) {
    static const LocationKind kinds[] = {
        [STATEMENT_SKIP] = LOCATION_SKIP,     [STATEMENT_TICK] = LOCATION_SKIP,
        [STATEMENT_ASSIGN] = LOCATION_ASSIGN, [STATEMENT_SAMPLE] = LOCATION_SAMPLE,
        [STATEMENT_CHOOSE] = LOCATION_CHOOSE, [STATEMENT_FLOOR] = LOCATION_FLOOR,
        [STATEMENT_REQUIRE] = LOCATION_SKIP};
    switch (statement->kind) {
    case STATEMENT_IF:
    case STATEMENT_WHILE:
        add_compound(builder, statement);
        break;
    case STATEMENT_REFUTE:
        add_branch(builder, statement, &builder->final, &builder->open);
        break;
    case STATEMENT_GROUP:
        add_group(builder, statement);
        break;
    case STATEMENT_CALL:
        add_call(builder, statement);
        break;
    case STATEMENT_LEAVE:
        add_leave(builder, statement);
        break;
    case STATEMENT_ANNOTATION:
        add_step(builder, LOCATION_SKIP, statement, builder->nothing);
        break;
    default:
        add_step(builder, kinds[statement->kind], statement, cost_of(builder, statement));
    }
}

/* The first location of a statement of the user's is the one that stands for it. */
static void add_statement(Builder *builder, const Statement *statement) {
    const Statement *outer = builder->source;
    if (!statement->hidden) {
        builder->source = statement;
        builder->listed = true;
    }
    add_action(builder, statement);
    builder->source = outer;
}

/* Annotations that end a block get a location of their own. */
static void add_block(Builder *builder, Block block) {
    bool waiting = false;
    for (size_t i = 0; i < block.count; i++) {
        waiting = block.items[i]->kind == STATEMENT_ANNOTATION;
        if (waiting)
            LIST_PUSH(builder->arena, &builder->notes, block.items[i]);
        else
            add_statement(builder, block.items[i]);
    }
    if (waiting)
        add_statement(builder, builder->notes.items[0]);
}

/* The index of each procedure that is a routine. */
static const size_t *number_routines(Arena *arena, const Program *program) {
    size_t *numbers = NEW(arena, size_t, program->procedures.count);
    for (size_t i = 0, next = 0; i < program->call_order.count; i++)
        if (!program->procedures.items[program->call_order.items[i]].inlined)
            numbers[program->call_order.items[i]] = next++;
    return numbers;
}

/* The location of its final `od` becomes its return. Nothing leads back across the entry of the
 * first routine of a cycle, so only that is outermost. */
static void add_routine(Builder *builder, const Procedure *procedure, size_t cycle) {
    Graph *graph = builder->graph;
    const size_t entry = graph->locations.count;
    builder->depth = 1;
    add_block(builder, procedure->block);
    const size_t exit = graph->locations.count - 1;
    graph->locations.items[entry].outermost = cycle == graph->routines.count;
    graph->locations.items[exit].kind = LOCATION_RETURN;
    graph->locations.items[exit].edge_count = 0;
    builder->open = (Exits){0};
    LIST_PUSH(builder->arena, &graph->routines,
              (Routine){procedure->name, entry, exit, cycle, procedure->outputs, procedure->kept,
                        procedure->memories});
}

static void add_routines(Builder *builder) {
    Graph *graph = builder->graph;
    const Program *program = graph->program;
    const Procedure *before = NULL;
    size_t cycle = 0;
    for (size_t i = 0; i < program->call_order.count; i++) {
        const Procedure *procedure = &program->procedures.items[program->call_order.items[i]];
        if (procedure->inlined)
            continue;
        if (!before || before->cycle != procedure->cycle)
            cycle = graph->routines.count;
        add_routine(builder, procedure, cycle);
        before = procedure;
    }
    builder->depth = 0;
    for (size_t i = 0; i < builder->calls.count; i++) {
        CallSite *call = builder->calls.items[i];
        call->entry = graph->routines.items[call->callee].entry;
        call->exit = graph->routines.items[call->callee].exit;
    }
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
    graph->cost = cost;
    if (cost == COST_AUTO)
        graph->cost = program->has_ticks ? COST_TICKS : COST_STEPS;
    graph->initial = initial_states(arena, program);
    Builder builder = {.arena = arena,
                       .graph = graph,
                       .nothing = poly_zero(arena, program->ring),
                       .step = poly_integer(arena, program->ring, graph->cost == COST_STEPS),
                       .routine_of = number_routines(arena, program),
                       .listed = true};
    add_step(&builder, LOCATION_SKIP, NULL, builder.nothing);
    add_block(&builder, program->body);
    join(&builder, &builder.final, builder.open);
    builder.open = (Exits){0};
    add_routines(&builder);
    builder.listed = true;
    connect(&builder, &builder.final, add_location(&builder, LOCATION_END, NULL));
    flow_analyse(graph);
    return graph;
}
