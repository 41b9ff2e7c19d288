#include "engine/analysis/ladder.h"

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
    const Ladder *ladder = context;
    const Host *host = ladder->study->host;
    char activity[80];
    snprintf(activity, sizeof activity, "%sorder %zu, degree %zu",
             ladder->upper ? "lower bound of " : "", order, degree);
    host->progress(host->context, activity);
}

/* Goes past the order of the lower bound only while that is cheap. */
static bool reaches(Ladder *steps, size_t asked, size_t order) {
    for (size_t k = 1; k <= order; k++) {
        if (k > asked && !climb_is_cheap(&steps->climb, ladder_rung(steps, k - 1)))
            return false;
        if (!ladder_reach(steps, k)->bound)
            return false;
    }
    return true;
}

static bool stops_in_time(void *context, const Tower *tower) {
    const Ladder *ladder = context;
    const size_t needs = stopping_order(tower);
    return needs <= FLINT_MIN(MAX_ORDER, tower->order + EXTRA_MOMENTS) &&
           reaches(ladder->steps, tower->order, needs);
}

static Ladder *ladder_new(Study *study, const Graph *graph, Direction direction) {
    const Problem *problem = study->problem;
    const bool own = graph == study->invariant.graph; /* the user's templates are for this cost */
    Ladder *ladder = NEW(&study->arena, Ladder, 1);
    ladder->study = study;
    ladder->climb =
        (Climb){.arena = &study->arena,
                .ground = {&study->invariant, graph, problem->invariant_mode == INVARIANTS_TRUST,
                           own ? study->setup.choices : NULL},
                .degree = own ? problem->degree : (Degree){DEGREE_AUTO, 0},
                .solver = problem->solver,
                .direction = direction,
                .csdp = &study->csdp,
                .context = ladder,
                .progress = show_progress,
                .admits = direction == BOUND_LOWER ? stops_in_time : NULL};
    const Degree degree = ladder->climb.degree;
    Text key = {.arena = &study->arena};
    text_printf(&key, "%s %s %d %d %zu %d\n", DIRECTION_NAMES[direction], COST_NAMES[graph->cost],
                ladder->climb.ground.plain, (int)degree.mode,
                degree.mode == DEGREE_AUTO ? 0 : degree.value, (int)problem->solver);
    for (size_t i = 0; own && i < problem->templates.count; i++) {
        const AddedTemplate *added = &problem->templates.items[i];
        const char *basis = added->basis ? added->basis : "";
        text_printf(&key, "template %u:%u %zu %zu %s\n", added->at.line, added->at.column,
                    added->degree, strlen(basis), basis);
    }
    text_add(&key, study->key);
    ladder->key = key.bytes;
    return ladder;
}

Ladder *ladder_upper(Study *study) {
    return ladder_new(study, study->invariant.graph, BOUND_UPPER);
}

Ladder *ladder_unfolded(Study *study) {
    Ladder *ladder = ladder_upper(study);
    ladder->climb.unfolded = true;
    ladder->key = string_format(&study->arena, "unfolded %s", ladder->key);
    return ladder;
}

Ladder *ladder_lower(Ladder *upper) {
    Study *study = upper->study;
    const Graph *graph = study->invariant.graph;
    Ladder *ladder = ladder_new(study, graph, BOUND_LOWER);
    ladder->upper = ladder->steps = upper;
    if (graph->cost == COST_STEPS)
        return ladder;
    const Graph *steps = graph_build(&study->arena, graph->program, COST_STEPS);
    ladder->steps = ladder_new(
        study, draws_read_as_branches(&study->arena, steps, study->invariant.draws), BOUND_UPPER);
    return ladder;
}

static const char *reason_for(Ladder *ladder, Setback setback) {
    Arena *arena = &ladder->study->arena;
    if (!climb_scaffold(&ladder->climb, STYLE_STANDARD))
        return ladder->climb.limit.message;
    if (setback.refused)
        return "the condition of optional stopping could not be proved";
    if (setback.too_large)
        return string_format(arena,
                             "the template that %s needs is past the limits (degree %d, %d "
                             "monomials), or too large for the search",
                             graph_place_name(arena, ladder->climb.ground.graph, setback.too_large),
                             MAX_DEGREE, MAX_MONOMIALS);
    return string_format(arena, "no %smartingale of degree %s%zu was found",
                         ladder->upper ? "sub" : "super",
                         ladder->climb.degree.mode == DEGREE_AUTO ? "up to " : "", setback.degree);
}

