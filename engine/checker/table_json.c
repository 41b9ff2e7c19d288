/* A table as JSON. Its states stand in the order in which they were followed, and reading them
 * drives a new builder in that order. */
#include "engine/checker/table.h"
#include "engine/proof/table/layers.h"
#include "engine/proof/table/masses.h"

#include <string.h>

static const char *const ENTRY_FIELDS[] = {[BOUND_UPPER] = "upper", [BOUND_LOWER] = "lower"};

static json_t *encode_state(const States *states, size_t node) {
    const Place place = states_place(states, node);
    json_t *json = json_pack("[II]", (json_int_t)place.location, (json_int_t)place.phase);
    Arena scratch = {0};
    for (size_t i = 0; i < states_variables(states, place)->count; i++) {
        const Value value = states_values(states, node)[i];
        json_array_append_new(json,
                              value_is_small(value)
                                  ? json_integer(value)
                                  : json_string(value_text(&scratch, &states->values, value)));
    }
    arena_clear(&scratch);
    return json;
}

static json_t *encode_doubles(const double *row, size_t count) {
    json_t *json = json_array();
    for (size_t node = 0; node < count; node++)
        json_array_append_new(json, json_real(row[node]));
    return json;
}

static void encode_entries(json_t *json, const Entries *entries, Direction direction,
                           size_t count) {
    if (entries->order == 0)
        return;
    json_t *rows = json_array();
    for (size_t k = 1; k <= entries->order; k++)
        json_array_append_new(rows, entries->exact ? encode_rationals(entries->exact[k], count)
                                                   : encode_doubles(entries->rows[k], count));
    json_object_set_new(json, ENTRY_FIELDS[direction], rows);
    if (direction == BOUND_UPPER && !entries->exact && entries->rows[0])
        json_object_set_new(json, "escape", encode_doubles(entries->rows[0], count));
}

static json_t *encode_shift(const Program *program, const Shift *shift) {
    json_t *rates = json_object();
    for (size_t v = 0; v < program->variable_count; v++)
        if (shift->rates[v] != 0)
            json_object_set_new(rates, program->names[v], json_integer(shift->rates[v]));
    return json_pack("{sossso}", "from", encode_size(shift->from), "pivot",
                     program->names[shift->pivot], "rates", rates);
}

json_t *table_encode(const Premises *premises, const void *proposed) {
    const TableWitness *witness = proposed;
    const Table *table = witness->table;
    const TableOptions *options = table_options(table);
    json_t *caps = json_array();
    for (size_t i = 0; i < options->caps.count; i++) {
        const Cap cap = options->caps.items[i];
        json_array_append_new(caps, json_pack("{sssIsb}", "variable",
                                              premises->graph->program->names[cap.variable], "end",
                                              (json_int_t)cap.end, "upward", cap.upward));
    }
    json_t *shifts = json_array();
    for (size_t i = 0; i < options->shifts.count; i++)
        json_array_append_new(shifts,
                              encode_shift(premises->graph->program, &options->shifts.items[i]));
    json_t *states = json_array();
    for (size_t i = 0; i < table_size(table); i++)
        json_array_append_new(states, encode_state(table_states(table), table_followed(table)[i]));
    json_t *json =
        json_pack("{sbsIsososo}", "wary", options->wary, "depth", (json_int_t)options->depth,
                  "caps", caps, "shifts", shifts, "states", states);
    for (Direction direction = BOUND_UPPER; direction <= BOUND_LOWER; direction++)
        encode_entries(json, &witness->entries[direction], direction,
                       table_chain(table)->node_count);
    const Unrolling *unrolling = &witness->unrolling;
    if (unrolling->unit)
        json_object_set_new(json, "unroll",
                            json_pack("{sosIsfsI}", "unit", encode_rational(unrolling->unit),
                                      "layers", (json_int_t)unrolling->layers, "floor",
                                      unrolling->floor, "work", (json_int_t)unrolling->work));
    return json;
}

