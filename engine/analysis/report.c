#include "engine/analysis/report.h"

#include "engine/algebra/notation.h"
#include "engine/checker/witnesses.h"

#include <math.h>

enum { PROBABILITY_DIGITS = 7 };

json_t *report_new(const Graph *graph) {
    json_t *answer = json_pack("{ss}", "cost", COST_NAMES[graph->cost]);
    const Program *program = graph->program;
    for (size_t i = 0; i < program->warnings.count; i++)
        report_warning(answer, WARNING_PROGRAM, program->warnings.items[i].at,
                       program->warnings.items[i].message);
    return answer;
}

void report_string(json_t *json, const char *key, const char *text) {
    json_object_set_new(json, key, json_string(text));
}

void report_size(json_t *json, const char *key, size_t value) {
    json_object_set_new(json, key, encode_size(value));
}

/* Sets `key` to the number, rounded as asked, unless no double holds it. */
static void report_number(json_t *json, const char *key, const fmpq *value, Rounding rounding) {
    const double number = rational_to_double(value, rounding);
    if (number == floor(number) && fabs(number) < 0x1p53)
        json_object_set_new(json, key, json_integer((json_int_t)number));
    else if (isfinite(number))
        json_object_set_new(json, key, json_real(number));
}

static void report_exactly(json_t *json, const char *key, const fmpq *value, Rounding rounding) {
    Arena scratch = {0};
    report_number(json, key, value, rounding);
    json_object_set_new(json, string_format(&scratch, "%s_exact", key), encode_rational(value));
    arena_clear(&scratch);
}

static Rounding outward(Direction direction) {
    return direction == BOUND_UPPER ? ROUND_UP : ROUND_DOWN;
}

void report_bound(json_t *json, const char *key, const Bound *bound, Direction direction) {
    if (bound)
        report_exactly(json, key, bound_value(bound), outward(direction));
}

const fmpq *report_probability(Arena *arena, const Bound *bound, Direction direction) {
    if (argument_kind(bound_argument(bound)) == ARGUMENT_MARKOV)
        return bound_value(bound);
    return rational_shorten(arena, bound_value(bound), PROBABILITY_DIGITS, outward(direction));
}

void report_tail(json_t *json, const char *key, const Bound *bound, Direction direction) {
    Arena scratch = {0};
    if (bound)
        report_exactly(json, key, report_probability(&scratch, bound, direction),
                       outward(direction));
    arena_clear(&scratch);
}

double report_tail_at(Arena *arena, Arguments arguments, const fmpq *deadline,
                      Direction direction) {
    const Bound *bound = bound_tail(arena, arguments, deadline, direction);
    return bound ? rational_to_double(bound_value(bound), outward(direction))
                 : direction == BOUND_UPPER;
}

const char *report_method(Arena *arena, const Argument *argument) {
    const char *name = rule_of(argument_kind(argument))->by;
    if (argument_kind(argument) != ARGUMENT_MARKOV)
        return name;
    const MarkovWitness *witness = argument_witness(argument);
    return string_format(arena, "%s %zu", name, witness->order);
}

void report_given(json_t *json, const char *key, const fmpq *value) {
    MPFR_DECL_INIT(nearest, 53);
    fmpq_get_mpfr(nearest, value, MPFR_RNDN);
    report_exactly(json, key, value,
                   mpfr_cmp_d(nearest, rational_to_double(value, ROUND_DOWN)) > 0 ? ROUND_UP
                                                                                  : ROUND_DOWN);
}

void report_append(json_t *json, const char *key, json_t *item) {
    if (!json_object_get(json, key))
        json_object_set_new(json, key, json_array());
    json_array_append_new(json_object_get(json, key), item);
}

void report_warning(json_t *answer, WarningKind kind, Position at, const char *message) {
    static const char *const kinds[] = {"program",    "annotation", "solver",
                                        "simulation", "wide",       "export"};
    json_t *warning = json_pack("{ssss}", "kind", kinds[kind], "message", message);
    if (at.line > 0)
        report_size(warning, "line", at.line);
    report_append(answer, "warnings", warning);
}

json_t *report_location(const Graph *graph, size_t location) {
    const Statement *statement = graph->locations.items[location].source;
    const char *part = location_part(&graph->locations.items[location]);
    json_t *json = json_object();
    Arena scratch = {0};
    report_size(json, "line", statement ? statement->at.line : 0);
    report_size(json, "column", statement ? statement->at.column : 0);
    report_string(json, "statement",
                  !statement ? (location == 0 ? "(start)" : "(end)")
                  : statement->kind == STATEMENT_ANNOTATION
                      ? string_format(&scratch, "{ %s }", statement->text)
                      : statement->text);
    if (part && graph->locations.items[location].kind == LOCATION_RESUME)
        part = string_format(&scratch, "after %s", part);
    if (part)
        report_string(json, "part", part);
    arena_clear(&scratch);
    return json;
}

const char *report_status(const Invariant *invariant) {
    return invariant_is_assumed(invariant) ? "assumed" : "proved";
}

void report_assumptions(json_t *answer, const Invariant *invariant) {
    const Graph *graph = invariant->graph;
    Arena scratch = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Statement *statement = graph->locations.items[l].statement;
        for (size_t i = 0; i < invariant->sites[l].facts.count; i++) {
            const Fact *fact = &invariant->sites[l].facts.items[i];
            if (fact->origin != FACT_ASSUMED)
                continue;
            json_t *json = json_object();
            report_size(json, "line", statement ? statement->at.line : fact->at.line);
            report_string(json, "claim", pred_text(&scratch, fact->pred, graph->program->names));
            report_append(answer, "assumptions", json);
        }
    }
    arena_clear(&scratch);
}
