/* What every question about a problem starts from: a checker for its program, and a checked
 * invariant. A workspace lasts for one question; what it learns stays in the host's cache. */
#ifndef TAILBOUND_ANALYSIS_WORKSPACE_H
#define TAILBOUND_ANALYSIS_WORKSPACE_H

#include "engine/analysis/analysis.h"
#include "engine/analysis/setup.h"
#include "engine/checker/checker.h"
#include "engine/invariant/establish.h"
#include "engine/solver/system.h"

typedef struct {
    Arena arena; /* until the question ends */
    const Host *host;
    const Problem *problem;
    double start;
    Cache *own_cache;  /* where the host has none */
    CacheEntry *entry; /* for the program */
    const Checker *checker;
    Setup setup;
    Csdp csdp;

    /* These are empty until the invariant is established. */
    const Argument *facts; /* the invariant as an argument */
    Invariant invariant;
    Doubts doubts;
    const char *key; /* names the program and the facts */
} Workspace;

/* With `everywhere`, the invariant has facts at every location. A workspace must not move; after a
 * failure it is closed already. */
bool workspace_open(Workspace *workspace, const Host *host, const Problem *problem, bool everywhere,
                    Error *error);

/* The same in two steps, for a question that can do without an invariant. The workspace stays open
 * if the second fails. */
bool workspace_open_bare(Workspace *workspace, const Host *host, const Problem *problem,
                         Error *error);
bool workspace_establish(Workspace *workspace, bool everywhere, Error *error);

/* Adds the warnings to the answer, which may be NULL, releases the workspace, and returns the
 * answer. */
json_t *workspace_close(Workspace *workspace, json_t *answer);

/* The arena for what later questions about this program may use again. */
Arena *workspace_kept(Workspace *workspace);

/* A place for a pointer into that arena, which is NULL at first. Later questions find the same
 * place under the same name, if they are about the same program, params, cost and invariant. */
void **workspace_state(Workspace *workspace, const char *name);

/* The one place where the search hands anything to the checker. NULL if that refuses it. */
const Argument *workspace_offer(Arena *arena, Workspace *workspace, Proposal proposal,
                                Error *error);

/* The same for a witness in the form that certificates and the memo have. */
const Argument *workspace_offer_json(Arena *arena, Workspace *workspace, ArgumentKind kind,
                                     Arguments uses, const json_t *witness, Error *error);

/* Hands a copy of the answer, with the warnings, to the host as the partial one. */
void workspace_publish(Workspace *workspace, const json_t *answer);

/* Tells the host what is being done, in a few words. */
void workspace_progress(const Workspace *workspace, const char *activity);

/* Sets "status" for a bound that rests on this invariant, and "assumptions". */
void workspace_set_status(const Workspace *workspace, json_t *answer);

/* Keeps a record in the memo, unless CSDP has failed: it may work next time. */
void workspace_remember(const Workspace *workspace, const char *key, const char *record);

/* Whether there is time to begin work that the answer can do without. */
bool workspace_has_time(const Workspace *workspace);

/* NULL under `set solver lp`. */
Csdp *workspace_csdp(Workspace *workspace);

#endif
