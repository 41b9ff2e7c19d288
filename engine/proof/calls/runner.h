/* Runs the code of one call from a state to the next ones (calls/states.h).
 *
 * The runner numbers the states as it meets them. A run stops where chance or the scheduler acts,
 * and at a loop head, a call or a return. */
#ifndef TAILBOUND_PROOF_CALLS_RUNNER_H
#define TAILBOUND_PROOF_CALLS_RUNNER_H

#include "engine/proof/calls/states.h"
#include "engine/proof/table/chance.h"

typedef struct CallRunner CallRunner;

typedef struct {
    uint32_t target;
    Value cost;
    Chance chance;
} CallLanding;

typedef struct {
    CallStateKind kind;
    uint32_t callee;          /* of a CALL, which has no landings of its own */
    const CallLanding *items; /* they last until the next branching */
    size_t count;
    bool too_wide; /* outcomes were lost that a larger `widest` may list */
} CallBranching;

/* A draw or a choice with more than `widest` values leads to CALL_STATE_LOST. NULL if the program
 * is not discrete. Once a run breaks a requirement, the error is set and the runner has failed. */
CallRunner *call_runner_new(Arena *arena, Values *values, const Graph *graph, bool wary,
                            size_t widest, Error *error);

uint32_t call_runner_start(CallRunner *runner);

/* What can happen at a state. */
CallBranching call_runner_branch(CallRunner *runner, uint32_t state);

/* Where a CALL state goes on, once its callee has reached that RETURN state. */
CallLanding call_runner_resume(CallRunner *runner, uint32_t call, uint32_t exit);

size_t call_runner_state_count(const CallRunner *runner);
bool call_runner_returns_at(const CallRunner *runner, uint32_t state);
bool call_runner_has_failed(const CallRunner *runner);

/* The first statement that led to CALL_STATE_LOST, or NULL. */
const Statement *call_runner_obstacle(const CallRunner *runner);

#endif
