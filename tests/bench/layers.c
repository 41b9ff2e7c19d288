/* The speed of a tail's inner loop: plain scalar rows, the slices on one core and on two, and what
 * the memory allows. Prints a line "name, transitions a second" for each, in wall-clock time. */
#include "engine/proof/table/layers.h"
#include "engine/base/clock.h"
#include "engine/table/explore.h"

#include <string.h>

static const double SECONDS = 0.3;

static const Table *table_of(Arena *arena, const char *text) {
    Error error = {0};
    const Program *program = program_parse(arena, text, (Overrides){0}, &error);
    Explorer *explorer = program ? explorer_new(arena, graph_build(arena, program, COST_TICKS),
                                                (TableOptions){.wary = true}, 1e7, &error)
                                 : NULL;
    if (explorer)
        explorer_expect_fit(explorer);
    for (size_t number = 0; explorer; number++) {
        const TableRound *round = explorer_round(explorer, number, &error);
        if (!round)
            break;
        if (round->last)
            return round->table;
    }
    fprintf(stderr, "%s\n", error.message);
    return NULL;
}

typedef void Pass(void *context);

/* The best of many short trials, since other work on the machine only ever slows one down. */
static double passes_a_second(Pass *pass, void *context, size_t batch) {
    double best = 0;
    for (const double end = clock_now() + SECONDS; clock_now() < end;) {
        const double start = clock_now();
        for (size_t i = 0; i < batch; i++)
            pass(context);
        const double rate = (double)batch / (clock_now() - start);
        best = rate > best ? rate : best;
    }
    return best;
}

typedef struct {
    const Chain *chain;
    double *before;
    double *after;
} Scalar;

/* One layer as the definition reads, with every transition taken to cost one unit. */
static void scalar_pass(void *context) {
    Scalar *scalar = context;
    for (size_t node = NODE_START; node < scalar->chain->node_count; node++) {
        double sum = FAINT;
        FOR_EACH_TRANSITION (transition, scalar->chain, node)
            sum += transition->chance * scalar->before[transition->target];
        scalar->after[node] = sum;
    }
    *scalar = (Scalar){scalar->chain, scalar->after, scalar->before};
}

static void sliced_pass(void *layers) {
    layers_advance(layers);
}

enum { COPIED = 1 << 27 };

static void copy_pass(void *bytes) {
    memcpy(bytes, (char *)bytes + COPIED, COPIED);
}

int main(int count, char **arguments) {
    Arena arena = {0};
    const Table *table = count == 2 ? table_of(&arena, arguments[1]) : NULL;
    if (!table)
        return 1;
    const Chain *chain = table_chain(table);
    const double size = (double)chain->transition_count;
    const size_t batch = 1 + 1000000 / chain->transition_count;

    Scalar scalar = {chain, NEW(&arena, double, chain->node_count),
                     NEW(&arena, double, chain->node_count)};
    printf("scalar, %g\n", size * passes_a_second(scalar_pass, &scalar, batch));

    uint32_t *lags = NEW(&arena, uint32_t, chain->cost_count);
    for (size_t i = 1; i < chain->cost_count; i++)
        lags[i] = (uint32_t)chain->costs[i].near;
    const Schedule *schedule = schedule_new(&arena, table, lags);
    int64_t fuel = INT64_MAX;
    for (int cores = 1; cores <= 2; cores++) {
        Layers *layers = layers_new(&arena, schedule, BOUND_UPPER,
                                    cores == 1 ? NULL : threads_new(&arena), &fuel);
        printf("%s, %g\n", cores == 1 ? "one core" : "two cores",
               size * passes_a_second(sliced_pass, layers, batch));
    }

    /* A copy reads and writes each byte. A scalar layer moves a row and two values for each state,
     * and each transition. */
    char *bytes = memset(NEW(&arena, char, 2 * (size_t)COPIED), 1, 2 * (size_t)COPIED);
    const double bandwidth = 2.0 * COPIED * passes_a_second(copy_pass, bytes, 1);
    const double moved =
        size * sizeof(Transition) + (double)chain->node_count * (sizeof(Row) + 2 * sizeof(double));
    printf("bytes, %g\nscalar limit, %g\n", bandwidth, size * bandwidth / moved);
    arena_clear(&arena);
    return 0;
}