/* Holds the levels of the rung that `below` does not share. */
static const char *encode_rung(Ladder *ladder, const Rung *rung, const Rung *below) {
    Arena *arena = &ladder->study->arena;
    const Frame *frame = &rung->scaffold->plan->frame;
    const Program *program = frame->graph->program;
    json_t *levels = json_array();
    json_t *etas = json_array();
    json_t *proofs = json_array();
    size_t needs = 0;
    for (const Rung *r = rung; r && r != rung_at(below, r->tower.order); r = r->below) {
        json_array_insert_new(levels, 0,
                              json_pack("{sosbsb}", "degree", encode_size(r->degree), "csdp",
                                        r->by_csdp, "tight", r->tight));
        json_array_insert_new(etas, 0, encode_eta(frame, rung_eta(r)));
        json_array_insert_new(proofs, 0, encode_proofs(program, r->proofs));
        needs = FLINT_MAX(needs, ladder->upper ? stopping_order(&r->tower) : 0);
    }
    json_t *summary =
        json_pack("{sososososo}", "bound", encode_rational(rung_bound(arena, rung)), "style",
                  encode_size(rung->scaffold->style), "levels", levels, "needs", encode_size(needs),
                  "formula", encode_poly(program, rung_eta(rung)[0]));
    return record_from(arena, json_pack("[ooo]", summary, etas, proofs));
}

static Attempt *add_attempt(Ladder *ladder, const char *record) {
    Study *study = ladder->study;
    const json_t *summary = record_part(&study->arena, record, PART_SUMMARY);
    const json_t *levels = json_object_get(summary, "levels");
    const json_t *top = levels ? json_array_get(levels, json_array_size(levels) - 1) : summary;
    Attempt *attempt = NEW(&study->arena, Attempt, 1);
    *attempt =
        (Attempt){.order = ladder->attempts.count + 1,
                  .bound = levels ? decode_rational(&study->decoder, summary, "bound") : NULL,
                  .reason = json_string_value(json_object_get(summary, "reason")),
                  .degree = record_size(top, "degree"),
                  .first = ladder->attempts.count + 2 - json_array_size(levels),
                  .needs = record_size(summary, "needs"),
                  .by_csdp = json_is_true(json_object_get(top, "csdp")),
                  .tight = json_is_true(json_object_get(top, "tight")),
                  .summary = summary,
                  .record = record};
    LIST_PUSH(&study->arena, &ladder->attempts, attempt);
    return attempt;
}

static void search_next(Ladder *ladder) {
    Study *study = ladder->study;
    const size_t order = ladder->attempts.count + 1;
    const Rung *below = order > 1 ? ladder_rung(ladder, order - 1) : NULL;
    const Rung *rung = NULL;
    Setback setback = {0};
    if (ladder->upper && ladder_reach(ladder->upper, order)->tight)
        rung = climb_mirror(&ladder->climb, below, ladder_rung(ladder->upper, order));
    if (!rung)
        rung = climb_next(&ladder->climb, &setback, below);
    const char *record =
        rung ? encode_rung(ladder, rung, below)
             : record_from(&study->arena,
                           json_pack("[{ssso}]", "reason", reason_for(ladder, setback), "degree",
                                     encode_size(setback.degree)));
    study_remember(study, ladder->key, record);
    add_attempt(ladder, record)->rung = rung;
}

static bool has_reached(const Ladder *ladder, size_t order) {
    const size_t count = ladder->attempts.count;
    return count >= order || (count > 0 && !ladder->attempts.items[count - 1]->bound);
}

bool ladder_knows(Ladder *ladder, size_t order) {
    const Host *host = ladder->study->host;
    while (!has_reached(ladder, order)) {
        const char *record = host->recall(host->context, ladder->key, ladder->attempts.count);
        if (!record)
            return false;
        add_attempt(ladder, string_copy(&ladder->study->arena, record))->reused = true;
    }
    return true;
}

const Attempt *ladder_reach(Ladder *ladder, size_t order) {
    while (!ladder_knows(ladder, order))
        search_next(ladder);
    return ladder->attempts.items[FLINT_MIN(order, ladder->attempts.count) - 1];
}

