#include "engine/analysis/formulas.h"

#include "engine/algebra/closed_text.h"
#include "engine/analysis/find_closed.h"

#include <string.h>

/* Values that are closer than 1 in CLOSE count as equal, and leading terms 1 in CLOSE_LEADING,
 * since a logarithm never dwarfs a constant. A probe is FAR times as far out as the
 * given input. */
enum { CLOSE = 1000, CLOSE_LEADING = 40, FAR = 10, VERY_FAR_BITS = 256 };

/* Negative if a is clearly less than b at the point, positive if clearly more, and otherwise 0. */
static int compare_at(Arena *arena, const ClosedForm *a, const ClosedForm *b, const fmpq *point,
                      slong close) {
    const fmpq *left = closed_evaluate(arena, a, point, ROUND_UP);
    const fmpq *right = closed_evaluate(arena, b, point, ROUND_UP);
    fmpq *gap = rational_sub(arena, left, right);
    const int sign = fmpq_sgn(gap);
    fmpq_mul_si(gap, gap, sign * close);
    return fmpq_cmp(gap, right) > 0 ? sign : 0;
}

/* The balance of such comparisons, where one input at a time is moved far to either side. */
static int compare_around(Arena *arena, const Graph *graph, const ClosedForm *a,
                          const ClosedForm *b) {
    int balance = 0;
    FOR_EACH_VARIABLE (v, program_inputs(graph->program)) {
        for (slong side = -1; side <= 1; side += 2) {
            fmpq *point = program_start(arena, graph->program);
            fmpq_abs(point + v, point + v);
            fmpq_add_si(point + v, point + v, 1);
            fmpq_mul_si(point + v, point + v, side * FAR);
            if (pred_holds(graph->initial, point))
                balance += compare_at(arena, a, b, point, CLOSE);
        }
    }
    return balance;
}

/* The same very far out in the direction of the given inputs, where only the leading terms count.
 */
static int compare_leading(Arena *arena, const Graph *graph, const ClosedForm *a,
                           const ClosedForm *b) {
    fmpq *point = program_start(arena, graph->program);
    FOR_EACH_VARIABLE (v, program_inputs(graph->program))
        fmpq_mul_2exp(point + v, point + v, VERY_FAR_BITS);
    return pred_holds(graph->initial, point) ? compare_at(arena, a, b, point, CLOSE_LEADING) : 0;
}

static bool is_better(Arena *arena, const Graph *graph, const ClosedForm *a, const ClosedForm *b) {
    int order = closed_compare_growth(a, b);
    if (order == 0)
        order = compare_leading(arena, graph, a, b);
    if (order == 0)
        order = compare_at(arena, a, b, program_start(arena, graph->program), CLOSE);
    if (order == 0)
        order = compare_around(arena, graph, a, b);
    return order < 0;
}

const Argument *formulas_best(Arguments arguments, size_t order) {
    Arena scratch = {0};
    const Argument *best = NULL;
    const ClosedForm *least = NULL;
    for (size_t i = 0; i < arguments.count; i++) {
        const Graph *graph = argument_premises(arguments.items[i])->graph;
        if (!program_has_inputs(graph->program))
            break;
        const ClosedForm *formula = bound_formula(&scratch, arguments.items[i], order);
        if (formula && (!least || is_better(&scratch, graph, formula, least))) {
            best = arguments.items[i];
            least = formula;
        }
    }
    arena_clear(&scratch);
    return best;
}

static bool is_exact(const Evidence *evidence, const Argument *argument, size_t order) {
    if (argument_kind(argument) == ARGUMENT_CLOSED)
        return closed_is_tight(evidence, order);
    const Attempt *attempt = evidence_attempt(evidence, order);
    return attempt && attempt->argument == argument && attempt->level->tight;
}

const char *formulas_text(Arena *arena, const Evidence *evidence, size_t order) {
    const Argument *argument = formulas_best(evidence->arguments, order);
    if (!argument)
        return NULL;
    const char *const *names = evidence->workspace->setup.graph->program->names;
    const char *whole = closed_text(arena, bound_formula(arena, argument, order), names);
    if (is_exact(evidence, argument, order))
        return whole;
    const char *rounded = closed_text(arena, bound_short_formula(arena, argument, order), names);
    return strlen(rounded) < strlen(whole) ? rounded : whole;
}
