#include "engine/lang/callgraph.h"

/* Inlining may add so many statements to a program, and nest so many calls. Where that does not do
 * for all procedures outside the cycles, only those of a small size are inlined. */
enum { INLINING_BUDGET = 5000, DEEPEST_INLINING = 32, SMALL_SIZE = 64 };

/* Tarjan's search for the strongly connected components. */
typedef struct {
    Arena *arena;
    Procedure *procedures;
    size_t *number; /* in the order of the first visits, from 1; 0 before that */
    size_t *lowest; /* the least number of an open procedure that it was seen to reach */
    size_t visits;
    LIST(size_t) open;     /* visited, and in no finished cycle */
    LIST(size_t) finished; /* callees first */
} Search;

/* Takes the open procedures from `root` on as one cycle. Each of them can reach all that any does,
 * so they may all change the same globals. */
static void close_cycle(Search *search, size_t root) {
    size_t first = search->open.count - 1;
    while (search->open.items[first] != root)
        first--;
    VarSet changes = NO_VARIABLES;
    for (size_t i = first; i < search->open.count; i++)
        changes = varset_union(changes, search->procedures[search->open.items[i]].changes);
    const bool several = first + 1 < search->open.count;
    while (search->open.count > first) {
        const size_t p = search->open.items[--search->open.count];
        Procedure *procedure = &search->procedures[p];
        procedure->called = true;
        procedure->cycle = root;
        procedure->recursive |= several;
        procedure->changes = changes;
        LIST_PUSH(search->arena, &search->finished, p);
    }
}

static void visit(Search *search, size_t p) {
    Procedure *procedure = &search->procedures[p];
    search->number[p] = search->lowest[p] = ++search->visits;
    LIST_PUSH(search->arena, &search->open, p);
    for (size_t i = 0; i < procedure->scope.calls.count; i++) {
        const size_t q = procedure->scope.calls.items[i]->callee;
        if (search->number[q] == 0)
            visit(search, q);
        if (!search->procedures[q].called)
            search->lowest[p] = FLINT_MIN(search->lowest[p], search->lowest[q]);
        procedure->recursive |= q == p;
        procedure->changes = varset_union(procedure->changes, search->procedures[q].changes);
    }
    if (search->lowest[p] == search->number[p])
        close_cycle(search, p);
}

static void find_cycles(Arena *arena, Program *program) {
    const size_t count = program->procedures.count;
    Arena scratch = {0};
    Search search = {.arena = &scratch,
                     .procedures = program->procedures.items,
                     .number = NEW(&scratch, size_t, count),
                     .lowest = NEW(&scratch, size_t, count)};
    for (size_t p = 0; p < count; p++)
        search.procedures[p].changes =
            varset_common(search.procedures[p].scope.assigned, program->globals);
    for (size_t i = 0; i < program->main.calls.count; i++)
        if (search.number[program->main.calls.items[i]->callee] == 0)
            visit(&search, program->main.calls.items[i]->callee);
    for (size_t i = search.finished.count; i-- > 0;)
        LIST_PUSH(arena, &program->call_order, search.finished.items[i]);
    arena_clear(&scratch);
}

/* What a scope comes to, once the calls in it are inlined. */
typedef struct {
    size_t size;    /* in statements; it stops growing once it is past every budget */
    size_t depth;   /* of the inlined calls within each other */
    size_t saved;   /* the most variables of callers that are saved at one time */
    VarSet touched; /* its own variables, and those of what is inlined */
    bool calls;     /* some call is left */
} Expansion;

typedef enum { INLINE_ALL, INLINE_SMALL, INLINE_NONE } Policy;

static Expansion expand(const Program *program, const Expansion *expansions, const Scope *scope) {
    Expansion whole = {.size = scope->size, .touched = scope->variables};
    for (size_t i = 0; i < scope->calls.count; i++) {
        const size_t q = scope->calls.items[i]->callee;
        const Procedure *callee = &program->procedures.items[q];
        whole.calls |= !callee->inlined || expansions[q].calls;
        if (!callee->inlined)
            continue;
        const size_t saved = varset_count(varset_common(scope->variables, callee->touches));
        const size_t added = expansions[q].size + varset_count(callee->scope.variables) + 2 * saved;
        whole.size = FLINT_MIN(whole.size + added, 100 * (size_t)MAX_STATEMENTS);
        whole.depth = FLINT_MAX(whole.depth, expansions[q].depth + 1);
        whole.saved = FLINT_MAX(whole.saved, expansions[q].saved + saved);
        whole.touched = varset_union(whole.touched, callee->touches);
    }
    return whole;
}

static bool is_chosen(Policy policy, const Expansion *expansion) {
    return policy == INLINE_ALL ||
           (policy == INLINE_SMALL && !expansion->calls && expansion->size <= SMALL_SIZE);
}

/* Marks the procedures that the policy inlines. False if that is past a budget. */
static bool try_policy(size_t *saved, Program *program, Policy policy) {
    Arena scratch = {0};
    Expansion *expansions = NEW(&scratch, Expansion, program->procedures.count);
    size_t written = program->main.size;
    size_t size = 0;
    size_t depth = 0;
    *saved = 0;
    for (size_t i = program->call_order.count; i-- > 0;) {
        const size_t p = program->call_order.items[i];
        Procedure *procedure = &program->procedures.items[p];
        expansions[p] = expand(program, expansions, &procedure->scope);
        procedure->touches = expansions[p].touched;
        procedure->saves = expansions[p].saved;
        procedure->inlined = !procedure->recursive && is_chosen(policy, &expansions[p]);
        written += procedure->scope.size;
        size += procedure->inlined ? 0 : expansions[p].size;
        depth = FLINT_MAX(depth, expansions[p].depth);
        *saved = FLINT_MAX(*saved, expansions[p].saved);
    }
    const Expansion top = expand(program, expansions, &program->main);
    *saved = FLINT_MAX(*saved, top.saved);
    arena_clear(&scratch);
    return size + top.size <= written + INLINING_BUDGET &&
           FLINT_MAX(depth, top.depth) <= DEEPEST_INLINING;
}

void callgraph_analyse(Arena *arena, Program *program, size_t room) {
    find_cycles(arena, program);
    size_t saved = 0;
    for (Policy policy = INLINE_ALL; policy < INLINE_NONE; policy++)
        if (try_policy(&saved, program, policy) && saved <= room)
            return;
    try_policy(&saved, program, INLINE_NONE);
}
