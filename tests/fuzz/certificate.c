/* A certificate. No upper bound that is accepted as proved may lie below the exact tail. */
#include "engine/analysis/analysis.h"
#include "engine/checker/verify.h"
#include "engine/lang/source.h"
#include "tests/engine/naive.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

enum { HORIZON = 40, STATES = 200 };

static bool is(const json_t *object, const char *field, const char *text) {
    return strcmp(json_string_value(json_object_get(object, field)), text) == 0;
}

static double number_in(Arena *arena, const json_t *claim, const char *field) {
    const char *text = json_string_value(json_object_get(claim, field));
    return rational_to_double(rational_parse(arena, text, strlen(text)), ROUND_UP);
}

/* At most the value that a claim bounds, since d^k Pr(T >= d) <= E[T^k]. */
static double least_value(Arena *arena, const json_t *claim, const ExactTail *tail) {
    const double deadline = is(claim, "kind", "tail") ? number_in(arena, claim, "deadline") : 0;
    const double order = json_number_value(json_object_get(claim, "order"));
    double least = 0;
    for (size_t i = 0; i < tail->count; i++) {
        const double cost = (double)(i + 1) * rational_to_double(tail->unit, ROUND_DOWN);
        if (is(claim, "kind", "moment"))
            least = fmax(least, tail->points[i].lower * pow(cost, order));
        else if (is(claim, "kind", "tail") && cost >= deadline)
            least = fmax(least, tail->points[i].lower);
    }
    return least * (1 - 1e-9);
}

static void require_truth(Arena *arena, const json_t *certificate) {
    Verification verdict;
    Error error = {0};
    ExactTail tail;
    if (!certificate_verify(arena, &verdict, certificate, &error))
        abort();
    const Graph *graph = checker_graph(verdict.checker);
    if ((verdict.invariant && invariant_is_assumed(verdict.invariant)) ||
        !naive_tail(arena, &tail, graph_build(arena, graph->program, graph->cost), HORIZON, STATES))
        return;
    const json_t *claims = json_object_get(certificate, "claims");
    for (size_t i = 0; i < json_array_size(claims); i++) {
        const json_t *claim = json_array_get(claims, i);
        if (!is(claim, "kind", "central") &&
            number_in(arena, claim, "upper") < least_value(arena, claim, &tail))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    const char *text = source_decode(&arena, (const char *)data, size, &error);
    json_t *answer = text ? analysis_verify(text, &error) : NULL;
    json_t *certificate = answer ? json_loads(text, 0, NULL) : NULL;
    if (answer)
        require_truth(&arena, certificate);
    else
        require_message(&error);
    json_decref(answer);
    json_decref(certificate);
    arena_clear(&arena);
    return 0;
}
