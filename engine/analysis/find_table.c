/* The finder of tables: their budget, their rounds, and what is kept for later questions. */
#include "engine/analysis/gather.h"
#include "engine/analysis/tabling.h"
#include "engine/proof/table/masses.h"
#include "engine/table/caps.h"
#include "engine/table/plan.h"
#include "engine/table/spans.h"
#include "engine/table/symmetry.h"

#include <math.h>
#include <string.h>

/* The budget of work at `set unroll 1`. Like DEFAULT_STATES, it takes a second or two. */
static const double WORK = 4e9;

/* A table grows to this share of the budget even while nothing shows that it will help. */
static const double BLIND_SHARE = 1.0 / 128;

/* Beyond that it grows if the last round has multiplied the exponent of its doubt by this. */
static const double PROGRESS = 1.4;

/* Unbounded draws are cut at 2 to the minus these powers. A depth serves probabilities that are
 * this many bits above it. */
static const size_t DEPTHS[] = {72, 240, MAX_DEPTH};
enum { SPARE_BITS = 32, LARGE_TABLE = 1 << 14 };

/* The answer to the last query about moments, or about a tail. */
typedef struct {
    Arena arena;
    const char *query; /* NULL if the answer may not be used again */
    Arguments offered;
    bool closed;
    const Error *obstacle;
} Memory;

/* What lasts from one question to the next, for one budget. */
typedef struct {
    bool declined;
    Error reason;
    Explorer *explorers[COUNT_OF(DEPTHS)];
    bool fits; /* all states may well fit the budget */
    Memory memories[2];
} Shelf;

static void release_shelf(void *item) {
    Shelf *shelf = item;
    for (size_t i = 0; i < COUNT_OF(shelf->memories); i++)
        arena_clear(&shelf->memories[i].arena);
}

static Shelf *shelf_for(Workspace *workspace, double states) {
    void **slot = workspace_state(workspace, string_format(&workspace->arena, "tables %a", states));
    if (!*slot)
        *slot = arena_alloc_with(workspace_kept(workspace), 1, sizeof(Shelf), release_shelf);
    return *slot;
}

static void decline(Evidence *evidence, const Error *reason) {
    evidence->obstacle = arena_copy(&evidence->workspace->arena, reason, 1, sizeof *reason);
    evidence->note = evidence->obstacle->message;
}

static Explorer *explorer_for(Shelf *shelf, Workspace *workspace, size_t level, double states) {
    if (shelf->explorers[level] || shelf->declined)
        return shelf->explorers[level];
    const Graph *graph = checker_graph(workspace->checker);
    Arena *kept = workspace_kept(workspace);
    shelf->declined = !steps_are_discrete(graph, !workspace->facts, &shelf->reason);
    if (shelf->declined)
        return NULL;
    const TableOptions options = {!workspace->facts, DEPTHS[level], caps_find(kept, graph),
                                  symmetry_find(kept, graph, !workspace->facts)};
    shelf->explorers[level] = explorer_new(kept, graph, options, states, &shelf->reason);
    shelf->declined = !shelf->explorers[level];
    shelf->fits =
        !shelf->declined && workspace->facts &&
        spans_suggest_fit(&workspace->invariant, explorer_states(shelf->explorers[level]), states);
    if (shelf->fits)
        explorer_expect_fit(shelf->explorers[level]);
    return shelf->explorers[level];
}

bool tabling_next(Tabling *tabling) {
    if (tabling->round && tabling->round->last)
        return false;
    const size_t size = tabling->round ? table_size(tabling->round->table) : 0;
    if (size >= LARGE_TABLE) {
        Workspace *workspace = tabling->evidence->workspace;
        evidence_publish(tabling->evidence);
        workspace_progress(workspace,
                           string_format(&workspace->arena, "a table of over %zu states", size));
    }
    Error error;
    tabling->round = explorer_round(tabling->explorer, tabling->number++, &error);
    if (!tabling->round) {
        decline(tabling->evidence, &error);
        tabling->evidence->broken = true;
    }
    return tabling->round != NULL;
}

