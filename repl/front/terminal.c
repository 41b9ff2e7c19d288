#include "repl/front/terminal.h"

#include "engine/lang/source.h"
#include "repl/base/console.h"
#include "repl/front/completion.h"
#include "repl/worker/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

enum { HISTORY_LINES = 2000, TICK_MILLISECONDS = 250 };

/* Readline's hooks take no context. */
static struct {
    const Shell *shell;
    Arena arena;
    const char *history_file;
    FileNames matches;
} terminal;

/* As rl_getc, but Ctrl-C ends the line, which the caller then discards. */
static int next_key(FILE *stream) {
    for (;;) {
        rl_check_signals();
        if (interrupted)
            return '\r';
        struct pollfd wanted = {.fd = fileno(stream), .events = POLLIN};
        const int ready = poll(&wanted, 1, TICK_MILLISECONDS);
        if (ready > 0 || (ready < 0 && errno != EINTR))
            return rl_getc(stream);
    }
}

static const char SPECIAL[] = " \"';#\\";

static int is_escaped(char *line, int index) { /* NOLINT(readability-non-const-parameter) */
    int backslashes = 0;
    while (index > backslashes && line[index - backslashes - 1] == '\\')
        backslashes++;
    return backslashes % 2;
}

static char *quote(char *text, int match_kind,
                   char *open_quote) { /* NOLINT(readability-non-const-parameter) */
    (void)match_kind;
    char *quoted = calloc(2 * strlen(text) + 2, 1);
    char *end = quoted;
    if (!quoted)
        abort();
    if (*open_quote)
        *end++ = *open_quote;
    for (; *text; text++) {
        if (*open_quote != '\'' && strchr(*open_quote ? "\"\\" : SPECIAL, *text))
            *end++ = '\\';
        *end++ = *text;
    }
    return quoted;
}

static char *unquote(char *text, int open_quote) {
    char *plain = calloc(strlen(text) + 1, 1);
    if (!plain)
        abort();
    for (char *end = plain; *text; text++) {
        text += open_quote != '\'' && *text == '\\' && text[1] && strchr(SPECIAL, text[1]);
        *end++ = *text;
    }
    return plain;
}

static char *next_match(const char *text, int index) {
    (void)text;
    return (size_t)index < terminal.matches.count ? strdup(terminal.matches.items[index]) : NULL;
}

static const char *adopt_string(Arena *arena, char *string) {
    const char *copy = string ? string_copy(arena, string) : NULL;
    free(string);
    return copy;
}

static char **complete(const char *text, int start, int end) {
    (void)end;
    Arena arena = {0};
    Error error;
    const char *before =
        source_decode(&arena, rl_line_buffer,
                      (size_t)(start - (rl_completion_quote_character && start > 0)), &error);
    const char *prefix = adopt_string(&arena, unquote((char *)text, rl_completion_quote_character));
    Completions found = completions_for(&arena, terminal.shell, before ? before : "", prefix);
    const char *file;
    for (int index = 0;
         found.files && (file = adopt_string(&arena, rl_filename_completion_function(text, index)));
         index++)
        LIST_PUSH(&arena, &found.words, file);
    /* Names are quoted as files are; but a word gets no slash for a folder that has its name. */
    for (size_t i = 0; i < found.words.count; i++)
        rl_filename_completion_desired |= strpbrk(found.words.items[i], SPECIAL) != NULL;
    rl_attempted_completion_over = 1;
    terminal.matches = found.words;
    char **matches = rl_completion_matches(prefix, next_match);
    arena_clear(&arena);
    return matches;
}

void terminal_open(const Shell *shell) {
    static char name[] = "tailbound";
    static char breaks[] = " \t\n;,\"'";
    setlocale(LC_CTYPE, ""); /* only this category, so that no number depends on the locale */
    terminal.shell = shell;
    rl_readline_name = name;
    rl_outstream = shell->json || !isatty(STDOUT_FILENO) ? stderr : stdout;
    rl_getc_function = next_key;
    rl_attempted_completion_function = complete;
    rl_completer_word_break_characters = breaks;
    rl_completer_quote_characters = "\"'";
    rl_filename_quote_characters = SPECIAL;
    rl_filename_quoting_function = quote;
    rl_filename_dequoting_function = unquote;
    rl_char_is_quoted_p = is_escaped;

    const char *folder = state_folder(&terminal.arena);
    folder_make(folder, &(Error){0}); /* the first autosave reports a failure */
    terminal.history_file = string_format(&terminal.arena, "%s/history", folder);
    const int fd = open(terminal.history_file, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (fd >= 0) /* append_history needs it to exist */
        close(fd);
    using_history();
    read_history(terminal.history_file);
    if (history_length > 2 * HISTORY_LINES)
        history_truncate_file(terminal.history_file, HISTORY_LINES);
    stifle_history(HISTORY_LINES);
}

void terminal_close(void) {
    rl_clear_history();
    arena_clear(&terminal.arena);
}

/* Readline must be told which bytes take no room. */
static const char *prompt_for_readline(Arena *arena, const char *styled) {
    Text prompt = {.arena = arena};
    for (; *styled; styled++) {
        const char *code = console_style_code(*styled);
        if (!code)
            text_add_bytes(&prompt, styled, 1);
        else if (console_has_colour(rl_outstream))
            text_printf(&prompt, "%c%s%c", RL_PROMPT_START_IGNORE, code, RL_PROMPT_END_IGNORE);
    }
    return text_string(&prompt);
}

static void add_to_history(const char *line) {
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (line[strspn(line, " ")] == '\0' || (last && strcmp(last->line, line) == 0))
        return;
    add_history(line);
    append_history(1, terminal.history_file);
}

InputStatus terminal_read(Input *input, const char *prompt, Error *error) {
    Arena scratch = {0};
    const char *line = adopt_string(
        &scratch, readline(prompt_for_readline(&scratch, prompt ? prompt : input->prompt)));
    InputStatus status = INPUT_ENDED;
    if (interrupted) {
        interrupted = 0;
        error_set(error, NOWHERE, "interrupted");
        status = prompt ? INPUT_FAILED : INPUT_READ;
    } else if (line) {
        add_to_history(line);
        status =
            input_accept(input, string_format(&scratch, "%s\n", line), strlen(line) + 1, error);
    } else {
        console_write(rl_outstream, "\n");
    }
    arena_clear(&scratch);
    return status;
}
