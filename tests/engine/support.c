#include "tests/engine/support.h"

#include "engine/checker/verify.h"

#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Arena arena;
Error failure;
Host host;

/* The memo is an object of arrays of strings. */
static const char *recall(void *memo, const char *key, size_t index) {
    return json_string_value(json_array_get(json_object_get(memo, key), index));
}

static void remember(void *memo, const char *key, const char *record) {
    if (!json_object_get(memo, key))
        json_object_set_new_nocheck(memo, key, json_array());
    json_array_append_new(json_object_get(memo, key), json_string_nocheck(record));
}

static void ignore_progress(void *memo, const char *activity) {
    (void)memo;
    (void)activity;
}

static void ignore_partial(void *memo, const json_t *answer) {
    (void)memo;
    (void)answer;
}

int enter_test(void **state) {
    (void)state;
    const char *temporary = getenv("TMPDIR");
    failure = (Error){0};
    host = (Host){.context = kept(json_object()),
                  .recall = recall,
                  .remember = remember,
                  .progress = ignore_progress,
                  .partial = ignore_partial,
                  .deadline = HUGE_VAL,
                  .folder = string_format(&arena, "%s/tailbound-test-%ld",
                                          temporary ? temporary : "/tmp", (long)getpid())};
    return 0;
}

int leave_test(void **state) {
    (void)state;
    arena_clear(&arena);
    flint_cleanup();
    return 0;
}

void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in '%s'", part, text);
}

void assert_rational(const fmpq *actual, const char *expected) {
    assert_string_equal(actual ? rational_exact(&arena, actual) : "nothing",
                        rational_exact(&arena, number(expected)));
}

void assert_between(double low, double actual, double high) {
    if (!(low <= actual && actual <= high))
        fail_msg("%.17g is not between %.17g and %.17g", actual, low, high);
}

const fmpq *number(const char *text) {
    const fmpq *value = rational_parse(&arena, text, MAX_DIGITS);
    assert_non_null(value);
    return value;
}

const Program *program_of(const char *text) {
    const Program *program = program_parse(&arena, text, (Overrides){0}, &failure);
    if (!program)
        fail_msg("%u:%u: %s, in\n%.500s", failure.at.line, failure.at.column, failure.message,
                 text);
    return program;
}

const Graph *graph_of(const char *text) {
    return graph_build(&arena, program_of(text), COST_AUTO);
}

const Poly *poly_of(const Program *program, const char *text) {
    Polys polys = {0};
    assert_done(program_parse_polys(&arena, &polys, program, text, &failure));
    return polys.items[0];
}

const Pred *pred_of(const Program *program, const char *text) {
    const Pred *pred = program_parse_pred(&arena, program, text, &failure);
    assert_done(pred);
    return pred;
}

Problem problem_of(const char *text, size_t order) {
    return (Problem){.text = text, .order = order};
}

static void release_json(void *item) {
    json_decref(*(json_t **)item);
}

json_t *kept(json_t *json) {
    assert_done(json);
    return *(json_t **)arena_alloc_with(&arena, 1, sizeof json, release_json) = json;
}

json_t *json_at(const json_t *json, const char *path) {
    const size_t length = strcspn(path, ".");
    json_t *part = json_is_array(json) ? json_array_get(json, strtoul(path, NULL, 10))
                                       : json_object_getn(json, path, length);
    return path[length] ? json_at(part, path + length + 1) : part;
}

static void refuse_path(const json_t *json, const char *path) {
    char shown[2000] = "";
    json_dumpb(json, shown, sizeof shown - 1, JSON_ENCODE_ANY);
    fail_msg("'%s' is missing, or of another type, in %s", path, shown);
}

double number_at(const json_t *json, const char *path) {
    if (!json_is_number(json_at(json, path)))
        refuse_path(json, path);
    return json_number_value(json_at(json, path));
}

const char *string_at(const json_t *json, const char *path) {
    if (!json_is_string(json_at(json, path)))
        refuse_path(json, path);
    return json_string_value(json_at(json, path));
}

static const char *source_root(void) {
    const char *root = getenv("top_srcdir");
    return root ? root : ".";
}

const char *source_file(const char *path, size_t *length) {
    FILE *file = fopen(string_format(&arena, "%s/%s", source_root(), path), "rb");
    assert_non_null(file);
    Text text = {.arena = &arena};
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
        text_add_bytes(&text, block, count);
    fclose(file);
    if (length)
        *length = text.length;
    return text_string(&text);
}

Paths source_files(const char *pattern) {
    glob_t found;
    assert_int_equal(glob(string_format(&arena, "%s/%s", source_root(), pattern), 0, NULL, &found),
                     0);
    Paths paths = {0};
    for (size_t i = 0; i < found.gl_pathc; i++)
        LIST_PUSH(&arena, &paths,
                  string_copy(&arena, found.gl_pathv[i] + strlen(source_root()) + 1));
    globfree(&found);
    return paths;
}

int random_int(Random *random, int low, int high) {
    return low + (int)random_below(random, (uint64_t)high - (uint64_t)low + 1);
}

Seeds test_seeds(uint64_t usual) {
    const char *text = getenv("TEST_SEEDS");
    if (!text)
        return (Seeds){0, usual};
    char *rest = NULL;
    const uint64_t first = strtoull(text, &rest, 10);
    return (Seeds){first, (*rest == '-' ? strtoull(rest + 1, NULL, 10) : first) + 1};
}

Problem problem_with_tables(const char *text, size_t order) {
    Problem problem = problem_of(text, order);
    problem.unroll = 1;
    return problem;
}

bool is_proved(const json_t *result) {
    return strcmp(string_at(result, "status"), "proved") == 0;
}

double far_end(const json_t *estimate, const char *end) {
    return 3 * number_at(estimate, end) - 2 * number_at(estimate, "value");
}

json_t *certificate_for(const Problem *problem, const Extras *extras) {
    const json_t *answer = kept(analysis_certificate(&host, problem, extras, &failure));
    return kept(json_loads(string_at(answer, "text"), 0, NULL));
}

bool is_verified(const json_t *certificate) {
    Arena scratch = {0};
    const bool ok = certificate_verify(&scratch, &(Verification){0}, certificate, &failure);
    arena_clear(&scratch);
    return ok;
}

bool verifies_as_written(Text *text) {
    for (char *quote = text->bytes; (quote = strchr(quote, '\''));)
        *quote = '"';
    Verification verdict;
    error_set(&failure, NOWHERE, "this is not JSON: %s", text->bytes);
    return certificate_verify(&arena, &verdict, kept(json_loads(text->bytes, 0, NULL)), &failure);
}
