/* What the tests of engine/ share. A helper fails the test where its argument is wrong. */
#ifndef TAILBOUND_TESTS_ENGINE_SUPPORT_H
#define TAILBOUND_TESTS_ENGINE_SUPPORT_H

#include "engine/analysis/analysis.h"
#include "engine/truth/random.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Fresh for each test. The host has an empty memo, and no deadline. */
extern Arena arena;
extern Error failure;
extern Host host;

int enter_test(void **state);
int leave_test(void **state);
#define ENGINE_TEST(test) cmocka_unit_test_setup_teardown(test, enter_test, leave_test)

/* Shows the error if the call fails. */
#define assert_done(call) assert_string_equal((call) ? "" : failure.message, "")
void assert_contains(const char *text, const char *part);
void assert_rational(const fmpq *actual, const char *expected);
void assert_between(double low, double actual, double high);

const fmpq *number(const char *text);
const Program *program_of(const char *text);
const Graph *graph_of(const char *text);
const Poly *poly_of(const Program *program, const char *text);
const Pred *pred_of(const Program *program, const char *text);

/* With the shell's defaults, except that only the second allows tables and grids. */
Problem problem_of(const char *text, size_t order);
Problem problem_with_tables(const char *text, size_t order);

/* Hands a new JSON value over to the arena. NULL fails the test, with the error. */
json_t *kept(json_t *json);

/* `path` is keys and indices between dots, as in "moments.0.upper". Only json_at may find nothing.
 */
json_t *json_at(const json_t *json, const char *path);
double number_at(const json_t *json, const char *path);
const char *string_at(const json_t *json, const char *path);

bool is_proved(const json_t *result);

/* Three times the confidence interval, so that chance alone never reaches it. */
double far_end(const json_t *estimate, const char *end);

/* The certificate as it would be exported, parsed. */
json_t *certificate_for(const Problem *problem, const Extras *extras);

/* If not, `failure` says why. */
bool is_verified(const json_t *certificate);

/* Verifies a certificate that is written with single quotes, which it makes double. */
bool verifies_as_written(Text *text);

/* A file of the source tree, and the paths of those that match a pattern. */
typedef LIST(const char *) Paths;
const char *source_file(const char *path, size_t *length);
Paths source_files(const char *pattern);

/* Uniform from `low` to `high`, inclusive. */
int random_int(Random *random, int low, int high);

/* The seeds of a property test: 0 to `usual` - 1, or those that TEST_SEEDS=FIRST-LAST names. */
typedef struct {
    uint64_t first;
    uint64_t end;
} Seeds;

Seeds test_seeds(uint64_t usual);

#endif
