/* Certificates as the engine writes them: `verify` accepts them, and refuses them once altered. */
#include "engine/checker/verify.h"
#include "tests/engine/support.h"

#include <string.h>

/* Its first passage from 1 to 0 takes 4N steps, with the moments 20 and 2320. */
static const char WALK[] = "param down = 0.6; x := 1;\n"
                           "while true do\n"
                           "  if prob(down) then x := x - 1 else x := x + 1 fi;\n"
                           "  refute x < 1\n"
                           "od";

/* Between them, these use every part of the format but the sums of squares. */
static const char *const PROGRAMS[] = {
    WALK,
    "input int n = 3 where n >= 0; while n > 0 do r := Unif(0, 1);"
    "  if r < 1/2 then n := n - 1 fi; if * then tick(1) else tick(2) fi od",
    "while i < 3 do if prob((3 - i)/3) then i := i + 1 fi; tick(1) od",
    "x := 4; y := 0; while y < x do r := Exp(1); y := y + r + 1; x := x + 1 od",
};

static json_t *certificate_of(const Problem *problem) {
    Extras extras = {.central = true};
    LIST_PUSH(&arena, &extras.deadlines, number("60"));
    LIST_PUSH(&arena, &extras.probabilities, number("1e-9"));
    return certificate_for(problem, &extras);
}

static json_t *second_order_certificate(const char *text) {
    const Problem problem = problem_of(text, 2);
    return certificate_of(&problem);
}

typedef struct {
    const json_t *certificate;
    size_t refused;
} Trial;

static void require_refusal(Trial *trial, const char *path, const char *change) {
    if (is_verified(trial->certificate))
        fail_msg("accepted with %s %s, for\n%s", path, change,
                 string_at(trial->certificate, "program"));
    trial->refused++;
}

/* Far below what floating point could tell. */
static void nudge(Trial *trial, json_t *value, const char *path, const char *step) {
    const char *original = string_copy(&arena, json_string_value(value));
    const fmpq *exact = rational_parse(&arena, original, strlen(original));
    assert_non_null(exact);
    json_string_set(value, rational_exact(&arena, rational_add(&arena, exact, number(step))));
    require_refusal(trial, path, string_format(&arena, "moved by %s", step));
    json_string_set(value, original);
}

static void remove_each(Trial *trial, json_t *array, const char *path) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        json_t *item = kept(json_incref(json_array_get(array, i)));
        json_array_remove(array, i);
        require_refusal(trial, path, string_format(&arena, "less its item %zu", i));
        json_array_insert(array, i, item);
    }
}

/* An identity is exact, so no weight can move and no term can go. */
static void alter_proofs(Trial *trial, json_t *json, const char *path) {
    for (size_t i = 0; i < json_array_size(json); i++)
        alter_proofs(trial, json_array_get(json, i), string_format(&arena, "%s.%zu", path, i));
    const char *key;
    json_t *value;
    json_object_foreach (json, key, value) {
        const char *inner = string_format(&arena, "%s.%s", path, key);
        if (strcmp(key, "sum") != 0 && strcmp(key, "empty") != 0) {
            alter_proofs(trial, value, inner);
            continue;
        }
        for (size_t t = 0; t < json_array_size(value); t++)
            nudge(trial, json_array_get(json_array_get(value, t), 0), inner, "1e-40");
        remove_each(trial, value, inner);
    }
}

static void alter_levels(Trial *trial, const json_t *levels) {
    for (size_t k = 0; k < json_array_size(levels); k++) {
        json_t *eta = json_at(json_array_get(levels, k), "eta");
        for (size_t i = 0; i < json_array_size(eta); i++)
            if (json_at(json_array_get(eta, i), "1"))
                nudge(trial, json_at(json_array_get(eta, i), "1"), "eta", "-1e-40");
        remove_each(trial, eta, "eta");
        remove_each(trial, json_at(json_array_get(levels, k), "proofs"), "proofs");
    }
}

