#include "engine/analysis/find_closed.h"

#include "engine/checker/closed.h"
#include "engine/synth/closed_search.h"

/* What the search has come to, for one program, invariant and choice of templates. */
typedef struct {
    ClosedSearch *search; /* NULL once no further level can be found */
    Arguments levels;
    size_t tight; /* so many of them meet their inequalities with equality */
} Progress;

bool closed_is_chosen(const Workspace *workspace) {
    const Setup *setup = &workspace->setup;
    for (size_t i = 0; i < setup->chosen.count; i++)
        if (setup->choices[setup->chosen.items[i]]->forms.count > 0)
            return true;
    return false;
}

const Argument *closed_level(const Evidence *evidence, size_t order) {
    for (size_t i = 0; i < evidence->arguments.count; i++) {
        const CheckedClosed *level =
            argument_checked(evidence->arguments.items[i], ARGUMENT_CLOSED);
        if (level && level->martingale.order == order)
            return evidence->arguments.items[i];
    }
    return NULL;
}

static const char *state_name(Arena *arena, const Problem *problem) {
    Text name = {.arena = arena};
    text_add(&name, "closed");
    for (size_t i = 0; i < problem->templates.count; i++) {
        const AddedTemplate *added = &problem->templates.items[i];
        text_printf(&name, "\n%u:%u %zu %s", added->at.line, added->at.column, added->degree,
                    added->basis ? added->basis : "");
    }
    return name.bytes;
}

/* The search outlives the question, so it gets the checker's invariant and a setup of its own. */
static Progress *progress_of(Workspace *workspace) {
    void **state = workspace_state(workspace, state_name(&workspace->arena, workspace->problem));
    if (*state)
        return *state;
    Arena *kept = workspace_kept(workspace);
    Progress *progress = NEW(kept, Progress, 1);
    Setup setup;
    Error ignored;
    if (setup_build(kept, &setup, workspace->setup.graph, workspace->problem, &ignored))
        progress->search = closed_search_new(
            kept, argument_checked(workspace->facts, ARGUMENT_INVARIANT), setup.choices);
    *state = progress;
    return progress;
}

bool closed_is_tight(const Evidence *evidence, size_t order) {
    return progress_of(evidence->workspace)->tight >= order;
}

static const ClosedWitness *witness_of(Arena *arena, const ClosedLevel *level) {
    const ClosedMartingale *martingale = &level->martingale;
    const Graph *graph = martingale->model->graph;
    const ClosedComponent wide = martingale->rows[martingale->order - 1];
    const ClosedForm **eta = NEW(arena, const ClosedForm *, cut_count(graph));
    for (size_t cut = 0; cut < cut_count(graph); cut++)
        eta[cut] = wide[cut] ? closed_in_ring(arena, graph->program->ring, wide[cut]) : NULL;
    return arena_copy(arena, &(ClosedWitness){eta, level->proofs}, 1, sizeof(ClosedWitness));
}

/* A first level without any special is left to the polynomial martingales, which can do more with
 * it, unless it grows more slowly than theirs: it averages over tests that they cannot. */
static bool is_news(const Evidence *evidence, const ClosedLevel *level) {
    Arena *arena = &evidence->workspace->arena;
    const ClosedComponent eta = level->martingale.rows[0];
    if (level->martingale.order > 1 || evidence->upper_order == 0)
        return true;
    for (size_t cut = 0; cut < cut_count(level->martingale.model->graph); cut++)
        if (eta[cut] && !closed_as_poly(arena, eta[cut]))
            return true;
    const Argument *polynomial = evidence_attempt(evidence, 1)->argument;
    return closed_compare_growth(eta[0], bound_formula(arena, polynomial, 1)) < 0;
}

static void add_level(Evidence *evidence, Progress *progress) {
    Arena *kept = workspace_kept(evidence->workspace);
    const size_t known = progress->levels.count;
    workspace_progress(evidence->workspace, string_format(&evidence->workspace->arena,
                                                          "order %zu, with max and H", known + 1));
    const ClosedLevel *level = closed_search_next(progress->search);
    const Arguments below = {known > 0 ? &progress->levels.items[known - 1] : NULL,
                             FLINT_MIN(known, 1), 0};
    const Argument *argument =
        level && is_news(evidence, level)
            ? evidence_offer(kept, evidence,
                             (Proposal){ARGUMENT_CLOSED, witness_of(kept, level), below})
            : NULL;
    if (!argument) {
        progress->search = NULL;
        return;
    }
    LIST_PUSH(kept, &progress->levels, argument);
    progress->tight += level->tight && progress->tight == known;
}

/* Without inputs the facts seldom leave a sign open that a polynomial cannot cope with. */
static bool is_worth_a_search(const Evidence *evidence, const ClosedSearch *search) {
    const Workspace *workspace = evidence->workspace;
    return evidence->upper_order == 0 || closed_search_has_harmonics(search) ||
           program_has_inputs(workspace->setup.graph->program);
}

static bool find_levels(Evidence *evidence, const Query *query, bool only_exact) {
    if (!evidence->workspace->facts)
        return false;
    Progress *progress = progress_of(evidence->workspace);
    for (size_t k = 1; k <= query->order; k++) {
        if (k == 1 && progress->search && !is_worth_a_search(evidence, progress->search))
            return false;
        if (k > progress->levels.count && progress->search) {
            if (k > 1)
                evidence_publish(evidence);
            add_level(evidence, progress);
        }
        if (k > progress->levels.count)
            return false;
        evidence_add(evidence, progress->levels.items[k - 1]);
        if (only_exact && progress->tight < k)
            return false;
    }
    return query->kind == QUERY_MOMENTS && progress->tight >= query->order;
}

bool closed_find_exact(Evidence *evidence, const Query *query) {
    return find_levels(evidence, query, true);
}

static bool find(Evidence *evidence, const Query *query) {
    return find_levels(evidence, query, false);
}

const Finder CLOSED_FINDER = {.stage = STAGE_GROUNDWORK, .find = find, .explain = closed_tell};
