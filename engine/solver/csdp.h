/* Runs the csdp program, found on PATH, in a private folder. */
#ifndef TAILBOUND_SOLVER_CSDP_H
#define TAILBOUND_SOLVER_CSDP_H

#include "engine/base/error.h"

typedef enum {
    CSDP_ANSWERED,   /* it wrote a solution, which may still be poor or a lie */
    CSDP_INFEASIBLE, /* so it says */
    CSDP_STUCK,      /* it gave up, for numerical reasons */
    CSDP_BROKEN      /* it is missing, crashed, ran out of time or wrote nothing */
} CsdpStatus;

/* Solves a problem in SDPA's sparse format, and sets *solution to the text of CSDP's solution
 * file. `folder` must not exist; it is made and removed. Neither it nor csdp outlives a caller
 * that is killed. `deadline` is by clock_now. The error says what went wrong when the status is
 * CSDP_BROKEN. */
CsdpStatus csdp_run(Arena *arena, const char **solution, const char *problem, const char *folder,
                    double deadline, Error *error);

/* Removes the folder of a run that was cut short, if there is one. Safe in a signal handler. */
void csdp_remove_folder(const char *folder);

#endif
