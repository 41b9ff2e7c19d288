#include "repl/session/follow.h"

#include "engine/analysis/analysis.h"
#include "repl/base/json.h"

#include <stdint.h>
#include <string.h>

enum { MAX_ALIGNMENT_CELLS = 4000000 };

/* Which statement of the new text each one of the old text became. */
typedef struct {
    Block old, fresh;
    const Statement **became; /* by index in `old`; NULL if it is gone */
    bool *taken;              /* by index in `fresh` */
} Matching;

/* The statements [old, old_end) of one text, and [fresh, fresh_end) of the other. */
typedef struct {
    size_t old, old_end, fresh, fresh_end;
} Span;

static bool alike(const Matching *m, size_t i, size_t j) {
    const char *a = m->old.items[i]->text;
    const char *b = m->fresh.items[j]->text;
    for (;; a++, b++) {
        a += strspn(a, " \t\n");
        b += strspn(b, " \t\n");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static void join(Matching *m, size_t i, size_t j) {
    m->became[i] = m->fresh.items[j];
    m->taken[j] = true;
}

/* Joins a longest common subsequence. */
static void align(Arena *arena, Matching *m, Span span) {
    const size_t rows = span.old_end - span.old;
    const size_t width = span.fresh_end - span.fresh + 1;
    if ((rows + 1) * width > MAX_ALIGNMENT_CELLS)
        return;
    uint16_t *longest = NEW(arena, uint16_t, (rows + 1) * width);
    for (size_t i = rows; i-- > 0;) {
        for (size_t j = width - 1; j-- > 0;) {
            uint16_t *cell = longest + i * width + j;
            *cell = cell[1] > cell[width] ? cell[1] : cell[width];
            if (alike(m, span.old + i, span.fresh + j))
                *cell = (uint16_t)(cell[width + 1] + 1);
        }
    }
    for (size_t i = 0, j = 0; i < rows && j + 1 < width;) {
        if (alike(m, span.old + i, span.fresh + j))
            join(m, span.old + i++, span.fresh + j++);
        else if (longest[(i + 1) * width + j] >= longest[i * width + j + 1])
            i++;
        else
            j++;
    }
}

static Matching match(Arena *arena, Block old, Block fresh) {
    Matching m = {old, fresh, NEW(arena, const Statement *, old.count),
                  NEW(arena, bool, fresh.count)};
    Span s = {0, old.count, 0, fresh.count};
    while (s.old < s.old_end && s.fresh < s.fresh_end && alike(&m, s.old, s.fresh))
        join(&m, s.old++, s.fresh++);
    while (s.old < s.old_end && s.fresh < s.fresh_end && alike(&m, s.old_end - 1, s.fresh_end - 1))
        join(&m, --s.old_end, --s.fresh_end);
    align(arena, &m, s);
    return m;
}

static size_t index_of(Block block, Position at) {
    size_t i = 0;
    while (i < block.count &&
           (block.items[i]->at.line != at.line || block.items[i]->at.column != at.column))
        i++;
    return i;
}

/* The only statement left over that reads the same. */
static const Statement *moved(const Matching *m, size_t i) {
    const Statement *found = NULL;
    for (size_t j = 0; j < m->fresh.count; j++) {
        if (m->taken[j] || !alike(m, i, j))
            continue;
        if (found)
            return NULL;
        found = m->fresh.items[j];
    }
    return found;
}

static bool same_kind(const Statement *a, const Statement *b) {
    return a->kind == b->kind;
}

/* Between the same neighbours, the statement of the same kind and rank among those of its kind. */
static const Statement *reworded(const Matching *m, size_t i) {
    Span gap = {i, i, 0, m->fresh.count};
    const Statement *before = NULL;
    const Statement *after = NULL;
    while (gap.old > 0 && !(before = m->became[gap.old - 1]))
        gap.old--;
    while (gap.old_end < m->old.count && !(after = m->became[gap.old_end]))
        gap.old_end++;
    if (before)
        gap.fresh = index_of(m->fresh, before->at) + 1;
    if (after)
        gap.fresh_end = index_of(m->fresh, after->at);
    size_t rank = 0;
    size_t peers = 0;
    for (size_t k = gap.old; k < gap.old_end; k++) {
        peers += same_kind(m->old.items[k], m->old.items[i]);
        rank = k == i ? peers : rank;
    }
    const Statement *found = NULL;
    size_t fresh_peers = 0;
    for (size_t j = gap.fresh; j < gap.fresh_end; j++)
        if (same_kind(m->fresh.items[j], m->old.items[i]) && ++fresh_peers == rank)
            found = m->fresh.items[j];
    return fresh_peers == peers ? found : NULL;
}

static bool follow(Position *at, const Matching *m, Error *error) {
    if (at->line == 0)
        return true;
    const size_t i = index_of(m->old, *at);
    if (i == m->old.count)
        return FAIL(error, NOWHERE, "its statement is gone");
    const Statement *statement = m->became[i] ? m->became[i] : moved(m, i);
    statement = statement ? statement : reworded(m, i);
    if (!statement)
        return FAIL(error, NOWHERE, "its statement '%.80s' is gone", m->old.items[i]->text);
    *at = statement->at;
    return true;
}

static void report_loss(Arena *arena, json_t *report, const char *kind, const char *what,
                        const char *reason) {
    put_warning(report, "dropped", 0,
                string_format(arena, "dropped the %s '%s': %s", kind, what, reason));
}

static void follow_params(Arena *arena, Problem *problem, const Program *old, const Program *fresh,
                          json_t *report) {
    const Overrides overrides = problem->overrides;
    problem->overrides = (Overrides){0};
    for (size_t i = 0; i < overrides.count; i++) {
        const Override override = overrides.items[i];
        const Declaration *before = old ? program_declaration(old, override.name) : NULL;
        const Declaration *after = program_declaration(fresh, override.name);
        if (before && after && fmpq_equal(before->value, after->value))
            LIST_PUSH(arena, &problem->overrides, override);
        else
            report_loss(arena, report, "value",
                        string_format(arena, "%s = %s", override.name, override.value),
                        after ? "the text now gives another" : "it is no longer declared");
    }
}

static void follow_additions(Arena *arena, Problem *problem, const Matching *m,
                             const Program *program, json_t *report) {
    const Problem old = *problem;
    Error error;
    problem->invariants.count = problem->templates.count = 0; /* they are rewritten in place */
    for (size_t i = 0; i < old.invariants.count; i++) {
        AddedInvariant added = old.invariants.items[i];
        if (follow(&added.at, m, &error) && program_parse_pred(arena, program, added.pred, &error))
            LIST_PUSH(arena, &problem->invariants, added);
        else
            report_loss(arena, report, "invariant", added.pred, error.message);
    }
    for (size_t i = 0; i < old.templates.count; i++) {
        AddedTemplate added = old.templates.items[i];
        Polys basis = {0};
        if (follow(&added.at, m, &error) &&
            (!added.basis || program_parse_polys(arena, &basis, program, added.basis, &error)))
            LIST_PUSH(arena, &problem->templates, added);
        else
            report_loss(arena, report, "template",
                        added.basis ? added.basis
                                    : string_format(arena, "degree %zu", added.degree),
                        error.message);
    }
}

bool entry_follow(Arena *arena, Entry *entry, const char *text, json_t *report, Error *error) {
    Problem *problem = &entry->problem;
    const Program *old = program_parse(arena, problem->text, problem->overrides, error);
    const Program *written = program_parse(arena, problem->text, (Overrides){0}, error);
    const Program *fresh = old ? program_parse(arena, text, (Overrides){0}, error) : NULL;
    if (!fresh)
        return false;
    follow_params(arena, problem, written, fresh, report);
    entry_set_text(arena, entry, text);
    fresh = program_parse(arena, text, problem->overrides, error);
    if (!fresh)
        return false;
    const Matching matching = match(arena, old->statements, fresh->statements);
    follow_additions(arena, problem, &matching, fresh, report);
    return true;
}
