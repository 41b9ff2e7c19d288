/* The finder of the invariant, on which all other arguments rest. */
#include "engine/algebra/notation.h"
#include "engine/analysis/finder.h"
#include "engine/analysis/record.h"

#include <string.h>

/* The parts of a record. */
enum { PART_WITNESS, PART_DOUBTS };

/* What the cache keeps. */
typedef struct {
    const Argument *facts;
    Doubts doubts;
    const char *key;
} Established;

/* Names all that the invariant depends on, besides the program. */
static const char *settings_key(Workspace *workspace, Indices wanted) {
    const Problem *problem = workspace->problem;
    Text key = {.arena = &workspace->arena};
    text_printf(&key, "invariant %d %d\n", (int)problem->invariant_mode,
                problem->solver == SOLVER_LP);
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

static bool decode_doubts(Arena *arena, Doubts *doubts, const Program *program, const json_t *json,
                          Error *error) {
    for (size_t i = 0; i < json_array_size(json); i++) {
        const json_t *item = json_array_get(json, i);
        const char *witness = json_string_value(json_object_get(item, "witness"));
        const char *text = json_string_value(json_object_get(item, "claim"));
        const Claim claim = {record_size(item, "location"),
                             program_parse_pred(arena, program, text, error),
                             {(unsigned)record_size(item, "line"), 0}};
        if (!claim.pred)
            return false;
        const Doubt doubt = {claim, witness ? string_copy(arena, witness) : NULL};
        LIST_PUSH(arena, doubts, doubt);
    }
    return true;
}

/* Infers and proves the facts, and returns them as a record for the memo. */
static const char *search(Workspace *workspace, Indices wanted, Error *error) {
    const InvariantTask task = {workspace->setup.graph, workspace->setup.added, wanted,
                                workspace->problem->invariant_mode, workspace_csdp(workspace)};
    const Premises premises = {.graph = task.graph};
    Arena scratch = {0};
    Invariant invariant;
    Doubts doubts = {0};
    const char *record = NULL;
    workspace_progress(workspace, "invariants");
    if (invariant_establish(&scratch, &invariant, &doubts, &task, error))
        record = record_from(&workspace->arena,
                             json_pack("[oo]", INVARIANT_RULE.encode(&premises, &invariant),
                                       encode_doubts(&scratch, task.graph->program, doubts)));
    arena_clear(&scratch);
    return record;
}

/* The facts always reach the checker as text. Martingales are then built on the very predicates
 * that the reader of a certificate will find. */
static Established *accept_record(Workspace *workspace, const char *record, Error *error) {
    Arena *kept = workspace_kept(workspace);
    const json_t *witness = record_part(&workspace->arena, record, PART_WITNESS);
    Established *established = NEW(kept, Established, 1);
    established->facts =
        workspace_offer_json(kept, workspace, ARGUMENT_INVARIANT, (Arguments){0}, witness, error);
    if (!established->facts ||
        !decode_doubts(kept, &established->doubts, workspace->setup.graph->program,
                       record_part(&workspace->arena, record, PART_DOUBTS), error))
        return NULL;
    Text key = {.arena = kept};
    text_add(&key, workspace->entry->key);
    record_add_json(&key, json_object_get(witness, "invariant"));
    established->key = key.bytes;
    return established;
}

static Established *recall_or_search(Workspace *workspace, const char *settings, Indices wanted,
                                     Error *error) {
    const Host *host = workspace->host;
    const char *key = string_format(&workspace->arena, "%s\n%s", settings, workspace->entry->key);
    const char *record = host->recall(host->context, key, 0);
    if (record)
        return accept_record(workspace, record, error);
    record = search(workspace, wanted, error);
    Established *established = record ? accept_record(workspace, record, error) : NULL;
    if (established)
        workspace_remember(workspace, key, record);
    return established;
}

bool workspace_establish(Workspace *workspace, bool everywhere, Error *error) {
    Indices wanted = everywhere ? (Indices){0} : workspace->setup.chosen;
    for (size_t l = 1; everywhere && l + 1 < workspace->setup.graph->locations.count; l++)
        LIST_PUSH(&workspace->arena, &wanted, l);
    const char *settings = settings_key(workspace, wanted);
    void **slot = cache_slot(workspace->entry, NULL, settings);
    if (!*slot)
        *slot = recall_or_search(workspace, settings, wanted, error);
    const Established *established = *slot;
    if (!established)
        return false;
    workspace->facts = established->facts;
    workspace->invariant =
        *(const Invariant *)argument_checked(established->facts, ARGUMENT_INVARIANT);
    workspace->doubts = established->doubts;
    workspace->key = established->key;
    return true;
}

static bool find(Evidence *evidence, const Query *query) {
    (void)query;
    if (evidence->workspace->facts)
        evidence_add(evidence, evidence->workspace->facts);
    return false;
}

const Finder INVARIANT_FINDER = {.stage = STAGE_GROUNDWORK, .find = find};
