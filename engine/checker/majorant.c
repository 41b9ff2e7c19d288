/* The rule for a polynomial p that lies above the indicator of T >= d: the probability of that, and
 * of any later deadline, is at most E[p(T)] (proof/moments.h). */
#include "engine/checker/bound.h"
#include "engine/checker/witnesses.h"

typedef struct {
    const fmpq *deadline;
    const fmpq *mean;
} CheckedMajorant;

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const MajorantWitness *witness = proposed;
    Arena scratch = {0};
    const size_t order = FLINT_MIN(witness->polynomial.degree, MAX_ORDER);
    const MomentBounds bounds = bound_moments(&scratch, premises->uses, order);
    const Moments moments = bound_intervals(&scratch, &bounds);
    const fmpq *mean = majorant_bound(&scratch, &witness->polynomial, &moments, witness->deadline);
    const CheckedMajorant checked = {witness->deadline, mean ? rational_copy(arena, mean) : NULL};
    arena_clear(&scratch);
    if (!checked.mean) {
        error_set(error, NOWHERE,
                  "the obligation that the polynomial lies above the deadline's indicator fails");
        return NULL;
    }
    *count += 1;
    return arena_copy(arena, &checked, 1, sizeof checked);
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    (void)arena;
    const CheckedMajorant *majorant = checked;
    const bool covered = direction == BOUND_UPPER && fmpq_cmp(deadline, majorant->deadline) >= 0;
    return covered ? majorant->mean : NULL;
}

static json_t *encode(const Premises *premises, const void *proposed) {
    (void)premises;
    const MajorantWitness *witness = proposed;
    return json_pack("{soso}", "deadline", encode_rational(witness->deadline), "coefficients",
                     encode_rationals(witness->polynomial.of, witness->polynomial.degree + 1));
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    (void)premises;
    const size_t count = json_array_size(json_object_get(json, "coefficients"));
    if (count == 0 || count > MAX_ORDER + 1) {
        decode_refuse(decoder, "coefficients");
        return NULL;
    }
    MajorantWitness *witness = NEW(decoder->arena, MajorantWitness, 1);
    witness->polynomial =
        (Majorant){count - 1, decode_rationals(decoder, json, "coefficients", count, NULL)};
    witness->deadline = decode_rational(decoder, json, "deadline");
    return witness->polynomial.of && witness->deadline ? witness : NULL;
}

const Rule MAJORANT_RULE = {.method = "polynomial",
                            .by = "moment polynomial",
                            .knows_calls = true,
                            .check = check,
                            .tail = tail,
                            .encode = encode,
                            .decode = decode};
