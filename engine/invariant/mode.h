#ifndef TAILBOUND_INVARIANT_MODE_H
#define TAILBOUND_INVARIANT_MODE_H

typedef enum {
    INVARIANTS_INFER, /* proved annotations, and inferred facts */
    INVARIANTS_CHECK, /* proved annotations, and what follows along paths without loops */
    INVARIANTS_TRUST  /* the annotations as written, and nothing else */
} InvariantMode;

#endif
