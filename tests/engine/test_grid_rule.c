/* Certificates with grids: honest ones verify, and forged ones are refused. */
#include "tests/engine/support.h"

#include <string.h>

/* Pr(T >= 6) is 1/120. */
#define SUMS "while s <= 1 do tick(1); s += Unif(0, 1) od"

static json_t *certificate_of(const char *text, const char *deadline) {
    Problem problem = problem_with_tables(text, 1);
    Extras extras = {0};
    LIST_PUSH(&arena, &extras.deadlines, number(deadline));
    json_t *certificate = certificate_for(&problem, &extras);
    assert_done(is_verified(certificate));
    return certificate;
}

static json_t *first_grid(const json_t *certificate) {
    const json_t *arguments = json_at(certificate, "arguments");
    for (size_t i = 0; i < json_array_size(arguments); i++)
        if (strcmp(string_at(json_array_get(arguments, i), "method"), "grid") == 0)
            return json_array_get(arguments, i);
    fail_msg("the certificate has no grid");
    return NULL;
}

/* Sets a field of a part of the first grid to a value, which is given as JSON, in a copy. */
static void require_refusal(const json_t *honest, const char *part, const char *field,
                            const char *value, const char *reason) {
    json_t *forged = kept(json_deep_copy(honest));
    json_t *object = part ? json_at(first_grid(forged), part) : first_grid(forged);
    json_object_set_new(object, field, json_loads(value, JSON_DECODE_ANY, NULL));
    assert_false(is_verified(forged));
    assert_contains(failure.message, reason);
}

static void a_claim_below_the_truth_is_refused(void **state) {
    (void)state;
    json_t *certificate = certificate_of(SUMS, "6");
    const json_t *claims = json_at(certificate, "claims");
    json_t *claim = json_array_get(claims, json_array_size(claims) - 2);
    assert_between(1.0 / 120, fmpq_get_d(number(string_at(claim, "upper"))), 1.03 / 120);
    json_string_set(json_at(claim, "upper"), "1/121");
    assert_false(is_verified(certificate));
}

/* In each, the deadline is reached just if the loop of SUMS has six rounds. */
static void a_deadline_between_two_costs_loses_nothing(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"while s <= 1 do tick(5); s += Unif(0, 1) od", "26"},
        {"while s <= 1 do tick(6); s += Unif(0, 1) od; if prob(1/2) then tick(2) fi", "33"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Problem problem = problem_with_tables(cases[i][0], 1);
        const json_t *tail = kept(analysis_tail(&host, &problem, number(cases[i][1]), &failure));
        assert_between(1.0 / 120, number_at(tail, "upper"), 1.03 / 120);
    }
}

static void forms_must_determine_the_run(void **state) {
    (void)state;
    const json_t *honest = certificate_of(SUMS, "6");
    require_refusal(honest, "stations.1", "axes", "[]", "do not determine");
    require_refusal(honest, "stations.1", "draws", "false", "do not fit");
    require_refusal(honest, "stations.1.axes.0", "form", "[\"0\", \"0\", \"0\", \"1\"]",
                    "do not determine");
    require_refusal(honest, "stations.1.axes.0", "form", "[\"2\", \"0\", \"0\", \"1\"]",
                    "do not determine");
    require_refusal(honest, "stations.1.axes.0", "form", "[\"0\", \"0\", \"0\", \"0\"]",
                    "do not fit");
    require_refusal(honest, "stations.1.axes.0", "form", "[\"1\", \"0\", \"1\", \"1\"]",
                    "do not fit");
    require_refusal(honest, "stations.1", "location", "0", "do not fit");
    require_refusal(honest, "stations.1", "location", "99", "do not fit");
    require_refusal(honest, NULL, "stations", "[]", "do not fit");
    require_refusal(honest, NULL, "stations", "[{\"location\": 0, \"draws\": false, \"axes\": []}]",
                    "loop without a station");
}

/* A lattice would stand for its points alone, and leave out all the states between them. */
static void a_real_value_is_on_no_lattice(void **state) {
    (void)state;
    require_refusal(certificate_of(SUMS, "6"), "stations.1.axes.0", "lattice", "true",
                    "do not suit its draw");
    const json_t *halves = certificate_of(
        "x := Unif(1, 9); while x > 1 do tick(1); if prob(1/2) then x := x/2 fi od", "6");
    require_refusal(halves, "stations.2.axes.0", "lattice", "true", "off a lattice");
}