static void alter_all(json_t *certificate) {
    Trial trial = {certificate, 0};
    assert_done(is_verified(certificate));
    alter_proofs(&trial, certificate, "");
    const json_t *martingales = json_at(certificate, "martingales");
    for (size_t i = 0; i < json_array_size(martingales); i++) {
        alter_levels(&trial, json_at(json_array_get(martingales, i), "levels"));
        remove_each(&trial, json_at(json_array_get(martingales, i), "templates"), "templates");
    }
    const json_t *ranges = json_at(certificate, "ranges");
    for (size_t i = 0; i < json_array_size(ranges); i++)
        if (json_at(json_array_get(ranges, i), "high_proof.sum"))
            nudge(&trial, json_at(json_array_get(ranges, i), "high"), "a range", "-1e-40");
    remove_each(&trial, json_at(certificate, "ranges"), "ranges");
    remove_each(&trial, json_at(certificate, "induction"), "induction");
    remove_each(&trial, json_at(certificate, "invariant.anchors"), "anchors");
    assert_done(is_verified(certificate));
    assert_true(trial.refused > 20);
}

static void every_part_of_a_proof_is_checked(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(PROGRAMS); i++)
        alter_all(second_order_certificate(PROGRAMS[i]));
}

static void every_square_is_checked(void **state) {
    (void)state;
    Problem problem = problem_of("x := 9; while x^2 > 4 do w := Unif(-1, 1); x := x/2 + w od", 1);
    problem.solver = SOLVER_SDP;
    problem.tails = TAILS_MARKOV;
    alter_all(certificate_of(&problem));
}

static void no_claim_can_be_improved(void **state) {
    (void)state;
    for (size_t p = 0; p < COUNT_OF(PROGRAMS); p++) {
        const json_t *certificate = second_order_certificate(PROGRAMS[p]);
        const json_t *claims = json_at(certificate, "claims");
        Trial trial = {certificate, 0};
        for (size_t i = 0; i < json_array_size(claims); i++) {
            const json_t *claim = json_array_get(claims, i);
            const bool tail = strcmp(string_at(claim, "kind"), "tail") == 0;
            nudge(&trial, json_at(claim, "upper"), "a claim", tail ? "-1e-9" : "-1e-40");
            if (json_at(claim, "lower"))
                nudge(&trial, json_at(claim, "lower"), "a claim", "1e-40");
            if (json_at(claim, "formula.n"))
                nudge(&trial, json_at(claim, "formula.n"), "a formula", "-1e-40");
        }
        assert_true(trial.refused >= 8);
    }
}

/* The bounds are the walk's true moments, and each edit makes its runs longer. */
static void a_proof_does_not_carry_over_to_a_slower_program(void **state) {
    (void)state;
    static const char *const edits[][2] = {
        {"0.6", "0.59999999999999999999"},
        {"x := 1", "x := 2"},
        {"x + 1", "x + 2"},
        {"x - 1", "x - 0.5"},
        {"x < 1", "x < 0"},
        {"prob(down)", "*"},
        {"x := 1;", "x := 1; skip;"},
        {"x + 1", "x + 1; skip"},
        {"refute x < 1", "skip"},
        {"x := x + 1", "x := ndet Int[1, 99]"},
    };
    json_t *certificate = second_order_certificate(WALK);
    assert_string_equal(string_at(certificate, "claims.0.upper"), "20");
    Trial trial = {certificate, 0};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const char *place = strstr(WALK, edits[i][0]);
        json_string_set(json_at(certificate, "program"),
                        string_format(&arena, "%.*s%s%s", (int)(place - WALK), WALK, edits[i][1],
                                      place + strlen(edits[i][0])));
        program_of(string_at(certificate, "program"));
        require_refusal(&trial, "the program", "edited");
    }
    json_string_set(json_at(certificate, "program"), WALK);
    assert_done(is_verified(certificate));
    json_object_set_new(json_at(certificate, "params"), "down", json_string("0.55"));
    require_refusal(&trial, "a param", "changed");
    assert_contains(failure.message, "obligation");
}

