/* The parts of a certificate as JSON; docs/formats.md describes them. Each result is a new
 * reference. */
#ifndef TAILBOUND_CERTIFICATE_ENCODE_H
#define TAILBOUND_CERTIFICATE_ENCODE_H

#include "engine/proof/martingale.h"

#include <jansson.h>

enum { CERTIFICATE_VERSION = 2 };

extern const char CERTIFICATE_FORMAT[];

/* The spelling of each value of the enumerations. */
extern const char *const COST_NAMES[3];
extern const char *const ORIGIN_NAMES[4];
extern const char *const DIRECTION_NAMES[2];

json_t *encode_size(size_t value);
json_t *encode_rational(const fmpq *value);
json_t *encode_rationals(const fmpq *values, size_t count);
json_t *encode_indices(Indices indices);
json_t *encode_poly(const Program *program, const Poly *p);
json_t *encode_proof(const Program *program, const Proof *proof);
json_t *encode_proofs(const Program *program, Proofs proofs);

/* Without the proofs, which are an array of encode_proofs for each anchor. */
json_t *encode_facts(const Invariant *invariant);
json_t *encode_induction(const Invariant *invariant);

/* The "location" and the "split" of each template. */
json_t *encode_templates(const Placement *placement);

/* A martingale without its "levels". */
json_t *encode_placement(const Placement *placement, Direction direction, Cost cost);

json_t *encode_eta(const Placement *placement, Component eta);

#endif