static bool decode_shifts(const Decoder *decoder, Shifts *shifts, const json_t *json) {
    const Program *program = decoder->program;
    if (!json_is_array(json) || json_array_size(json) > MAX_SHIFTS)
        return decode_refuse(decoder, "shifts");
    for (size_t i = 0; i < json_array_size(json); i++) {
        const json_t *item = json_array_get(json, i);
        int64_t *rates = NEW(decoder->arena, int64_t, program->variable_count);
        for (size_t v = 0; v < program->variable_count; v++)
            rates[v] = json_integer_value(
                json_object_get(json_object_get(item, "rates"), program->names[v]));
        Shift shift = {.rates = rates};
        if (!decode_size(decoder, &shift.from, item, "from", INT32_MAX) ||
            !decode_choice(decoder, &shift.pivot, item, "pivot", program->names,
                           program->variable_count))
            return false;
        LIST_PUSH(decoder->arena, shifts, shift);
    }
    return true;
}

static bool decode_options(const Decoder *decoder, TableOptions *options, const json_t *json) {
    const json_t *caps = json_object_get(json, "caps");
    *options = (TableOptions){.wary = json_is_true(json_object_get(json, "wary"))};
    if (!json_is_array(caps))
        return decode_refuse(decoder, "caps");
    for (size_t i = 0; i < json_array_size(caps); i++) {
        const json_t *cap = json_array_get(caps, i);
        const json_t *end = json_object_get(cap, "end");
        size_t variable;
        if (!decode_choice(decoder, &variable, cap, "variable", decoder->program->names,
                           decoder->program->variable_count))
            return false;
        if (!json_is_integer(end))
            return decode_refuse(decoder, "end");
        LIST_PUSH(
            decoder->arena, &options->caps,
            (Cap){variable, json_integer_value(end), json_is_true(json_object_get(cap, "upward"))});
    }
    return decode_shifts(decoder, &options->shifts, json_object_get(json, "shifts")) &&
           decode_size(decoder, &options->depth, json, "depth", MAX_DEPTH);
}

/* The border nodes, by the text of their states. */
typedef struct {
    json_t *nodes;
    size_t known;
} Border;

/* A state's JSON as a key, which the caller frees; NULL if it is no array. */
static char *key_of(const json_t *state) {
    return json_is_array(state) ? json_dumps(state, JSON_COMPACT) : NULL;
}

static void border_update(Border *border, const Builder *builder) {
    const States *states = builder_states(builder);
    for (; border->known < states_node_count(states); border->known++) {
        json_t *state = encode_state(states, border->known);
        char *key = key_of(state);
        json_object_set_new(border->nodes, key, encode_size(border->known));
        free(key);
        json_decref(state);
    }
}

static bool follow_states(const Decoder *decoder, Builder *builder, const json_t *states) {
    Border border = {json_object(), NODE_START};
    bool ok = json_is_array(states) || decode_refuse(decoder, "states");
    for (size_t i = 0; ok && i < json_array_size(states); i++) {
        border_update(&border, builder);
        char *key = key_of(json_array_get(states, i));
        const json_t *node = key ? json_object_get(border.nodes, key) : NULL;
        if (node) {
            ok = builder_follow(builder, (uint32_t)json_integer_value(node), decoder->error);
            json_object_del(border.nodes, key);
        } else {
            ok = FAIL(decoder->error, NOWHERE,
                      "state %zu of the table stands twice, or no state before it leads there",
                      i + 1);
        }
        free(key);
    }
    json_decref(border.nodes);
    return ok;
}

static bool has_all_nodes(const Decoder *decoder, const json_t *row, size_t count) {
    return json_array_size(row) == count ||
           FAIL(decoder->error, NOWHERE, "the table has %zu nodes, but a row has %zu entries",
                count, json_array_size(row));
}

