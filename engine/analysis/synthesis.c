#include "engine/analysis/synthesis.h"

#include "engine/analysis/record.h"
#include "engine/analysis/report.h"
#include "engine/graph/draws.h"
#include "engine/proof/stopping.h"

#include <string.h>

/* The parts of a record. All but the first are arrays over the levels from `first` on. */
enum { PART_SUMMARY, PART_ETAS, PART_PROOFS };

/* How many more moments of the steps are sought for the sake of a lower bound. */
enum { EXTRA_MOMENTS = 6 };

static void show_progress(void *context, size_t order, size_t degree) {
    const Synthesis *synthesis = context;
    const Host *host = synthesis->workspace->host;
    char activity[80];
    snprintf(activity, sizeof activity, "%sorder %zu, degree %zu",
             synthesis->upper ? "lower bound of " : "", order, degree);
    host->progress(host->context, activity);
}

/* Goes past the order of the lower bound only while that is cheap. */
static bool reaches(Synthesis *steps, size_t asked, size_t order) {
    for (size_t k = 1; k <= order; k++) {
        if (k > asked && !search_is_cheap(&steps->search, synthesis_level(steps, k - 1)))
            return false;
        if (!synthesis_reach(steps, k)->bound)
            return false;
    }
    return true;
}

static bool stops_in_time(void *context, const Martingale *martingale) {
    const Synthesis *synthesis = context;
    const size_t needs = stopping_order(martingale);
    return needs <= FLINT_MIN(MAX_ORDER, martingale->order + EXTRA_MOMENTS) &&
           reaches(synthesis->steps, martingale->order, needs);
}

static Synthesis *synthesis_new(Workspace *workspace, const Graph *graph, Direction direction) {
    const Problem *problem = workspace->problem;
    const bool own =
        graph == workspace->invariant.graph; /* the user's templates are for this cost */
    Synthesis *synthesis = NEW(&workspace->arena, Synthesis, 1);
    synthesis->workspace = workspace;
    synthesis->search =
        (Search){.arena = &workspace->arena,
                 .task = {&workspace->invariant, graph, problem->invariant_mode == INVARIANTS_TRUST,
                          own ? workspace->setup.choices : NULL},
                 .degree = own ? problem->degree : (Degree){DEGREE_AUTO, 0},
                 .solver = problem->solver,
                 .direction = direction,
                 .csdp = &workspace->csdp,
                 .context = synthesis,
                 .progress = show_progress,
                 .admits = direction == BOUND_LOWER ? stops_in_time : NULL};
    const Degree degree = synthesis->search.degree;
    Text key = {.arena = &workspace->arena};
    text_printf(&key, "%s %s %d %d %zu %d\n", DIRECTION_NAMES[direction], COST_NAMES[graph->cost],
                synthesis->search.task.plain, (int)degree.mode,
                degree.mode == DEGREE_AUTO ? 0 : degree.value, (int)problem->solver);
    for (size_t i = 0; own && i < problem->templates.count; i++) {
        const AddedTemplate *added = &problem->templates.items[i];
        const char *basis = added->basis ? added->basis : "";
        text_printf(&key, "template %u:%u %zu %zu %s\n", added->at.line, added->at.column,
                    added->degree, strlen(basis), basis);
    }
    text_add(&key, workspace->key);
    synthesis->key = key.bytes;
    return synthesis;
}

Synthesis *synthesis_upper(Workspace *workspace) {
    return synthesis_new(workspace, workspace->invariant.graph, BOUND_UPPER);
}

Synthesis *synthesis_unfolded(Workspace *workspace) {
    Synthesis *synthesis = synthesis_upper(workspace);
    synthesis->search.unfolded = true;
    synthesis->key = string_format(&workspace->arena, "unfolded %s", synthesis->key);
    return synthesis;
}

Synthesis *synthesis_lower(Synthesis *upper) {
    Workspace *workspace = upper->workspace;
    const Graph *graph = workspace->invariant.graph;
    Synthesis *synthesis = synthesis_new(workspace, graph, BOUND_LOWER);
    synthesis->upper = synthesis->steps = upper;
    if (graph->cost == COST_STEPS)
        return synthesis;
    const Graph *steps = graph_build(&workspace->arena, graph->program, COST_STEPS);
    synthesis->steps = synthesis_new(
        workspace, draws_read_as_branches(&workspace->arena, steps, workspace->invariant.draws),
        BOUND_UPPER);
    return synthesis;
}

