/* The rule for grids. The witness names the cells, and the checker runs the recursion on them
 * itself (proof/grid/enclosure.h). Among its uses there may be bounds on higher moments, which
 * limit what the runs beyond the last deadline add to the lower ones. */
#include "engine/checker/grid.h"

#include "engine/checker/bound.h"

enum {
    DIGITS = 12,
    MOST_ORDERS_ABOVE = 8 /* a moment is helped only by so many of the next ones */
};

/* The least bound that is known on E[T^order] - E[min(T, last)^order], or NULL. That is at most
 * E[T^order; T > last], and so by Hoelder's inequality at most E[T^m]^(order/m) p^(1 - order/m),
 * for any higher order m, where p bounds the tail there. */
static const fmpq *remainder_of(Arena *arena, const GridEnclosure *enclosure, Arguments uses,
                                size_t order) {
    const fmpq *best = grid_remainder(arena, enclosure, order);
    const fmpq *p = rational_from_double(arena, enclosure->upper.tails[enclosure->upper.count - 1]);
    const size_t highest = FLINT_MIN(order + MOST_ORDERS_ABOVE, MAX_ORDER);
    const fmpq *part =
        fmpq_is_zero(p) ? NULL : bound_on_event(arena, uses, p, order, highest, DIGITS);
    return part && (!best || fmpq_cmp(part, best) < 0) ? part : best;
}

static const void *check(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error) {
    CheckedGrid *checked = NEW(arena, CheckedGrid, 1);
    GridEnclosure *enclosure = &checked->enclosure;
    if (!grid_enclose(arena, enclosure, premises->graph, witness, error))
        return NULL;
    checked->upper_moments = NEW(arena, const fmpq *, enclosure->order + 1);
    for (size_t k = 1; k <= enclosure->order; k++) {
        const fmpq *remainder = remainder_of(arena, enclosure, premises->uses, k);
        if (remainder)
            checked->upper_moments[k] = rational_shorten(
                arena, rational_add(arena, enclosure->upper_moments + k, remainder), DIGITS,
                ROUND_UP);
    }
    *count += (size_t)enclosure->cells;
    return checked;
}

static const fmpq *moment(Arena *arena, const void *context, size_t order, Direction direction) {
    const CheckedGrid *checked = context;
    if (order > checked->enclosure.order)
        return NULL;
    if (direction == BOUND_UPPER)
        return checked->upper_moments[order];
    return rational_shorten(arena, checked->enclosure.lower_moments + order, DIGITS, ROUND_DOWN);
}

/* Where costs are multiples of a unit, the tail is the same at the next multiple. */
static const fmpq *tail(Arena *arena, const void *context, const fmpq *deadline,
                        Direction direction) {
    const GridEnclosure *enclosure = &((const CheckedGrid *)context)->enclosure;
    if (direction == BOUND_LOWER)
        return staircase_tail(arena, &enclosure->lower, deadline);
    if (enclosure->unit)
        deadline = rational_round_to(arena, deadline, enclosure->unit, ROUND_UP);
    return staircase_tail(arena, &enclosure->upper, deadline);
}

static json_t *encode_extent(GridExtent extent) {
    return json_pack("{sIso}", "first", (json_int_t)extent.first, "count",
                     encode_size(extent.count));
}

static json_t *encode_station(const Program *program, const GridStation *station) {
    json_t *axes = json_array();
    for (size_t j = 0; j < station->rank; j++) {
        const GridAxis *axis = &station->axes[j];
        json_array_append_new(
            axes, json_pack("{sosbsososo}", "form",
                            encode_rationals(axis->form, program->variable_count + FORM_EXTRAS),
                            "lattice", axis->lattice, "octave", encode_size(axis->octave), "before",
                            encode_extent(axis->before), "after", encode_extent(axis->after)));
    }
    return json_pack("{sosbsbso}", "location", encode_size(station->location), "draws",
                     station->draws, "scaled", station->scaled, "axes", axes);
}

