/* A question to the engine, as plain data that can be sent to another process. */
#ifndef TAILBOUND_REPL_WORKER_QUESTION_H
#define TAILBOUND_REPL_WORKER_QUESTION_H

#include "engine/analysis/analysis.h"

/* Each stands for the analysis_* function of its name. */
typedef enum {
    QUESTION_MOMENTS,
    QUESTION_CENTRAL,
    QUESTION_TAIL,
    QUESTION_DEADLINE,
    QUESTION_CVAR,
    QUESTION_CURVES,
    QUESTION_INVARIANTS,
    QUESTION_TEMPLATES,
    QUESTION_EXPLAIN,
    QUESTION_WHY,
    QUESTION_CERTIFICATE,
    QUESTION_LP,
    QUESTION_JOINT,
    QUESTION_SDPA,
    QUESTION_DOT,
    QUESTION_VERIFY,
    QUESTION_SIMULATE,
    QUESTION_EXACT,
    QUESTION_EXACT_DEADLINE,
} QuestionKind;

/* The arguments that its kind does not take are all zeros. */
typedef struct {
    QuestionKind kind;
    Problem problem;
    const fmpq *given; /* the deadline or the probability */
    struct {
        double from, to;
        bool logarithmic;
    } curves;
    struct {
        size_t order;
        Position at;
    } explain;
    struct {
        Sampling sampling;
        LIST(double) deadlines;
    } simulate;
    struct {
        size_t states;
        bool curve;
    } exact;
    Extras extras;
    const char *path; /* of the certificate to verify */
} Question;

/* Two questions have the same text only if they ask the same, so the text also serves as a key. */
const char *question_encode(Arena *arena, const Question *question);

/* Likewise for a problem alone. */
const char *problem_encode(Arena *arena, const Problem *problem);

/* `text` comes from question_encode. */
Question question_decode(Arena *arena, const char *text);

/* Asks the engine, in this process. */
json_t *question_answer(const Host *host, const Question *question, Error *error);

#endif
