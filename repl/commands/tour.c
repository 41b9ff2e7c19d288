/* Plays a lesson: an input that tells a step, waits for Enter, and then gives its commands. */
#include "engine/base/limits.h"
#include "repl/base/files.h"
#include "repl/commands/lesson.h"
#include "repl/commands/lookup.h"
#include "repl/commands/table.h"
#include "repl/views/layout.h"

#include <string.h>

typedef enum { STEP_UNTOLD, STEP_TOLD, STEP_RUNNING } Stage;

typedef struct {
    Shell *shell;
    const char *file;
    Lesson lesson;
    size_t step;
    Stage stage;
    size_t command; /* the next one of a step that is running */
} Tour;

/* Of the first `end` steps. One without commands is only told, and has no number. */
static size_t count_steps(Lesson lesson, size_t end) {
    size_t count = 0;
    for (size_t i = 0; i < end; i++)
        count += lesson.items[i].commands.count > 0;
    return count;
}

static void tell(const Tour *tour) {
    if (tour->shell->json)
        return;
    const LessonStep *step = &tour->lesson.items[tour->step];
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    text_add(&text, "\n" BOLD);
    if (step->commands.count > 0)
        text_printf(&text, "%zu/%zu  ", count_steps(tour->lesson, tour->step + 1),
                    count_steps(tour->lesson, tour->lesson.count));
    text_printf(&text, "%s" PLAIN "\n", step->title);
    write_wrapped(&text, text_string(&step->text));
    console_write(stdout, text_string(&text));
    arena_clear(&scratch);
}

/* The input takes the line's place in the script, for errors and for files beside the script. */
static InputStatus give_line(Input *input, const Tour *tour, LessonLine line, const char *prompt,
                             Error *error) {
    Arena scratch = {0};
    const char *text = string_format(&scratch, "%s\n", line.text);
    if (!tour->shell->json)
        console_write(stdout,
                      string_format(&scratch, "%s%s", prompt ? prompt : input->prompt, text));
    input->file = tour->file;
    input->lines = line.number - 1;
    const InputStatus status = input_accept(input, text, strlen(text), error);
    arena_clear(&scratch);
    return status;
}

/* A reply of the user's own is a command. For Enter alone, the input is left empty. */
static InputStatus wait_for_enter(Input *input, Tour *tour, Error *error) {
    input->file = NULL;
    const InputStatus status = tour->shell->person(
        input, FAINT "[Enter goes on, q leaves, or try a command]" PLAIN " ", error);
    const char *reply = input->cursor + strspn(input->cursor, " \n");
    if (status != INPUT_READ || (strcspn(reply, " \n") == 1 && (*reply == 'q' || *reply == 'Q')))
        return INPUT_ENDED;
    if (!*reply) {
        input->cursor = "";
        tour->stage = STEP_RUNNING;
    }
    return INPUT_READ;
}

/* With a prompt, the line is for a program that is being typed in. The caller asks again for as
 * long as the input stays empty. */
static InputStatus next_line(Input *input, const char *prompt, Error *error) {
    Tour *tour = input->context;
    Refill *person = tour->shell->person;
    if (tour->step == tour->lesson.count)
        return INPUT_ENDED;
    const LessonStep *step = &tour->lesson.items[tour->step];
    if (tour->stage == STEP_UNTOLD) {
        tell(tour);
        tour->stage = person && step->commands.count > 0 ? STEP_TOLD : STEP_RUNNING;
        tour->command = 0;
    }
    if (tour->stage == STEP_TOLD)
        return prompt ? tour->shell->person(input, prompt, error)
                      : wait_for_enter(input, tour, error);
    if (tour->command < step->commands.count)
        return give_line(input, tour, step->commands.items[tour->command++], prompt, error);
    if (prompt)
        return INPUT_ENDED;
    tour->step++;
    tour->stage = STEP_UNTOLD;
    return INPUT_READ;
}

static bool run_tour(Call *call) {
    Found found = {.path = string_format(call->arena, "%s/tour.tb", examples_folder(call->arena))};
    if ((call_peek(call) && !lookup_file(&found, call, KIND_SCRIPT)) || !call_end(call))
        return false;
    bool guessed;
    const char *script =
        file_read_prose(call->arena, &guessed, found.path, MAX_SOURCE_BYTES, call->error);
    Input *input = script ? shell_push_input(call->shell, call->error) : NULL;
    if (!input)
        return false;
    if (guessed)
        put_warning(call->result, "encoding", 0,
                    "the script is not in UTF-8, and is read as Windows-1252; if its text looks "
                    "wrong, save it as UTF-8");
    Tour *tour = NEW(&input->own, Tour, 1);
    *tour = (Tour){.shell = call->shell,
                   .file = string_copy(&input->own, found.path),
                   .lesson = lesson_read(&input->own, script)};
    input->context = tour;
    input->refill = next_line;
    input->typed = true;
    put_count(call->result, "steps", count_steps(tour->lesson, tour->lesson.count));
    return true;
}

const Command TOUR = {
    .name = "tour",
    .summary = "take a guided lesson, or play a script as one",
    .usage = "tour [FILE]",
    .details =
        "It goes on at Enter, and you can try commands of your own between its steps. Alone, it "
        "works on a program called 'lesson', and leaves the others alone. 'tour lecture' is about "
        "concentration bounds. "
        "In a script of your own, the comment lines after an empty line are a step's title and "
        "text.",
    .example = "tour",
    .completions = "FILE SCRIPT |",
    .run = run_tour,
};