/* Each annotation is true, so what is assumed on it must be true too. Every run costs 1. */
static void a_true_annotation_about_a_tested_draw_keeps_the_bound_true(void **state) {
    (void)state;
    static const char *const programs[] = {
        "r := UnifInt(1, 100); if r <= 50 then { r <= 50 } tick(1) else { r >= 51 } tick(1) fi",
        "r := Unif(0, 1); if r < 0.5 then y := r; { y <= 0.5 } tick(1) else tick(1) fi"};
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        Problem problem = problem_of(programs[i], 1);
        problem.invariant_mode = INVARIANTS_TRUST;
        json_t *certificate = certificate_of(&problem);
        assert_done(is_verified(certificate));
        assert_string_equal(string_at(certificate, "status"), "proved");
        assert_rational(number(string_at(certificate, "claims.0.upper")), "1");
    }
}

static void an_assumed_bound_cannot_pass_for_proved(void **state) {
    (void)state;
    Problem problem =
        problem_of("x := UnifInt(0, 1); { x <= 0 } if x >= 1 then tick(1001) else tick(1) fi", 1);
    problem.invariant_mode = INVARIANTS_TRUST;
    json_t *certificate = certificate_of(&problem);
    assert_string_equal(string_at(certificate, "status"), "assumed");
    assert_done(is_verified(certificate));
    json_string_set(json_at(certificate, "status"), "proved");
    assert_false(is_verified(certificate));
    const json_t *anchors = json_at(certificate, "invariant.anchors");
    for (size_t a = 0; a < json_array_size(anchors); a++) {
        const json_t *facts = json_at(json_array_get(anchors, a), "facts");
        for (size_t i = 0; i < json_array_size(facts); i++)
            json_string_set(json_at(json_array_get(facts, i), "origin"), "annotation");
    }
    assert_false(is_verified(certificate));
    assert_contains(failure.message, "x <= 0 holds");
}

/* A reader who takes the first of two fields would see another program than was checked. */
static void a_field_may_not_stand_twice(void **state) {
    (void)state;
    const char *text = source_file("tests/engine/data/v1-coupons.json", NULL);
    assert_null(analysis_verify(
        string_format(&arena, "{\"program\": \"while true do skip od\",%s", text + 1), &failure));
}

/* These files stay as they are: every release must verify what an earlier one wrote. */
static void require_version(int version, size_t count) {
    const Paths paths =
        source_files(string_format(&arena, "tests/engine/data/v%d-*.json", version));
    assert_int_equal(paths.count, count);
    for (size_t i = 0; i < paths.count; i++) {
        const char *text = source_file(paths.items[i], NULL);
        assert_string_equal(string_at(kept(analysis_verify(text, &failure)), "status"), "proved");
        json_t *certificate = kept(json_loads(text, 0, NULL));
        assert_int_equal(json_integer_value(json_at(certificate, "version")), version);
        json_integer_set(json_at(certificate, "version"), CERTIFICATE_VERSION + 1);
        assert_false(is_verified(certificate));
        assert_contains(failure.message, "upgrade");
    }
}

static void every_version_is_still_verified(void **state) {
    (void)state;
    require_version(1, 3);
    require_version(2, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(every_part_of_a_proof_is_checked),
        ENGINE_TEST(every_square_is_checked),
        ENGINE_TEST(no_claim_can_be_improved),
        ENGINE_TEST(a_proof_does_not_carry_over_to_a_slower_program),
        ENGINE_TEST(a_true_annotation_about_a_tested_draw_keeps_the_bound_true),
        ENGINE_TEST(an_assumed_bound_cannot_pass_for_proved),
        ENGINE_TEST(a_field_may_not_stand_twice),
        ENGINE_TEST(every_version_is_still_verified),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