static const char *reason_for(Synthesis *synthesis, SearchFailure failure) {
    Arena *arena = &synthesis->workspace->arena;
    if (!search_templates(&synthesis->search, LAYOUT_STANDARD))
        return synthesis->search.limit.message;
    if (failure.refused)
        return "the condition of optional stopping could not be proved";
    if (failure.too_large)
        return string_format(
            arena,
            "the template that %s needs is past the limits (degree %d, %d "
            "monomials), or too large for the search",
            graph_place_name(arena, synthesis->search.task.graph, failure.too_large), MAX_DEGREE,
            MAX_MONOMIALS);
    return string_format(
        arena, "no %smartingale of degree %s%zu was found", synthesis->upper ? "sub" : "super",
        synthesis->search.degree.mode == DEGREE_AUTO ? "up to " : "", failure.degree);
}

/* Holds the levels of the level that `below` does not share. */
static const char *encode_level(Synthesis *synthesis, const Level *level, const Level *below) {
    Arena *arena = &synthesis->workspace->arena;
    const Placement *placement = &level->templates->obligations->placement;
    const Program *program = placement->graph->program;
    json_t *levels = json_array();
    json_t *etas = json_array();
    json_t *proofs = json_array();
    size_t needs = 0;
    for (const Level *r = level; r && r != level_at(below, r->martingale.order); r = r->below) {
        json_array_insert_new(levels, 0,
                              json_pack("{sosbsb}", "degree", encode_size(r->degree), "csdp",
                                        r->by_csdp, "tight", r->tight));
        json_array_insert_new(etas, 0, encode_eta(placement, level_eta(r)));
        json_array_insert_new(proofs, 0, encode_proofs(program, r->proofs));
        needs = FLINT_MAX(needs, synthesis->upper ? stopping_order(&r->martingale) : 0);
    }
    json_t *summary =
        json_pack("{sososososo}", "bound", encode_rational(level_bound(arena, level)), "style",
                  encode_size(level->templates->layout), "levels", levels, "needs",
                  encode_size(needs), "formula", encode_poly(program, level_eta(level)[0]));
    return record_from(arena, json_pack("[ooo]", summary, etas, proofs));
}

static Attempt *add_attempt(Synthesis *synthesis, const char *record) {
    Workspace *workspace = synthesis->workspace;
    const json_t *summary = record_part(&workspace->arena, record, PART_SUMMARY);
    const json_t *levels = json_object_get(summary, "levels");
    const json_t *top = levels ? json_array_get(levels, json_array_size(levels) - 1) : summary;
    Attempt *attempt = NEW(&workspace->arena, Attempt, 1);
    *attempt =
        (Attempt){.order = synthesis->attempts.count + 1,
                  .bound = levels ? decode_rational(&workspace->decoder, summary, "bound") : NULL,
                  .reason = json_string_value(json_object_get(summary, "reason")),
                  .degree = record_size(top, "degree"),
                  .first = synthesis->attempts.count + 2 - json_array_size(levels),
                  .needs = record_size(summary, "needs"),
                  .by_csdp = json_is_true(json_object_get(top, "csdp")),
                  .tight = json_is_true(json_object_get(top, "tight")),
                  .summary = summary,
                  .record = record};
    LIST_PUSH(&workspace->arena, &synthesis->attempts, attempt);
    return attempt;
}

static void find_next_order(Synthesis *synthesis) {
    Workspace *workspace = synthesis->workspace;
    const size_t order = synthesis->attempts.count + 1;
    const Level *below = order > 1 ? synthesis_level(synthesis, order - 1) : NULL;
    const Level *level = NULL;
    SearchFailure failure = {0};
    if (synthesis->upper && synthesis_reach(synthesis->upper, order)->tight)
        level = search_mirror(&synthesis->search, below, synthesis_level(synthesis->upper, order));
    if (!level)
        level = search_next(&synthesis->search, &failure, below);
    const char *record =
        level ? encode_level(synthesis, level, below)
              : record_from(&workspace->arena,
                            json_pack("[{ssso}]", "reason", reason_for(synthesis, failure),
                                      "degree", encode_size(failure.degree)));
    workspace_remember(workspace, synthesis->key, record);
    add_attempt(synthesis, record)->level = level;
}

static bool has_reached(const Synthesis *synthesis, size_t order) {
    const size_t count = synthesis->attempts.count;
    return count >= order || (count > 0 && !synthesis->attempts.items[count - 1]->bound);
}

bool synthesis_knows(Synthesis *synthesis, size_t order) {
    const Host *host = synthesis->workspace->host;
    while (!has_reached(synthesis, order)) {
        const char *record = host->recall(host->context, synthesis->key, synthesis->attempts.count);
        if (!record)
            return false;
        add_attempt(synthesis, string_copy(&synthesis->workspace->arena, record))->reused = true;
    }
    return true;
}

