/* Arenas, lists, strings and errors. */
#include "engine/base/parallel.h"
#include "tests/engine/support.h"

#include <string.h>

static char released[8];

static void note_release(void *item) {
    strncat(released, item, 1);
}

static void own_letter(Arena *owner, char letter) {
    *(char *)arena_alloc_with(owner, 1, 1, note_release) = letter;
}

static void an_arena_releases_the_newest_first_and_once(void **state) {
    (void)state;
    Arena outer = {0};
    Arena inner = {0};
    own_letter(&outer, 'a');
    own_letter(&inner, 'b');
    own_letter(&inner, 'c');
    arena_adopt(&outer, &inner);
    own_letter(&outer, 'd');
    arena_clear(&inner);
    assert_string_equal(released, "");
    arena_clear(&outer);
    arena_clear(&outer);
    assert_string_equal(released, "dcba");
}

static void allocations_of_every_size_are_zeroed_aligned_and_apart(void **state) {
    (void)state;
    enum { SIZES = 700 };
    for (int round = 0; round < 2; round++) { /* the second gets the memory that the first used */
        Arena own = {0};
        unsigned char *blocks[SIZES];
        for (size_t size = 0; size < SIZES; size++) {
            blocks[size] = NEW(&own, unsigned char, size);
            assert_int_equal((uintptr_t)blocks[size] % _Alignof(max_align_t), 0);
            for (size_t i = 0; i < size; i++)
                assert_int_equal(blocks[size][i], 0);
            memset(blocks[size], (int)(size % 251) + 1, size);
        }
        for (size_t size = 0; size < SIZES; size++)
            for (size_t i = 0; i < size; i++)
                assert_int_equal(blocks[size][i], size % 251 + 1);
        arena_clear(&own);
    }
}

static void a_list_keeps_its_items_as_it_grows(void **state) {
    (void)state;
    LIST(size_t) squares = {0};
    for (size_t i = 0; i < 1000; i++)
        LIST_PUSH(&arena, &squares, i * i);
    assert_int_equal(squares.count, 1000);
    for (size_t i = 0; i < 1000; i++)
        assert_int_equal(squares.items[i], i * i);
}

static void text_grows_to_any_length(void **state) {
    (void)state;
    Text text = {.arena = &arena};
    assert_string_equal(text_string(&text), "");
    for (int i = 0; i < 500; i++)
        text_printf(&text, "%03d,", i);
    text_add_bytes(&text, "end of it", 3);
    assert_int_equal(strlen(text_string(&text)), 2003);
    assert_string_equal(text.bytes + 1992, "498,499,end");
}

static void a_swap_is_one_edit_and_case_is_none(void **state) {
    (void)state;
    assert_int_equal(string_distance("order", "ORDER"), 0);
    assert_int_equal(string_distance("order", "odrer"), 1);
    assert_int_equal(string_distance("kitten", "sitting"), 3);
    assert_int_equal(string_distance("", "tail"), 4);
}

static void an_error_may_quote_its_old_message(void **state) {
    (void)state;
    error_set(&failure, NOWHERE, "inner");
    assert_false(FAIL(&failure, (Position){3, 7}, "outer: %s", failure.message));
    assert_string_equal(failure.message, "outer: inner");
    assert_int_equal(failure.at.line, 3);
    assert_int_equal(failure.at.column, 7);
}

static void a_long_error_is_cut_between_characters(void **state) {
    (void)state;
    Text text = {.arena = &arena};
    for (size_t i = 0; i < sizeof failure.message; i++)
        text_add(&text, "≤");
    for (int pad = 0; pad < 3; pad++) {
        error_set(&failure, NOWHERE, "%*s%s", pad, "", text.bytes);
        assert_string_equal(failure.message + strlen(failure.message) - 6, "≤...");
    }
}

static void count_call(void *context, size_t index) {
    size_t *calls = context;
    calls[index]++;
}

static void each_task_of_a_parallel_loop_runs_once(void **state) {
    (void)state;
    enum { MOST = 2000 };
    Threads *threads = threads_new(&arena);
    size_t *calls = NEW(&arena, size_t, MOST);
    for (size_t count = 0; count <= MOST; count++)
        threads_run(count % 7 == 0 ? NULL : threads, count, count_call, calls);
    for (size_t i = 0; i < MOST; i++)
        assert_int_equal(calls[i], MOST - i);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(an_arena_releases_the_newest_first_and_once),
        ENGINE_TEST(allocations_of_every_size_are_zeroed_aligned_and_apart),
        ENGINE_TEST(a_list_keeps_its_items_as_it_grows),
        ENGINE_TEST(text_grows_to_any_length),
        ENGINE_TEST(a_swap_is_one_edit_and_case_is_none),
        ENGINE_TEST(an_error_may_quote_its_old_message),
        ENGINE_TEST(a_long_error_is_cut_between_characters),
        ENGINE_TEST(each_task_of_a_parallel_loop_runs_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
