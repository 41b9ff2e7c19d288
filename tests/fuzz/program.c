/* A program file: decoded, parsed, drawn, and run for a few steps. */
#include "engine/graph/dot.h"
#include "engine/lang/source.h"
#include "engine/truth/exact.h"
#include "engine/truth/run.h"
#include "tests/fuzz/fuzz.h"

static void use(Arena *arena, const Program *program) {
    const Graph *graph = graph_build(arena, program, COST_AUTO);
    graph_dot(arena, graph);
    Error error = {0};
    Run run = {.machine = machine_compile(arena, graph, NULL, &error), .stack = {.arena = arena}};
    if (run.machine)
        run_restart(&run);
    if (!run.machine || !run_until(&run, 200, &error))
        require_message(&error);
    ExactTail tail;
    if (!exact_tail(arena, &tail, graph, rational_of(arena, 8), 1, 20, &error))
        require_message(&error);
    else if (!(0 <= tail.points->lower && tail.points->lower <= tail.points->upper &&
               tail.points->upper <= 1))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    const char *text = source_decode(&arena, (const char *)data, size, &error);
    const Program *program = text ? program_parse(&arena, text, (Overrides){0}, &error) : NULL;
    if (program)
        use(&arena, program);
    else
        require_message(&error);
    if (text && !program && (error.at.line == 0 || error.at.column == 0))
        abort();
    arena_clear(&arena);
    return 0;
}