const Attempt *synthesis_reach(Synthesis *synthesis, size_t order) {
    while (!synthesis_knows(synthesis, order))
        find_next_order(synthesis);
    return synthesis->attempts.items[FLINT_MIN(order, synthesis->attempts.count) - 1];
}

size_t synthesis_highest_order(Synthesis *synthesis, size_t order) {
    const Attempt *attempt = synthesis_reach(synthesis, order);
    return attempt->order - !attempt->bound;
}

static Templates *templates_of(Synthesis *synthesis, const Attempt *attempt) {
    return search_templates(&synthesis->search, (Layout)record_size(attempt->summary, "style"));
}

const Level *synthesis_level(Synthesis *synthesis, size_t order) {
    Workspace *workspace = synthesis->workspace;
    Attempt *attempt = synthesis->attempts.items[order - 1];
    if (attempt->level)
        return attempt->level;
    Templates *templates = templates_of(synthesis, attempt);
    const json_t *etas = record_part(&workspace->arena, attempt->record, PART_ETAS);
    const Level *below = attempt->first > 1
                             ? level_at(synthesis_level(synthesis, order - 1), attempt->first - 1)
                             : NULL;
    for (size_t i = 0; i < json_array_size(etas); i++) {
        const json_t *entry = json_array_get(json_object_get(attempt->summary, "levels"), i);
        const Martingale base = level_base(below, templates, synthesis->search.direction);
        const Component eta = decode_eta(&workspace->decoder, &templates->obligations->placement,
                                         json_array_get(etas, i));
        const Level level = {.below = below,
                             .templates = templates,
                             .martingale = martingale_extend(&workspace->arena, &base, eta),
                             .degree = record_size(entry, "degree"),
                             .by_csdp = json_is_true(json_object_get(entry, "csdp")),
                             .tight = json_is_true(json_object_get(entry, "tight"))};
        below = arena_copy(&workspace->arena, &level, 1, sizeof level);
    }
    attempt->level = below;
    return below;
}

Proofs synthesis_proofs(Synthesis *synthesis, size_t order) {
    const Attempt *attempt = synthesis->attempts.items[order - 1];
    const json_t *levels = record_part(&synthesis->workspace->arena, attempt->record, PART_PROOFS);
    Proofs proofs;
    decode_proofs(&synthesis->workspace->decoder, &proofs,
                  json_array_get(levels, order - attempt->first));
    return proofs;
}

const Poly *synthesis_formula(Synthesis *synthesis, size_t order) {
    return decode_poly(&synthesis->workspace->decoder,
                       json_object_get(synthesis->attempts.items[order - 1]->summary, "formula"));
}

bool synthesis_trial(Trial *trial, size_t *degree, Synthesis *synthesis, Error *error) {
    const Attempt *attempt = synthesis_reach(synthesis, synthesis->workspace->problem->order);
    const size_t height = attempt->order - !attempt->bound;
    const Level *top = height > 0 ? synthesis_level(synthesis, height) : NULL;
    *degree = attempt->bound ? attempt->degree : search_degree(&synthesis->search, top);
    *trial = (Trial){.templates = top ? top->templates
                                      : search_templates(&synthesis->search, LAYOUT_STANDARD),
                     .below = level_at(top, attempt->order - 1),
                     .degrees = {degree, 1, 1}};
    *error = synthesis->search.limit;
    return trial->templates != NULL;
}

/* A martingale ends where the next order stands on other levels. */
void synthesis_export(json_t *martingales, Synthesis *synthesis, size_t order) {
    Arena scratch = {0};
    json_t *levels = json_array();
    for (size_t k = 1; k <= order; k++) {
        const Attempt *attempt = synthesis->attempts.items[k - 1];
        const json_t *etas = record_part(&scratch, attempt->record, PART_ETAS);
        const json_t *proofs = record_part(&scratch, attempt->record, PART_PROOFS);
        while (json_array_size(levels) >= attempt->first)
            json_array_remove(levels, json_array_size(levels) - 1);
        for (size_t i = 0; i < json_array_size(etas); i++)
            json_array_append_new(levels, json_pack("{sOsO}", "eta", json_array_get(etas, i),
                                                    "proofs", json_array_get(proofs, i)));
        if (k < order && synthesis->attempts.items[k]->first > k)
            continue;
        json_t *martingale = encode_placement(
            &templates_of(synthesis, attempt)->obligations->placement, synthesis->search.direction);
        json_object_set_new(martingale, "levels", json_copy(levels));
        json_array_append_new(martingales, martingale);
    }
    json_decref(levels);
    arena_clear(&scratch);
}
