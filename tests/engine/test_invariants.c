/* No run of a random program leaves the facts that were established for it. */
#include "engine/algebra/notation.h"
#include "engine/invariant/establish.h"
#include "engine/truth/witness.h"
#include "tests/engine/generator.h"
#include "tests/engine/support.h"

#include <inttypes.h>

typedef struct {
    size_t facts;
    size_t reached; /* those at a location that the search got to */
} Coverage;

static Indices every_location(const Graph *graph) {
    Indices all = {0};
    for (size_t l = 1; l < graph->locations.count; l++)
        LIST_PUSH(&arena, &all, l);
    return all;
}

/* Each fact is followed by its negation, which is broken wherever the search gets to. */
static Claims facts_and_negations(const Invariant *invariant) {
    Claims claims = {0};
    for (size_t l = 0; l < invariant->graph->locations.count; l++) {
        for (size_t i = 0; i < invariant->sites[l].facts.count; i++) {
            const Fact *fact = &invariant->sites[l].facts.items[i];
            if (fact->origin == FACT_ASSUMED)
                continue;
            LIST_PUSH(&arena, &claims, (Claim){l, fact->pred, NOWHERE});
            LIST_PUSH(&arena, &claims, (Claim){l, pred_not(&arena, fact->pred), NOWHERE});
        }
    }
    return claims;
}

/* The search runs the program as it is written, in exact arithmetic. */
static void judge(Coverage *coverage, uint64_t seed, InvariantMode mode) {
    const char *text = seed % 4 < 2 ? generate_program(&arena, seed, seed % 2, DEMON_FREE)
                                    : generate_textbook(&arena, seed, seed % 2, DEMON_FREE);
    const Graph *graph = graph_of(text);
    const InvariantTask task = {
        .graph = graph, .mode = mode, .wanted = seed % 3 ? (Indices){0} : every_location(graph)};
    Invariant invariant;
    if (!invariant_establish(&arena, &invariant, &(Doubts){0}, &task, &failure)) {
        assert_contains(failure.message, " must ");
        return;
    }
    assert_done(invariant_check(&invariant, &(size_t){0}, &failure));
    const Claims claims = facts_and_negations(&invariant);
    const fmpq **states = witness_search(&arena, graph, claims);
    for (size_t i = 0; i < claims.count; i += 2) {
        if (states[i])
            fail_msg("seed %" PRIu64 ": a run breaks %s at %s of\n%s", seed,
                     pred_text(&arena, claims.items[i].pred, graph->program->names),
                     graph_place_name(&arena, graph, claims.items[i].location), text);
        coverage->facts++;
        coverage->reached += states[i + 1] != NULL;
    }
}

static void judge_all(InvariantMode mode, uint64_t count) {
    Coverage coverage = {0};
    const Seeds seeds = test_seeds(count);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++)
        judge(&coverage, seed, mode);
    assert_true(2 * coverage.reached > coverage.facts);
}

static void inferred_facts_hold(void **state) {
    (void)state;
    judge_all(INVARIANTS_INFER, 80);
}

static void checked_annotations_hold(void **state) {
    (void)state;
    judge_all(INVARIANTS_CHECK, 40);
}

static void a_trusted_annotation_that_is_not_marked_assumed_holds(void **state) {
    (void)state;
    judge_all(INVARIANTS_TRUST, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(inferred_facts_hold),
        ENGINE_TEST(checked_annotations_hold),
        ENGINE_TEST(a_trusted_annotation_that_is_not_marked_assumed_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
