/* Checks a whole certificate from its program's text. It calls no solver and no inference: it hands
 * each witness to the checker, as the search does, and holds each claim against the bounds. */
#ifndef TAILBOUND_CHECKER_VERIFY_H
#define TAILBOUND_CHECKER_VERIFY_H

#include "engine/checker/checker.h"

typedef struct {
    const Checker *checker;
    const Invariant *invariant;
    size_t obligations;
    LIST(const char *) claims; /* in words, rounded outward */
} Verification;

/* The error names the obligation or the claim that fails. */
bool certificate_verify(Arena *arena, Verification *verdict, const json_t *certificate,
                        Error *error);

/* Whether a claim about a tail holds a witness of this kind itself, in its field "by". */
bool certificate_is_inline(ArgumentKind kind);

#endif
