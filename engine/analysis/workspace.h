/* What every question about a problem starts from: its graph and a checked invariant. */
#ifndef TAILBOUND_ANALYSIS_WORKSPACE_H
#define TAILBOUND_ANALYSIS_WORKSPACE_H

#include "engine/analysis/analysis.h"
#include "engine/analysis/setup.h"
#include "engine/certificate/decode.h"
#include "engine/solver/system.h"

/* The parts of a workspace's record. */
enum { WORKSPACE_FACTS, WORKSPACE_DOUBTS, WORKSPACE_INDUCTION };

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
} Workspace;

/* With `everywhere`, the invariant has facts at every location. A workspace must not move; after a
 * failure it is closed already. */
bool workspace_open(Workspace *workspace, const Host *host, const Problem *problem, bool everywhere,
                    Error *error);

/* Adds the warnings to the answer, which may be NULL, releases the workspace, and returns the
 * answer.
 */
json_t *workspace_close(Workspace *workspace, json_t *answer);

/* Hands a copy of the answer, with the warnings, to the host as the partial one. */
void workspace_publish(Workspace *workspace, const json_t *answer);

/* Sets "status" for a bound that rests on this invariant, and "assumptions". */
void workspace_set_status(const Workspace *workspace, json_t *answer);

/* Keeps a record, unless CSDP has failed: it may work next time. */
void workspace_remember(const Workspace *workspace, const char *key, const char *record);

/* Whether there is time to begin work that the answer can do without. */
bool workspace_has_time(const Workspace *workspace);

/* NULL under `set solver lp`. */
Csdp *workspace_csdp(Workspace *workspace);

#endif
