/* The guided lesson: an input that tells a step, waits for Enter, and then gives its commands. */
#include "repl/commands/table.h"
#include "repl/views/layout.h"

#include <string.h>

static const struct {
    const char *title, *lesson, *commands;
} STEPS[] = {
    {"A random walk",
     "This walk starts at 1, steps down with probability 0.6 and up otherwise, and ends at 0. Its "
     "runtime T is the number of steps that it executes. How long can that take?",
     "load walk_int as lesson\nlist\n"},
    {"Markov's bound",
     "We begin as textbooks do, with the mean alone. Markov's inequality turns it into a tail "
     "bound: Pr(T >= d) <= E[T]/d.",
     "order 1\nset tails markov\ntail 400\ndeadline 1e-6\n"},
    {"The proof",
     "The mean comes from a supermartingale: a function eta of the state that is never negative, "
     "and falls by at least 1 a step on average. A solver finds it, and exact arithmetic checks "
     "it.",
     "explain 7\n"},
    {"Higher orders",
     "The same idea bounds E[T^k], and then Pr(T >= d) <= E[T^k]/d^k. Far out in the tail, higher "
     "moments win by far: watch the deadline that is missed once in a million runs.",
     "order 6\ndeadline 1e-6\n"},
    {"A degree too low",
     "From x, the second moment grows like x^2, so no linear eta can bound it. Then there is no "
     "bound, and 'why' finds the mend.",
     "degree 1\nwhy\nundo\n"},
    {"A false invariant",
     "Invariants are inferred, and you may claim more. This claim, that the walk never passes 10, "
     "is false. It is caught and not used.",
     "invariant 6 x <= 10\ninvariant 6\nundo\n"},
    {"The truth",
     "This program is discrete, so its true tail can be computed. In the plot, the grey lines are "
     "the single moments, the bold one is the best proved bound of any method, and the red one is "
     "the truth.",
     "set tails best\ntail 400\nexact 400\nplot 0..2000\n"},
};

typedef struct {
    Shell *shell;
    size_t step;
    bool told;
    const char *commands; /* of the step under way */
} Tour;

static void tell(const Tour *tour, const char *heading, const char *lesson) {
    if (tour->shell->json)
        return;
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    text_printf(&text, "\n" BOLD "%s" PLAIN "\n", heading);
    write_wrapped(&text, lesson);
    console_write(stdout, text_string(&text));
    arena_clear(&scratch);
}

static InputStatus give_command(Input *input, Tour *tour, Error *error) {
    const int length = (int)strcspn(tour->commands, "\n") + 1;
    const char *command = tour->commands;
    tour->commands += length;
    if (!tour->shell->json)
        console_write(stdout,
                      string_format(&input->buffer, "%s%.*s", input->prompt, length, command));
    return input_accept(input, command, (size_t)length, error);
}

static InputStatus next_line(Input *input, const char *prompt, Error *error) {
    Tour *tour = input->context;
    Refill *person = tour->shell->person;
    if (prompt) /* the user is typing a program in */
        return person ? person(input, prompt, error) : INPUT_ENDED;
    if (*tour->commands)
        return give_command(input, tour, error);
    if (tour->step == COUNT_OF(STEPS)) {
        tell(tour, "That is the tour",
             "Try 'live on' and then 'param down 0.7', or 'tune'. 'help' lists the commands, and "
             "'help examples' more programs.");
        return INPUT_ENDED;
    }
    if (!tour->told)
        tell(tour,
             string_format(&input->buffer, "%zu/%zu  %s", tour->step + 1, COUNT_OF(STEPS),
                           STEPS[tour->step].title),
             STEPS[tour->step].lesson);
    tour->told = true;
    if (person) {
        const InputStatus status =
            person(input, FAINT "[Enter goes on, q leaves, or try a command]" PLAIN " ", error);
        const char *reply = input->cursor + strspn(input->cursor, " \n");
        if (status != INPUT_READ ||
            (strcspn(reply, " \n") == 1 && (*reply == 'q' || *reply == 'Q')))
            return INPUT_ENDED;
        if (*reply)
            return INPUT_READ;
    }
    tour->told = false;
    tour->commands = STEPS[tour->step++].commands;
    return give_command(input, tour, error);
}

static bool run_tour(Call *call) {
    Input *input = call_end(call) ? shell_push_input(call->shell, call->error) : NULL;
    if (!input)
        return false;
    Tour *tour = NEW(&input->own, Tour, 1);
    *tour = (Tour){.shell = call->shell, .commands = ""};
    input->context = tour;
    input->refill = next_line;
    input->typed = true;
    put_count(call->result, "steps", COUNT_OF(STEPS));
    return true;
}

const Command TOUR = {
    .name = "tour",
    .summary = "take a guided lesson",
    .usage = "tour",
    .details = "It goes on at Enter, and you can try commands of your own between its steps. It "
               "works on a program called 'lesson', and leaves the others alone.",
    .example = "tour",
    .run = run_tour,
};
