#include "repl/worker/question.h"

#include "repl/base/files.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CERTIFICATE_BYTES = 256 << 20 };

/* One walk over a question's fields serves both directions, so the two cannot disagree. Each pass_*
 * function writes its argument and returns it, or else ignores it and returns what it reads. */
typedef struct {
    Arena *arena;
    Text out;
    const char *in; /* NULL while writing */
} Codec;

static uint64_t pass_count(Codec *codec, uint64_t count) {
    if (!codec->in) {
        text_printf(&codec->out, "%" PRIu64 " ", count);
        return count;
    }
    char *end;
    count = strtoull(codec->in, &end, 10);
    assert(*end == ' ');
    codec->in = end + 1;
    return count;
}

static double pass_real(Codec *codec, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = pass_count(codec, bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* A text follows its size with the NUL counted, so that a size of 0 stands for NULL. */
static const char *pass_text(Codec *codec, const char *text) {
    const size_t size = pass_count(codec, text ? strlen(text) + 1 : 0);
    if (size == 0)
        return NULL;
    if (!codec->in) {
        text_add(&codec->out, text);
        return text;
    }
    text = string_slice(codec->arena, codec->in, size - 1);
    codec->in += size - 1;
    return text;
}

static const fmpq *pass_number(Codec *codec, const fmpq *number) {
    const char *text = pass_text(codec, number ? rational_exact(codec->arena, number) : NULL);
    return codec->in && text ? rational_parse(codec->arena, text, strlen(text)) : number;
}

static Position pass_position(Codec *codec, Position at) {
    at.line = (unsigned)pass_count(codec, at.line);
    at.column = (unsigned)pass_count(codec, at.column);
    return at;
}

/* Passes a list's length. The items are then a copy to walk over, or zeros to fill. */
static void *pass_items(Codec *codec, const void *items, size_t *count, size_t size) {
    *count = pass_count(codec, *count);
    return codec->in || *count == 0 ? arena_alloc(codec->arena, *count, size)
                                    : arena_copy(codec->arena, items, *count, size);
}

#define PASS_LIST(codec, list)                                                                     \
    ((list).items = pass_items((codec), (list).items, &(list).count, sizeof *(list).items))

static void pass_additions(Codec *codec, Problem *problem) {
    PASS_LIST(codec, problem->overrides);
    for (size_t i = 0; i < problem->overrides.count; i++) {
        Override *override = &problem->overrides.items[i];
        override->name = pass_text(codec, override->name);
        override->value = pass_text(codec, override->value);
    }
    PASS_LIST(codec, problem->invariants);
    for (size_t i = 0; i < problem->invariants.count; i++) {
        AddedInvariant *added = &problem->invariants.items[i];
        added->at = pass_position(codec, added->at);
        added->pred = pass_text(codec, added->pred);
    }
    PASS_LIST(codec, problem->templates);
    for (size_t i = 0; i < problem->templates.count; i++) {
        AddedTemplate *added = &problem->templates.items[i];
        added->at = pass_position(codec, added->at);
        added->basis = pass_text(codec, added->basis);
        added->degree = pass_count(codec, added->degree);
    }
}

static void pass_problem(Codec *codec, Problem *problem) {
    problem->text = pass_text(codec, problem->text);
    pass_additions(codec, problem);
    problem->order = pass_count(codec, problem->order);
    problem->degree.mode = (DegreeMode)pass_count(codec, problem->degree.mode);
    problem->degree.value = pass_count(codec, problem->degree.value);
    problem->solver = (Solver)pass_count(codec, problem->solver);
    problem->invariant_mode = (InvariantMode)pass_count(codec, problem->invariant_mode);
    problem->cost = (Cost)pass_count(codec, problem->cost);
    problem->tails = (Tails)pass_count(codec, problem->tails);
    problem->unroll = pass_real(codec, problem->unroll);
    problem->full_search = pass_count(codec, problem->full_search);
    problem->hasty = pass_count(codec, problem->hasty);
}

static void pass_extras(Codec *codec, Extras *extras) {
    PASS_LIST(codec, extras->deadlines);
    for (size_t i = 0; i < extras->deadlines.count; i++)
        extras->deadlines.items[i] = pass_number(codec, extras->deadlines.items[i]);
    PASS_LIST(codec, extras->probabilities);
    for (size_t i = 0; i < extras->probabilities.count; i++)
        extras->probabilities.items[i] = pass_number(codec, extras->probabilities.items[i]);
    PASS_LIST(codec, extras->fractions);
    for (size_t i = 0; i < extras->fractions.count; i++)
        extras->fractions.items[i] = pass_number(codec, extras->fractions.items[i]);
    extras->central = pass_count(codec, extras->central);
}

static void pass_simulation(Codec *codec, Question *question) {
    Sampling *sampling = &question->simulate.sampling;
    sampling->runs = pass_count(codec, sampling->runs);
    sampling->seed = pass_count(codec, sampling->seed);
    sampling->step_limit = pass_count(codec, sampling->step_limit);
    sampling->greedy = pass_count(codec, sampling->greedy);
    double *deadlines = PASS_LIST(codec, question->simulate.deadlines);
    for (size_t i = 0; i < question->simulate.deadlines.count; i++)
        deadlines[i] = pass_real(codec, deadlines[i]);
}

static Question pass_question(Codec *codec, Question question) {
    question.kind = (QuestionKind)pass_count(codec, question.kind);
    pass_problem(codec, &question.problem);
    question.given = pass_number(codec, question.given);
    question.curves.from = pass_real(codec, question.curves.from);
    question.curves.to = pass_real(codec, question.curves.to);
    question.curves.logarithmic = pass_count(codec, question.curves.logarithmic);
    question.explain.order = pass_count(codec, question.explain.order);
    question.explain.at = pass_position(codec, question.explain.at);
    pass_simulation(codec, &question);
    question.exact.states = pass_count(codec, question.exact.states);
    question.exact.curve = pass_count(codec, question.exact.curve);
    pass_extras(codec, &question.extras);
    question.path = pass_text(codec, question.path);
    return question;
}

const char *question_encode(Arena *arena, const Question *question) {
    Codec codec = {.arena = arena, .out = {.arena = arena}};
    pass_question(&codec, *question);
    return text_string(&codec.out);
}

const char *problem_encode(Arena *arena, const Problem *problem) {
    return question_encode(arena, &(Question){.problem = *problem});
}

Question question_decode(Arena *arena, const char *text) {
    Codec codec = {.arena = arena, .in = text};
    return pass_question(&codec, (Question){0});
}

/* The file is read here and not in the shell, which so stays small whatever the file's size. */
static json_t *verify_file(const Host *host, const char *path, Error *error) {
    Arena arena = {0};
    host->progress(host->context, "checking");
    const char *text = file_read(&arena, path, MAX_CERTIFICATE_BYTES, error);
    json_t *answer = text ? analysis_verify(text, error) : NULL;
    if (text && !answer)
        error_set(error, NOWHERE, "the certificate '%.100s' is refused: %s", path, error->message);
    arena_clear(&arena);
    return answer;
}

json_t *question_answer(const Host *host, const Question *question, Error *error) {
    const Problem *problem = &question->problem;
    switch (question->kind) {
    case QUESTION_MOMENTS:
        return analysis_moments(host, problem, error);
    case QUESTION_CENTRAL:
        return analysis_central(host, problem, error);
    case QUESTION_TAIL:
        return analysis_tail(host, problem, question->given, error);
    case QUESTION_DEADLINE:
        return analysis_deadline(host, problem, question->given, error);
    case QUESTION_CVAR:
        return analysis_cvar(host, problem, question->given, error);
    case QUESTION_CURVES:
        return analysis_curves(host, problem, question->curves.from, question->curves.to,
                               question->curves.logarithmic, error);
    case QUESTION_INVARIANTS:
        return analysis_invariants(host, problem, error);
    case QUESTION_TEMPLATES:
        return analysis_templates(host, problem, error);
    case QUESTION_EXPLAIN:
        return analysis_explain(host, problem, question->explain.order, question->explain.at,
                                question->given, error);
    case QUESTION_WHY:
        return analysis_why(host, problem, error);
    case QUESTION_CERTIFICATE:
        return analysis_certificate(host, problem, &question->extras, error);
    case QUESTION_LP:
        return analysis_lp(host, problem, error);
    case QUESTION_JOINT:
        return analysis_joint(host, problem, error);
    case QUESTION_SDPA:
        return analysis_sdpa(host, problem, error);
    case QUESTION_DOT:
        return analysis_dot(host, problem, error);
    case QUESTION_SIMULATE:
        return analysis_simulate(host, problem, &question->simulate.sampling,
                                 question->simulate.deadlines.items,
                                 question->simulate.deadlines.count, error);
    case QUESTION_EXACT:
        return analysis_exact(host, problem, question->given, question->exact.states,
                              question->exact.curve, error);
    case QUESTION_EXACT_DEADLINE:
        return analysis_exact_deadline(host, problem, question->given, error);
    case QUESTION_VERIFY:
        break;
    }
    return verify_file(host, question->path, error);
}