static void a_scaled_draw_needs_one_scale_on_each_line(void **state) {
    (void)state;
    require_refusal(certificate_of(SUMS, "6"), "stations.1", "scaled", "true", "do not fit");
    const json_t *honest = certificate_of("for i := 1 to 5 do tick(Exp(i)) od", "9");
    assert_true(json_is_true(json_at(first_grid(honest), "stations.1.scaled")));
    require_refusal(honest, "stations.1", "scaled", "false", "do not determine");

    /* Where the rate is only known to lie in a cell, the grid shows nothing. */
    json_t *forged = kept(json_deep_copy(honest));
    const json_t *axes = json_at(first_grid(forged), "stations.1.axes");
    for (size_t j = 0; j < json_array_size(axes); j++)
        json_object_set_new(json_array_get(axes, j), "lattice", json_false());
    assert_false(is_verified(forged));
    assert_contains(failure.message, "Pr(T >= 9)");
}

static void layers_must_fit_the_costs(void **state) {
    (void)state;
    const json_t *honest = certificate_of(SUMS, "6");
    require_refusal(honest, NULL, "period", "\"2\"", "no multiple of its period");
    require_refusal(honest, NULL, "period", "\"0\"", "out of range");
    require_refusal(honest, NULL, "upper_phase", "\"0\"", "phase");
    require_refusal(honest, NULL, "lower_phase", "\"3\"", "phase");
}

static void a_vast_grid_is_refused_before_it_is_built(void **state) {
    (void)state;
    const json_t *honest = certificate_of(SUMS, "6");
    require_refusal(honest, "stations.1.axes.0.before", "count", "1000000000", "count");
    require_refusal(honest, "stations.1.axes.0.before", "count", "0", "too many cells");
    require_refusal(honest, "stations.1.axes.0", "octave", "4", "wrong kind");
    require_refusal(honest, NULL, "work", "10", "work that is allowed");
}

/* The axis of the first grid that holds the draw and the clock. */
#define WAITING "stations.1.axes.1"

/* The slices of an Exp run on to the outer cell, which would take 137 GB of room on each side. */
static void the_room_for_a_scaled_draw_counts_as_memory(void **state) {
    (void)state;
    const json_t *honest = certificate_of("for i := 1 to 5 do tick(Exp(i)) od", "9");
    require_refusal(honest, WAITING ".after", "first", "-1073741824", "more memory");
}

/* A million cells of a clock are 32 MB of planes, but their points would take 4 GB. */
static void the_points_of_a_clock_count_as_memory(void **state) {
    (void)state;
    const json_t *honest = certificate_of("tick(Exp(1))", "9");
    require_refusal(honest, "stations.0.axes.0.before", "count", "1000000", "more memory");
}

/* The first line cuts 60000 slices of 2000 units each, and is then lost, since the last is too
 * thin. */
static void slices_that_are_cut_in_vain_count_as_work(void **state) {
    (void)state;
    json_t *forged = certificate_of("for i := 1 to 3 do tick(Unif(0, i)) od", "5");
    json_t *axis = json_at(first_grid(forged), WAITING);
    json_object_set_new(axis, "form",
                        json_pack("[ssss]", "0", "0", "60000000000000001/1000000000000",
                                  "-60000000000000001/1000000000000"));
    json_object_set_new(axis, "before", json_pack("{sisi}", "first", 0, "count", 1));
    json_object_set_new(axis, "after", json_pack("{sisi}", "first", -70000, "count", 70000));
    require_refusal(forged, NULL, "work", "100000000", "work that is allowed");
}

/* Half of these runs never end, although the others are over at once. */
static void no_moment_follows_from_a_tail_that_does_not_decay(void **state) {
    (void)state;
    Problem problem = problem_of("x := Unif(-1, 1); while x > 0 do tick(1); x += Unif(0, 1) od", 1);
    problem.unroll = 0.02;
    const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
    assert_string_equal(string_at(answer, "moments.0.status"), "none");
}

static void too_many_dimensions_are_declined_with_a_note(void **state) {
    (void)state;
    const Problem problem =
        problem_of("while a^2 + b^2 + c^2 + d^2 < 9 do tick(1); a += Unif(0, 1);"
                   "b += Unif(0, 1); c += Unif(0, 1); d += Unif(0, 1) od",
                   1);
    assert_null(analysis_exact(&host, &problem, number("5"), 1000, false, &failure));
    assert_contains(failure.message, "too many dimensions for a grid");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_claim_below_the_truth_is_refused),
        ENGINE_TEST(a_deadline_between_two_costs_loses_nothing),
        ENGINE_TEST(forms_must_determine_the_run),
        ENGINE_TEST(a_real_value_is_on_no_lattice),
        ENGINE_TEST(a_scaled_draw_needs_one_scale_on_each_line),
        ENGINE_TEST(layers_must_fit_the_costs),
        ENGINE_TEST(a_vast_grid_is_refused_before_it_is_built),
        ENGINE_TEST(the_room_for_a_scaled_draw_counts_as_memory),
        ENGINE_TEST(the_points_of_a_clock_count_as_memory),
        ENGINE_TEST(slices_that_are_cut_in_vain_count_as_work),
        ENGINE_TEST(no_moment_follows_from_a_tail_that_does_not_decay),
        ENGINE_TEST(too_many_dimensions_are_declined_with_a_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
