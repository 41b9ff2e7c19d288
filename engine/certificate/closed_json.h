/* Closed forms in certificates; docs/method/formulas.md describes them. */
#ifndef TAILBOUND_CERTIFICATE_CLOSED_JSON_H
#define TAILBOUND_CERTIFICATE_CLOSED_JSON_H

#include "engine/algebra/closed_form.h"
#include "engine/certificate/decode.h"

/* A polynomial is written as encode_poly writes it. Anything else is an array of terms, each an
 * array of a polynomial and its specials: [{"n": "1"}, ["H", {"n": "1"}, 1]] is n*H(n)^1. */
json_t *encode_closed(const Program *program, const ClosedForm *f);

/* In the program's variables. NULL means that the error is set. */
const ClosedForm *decode_closed(const Decoder *decoder, const json_t *json);

#endif
