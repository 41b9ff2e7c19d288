/* A program file: decoded, parsed, drawn, and run for a few steps. */
#include "engine/graph/dot.h"
#include "engine/lang/source.h"
#include "engine/proof/table/unroll.h"
#include "engine/table/caps.h"
#include "engine/table/explore.h"
#include "engine/truth/run.h"
#include "tests/fuzz/fuzz.h"

static void tabulate(Arena *arena, const Graph *graph) {
    Error error = {0};
    const TableOptions options = {.wary = true, .depth = 8, .caps = caps_find(arena, graph)};
    Explorer *explorer = explorer_new(arena, graph, options, 20, &error);
    const TableRound *round = explorer ? explorer_round(explorer, 0, &error) : NULL;
    if (!round) {
        require_message(&error);
        return;
    }
    const Unrolling unrolling = {.unit = rational_of(arena, 1), .layers = 8, .work = 100000};
    const Unrolled *unrolled = unroll_table(arena, round->table, &unrolling);
    const fmpq *lower = unrolled_tail(arena, unrolled, rational_of(arena, 8), BOUND_LOWER);
    const fmpq *upper = unrolled_tail(arena, unrolled, rational_of(arena, 8), BOUND_UPPER);
    if (fmpq_sgn(lower) < 0 || fmpq_cmp(lower, upper) > 0 || fmpq_cmp_ui(upper, 1) > 0)
        abort();
}

static void use(Arena *arena, const Program *program) {
    const Graph *graph = graph_build(arena, program, COST_AUTO);
    graph_dot(arena, graph);
    Error error = {0};
    Run run = {.machine = machine_compile(arena, graph, NULL, &error), .stack = {.arena = arena}};
    if (run.machine)
        run_restart(&run);
    if (!run.machine || !run_until(&run, 200, &error))
        require_message(&error);
    tabulate(arena, graph);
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
