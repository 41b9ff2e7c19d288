/* Checks a whole certificate from its program's text. It calls no solver and no inference. */
#ifndef TAILBOUND_CERTIFICATE_VERIFY_H
#define TAILBOUND_CERTIFICATE_VERIFY_H

#include "engine/certificate/encode.h"

typedef struct {
    Invariant invariant;
    size_t obligations;
    LIST(const char *) claims; /* in words, rounded outward */
} Verdict;

/* The error names the obligation or the claim that fails. */
bool certificate_verify(Arena *arena, Verdict *verdict, const json_t *certificate, Error *error);

#endif
