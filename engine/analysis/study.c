#include "engine/analysis/study.h"

#include "engine/algebra/notation.h"
#include "engine/analysis/record.h"
#include "engine/analysis/report.h"
#include "engine/base/clock.h"
#include "engine/invariant/establish.h"
#include "engine/solver/scales.h"

#include <string.h>

static void add_program(Text *key, const Problem *problem) {
    text_printf(key, "%zu\n%s\n", strlen(problem->text), problem->text);
    for (size_t i = 0; i < problem->overrides.count; i++)
        text_printf(key, "param %s %s\n", problem->overrides.items[i].name,
                    problem->overrides.items[i].value);
}

static const char *invariant_key(Study *study, Indices wanted) {
    const Problem *problem = study->problem;
    Text key = {.arena = &study->arena};
    text_printf(&key, "invariant %d %d\n", (int)problem->invariant_mode,
                problem->solver == SOLVER_LP);
    add_program(&key, problem);
    for (size_t i = 0; i < problem->invariants.count; i++) {
        const AddedInvariant *added = &problem->invariants.items[i];
        text_printf(&key, "claim %u:%u %zu %s\n", added->at.line, added->at.column,
                    strlen(added->pred), added->pred);
    }
    for (size_t i = 0; i < wanted.count; i++)
        text_printf(&key, " %zu", wanted.items[i]);
    return key.bytes;
}

static json_t *encode_doubts(Arena *arena, const Program *program, Doubts doubts) {
    json_t *json = json_array();
    for (size_t i = 0; i < doubts.count; i++) {
        const Claim *claim = &doubts.items[i].claim;
        json_array_append_new(json,
                              json_pack("{sosossss*}", "location", encode_size(claim->location),
                                        "line", encode_size(claim->at.line), "claim",
                                        pred_text(arena, claim->pred, program->names), "witness",
                                        doubts.items[i].witness));
    }
    return json;
}

static const char *establish(Study *study, Indices wanted, Error *error) {
    const InvariantTask task = {study->setup.graph, study->setup.added, wanted,
                                study->problem->invariant_mode, study_csdp(study)};
    Arena scratch = {0};
    Invariant invariant;
    Doubts doubts = {0};
    const char *record = NULL;
    study->host->progress(study->host->context, "invariants");
    if (invariant_establish(&scratch, &invariant, &doubts, &task, error))
        record = record_from(&study->arena,
                             json_pack("[ooo]", encode_facts(&invariant),
                                       encode_doubts(&scratch, task.graph->program, doubts),
                                       encode_induction(&invariant)));
    arena_clear(&scratch);
    return record;
}

/* The facts are always read back from the record, as a certificate's reader will find them. */
static bool find_invariant(Study *study, bool everywhere, Error *error) {
    Arena *arena = &study->arena;
    Indices wanted = everywhere ? (Indices){0} : study->setup.chosen;
    for (size_t l = 1; everywhere && l + 1 < study->setup.graph->locations.count; l++)
        LIST_PUSH(arena, &wanted, l);
    const char *key = invariant_key(study, wanted);
    study->record = study->host->recall(study->host->context, key, 0);
    if (study->record) {
        study->record = string_copy(arena, study->record);
    } else {
        study->record = establish(study, wanted, error);
        if (!study->record)
            return false;
        study_remember(study, key, study->record);
    }
    study->doubts = record_part(arena, study->record, STUDY_DOUBTS);
    Text name = {.arena = arena};
    add_program(&name, study->problem);
    text_add_bytes(&name, study->record, strcspn(study->record, "\n"));
    study->key = name.bytes;
    return decode_facts(&study->decoder, &study->invariant,
                        record_part(arena, study->record, STUDY_FACTS), study->setup.graph->cost);
}

bool study_open(Study *study, const Host *host, const Problem *problem, bool everywhere,
                Error *error) {
    *study = (Study){.host = host, .problem = problem, .start = clock_now()};
    bool ok = setup_build(&study->arena, &study->setup, problem, error);
    if (ok) {
        study->decoder = (Decoder){&study->arena, study->setup.graph->program, error};
        study->csdp = (Csdp){.folder = host->folder,
                             .deadline = host->deadline,
                             .scales = scales_guess(&study->arena, study->setup.graph)};
        ok = find_invariant(study, everywhere, error);
    }
    if (!ok)
        arena_clear(&study->arena);
    return ok;
}

static bool same_claim(const json_t *a, const json_t *b) {
    return record_size(a, "line") == record_size(b, "line") &&
           json_equal(json_object_get(a, "claim"), json_object_get(b, "claim"));
}

static void warn_of_doubt(Study *study, json_t *answer, const json_t *doubt) {
    Arena *arena = &study->arena;
    const char *claim = json_string_value(json_object_get(doubt, "claim"));
    const char *witness = json_string_value(json_object_get(doubt, "witness"));
    const char *place = graph_place_name(arena, study->setup.graph, record_size(doubt, "location"));
    const bool trusted = study->problem->invariant_mode == INVARIANTS_TRUST;
    const char *verdict =
        witness ? string_format(arena, "is false: a run reaches %s with %s", place, witness)
                : string_format(arena, "could not be proved at %s", place);
    report_warning(answer, (Position){(unsigned)record_size(doubt, "line"), 0},
                   string_format(arena, "the annotation %s %s; it is %s", claim, verdict,
                                 trusted ? "assumed all the same" : "not used"));
}

/* An annotation for every location draws one warning, with a witness if there is any. */
static void add_warnings(Study *study, json_t *answer) {
    const size_t count = json_array_size(study->doubts);
    bool *told = NEW(&study->arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        const json_t *doubt = json_array_get(study->doubts, i);
        for (size_t j = i + 1; !told[i] && j < count; j++) {
            const json_t *other = json_array_get(study->doubts, j);
            if (!same_claim(doubt, other))
                continue;
            told[j] = true;
            if (!json_object_get(doubt, "witness") && json_object_get(other, "witness"))
                doubt = other;
        }
        if (!told[i])
            warn_of_doubt(study, answer, doubt);
    }
    if (study->csdp.broken)
        report_warning(answer, NOWHERE,
                       string_format(&study->arena, "%s; going on with linear programs alone",
                                     study->csdp.trouble.message));
}

json_t *study_close(Study *study, json_t *answer) {
    if (answer)
        add_warnings(study, answer);
    arena_clear(&study->arena);
    return answer;
}

void study_publish(Study *study, const json_t *answer) {
    json_t *copy = json_deep_copy(answer);
    add_warnings(study, copy);
    study->host->partial(study->host->context, copy);
    json_decref(copy);
}

void study_set_status(const Study *study, json_t *answer) {
    report_string(answer, "status", report_status(&study->invariant));
    json_object_del(answer, "assumptions");
    report_assumptions(answer, &study->invariant);
}

void study_remember(const Study *study, const char *key, const char *record) {
    if (!study->csdp.broken)
        study->host->remember(study->host->context, key, record);
}

bool study_has_time(const Study *study) {
    return clock_now() < study->start + (study->host->deadline - study->start) / 3;
}

Csdp *study_csdp(Study *study) {
    return study->problem->solver == SOLVER_LP ? NULL : &study->csdp;
}
