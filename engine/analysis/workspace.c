#include "engine/analysis/workspace.h"

#include "engine/algebra/notation.h"
#include "engine/analysis/report.h"
#include "engine/base/clock.h"
#include "engine/solver/scales.h"

static void release(Workspace *workspace) {
    if (workspace->entry) {
        workspace->entry->spoiled |= workspace->csdp.broken;
        cache_release(workspace->entry);
    }
    arena_clear(&workspace->arena);
    cache_free(workspace->own_cache);
}

bool workspace_open_bare(Workspace *workspace, const Host *host, const Problem *problem,
                         Error *error) {
    *workspace = (Workspace){.host = host,
                             .problem = problem,
                             .start = clock_now(),
                             .own_cache = host->cache ? NULL : cache_new()};
    const Subject subject = {problem->text, problem->overrides, problem->cost};
    workspace->entry =
        cache_acquire(host->cache ? host->cache : workspace->own_cache, subject, error);
    const Graph *graph = workspace->entry ? checker_graph(workspace->entry->checker) : NULL;
    if (!graph || !setup_build(&workspace->arena, &workspace->setup, graph, problem, error)) {
        release(workspace);
        return false;
    }
    workspace->checker = workspace->entry->checker;
    workspace->csdp = (Csdp){.folder = host->folder,
                             .deadline = host->deadline,
                             .scales = scales_guess(&workspace->arena, graph)};
    return true;
}

bool workspace_open(Workspace *workspace, const Host *host, const Problem *problem, bool everywhere,
                    Error *error) {
    if (!workspace_open_bare(workspace, host, problem, error))
        return false;
    if (workspace_establish(workspace, everywhere, error))
        return true;
    release(workspace);
    return false;
}

Arena *workspace_kept(Workspace *workspace) {
    return &workspace->entry->arena;
}

void **workspace_state(Workspace *workspace, const char *name) {
    return cache_slot(workspace->entry, workspace->facts, name);
}

const Argument *workspace_offer(Arena *arena, Workspace *workspace, Proposal proposal,
                                Error *error) {
    const Host *host = workspace->host;
    if (host->intercept)
        host->intercept(host->context, arena, workspace->checker, &proposal);
    return checker_accept(arena, workspace->checker, proposal, error);
}

const Argument *workspace_offer_json(Arena *arena, Workspace *workspace, ArgumentKind kind,
                                     Arguments uses, const json_t *witness, Error *error) {
    const Decoder decoder = {arena, workspace->setup.graph->program, error};
    Premises premises;
    if (!checker_premises(&premises, workspace->checker, uses, error))
        return NULL;
    const Proposal proposal = {kind, rule_of(kind)->decode(&decoder, &premises, witness), uses};
    return proposal.witness ? workspace_offer(arena, workspace, proposal, error) : NULL;
}

static void warn_of_doubt(Workspace *workspace, json_t *answer, const Doubt *doubt) {
    Arena *arena = &workspace->arena;
    const Graph *graph = workspace->setup.graph;
    const char *place = graph_place_name(arena, graph, doubt->claim.location);
    const bool trusted = workspace->problem->invariant_mode == INVARIANTS_TRUST;
    const char *verdict =
        doubt->witness
            ? string_format(arena, "is false: a run reaches %s with %s", place, doubt->witness)
            : string_format(arena, "could not be proved at %s", place);
    report_warning(answer, WARNING_ANNOTATION, doubt->claim.at,
                   string_format(arena, "the annotation %s %s; it is %s",
                                 pred_text(arena, doubt->claim.pred, graph->program->names),
                                 verdict, trusted ? "assumed all the same" : "not used"));
}

/* An annotation for every location draws one warning, with a witness if there is any. */
static void add_warnings(Workspace *workspace, json_t *answer) {
    const Doubts doubts = workspace->doubts;
    bool *told = NEW(&workspace->arena, bool, doubts.count);
    for (size_t i = 0; i < doubts.count; i++) {
        const Doubt *doubt = &doubts.items[i];
        for (size_t j = i + 1; !told[i] && j < doubts.count; j++) {
            const Doubt *other = &doubts.items[j];
            if (other->claim.at.line != doubt->claim.at.line ||
                !pred_equal(other->claim.pred, doubt->claim.pred))
                continue;
            told[j] = true;
            if (!doubt->witness && other->witness)
                doubt = other;
        }
        if (!told[i])
            warn_of_doubt(workspace, answer, doubt);
    }
    if (workspace->csdp.broken)
        report_warning(answer, WARNING_SOLVER, NOWHERE,
                       string_format(&workspace->arena, "%s; going on with linear programs alone",
                                     workspace->csdp.trouble.message));
}

json_t *workspace_close(Workspace *workspace, json_t *answer) {
    if (answer)
        add_warnings(workspace, answer);
    release(workspace);
    return answer;
}

void workspace_publish(Workspace *workspace, const json_t *answer) {
    json_t *copy = json_deep_copy(answer);
    add_warnings(workspace, copy);
    workspace->host->partial(workspace->host->context, copy);
    json_decref(copy);
}

void workspace_progress(const Workspace *workspace, const char *activity) {
    workspace->host->progress(workspace->host->context, activity);
}

void workspace_set_status(const Workspace *workspace, json_t *answer) {
    report_string(answer, "status", report_status(&workspace->invariant));
    json_object_del(answer, "assumptions");
    report_assumptions(answer, &workspace->invariant);
}

void workspace_remember(const Workspace *workspace, const char *key, const char *record) {
    if (!workspace->csdp.broken)
        workspace->host->remember(workspace->host->context, key, record);
}

bool workspace_has_time(const Workspace *workspace) {
    return clock_now() < workspace->start + (workspace->host->deadline - workspace->start) / 3;
}

Csdp *workspace_csdp(Workspace *workspace) {
    return workspace->problem->solver == SOLVER_LP ? NULL : &workspace->csdp;
}
