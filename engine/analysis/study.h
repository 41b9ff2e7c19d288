/* What every question about a problem starts from: its graph and a checked invariant. */
#ifndef TAILBOUND_ANALYSIS_STUDY_H
#define TAILBOUND_ANALYSIS_STUDY_H

#include "engine/analysis/analysis.h"
#include "engine/analysis/setup.h"
#include "engine/certificate/decode.h"
#include "engine/solver/system.h"

/* The parts of a study's record. */
enum { STUDY_FACTS, STUDY_DOUBTS, STUDY_INDUCTION };

typedef struct {
    Arena arena;
    const Host *host;
    const Problem *problem;
    Setup setup;
    Decoder decoder;
    Csdp csdp;
    double start;
    const char *record;
    Invariant invariant;  /* its proofs are in the record */
    const json_t *doubts; /* [{"location", "line", "claim", "witness"?}] */
    const char *key;      /* names the program and the facts */
} Study;

/* With `everywhere`, the invariant has facts at every location. A study must not move; after a
 * failure it is closed already. */
bool study_open(Study *study, const Host *host, const Problem *problem, bool everywhere,
                Error *error);

/* Adds the warnings to the answer, which may be NULL, releases the study, and returns the answer.
 */
json_t *study_close(Study *study, json_t *answer);

/* Hands a copy of the answer, with the warnings, to the host as the partial one. */
void study_publish(Study *study, const json_t *answer);

/* Sets "status" for a bound that rests on this invariant, and "assumptions". */
void study_set_status(const Study *study, json_t *answer);

/* Keeps a record, unless CSDP has failed: it may work next time. */
void study_remember(const Study *study, const char *key, const char *record);

/* Whether there is time to begin work that the answer can do without. */
bool study_has_time(const Study *study);

/* NULL under `set solver lp`. */
Csdp *study_csdp(Study *study);

#endif
