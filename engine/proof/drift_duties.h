/* The obligations of a drift argument, without their goals: what is to be shown, and where. Their
 * order is part of the certificate format. */
#ifndef TAILBOUND_PROOF_DRIFT_DUTIES_H
#define TAILBOUND_PROOF_DRIFT_DUTIES_H

#include "engine/proof/drift_rounds.h"

typedef enum {
    DUTY_DRIFT,      /* V >= E[z^cost V'] over the round, leaving out a spike that is drawn */
    DUTY_DRIFT_ZERO, /* the same with that spike, at its highest probability */
    DUTY_FLOOR,      /* V >= 1 where the round can pay */
    DUTY_SIGN,       /* V >= 0 at an anchor, where a mean of it is taken */
    DUTY_DIVISOR,    /* a condition of the round's divisors */
    DUTY_CAP,        /* a cost is at most its cap */
    DUTY_SCALE,      /* the rate's scale is at least the cost of a round */
    DUTY_START       /* V at the start is no less than the argument claims */
} DutyKind;

typedef struct {
    DutyKind kind;
    size_t location;
    const Region *region;
    const Round *round; /* of the first three kinds */
    bool at_spike;      /* FLOOR and SIGN: the spike counts */
    const Path *path;   /* SIGN: leads from the region to the anchor. NULL if it is there */
    const Poly *goal;   /* DIVISOR and CAP */
} Duty;

typedef LIST(Duty) Duties;

/* False if they have too many cases or draws. */
bool drift_duties(Arena *arena, Duties *duties, const Rounds *rounds);

/* `V >= 1 at line 3 where n >= 2`. */
const char *duty_name(Arena *arena, const Rounds *rounds, const Duty *duty);

#endif
