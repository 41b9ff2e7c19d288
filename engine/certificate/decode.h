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

/* A polynomial in the program's variables. */
const Poly *decode_poly(const Decoder *decoder, const json_t *json);

bool decode_proofs(const Decoder *decoder, Proofs *proofs, const json_t *json);
bool decode_facts(const Decoder *decoder, Invariant *invariant, const json_t *json, Cost cost);
bool decode_induction(const Decoder *decoder, Invariant *invariant, const json_t *json);

/* The empty martingale of a martingale. */
bool decode_placement(const Decoder *decoder, Martingale *martingale, const Invariant *invariant,
                      const json_t *json);

Component decode_eta(const Decoder *decoder, const Placement *placement, const json_t *json);
bool decode_ranges(const Decoder *decoder, Differences *differences, const json_t *json);
bool decode_witness(const Decoder *decoder, TailWitness *witness, const Knowledge *knowledge,
                    const json_t *json);

#endif