double tabling_size(const Tabling *tabling) {
    enum { TRANSITIONS_PER_STATE = 32, NODES_PER_STATE = 4 };
    const Table *table = tabling->round->table;
    const Chain *chain = table_chain(table);
    return fmax((double)table_size(table),
                fmax((double)chain->transition_count / TRANSITIONS_PER_STATE,
                     (double)chain->node_count / NODES_PER_STATE));
}

bool tabling_is_promising(Tabling *tabling, double doubt) {
    const double before = tabling->doubt;
    tabling->doubt = doubt;
    if (tabling->round->last)
        return false;
    if (tabling->query->states > 0 || tabling_size(tabling) <= BLIND_SHARE * tabling->states * 1.1)
        return true;
    return tabling->fits || (doubt < 0.5 && log(doubt) <= PROGRESS * log(before));
}

double tabling_escape(const Tabling *tabling) {
    const TableRound *round = tabling->round;
    if (!round->ends && !round->finished)
        return 1;
    return plan_escape(round->table, tabling->work);
}

const Argument *tabling_propose(Tabling *tabling, Proposal proposal) {
    const Argument *argument = evidence_offer(tabling->arena, tabling->evidence, proposal);
    if (argument)
        LIST_PUSH(tabling->arena, tabling->offered, argument);
    return argument;
}

const Argument *tabling_offer(Tabling *tabling, TableWitness witness, Arguments uses) {
    witness.table = tabling->round->table;
    return tabling_propose(
        tabling,
        (Proposal){ARGUMENT_TABLE, arena_copy(tabling->arena, &witness, 1, sizeof witness), uses});
}

static void report_budget(const Tabling *tabling) {
    const Statement *wide = tabling->round->too_wide;
    Error reason;
    if (wide)
        error_set(&reason, wide->at, "'%.80s' on line %u has more values than a table can list",
                  wide->text, wide->at.line);
    else if (tabling->round->finished)
        error_set(&reason, NOWHERE,
                  "following every state that far is more work than the budget of %.0f states "
                  "allows",
                  tabling->states);
    else if (!tabling->round->last)
        error_set(&reason, NOWHERE,
                  "too many runs leave a table of %zu states; 'set unroll N' allows a larger one",
                  table_size(tabling->round->table));
    else
        error_set(&reason, NOWHERE, "the likely states do not fit the budget of %.0f states",
                  tabling->states);
    decline(tabling->evidence, &reason);
}

/* Whether a probability that matters is too small for draws that are cut at this depth. */
static bool needs_more_depth(Evidence *evidence, const Query *query, size_t level) {
    if (level + 1 == COUNT_OF(DEPTHS) || query_is_about_moments(query))
        return false;
    const Bound *tail =
        query->kind == QUERY_DEADLINE
            ? NULL
            : gather_answer(&evidence->workspace->arena, evidence->arguments, query, BOUND_UPPER);
    const fmpq *size = tail ? bound_value(tail) : query->probability;
    return size && rational_to_double(size, ROUND_UP) < ldexp(1, SPARE_BITS - (int)DEPTHS[level]);
}

static bool search(Evidence *evidence, const Query *query, Shelf *shelf, Memory *memory,
                   double states) {
    for (size_t level = 0;; level++) {
        if (query->kind == QUERY_DEADLINE && needs_more_depth(evidence, query, level))
            continue;
        Tabling tabling = {.evidence = evidence,
                           .query = query,
                           .explorer = explorer_for(shelf, evidence->workspace, level, states),
                           .states = states,
                           .work = (int64_t)fmin(fmax(states / DEFAULT_STATES, 1e-3) * WORK, 1e17),
                           .arena = &memory->arena,
                           .offered = &memory->offered,
                           .doubt = 1};
        if (!tabling.explorer) {
            decline(evidence, &shelf->reason);
            return false;
        }
        tabling.fits = shelf->fits;
        const bool closed =
            (query_is_about_moments(query) ? tabling_moments : tabling_tails)(&tabling);
        if (closed || !tabling.round)
            return closed;
        const bool cut = table_loses_runs(tabling.round->table);
        if (!cut || !needs_more_depth(evidence, query, level)) {
            report_budget(&tabling);
            return false;
        }
    }
}

