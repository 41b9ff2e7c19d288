/* Reads the parts of a certificate back, trusting nothing about the JSON. This checks their form,
 * not their truth. NULL or false means that the error is set. */
#ifndef TAILBOUND_CERTIFICATE_DECODE_H
#define TAILBOUND_CERTIFICATE_DECODE_H

#include "engine/certificate/encode.h"

typedef struct {
    Arena *arena;
    const Program *program;
    Error *error;
} Decoder;

/* Sets the error for a field that is missing or malformed, and is false. */
bool decode_refuse(const Decoder *decoder, const char *field);

/* These read object[field]. */
const fmpq *decode_rational(const Decoder *decoder, const json_t *object, const char *field);
bool decode_size(const Decoder *decoder, size_t *value, const json_t *object, const char *field,
                 size_t most);
bool decode_choice(const Decoder *decoder, size_t *index, const json_t *object, const char *field,
                   const char *const *names, size_t count);

bool decode_indices(const Decoder *decoder, Indices *indices, const json_t *object,
                    const char *field, size_t longest);

/* An array with one number for each of `count` places that is `wanted`; NULL wants all. The other
 * places are 0. */
const fmpq *decode_rationals(const Decoder *decoder, const json_t *object, const char *field,
                             size_t count, const bool *wanted);

/* A polynomial in the program's variables. */
const Poly *decode_poly(const Decoder *decoder, const json_t *json);

bool decode_proof(const Decoder *decoder, Proof *proof, const json_t *json);
bool decode_proofs(const Decoder *decoder, Proofs *proofs, const json_t *json);

/* The invariant's graph is the given one, whose `draws` are not yet read as branches. */
bool decode_facts(const Decoder *decoder, Invariant *invariant, const json_t *json,
                  const Graph *graph);
bool decode_induction(const Decoder *decoder, Invariant *invariant, const json_t *json);

/* Sets where the templates stand in the placement's graph, and how they are split. */
bool decode_templates(const Decoder *decoder, Placement *placement, const json_t *templates);

Component decode_eta(const Decoder *decoder, const Placement *placement, const json_t *json);

#endif