size_t ladder_height(Ladder *ladder, size_t order) {
    const Attempt *attempt = ladder_reach(ladder, order);
    return attempt->order - !attempt->bound;
}

static Scaffold *scaffold_of(Ladder *ladder, const Attempt *attempt) {
    return climb_scaffold(&ladder->climb, (Style)record_size(attempt->summary, "style"));
}

const Rung *ladder_rung(Ladder *ladder, size_t order) {
    Study *study = ladder->study;
    Attempt *attempt = ladder->attempts.items[order - 1];
    if (attempt->rung)
        return attempt->rung;
    Scaffold *scaffold = scaffold_of(ladder, attempt);
    const json_t *etas = record_part(&study->arena, attempt->record, PART_ETAS);
    const Rung *below =
        attempt->first > 1 ? rung_at(ladder_rung(ladder, order - 1), attempt->first - 1) : NULL;
    for (size_t i = 0; i < json_array_size(etas); i++) {
        const json_t *level = json_array_get(json_object_get(attempt->summary, "levels"), i);
        const Tower base = rung_base(below, scaffold, ladder->climb.direction);
        const Row eta =
            decode_eta(&study->decoder, &scaffold->plan->frame, json_array_get(etas, i));
        const Rung rung = {.below = below,
                           .scaffold = scaffold,
                           .tower = tower_raise(&study->arena, &base, eta),
                           .degree = record_size(level, "degree"),
                           .by_csdp = json_is_true(json_object_get(level, "csdp")),
                           .tight = json_is_true(json_object_get(level, "tight"))};
        below = arena_copy(&study->arena, &rung, 1, sizeof rung);
    }
    attempt->rung = below;
    return below;
}

Proofs ladder_proofs(Ladder *ladder, size_t order) {
    const Attempt *attempt = ladder->attempts.items[order - 1];
    const json_t *levels = record_part(&ladder->study->arena, attempt->record, PART_PROOFS);
    Proofs proofs;
    decode_proofs(&ladder->study->decoder, &proofs, json_array_get(levels, order - attempt->first));
    return proofs;
}

const Poly *ladder_formula(Ladder *ladder, size_t order) {
    return decode_poly(&ladder->study->decoder,
                       json_object_get(ladder->attempts.items[order - 1]->summary, "formula"));
}

bool ladder_trial(Trial *trial, size_t *degree, Ladder *ladder, Error *error) {
    const Attempt *attempt = ladder_reach(ladder, ladder->study->problem->order);
    const size_t height = attempt->order - !attempt->bound;
    const Rung *top = height > 0 ? ladder_rung(ladder, height) : NULL;
    *degree = attempt->bound ? attempt->degree : climb_degree(&ladder->climb, top);
    *trial =
        (Trial){.scaffold = top ? top->scaffold : climb_scaffold(&ladder->climb, STYLE_STANDARD),
                .below = rung_at(top, attempt->order - 1),
                .degrees = {degree, 1, 1}};
    *error = ladder->climb.limit;
    return trial->scaffold != NULL;
}

/* A martingale ends where the next order stands on other levels. */
void ladder_export(json_t *martingales, Ladder *ladder, size_t order) {
    Arena scratch = {0};
    json_t *levels = json_array();
    for (size_t k = 1; k <= order; k++) {
        const Attempt *attempt = ladder->attempts.items[k - 1];
        const json_t *etas = record_part(&scratch, attempt->record, PART_ETAS);
        const json_t *proofs = record_part(&scratch, attempt->record, PART_PROOFS);
        while (json_array_size(levels) >= attempt->first)
            json_array_remove(levels, json_array_size(levels) - 1);
        for (size_t i = 0; i < json_array_size(etas); i++)
            json_array_append_new(levels, json_pack("{sOsO}", "eta", json_array_get(etas, i),
                                                    "proofs", json_array_get(proofs, i)));
        if (k < order && ladder->attempts.items[k]->first > k)
            continue;
        json_t *martingale =
            encode_frame(&scaffold_of(ladder, attempt)->plan->frame, ladder->climb.direction);
        json_object_set_new(martingale, "levels", json_copy(levels));
        json_array_append_new(martingales, martingale);
    }
    json_decref(levels);
    arena_clear(&scratch);
}
