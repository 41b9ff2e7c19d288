#include "engine/analysis/workspace.h"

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

static const char *invariant_key(Workspace *workspace, Indices wanted) {
    const Problem *problem = workspace->problem;
    Text key = {.arena = &workspace->arena};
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

static const char *establish(Workspace *workspace, Indices wanted, Error *error) {
    const InvariantTask task = {workspace->setup.graph, workspace->setup.added, wanted,
                                workspace->problem->invariant_mode, workspace_csdp(workspace)};
    Arena scratch = {0};
    Invariant invariant;
    Doubts doubts = {0};
    const char *record = NULL;
    workspace->host->progress(workspace->host->context, "invariants");
    if (invariant_establish(&scratch, &invariant, &doubts, &task, error))
        record = record_from(&workspace->arena,
                             json_pack("[ooo]", encode_facts(&invariant),
                                       encode_doubts(&scratch, task.graph->program, doubts),
                                       encode_induction(&invariant)));
    arena_clear(&scratch);
    return record;
}

/* The facts are always read back from the record, as a certificate's reader will find them. */
static bool find_invariant(Workspace *workspace, bool everywhere, Error *error) {
    Arena *arena = &workspace->arena;
    Indices wanted = everywhere ? (Indices){0} : workspace->setup.chosen;
    for (size_t l = 1; everywhere && l + 1 < workspace->setup.graph->locations.count; l++)
        LIST_PUSH(arena, &wanted, l);
    const char *key = invariant_key(workspace, wanted);
    workspace->record = workspace->host->recall(workspace->host->context, key, 0);
    if (workspace->record) {
        workspace->record = string_copy(arena, workspace->record);
    } else {
        workspace->record = establish(workspace, wanted, error);
        if (!workspace->record)
            return false;
        workspace_remember(workspace, key, workspace->record);
    }
    workspace->doubts = record_part(arena, workspace->record, WORKSPACE_DOUBTS);
    Text name = {.arena = arena};
    add_program(&name, workspace->problem);
    text_add_bytes(&name, workspace->record, strcspn(workspace->record, "\n"));
    workspace->key = name.bytes;
    return decode_facts(&workspace->decoder, &workspace->invariant,
                        record_part(arena, workspace->record, WORKSPACE_FACTS),
                        workspace->setup.graph->cost);
}

bool workspace_open(Workspace *workspace, const Host *host, const Problem *problem, bool everywhere,
                    Error *error) {
    *workspace = (Workspace){.host = host, .problem = problem, .start = clock_now()};
    bool ok = setup_build(&workspace->arena, &workspace->setup, problem, error);
    if (ok) {
        workspace->decoder = (Decoder){&workspace->arena, workspace->setup.graph->program, error};
        workspace->csdp = (Csdp){.folder = host->folder,
                                 .deadline = host->deadline,
                                 .scales = scales_guess(&workspace->arena, workspace->setup.graph)};
        ok = find_invariant(workspace, everywhere, error);
    }
    if (!ok)
        arena_clear(&workspace->arena);
    return ok;
}

static bool same_claim(const json_t *a, const json_t *b) {
    return record_size(a, "line") == record_size(b, "line") &&
           json_equal(json_object_get(a, "claim"), json_object_get(b, "claim"));
}

static void warn_of_doubt(Workspace *workspace, json_t *answer, const json_t *doubt) {
    Arena *arena = &workspace->arena;
    const char *claim = json_string_value(json_object_get(doubt, "claim"));
    const char *witness = json_string_value(json_object_get(doubt, "witness"));
    const char *place =
        graph_place_name(arena, workspace->setup.graph, record_size(doubt, "location"));
    const bool trusted = workspace->problem->invariant_mode == INVARIANTS_TRUST;
    const char *verdict =
        witness ? string_format(arena, "is false: a run reaches %s with %s", place, witness)
                : string_format(arena, "could not be proved at %s", place);
    report_warning(answer, (Position){(unsigned)record_size(doubt, "line"), 0},
                   string_format(arena, "the annotation %s %s; it is %s", claim, verdict,
                                 trusted ? "assumed all the same" : "not used"));
}

/* An annotation for every location draws one warning, with a witness if there is any. */
static void add_warnings(Workspace *workspace, json_t *answer) {
    const size_t count = json_array_size(workspace->doubts);
    bool *told = NEW(&workspace->arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        const json_t *doubt = json_array_get(workspace->doubts, i);
        for (size_t j = i + 1; !told[i] && j < count; j++) {
            const json_t *other = json_array_get(workspace->doubts, j);
            if (!same_claim(doubt, other))
                continue;
            told[j] = true;
            if (!json_object_get(doubt, "witness") && json_object_get(other, "witness"))
                doubt = other;
        }
        if (!told[i])
            warn_of_doubt(workspace, answer, doubt);
    }
    if (workspace->csdp.broken)
        report_warning(answer, NOWHERE,
                       string_format(&workspace->arena, "%s; going on with linear programs alone",
                                     workspace->csdp.trouble.message));
}

json_t *workspace_close(Workspace *workspace, json_t *answer) {
    if (answer)
        add_warnings(workspace, answer);
    arena_clear(&workspace->arena);
    return answer;
}

void workspace_publish(Workspace *workspace, const json_t *answer) {
    json_t *copy = json_deep_copy(answer);
    add_warnings(workspace, copy);
    workspace->host->partial(workspace->host->context, copy);
    json_decref(copy);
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