static json_t *encode(const Premises *premises, const void *context) {
    const GridWitness *witness = context;
    json_t *stations = json_array();
    for (size_t s = 0; s < witness->stations.count; s++)
        json_array_append_new(
            stations, encode_station(premises->graph->program, &witness->stations.items[s]));
    Arena scratch = {0};
    json_t *json =
        json_pack("{sosososososo}", "stations", stations, "floor",
                  encode_rational(rational_from_double(&scratch, witness->floor)), "work",
                  encode_size((size_t)witness->work), "depth", encode_size(witness->depth), "boxes",
                  encode_size(witness->boxes), "order", encode_size(witness->order));
    arena_clear(&scratch);
    if (witness->period) {
        json_object_set_new(json, "period", encode_rational(witness->period));
        json_object_set_new(json, "upper_phase", encode_rational(witness->upper_phase));
        json_object_set_new(json, "lower_phase", encode_rational(witness->lower_phase));
        json_object_set_new(json, "horizon", encode_rational(witness->horizon));
    }
    return json;
}

static bool decode_flag(const Decoder *decoder, bool *flag, const json_t *object,
                        const char *field) {
    *flag = json_is_true(json_object_get(object, field));
    return json_is_boolean(json_object_get(object, field)) || decode_refuse(decoder, field);
}

static bool decode_extent(const Decoder *decoder, GridExtent *extent, const json_t *object,
                          const char *field) {
    const json_t *json = json_object_get(object, field);
    const json_t *first = json_object_get(json, "first");
    if (!json_is_integer(first) || json_integer_value(first) < -GRID_MAX_INDEX ||
        json_integer_value(first) > GRID_MAX_INDEX)
        return decode_refuse(decoder, field);
    extent->first = (slong)json_integer_value(first);
    return decode_size(decoder, &extent->count, json, "count", GRID_MAX_CELLS);
}

static bool decode_station(const Decoder *decoder, GridStation *station, const json_t *json) {
    const json_t *axes = json_object_get(json, "axes");
    if (!json_is_array(axes) || json_array_size(axes) > GRID_MAX_AXES)
        return decode_refuse(decoder, "axes");
    station->rank = json_array_size(axes);
    for (size_t j = 0; j < station->rank; j++) {
        const json_t *item = json_array_get(axes, j);
        GridAxis *axis = &station->axes[j];
        axis->form = decode_rationals(decoder, item, "form",
                                      decoder->program->variable_count + FORM_EXTRAS, NULL);
        if (!axis->form || !decode_flag(decoder, &axis->lattice, item, "lattice") ||
            !decode_size(decoder, &axis->octave, item, "octave", GRID_MAX_CELLS) ||
            !decode_extent(decoder, &axis->before, item, "before") ||
            !decode_extent(decoder, &axis->after, item, "after"))
            return false;
    }
    return decode_size(decoder, &station->location, json, "location", GRID_MAX_INDEX) &&
           decode_flag(decoder, &station->draws, json, "draws") &&
           (!json_object_get(json, "scaled") ||
            decode_flag(decoder, &station->scaled, json, "scaled"));
}

static bool decode_layers(const Decoder *decoder, GridWitness *witness, const json_t *json) {
    const char *const fields[] = {"period", "upper_phase", "lower_phase", "horizon"};
    const fmpq **const places[] = {&witness->period, &witness->upper_phase, &witness->lower_phase,
                                   &witness->horizon};
    for (size_t i = 0; json_object_get(json, "period") && i < COUNT_OF(fields); i++) {
        *places[i] = decode_rational(decoder, json, fields[i]);
        if (!*places[i])
            return false;
    }
    return true;
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    (void)premises;
    GridWitness *witness = NEW(decoder->arena, GridWitness, 1);
    const json_t *stations = json_object_get(json, "stations");
    for (size_t s = 0; s < json_array_size(stations); s++) {
        GridStation station = {0};
        if (!decode_station(decoder, &station, json_array_get(stations, s)))
            return NULL;
        LIST_PUSH(decoder->arena, &witness->stations, station);
    }
    const fmpq *floor = decode_rational(decoder, json, "floor");
    size_t work;
    if (!floor || !decode_layers(decoder, witness, json) ||
        !decode_size(decoder, &work, json, "work", (size_t)GRID_MAX_WORK) ||
        !decode_size(decoder, &witness->depth, json, "depth", GRID_MAX_DEPTH) ||
        !decode_size(decoder, &witness->boxes, json, "boxes", GRID_MAX_BOXES) ||
        !decode_size(decoder, &witness->order, json, "order", MAX_ORDER))
        return NULL;
    witness->floor = rational_to_double(floor, ROUND_DOWN);
    witness->work = (double)work;
    return witness;
}

const Rule GRID_RULE = {.method = "grid",
                        .by = "grid",
                        .check = check,
                        .moment = moment,
                        .tail = tail,
                        .encode = encode,
                        .decode = decode};
