#include "engine/analysis/narrowing.h"

#include "engine/algebra/notation.h"
#include "engine/analysis/synthesis.h"

#include <string.h>

enum { MOST_TRIES = 12 };

/* The problem for only those inputs that meet `range`. A `where` may speak of any input, so one
 * more input on a new first line can say that, and the user's text stays as it is. */
static Problem narrowed(Arena *arena, const Problem *problem, const char *range) {
    Problem other = *problem;
    const char *name = "range";
    for (size_t i = 1; strstr(problem->text, name); i++)
        name = string_format(arena, "range%zu", i);
    other.text = string_format(arena, "input %s = 0 where %s;\n%s", name, range, problem->text);
    other.invariants.items = arena_copy(arena, problem->invariants.items, problem->invariants.count,
                                        sizeof(AddedInvariant));
    other.templates.items = arena_copy(arena, problem->templates.items, problem->templates.count,
                                       sizeof(AddedTemplate));
    for (size_t i = 0; i < other.invariants.count; i++)
        other.invariants.items[i].at.line += other.invariants.items[i].at.line > 0;
    for (size_t i = 0; i < other.templates.count; i++)
        other.templates.items[i].at.line++;
    return other;
}

static bool has_bound_within(Workspace *workspace, const char *range, size_t order) {
    const Problem problem = narrowed(&workspace->arena, workspace->problem, range);
    Workspace other;
    Error ignored;
    if (!workspace_has_time(workspace) ||
        !workspace_open(&other, workspace->host, &problem, false, &ignored))
        return false;
    const bool bounded = synthesis_reach(synthesis_upper(&other), order)->bound != NULL;
    workspace_close(&other, NULL);
    return bounded;
}

/* Whether the declared range plainly keeps the input on that side of the limit already. */
static bool is_kept_within(Arena *arena, Regions initial, size_t variable, const fmpq *limit,
                           bool upper) {
    for (size_t i = 0; i < initial.count; i++) {
        const fmpq *own = region_limit(arena, initial.items[i], variable, upper);
        if (!own || (upper ? fmpq_cmp(own, limit) > 0 : fmpq_cmp(own, limit) < 0))
            return false;
    }
    return true;
}

typedef LIST(const char *) Ranges;

/* Limits that the given values meet, the mildest first: a sign, and then the given value itself.
 * Those of a kind are also tried for all the inputs together. */
static Ranges find_ranges(Arena *arena, const Workspace *workspace) {
    const Program *program = workspace->setup.graph->program;
    const Regions initial = invariant_regions(arena, &workspace->invariant, 0, USE_PROVED);
    const fmpq *given = program_start(arena, program);
    Ranges ranges = {0};
    enum { BY_SIGN, FROM_VALUE, UP_TO_VALUE, KINDS };
    for (int kind = BY_SIGN; kind < KINDS; kind++) {
        Text all = {.arena = arena};
        const size_t before = ranges.count;
        FOR_EACH_VARIABLE (v, program_inputs(program)) {
            const fmpq *limit = kind == BY_SIGN ? rational_of(arena, 0) : given + v;
            const bool upper = kind == BY_SIGN ? fmpq_sgn(given + v) < 0 : kind == UP_TO_VALUE;
            if (is_kept_within(arena, initial, v, limit, upper))
                continue;
            const char *range = string_format(arena, "%s %s %s", program->names[v],
                                              upper ? "<=" : ">=", rational_pretty(arena, limit));
            LIST_PUSH(arena, &ranges, range);
            text_printf(&all, "%s%s", all.length > 0 ? " and " : "", range);
        }
        if (ranges.count > before + 1)
            LIST_PUSH(arena, &ranges, all.bytes);
    }
    return ranges;
}

static const char *given_values(Arena *arena, const Program *program) {
    const fmpq *given = program_start(arena, program);
    Text text = {.arena = arena};
    FOR_EACH_VARIABLE (v, program_inputs(program))
        text_printf(&text, "%s%s = %s", text.length > 0 ? " and " : "", program->names[v],
                    rational_pretty(arena, given + v));
    return text.bytes;
}

const char *narrowing_advice(Workspace *workspace, size_t order) {
    Arena *arena = &workspace->arena;
    const char *values = given_values(arena, workspace->setup.graph->program);
    if (!values || !has_bound_within(workspace, values, order))
        return NULL;
    const Ranges ranges = find_ranges(arena, workspace);
    for (size_t i = 0; i < FLINT_MIN(ranges.count, MOST_TRIES); i++)
        if (has_bound_within(workspace, ranges.items[i], order))
            return string_format(
                arena,
                "the inputs' range is the obstacle. One formula must hold for every "
                "input that its 'where' allows, and there is one if you add '%s'",
                ranges.items[i]);
    return string_format(arena,
                         "the inputs' range is the obstacle. One formula must hold for every input "
                         "that its 'where' allows, and there is a bound for just %s. Narrow the "
                         "'where', or write 'param' for 'input'",
                         values);
}
