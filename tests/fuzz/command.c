/* A script: split into commands, whose words go to each reader of arguments. Nothing is run. */
#include "repl/base/numbers.h"
#include "repl/commands/plot_options.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

static void read_word(Arena *arena, const Word *word) {
    Error error = {0};
    if (!number_read(arena, NULL, word->plain, "the number", &error))
        require_message(&error);
    Session session = session_new();
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        if (!setting_write(setting, &session.defaults, &session.preferences, word->key, &error))
            require_message(&error);
}

static void read_arguments(Arena *arena, Words words, const Program *program) {
    Error error = {0};
    const Call start = {.arena = arena,
                        .command = &PLOT,
                        .words = words,
                        .next = 1,
                        .session = session_new(),
                        .error = &error};
    Call call = start;
    const char *formula = call_statement(&call, program) ? call_rest(&call, "a claim") : NULL;
    if (!formula || !program_parse_pred(arena, program, formula, &error))
        require_message(&error);
    if (formula && !program_parse_polys(arena, &(Polys){0}, program, formula, &error))
        require_message(&error);
    call = start;
    if (!goal_read_optional(&(Goal){0}, &call) || !call_end(&call))
        require_message(&error);
    call = start;
    if (!plot_options_read(&(PlotOptions){0}, &call))
        require_message(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (memchr(data, '~', size))
        return 0; /* `~USER` would be looked up outside this process */
    Arena arena = {0};
    Error error = {0};
    const Program *program = program_parse(&arena, "x := 1;\ny := x; skip", (Overrides){0}, &error);
    Input input = {.cursor = ""};
    InputStatus status = input_accept(&input, (const char *)data, size, &error);
    for (Words words; status == INPUT_READ &&
                      (status = input_command(&arena, &words, &input, &error)) == INPUT_READ;) {
        const Command *command = command_find(words.items[0].key, &error);
        if (!command || (command == &PROGRAM && !input_program(&arena, &input, &error)))
            require_message(&error);
        for (size_t i = 1; i < words.count; i++)
            read_word(&arena, &words.items[i]);
        read_arguments(&arena, words, program);
    }
    if (status == INPUT_FAILED)
        require_message(&error);
    arena_clear(&input.buffer);
    arena_clear(&arena);
    return 0;
}
