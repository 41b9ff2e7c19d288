/* The way of a question to the worker, and of its answer to the screen. */
#include "repl/views/layout.h"
#include "repl/views/views.h"
#include "repl/worker/memo.h"
#include "repl/worker/question.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static void a_question_arrives_as_it_was_sent(void **state) {
    (void)state;
    Arena arena = {0};
    Question sent = {
        .kind = QUESTION_EXACT,
        .problem = {.text = "12 3 skip", .order = 7, .unroll = 0.1, .full_search = true},
        .given = rational_parse(&arena, "1e-900", 1000),
        .simulate = {.sampling = {.seed = UINT64_MAX}}};
    LIST_PUSH(&arena, &sent.problem.templates, (AddedTemplate){{3, 4}, NULL, 2});
    LIST_PUSH(&arena, &sent.problem.templates, (AddedTemplate){{5, 6}, "", 0});
    const Question received = question_decode(&arena, question_encode(&arena, &sent));
    assert_int_equal(received.kind, QUESTION_EXACT);
    assert_string_equal(received.problem.text, "12 3 skip");
    assert_true(received.problem.unroll == 0.1 && received.problem.full_search);
    assert_true(fmpq_equal(received.given, sent.given));
    assert_true(received.simulate.sampling.seed == UINT64_MAX);
    assert_int_equal(received.problem.templates.count, 2);
    assert_null(received.problem.templates.items[0].basis);
    assert_string_equal(received.problem.templates.items[1].basis, "");
    assert_int_equal(received.problem.templates.items[1].at.column, 6);
    arena_clear(&arena);
}

static void the_memo_forgets_what_was_used_least_recently(void **state) {
    (void)state;
    Arena arena = {0};
    const size_t size = 12 << 20; /* two fit in the memo, and three do not */
    char *large = NEW(&arena, char, size + 1);
    memset(large, 'x', size);
    Memo memo = {0};
    memo_remember(&memo, "first", large);
    memo_remember(&memo, "second", large);
    assert_non_null(memo_recall(&memo, "first", 0));
    memo_remember(&memo, "third", large);
    memo_trim(&memo);
    assert_int_equal(memo_count(&memo, "first"), 1);
    assert_int_equal(memo_count(&memo, "second"), 0);
    assert_int_equal(memo_count(&memo, "third"), 1);
    memo_clear(&memo);
    arena_clear(&arena);
}

static const char *shown(Arena *arena, View *view, const char *json) {
    Text text = {.arena = arena};
    view(&text, owned(arena, json_loads(json, 0, NULL)));
    return text_string(&text);
}

static void a_missing_key_is_a_fault(void **state) {
    (void)state;
    Arena arena = {0};
    Error error;
    shown(&arena, view_loaded, "{\"program\": \"p\", \"statements\": 1, \"variables\": 0}");
    assert_false(json_take_fault(&error));
    shown(&arena, view_loaded, "{\"program\": \"p\", \"statements\": 1}");
    assert_true(json_take_fault(&error));
    assert_non_null(strstr(error.message, "'variables'"));
    assert_false(json_has_fault());
    arena_clear(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_question_arrives_as_it_was_sent),
        cmocka_unit_test(the_memo_forgets_what_was_used_least_recently),
        cmocka_unit_test(a_missing_key_is_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