static double *decode_doubles(const Decoder *decoder, const json_t *json, size_t count) {
    if (!has_all_nodes(decoder, json, count))
        return NULL;
    double *row = NEW(decoder->arena, double, count);
    for (size_t node = 0; node < count; node++) {
        const json_t *entry = json_array_get(json, node);
        if (!json_is_number(entry)) {
            decode_refuse(decoder, "entries");
            return NULL;
        }
        row[node] = json_number_value(entry);
    }
    return row;
}

static fmpq *decode_fractions(const Decoder *decoder, const json_t *json, size_t count) {
    if (!has_all_nodes(decoder, json, count))
        return NULL;
    fmpq *row = rationals_new(decoder->arena, count);
    for (size_t node = 0; node < count; node++) {
        const char *text = json_string_value(json_array_get(json, node));
        const fmpq *entry = text ? rational_parse(decoder->arena, text, MAX_DIGITS) : NULL;
        if (!entry) {
            decode_refuse(decoder, "entries");
            return NULL;
        }
        fmpq_set(row + node, entry);
    }
    return row;
}

static bool decode_entries(const Decoder *decoder, Entries *entries, const json_t *json,
                           Direction direction, size_t count) {
    const json_t *rows = json_object_get(json, ENTRY_FIELDS[direction]);
    if (!rows)
        return true;
    entries->order = json_array_size(rows);
    if (entries->order == 0 || entries->order > MAX_ORDER)
        return decode_refuse(decoder, ENTRY_FIELDS[direction]);
    if (json_is_string(json_array_get(json_array_get(rows, 0), 0)))
        entries->exact = NEW(decoder->arena, fmpq *, entries->order + 1);
    else
        entries->rows = NEW(decoder->arena, double *, entries->order + 1);
    for (size_t k = 1; k <= entries->order; k++) {
        const json_t *row = json_array_get(rows, k - 1);
        if (entries->exact)
            entries->exact[k] = decode_fractions(decoder, row, count);
        else
            entries->rows[k] = decode_doubles(decoder, row, count);
        if (entries->exact ? !entries->exact[k] : !entries->rows[k])
            return false;
    }
    const json_t *escape = json_object_get(json, "escape");
    if (direction == BOUND_LOWER || entries->exact || !escape)
        return true;
    entries->rows[0] = decode_doubles(decoder, escape, count);
    return entries->rows[0] != NULL;
}

static bool decode_unrolling(const Decoder *decoder, Unrolling *unrolling, const json_t *json) {
    const json_t *floor = json_object_get(json, "floor");
    size_t work;
    unrolling->unit = decode_rational(decoder, json, "unit");
    if (!unrolling->unit || !decode_size(decoder, &unrolling->layers, json, "layers", MAX_LAYERS) ||
        !decode_size(decoder, &work, json, "work", INT64_MAX / 4))
        return false;
    unrolling->work = (int64_t)work;
    unrolling->floor = json_number_value(floor);
    return json_is_number(floor) || decode_refuse(decoder, "floor");
}

const void *table_decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    TableOptions options;
    if (!decode_options(decoder, &options, json))
        return NULL;
    Builder *builder = builder_new(decoder->arena, premises->graph, options, decoder->error);
    if (!builder || !follow_states(decoder, builder, json_object_get(json, "states")))
        return NULL;
    TableWitness *witness = NEW(decoder->arena, TableWitness, 1);
    witness->table = builder_close(decoder->arena, builder);
    const size_t count = table_chain(witness->table)->node_count;
    for (Direction direction = BOUND_UPPER; direction <= BOUND_LOWER; direction++)
        if (!decode_entries(decoder, &witness->entries[direction], json, direction, count))
            return NULL;
    const json_t *unrolling = json_object_get(json, "unroll");
    return !unrolling || decode_unrolling(decoder, &witness->unrolling, unrolling) ? witness : NULL;
}
