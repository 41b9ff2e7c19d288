#include "engine/certificate/closed_json.h"

#include <assert.h>
#include <string.h>

enum { MOST_SPECIALS = 16 };

/* By SpecialKind. A reciprocal never reaches a certificate. */
static const char *const SPECIAL_NAMES[] = {"max", "H", "ln", "ln+"};

static json_t *encode_term(const Program *program, const ClosedTerm *term) {
    json_t *json = json_pack("[o]", encode_poly(program, term->coefficient));
    for (size_t i = 0; i < term->specials.count; i++) {
        const Special *special = &term->specials.items[i];
        assert(special->kind < COUNT_OF(SPECIAL_NAMES));
        json_array_append_new(json, json_pack("[soo]", SPECIAL_NAMES[special->kind],
                                              encode_poly(program, special->argument),
                                              encode_size(special->power)));
    }
    return json;
}

json_t *encode_closed(const Program *program, const ClosedForm *f) {
    Arena scratch = {0};
    const Poly *p = closed_as_poly(&scratch, f);
    json_t *json = p ? encode_poly(program, p) : json_array();
    for (size_t t = 0; !p && t < f->terms.count; t++)
        json_array_append_new(json, encode_term(program, &f->terms.items[t]));
    arena_clear(&scratch);
    return json;
}

static bool decode_special(const Decoder *decoder, Special *special, const json_t *json) {
    const char *name = json_string_value(json_array_get(json, 0));
    const json_int_t power = json_integer_value(json_array_get(json, 2));
    size_t kind = 0;
    while (name && kind < COUNT_OF(SPECIAL_NAMES) && strcmp(name, SPECIAL_NAMES[kind]) != 0)
        kind++;
    if (!name || kind == COUNT_OF(SPECIAL_NAMES) || power < 1 || power > MAX_DEGREE)
        return decode_refuse(decoder, "a formula");
    *special =
        (Special){(SpecialKind)kind, decode_poly(decoder, json_array_get(json, 1)), (size_t)power};
    return special->argument != NULL;
}

static bool decode_term(const Decoder *decoder, ClosedForm *sum, const json_t *json) {
    if (json_array_size(json) > 1 + MOST_SPECIALS)
        return decode_refuse(decoder, "a formula");
    const Poly *coefficient = decode_poly(decoder, json_array_get(json, 0));
    if (!coefficient)
        return false;
    Specials specials = {0};
    for (size_t i = 1; i < json_array_size(json); i++) {
        Special special;
        if (!decode_special(decoder, &special, json_array_get(json, i)))
            return false;
        LIST_PUSH(decoder->arena, &specials, special);
    }
    closed_push(decoder->arena, sum, coefficient, specials);
    return true;
}

const ClosedForm *decode_closed(const Decoder *decoder, const json_t *json) {
    if (!json_is_array(json)) {
        const Poly *p = decode_poly(decoder, json);
        return p ? closed_of(decoder->arena, p) : NULL;
    }
    if (json_array_size(json) > MAX_MONOMIALS) {
        decode_refuse(decoder, "a formula");
        return NULL;
    }
    ClosedForm *sum = closed_zero(decoder->arena, decoder->program->ring);
    for (size_t t = 0; t < json_array_size(json); t++)
        if (!decode_term(decoder, sum, json_array_get(json, t)))
            return NULL;
    return sum;
}