static const char *query_key(Arena *arena, const Query *query) {
    if (query_is_about_moments(query))
        return string_format(arena, "%zu", query->order);
    const bool given = query->kind == QUERY_DEADLINE;
    return string_format(arena, "%d %d %zu %s", given, query->rough, query->states,
                         rational_exact(arena, given ? query->probability : query->deadline));
}

/* Other moments depend on the templates, which the next question may have changed. */
static bool stands_alone(const Memory *memory) {
    for (size_t i = 0; i < memory->offered.count; i++) {
        const TableWitness *witness = argument_witness(memory->offered.items[i]);
        if (!table_chain(witness->table)->complete)
            return false;
    }
    return memory->offered.count > 0;
}

static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    if (checker_graph(workspace->checker)->routines.count > 0)
        return false;
    const double states =
        query->states > 0 ? (double)query->states : DEFAULT_STATES * workspace->problem->unroll;
    Shelf *shelf = shelf_for(workspace, states);
    Memory *memory = &shelf->memories[query_is_about_moments(query)];
    const char *key = query_key(&workspace->arena, query);
    if (memory->query && strcmp(memory->query, key) == 0) {
        for (size_t i = 0; i < memory->offered.count; i++)
            evidence_add(evidence, memory->offered.items[i]);
        if (memory->obstacle)
            decline(evidence, memory->obstacle);
        return memory->closed;
    }
    /* This question may still hold the old answer. */
    arena_adopt(&workspace->arena, &memory->arena);
    *memory = (Memory){0};
    evidence->obstacle = NULL;
    memory->closed = search(evidence, query, shelf, memory, states);
    if (evidence->obstacle)
        memory->obstacle = arena_copy(&memory->arena, evidence->obstacle, 1, sizeof(Error));
    if (!evidence->broken && (!query_is_about_moments(query) || stands_alone(memory)))
        memory->query = string_copy(&memory->arena, key);
    return memory->closed;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    const CheckedTable *checked = argument_checked(argument, ARGUMENT_TABLE);
    const Table *table = checked->witness->table;
    const Chain *chain = table_chain(table);
    sentences_add(arena, sentences, "A table follows %zu states through %zu transitions%s.",
                  table_size(table), chain->transition_count,
                  chain->complete ? ", and no run leaves it" : "");
    if (deadline && checked->unrolled) {
        const Expense expense = unrolled_expense(checked->unrolled);
        sentences_add(arena, sentences,
                      "The checker computes the worst probability of paying d or more from each "
                      "state, for %zu values of d in steps of %s.",
                      expense.layers, rational_pretty(arena, checked->witness->unrolling.unit));
        if (!chain->complete)
            sentences_add(arena, sentences,
                          "A run that leaves the table counts in full for the upper bound, and not "
                          "at all for the lower one.");
    } else if (!deadline && checked->moments[BOUND_UPPER][order]) {
        sentences_add(arena, sentences,
                      "Its entries are a supermartingale with a number for each state, and the one "
                      "at the start shows %s <= %s.",
                      moment_name(arena, order),
                      rational_decimal(arena, checked->moments[BOUND_UPPER][order], 6, ROUND_UP));
        if (!chain->complete)
            sentences_add(arena, sentences,
                          "Beyond the table, the bounds of the other arguments take over.");
    }
}

const Finder TABLE_FINDER = {.stage = STAGE_ENCLOSURE, .find = find, .explain = explain};
