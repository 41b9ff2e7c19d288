#include "repl/base/input.h"

#include "engine/base/limits.h"
#include "engine/lang/source.h"
#include "repl/base/console.h"

#include <errno.h>
#include <string.h>

static InputStatus refill(Input *input, const char *prompt, Error *error) {
    InputStatus status = INPUT_READ;
    while (!*input->cursor && status == INPUT_READ)
        status = input->refill ? input->refill(input, prompt, error) : INPUT_ENDED;
    return status;
}

static void pass(Input *input, size_t length) {
    for (size_t i = 0; i < length; i++)
        input->lines += input->cursor[i] == '\n';
    input->cursor += length;
}

InputStatus input_command(Arena *arena, Words *words, Input *input, Error *error) {
    *words = (Words){0};
    while (words->count == 0) {
        const InputStatus status = refill(input, NULL, error);
        if (status != INPUT_READ)
            return status;
        pass(input, strspn(input->cursor, ";\n"));
        if (!words_read(arena, words, &input->cursor, error)) {
            input->cursor = "";
            return INPUT_FAILED;
        }
    }
    return INPUT_READ;
}

/* The length of a program's text up to its next ';' or line end outside a comment. */
static size_t piece_length(const char *text) {
    size_t length = 0;
    for (; text[length] && text[length] != ';' && text[length] != '\n'; length++)
        if (text[length] == '#' || strncmp(text + length, "//", 2) == 0)
            return length + strcspn(text + length, "\n");
    return length;
}

static bool is_end(const char *piece) {
    Arena scratch = {0};
    Words words = {0};
    Error error;
    const bool end = words_read(&scratch, &words, &piece, &error) && words.count == 1 &&
                     strcmp(words.items[0].key, "end") == 0;
    arena_clear(&scratch);
    return end;
}

const char *input_program(Arena *arena, Input *input, Error *error) {
    Text text = {.arena = arena};
    pass(input, *input->cursor != '\0'); /* the separator after the command */
    InputStatus status;
    while ((status = refill(input, "... ", error)) == INPUT_READ) {
        const size_t length = piece_length(input->cursor);
        if (is_end(input->cursor)) {
            pass(input, length);
            return text_string(&text);
        }
        const size_t taken = length + (input->cursor[length] != '\0');
        if (text.length <= MAX_SOURCE_BYTES) /* enough for the parser to refuse it */
            text_add_bytes(&text, input->cursor, taken);
        pass(input, taken);
    }
    if (status == INPUT_ENDED)
        error_set(error, NOWHERE, "the program is not closed; put 'end' on a line of its own");
    return NULL;
}

InputStatus input_accept(Input *input, const char *bytes, size_t length, Error *error) {
    arena_clear(&input->buffer);
    const char *text = source_decode(&input->buffer, bytes, length, error);
    input->cursor = text ? text : "";
    return text ? INPUT_READ : INPUT_FAILED;
}

InputStatus input_from_pipe(Input *input, const char *prompt, Error *error) {
    (void)prompt;
    Arena scratch = {0};
    Text line = {.arena = &scratch};
    bool wide = false; /* in UTF-16 a line end is not one byte, so all of the input is read */
    for (int c; line.length <= MAX_SOURCE_BYTES && (c = getchar()) != EOF;) {
        text_add_bytes(&line, &(char){(char)c}, 1);
        wide = wide || c == '\0' || (line.length == 2 && memcmp(line.bytes, "\xFF\xFE", 2) == 0);
        if (c == '\n' && !wide)
            break;
    }
    InputStatus status = INPUT_FAILED;
    if (ferror(stdin) && errno != EBADF) {
        error_set(error, NOWHERE, "cannot read the commands: %s", strerror(errno));
        input->refill = errno == EINTR ? input->refill : NULL;
        clearerr(stdin);
    } else if (line.length > MAX_SOURCE_BYTES)
        error_set(error, NOWHERE, "this line is past the limit of %d bytes", MAX_SOURCE_BYTES);
    else
        status = line.length ? input_accept(input, line.bytes, line.length, error) : INPUT_ENDED;
    arena_clear(&scratch);
    return status;
}

InputStatus input_with_echo(Input *input, const char *prompt, Error *error) {
    const InputStatus status = input_from_pipe(input, prompt, error);
    if (status == INPUT_READ)
        console_write(stdout,
                      string_format(&input->buffer, "%s%.*s\n", prompt ? prompt : input->prompt,
                                    (int)strcspn(input->cursor, "\n"), input->cursor));
    return status;
}
