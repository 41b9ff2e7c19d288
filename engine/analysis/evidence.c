#include "engine/analysis/evidence.h"

#include "engine/analysis/finder.h"

bool query_is_about_moments(const Query *query) {
    return query->kind == QUERY_MOMENTS || query->kind == QUERY_CENTRAL;
}

const Finder *finder_of(ArgumentKind kind) {
#define FINDER_ADDRESS(NAME) &NAME##_FINDER,
    static const Finder *const finders[] = {ARGUMENT_KINDS(FINDER_ADDRESS)};
    return finders[kind];
}

Evidence evidence_new(Workspace *workspace) {
    Evidence evidence = {.workspace = workspace};
    INVARIANT_FINDER.find(&evidence, NULL);
    evidence.published = evidence.arguments.count;
    if (workspace->facts)
        evidence.upper = synthesis_upper(workspace);
    return evidence;
}

/* Whether an argument belongs to the paper's method and its refinements, with all that it uses. */
static bool is_of_templates(const Evidence *evidence, const Argument *argument) {
    const FinderStage stage = finder_of(argument_kind(argument))->stage;
    const Arguments uses = argument_premises(argument)->uses;
    for (size_t i = 0; i < uses.count; i++)
        if (arguments_index(evidence->templates, uses.items[i]) == evidence->templates.count)
            return false;
    return stage == STAGE_GROUNDWORK || stage == STAGE_TEMPLATES;
}

void evidence_add(Evidence *evidence, const Argument *argument) {
    Arena *arena = &evidence->workspace->arena;
    const size_t before = evidence->arguments.count;
    arguments_add(arena, &evidence->arguments, argument);
    for (size_t i = before; i < evidence->arguments.count; i++)
        if (is_of_templates(evidence, evidence->arguments.items[i]))
            LIST_PUSH(arena, &evidence->templates, evidence->arguments.items[i]);
}

const Argument *evidence_offer(Arena *arena, Evidence *evidence, Proposal proposal) {
    Workspace *workspace = evidence->workspace;
    Arguments uses = {0};
    if (workspace->facts)
        LIST_PUSH(&workspace->arena, &uses, workspace->facts);
    for (size_t i = 0; i < proposal.uses.count; i++)
        if (proposal.uses.items[i] != workspace->facts)
            LIST_PUSH(&workspace->arena, &uses, proposal.uses.items[i]);
    proposal.uses = uses;
    Error ignored;
    const Argument *argument = workspace_offer(arena, workspace, proposal, &ignored);
    if (argument)
        evidence_add(evidence, argument);
    return argument;
}

void evidence_publish(Evidence *evidence) {
    if (!evidence->report || evidence->published == evidence->arguments.count)
        return;
    json_t *answer = evidence->report(evidence, evidence->context);
    evidence->published = evidence->arguments.count;
    if (answer)
        workspace_publish(evidence->workspace, answer);
    json_decref(answer);
}

Arguments evidence_of_kind(Arena *arena, Arguments arguments, ArgumentKind kind) {
    Arguments chosen = {0};
    for (size_t i = 0; i < arguments.count; i++)
        if (argument_kind(arguments.items[i]) == kind)
            LIST_PUSH(arena, &chosen, arguments.items[i]);
    return chosen;
}

Arguments evidence_of_stage(Arena *arena, Arguments arguments, FinderStage stage) {
    Arguments chosen = {0};
    for (size_t i = 0; i < arguments.count; i++)
        if (finder_of(argument_kind(arguments.items[i]))->stage == stage)
            LIST_PUSH(arena, &chosen, arguments.items[i]);
    return chosen;
}

Arguments evidence_behind(Arena *arena, const MomentBounds *moments) {
    Arguments behind = {0};
    for (size_t k = 1; k <= moments->order; k++) {
        const Argument *ends[] = {bound_argument(moments->upper[k]),
                                  bound_argument(moments->lower[k])};
        for (size_t i = 0; i < COUNT_OF(ends); i++)
            if (ends[i] && arguments_index(behind, ends[i]) == behind.count)
                LIST_PUSH(arena, &behind, ends[i]);
    }
    return behind;
}

void sentences_add(Arena *arena, Sentences *sentences, const char *format, ...) {
    Text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    LIST_PUSH(arena, sentences, text_string(&text));
}
