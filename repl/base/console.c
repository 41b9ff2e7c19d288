#include "repl/base/console.h"

#include "engine/lang/source.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { FIRST_STYLE = 0370 };

static volatile sig_atomic_t status_lines; /* on show */
static volatile sig_atomic_t echo_held;    /* we turned it off, and owe it back */

static bool is_capable_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && kind && *kind && strcmp(kind, "dumb") != 0;
}

bool console_has_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return is_capable_terminal(stream) && !(refusal && *refusal);
}

/* Of the character that begins here, and 0 within one. wcwidth would depend on the locale. */
static size_t columns_at(const char *at) {
    static const struct {
        uint32_t first, last;
        size_t columns;
    } unusual[] = {{0x300, 0x36F, 0},    {0x1100, 0x115F, 2}, {0x1160, 0x11FF, 0},
                   {0x200B, 0x200F, 0},  {0x3099, 0x309A, 0}, {0x2E80, 0xA4CF, 2},
                   {0xAC00, 0xD7A3, 2},  {0xFE00, 0xFE0F, 0}, {0xFF01, 0xFF60, 2},
                   {0x1F300, 0x1FAFF, 2}};
    const unsigned char byte = (unsigned char)*at;
    if (byte < 0xC0 || byte >= FIRST_STYLE)
        return byte < 0x80;
    const uint32_t code_point = source_next(&at);
    for (size_t i = 0; i < COUNT_OF(unusual); i++)
        if (code_point >= unusual[i].first && code_point <= unusual[i].last)
            return unusual[i].columns;
    return 1;
}

const char *console_style_code(char byte) {
    static const char *const codes[] = {"\033[0m",  "\033[1m",  "\033[2m", "\033[32m",
                                        "\033[33m", "\033[31m", "",        ""};
    return (unsigned char)byte < FIRST_STYLE ? NULL : codes[(unsigned char)byte - FIRST_STYLE];
}

static void write_styled(FILE *stream, const char *text, size_t columns) {
    const bool colour = console_has_colour(stream);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const size_t width = columns_at((const char *)at);
        if (width > columns)
            break;
        columns -= width;
        const bool upper_control = at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0;
        at += upper_control;
        if (upper_control || *at == 0x7F || (*at < ' ' && *at != '\n' && *at != '\t'))
            putc('?', stream);
        else if (*at < FIRST_STYLE)
            putc(*at, stream);
        else if (colour)
            fputs(console_style_code((char)*at), stream);
    }
}

void console_write(FILE *stream, const char *text) {
    console_clear_status();
    write_styled(stream, text, (size_t)-1);
    fflush(stream);
}

size_t console_width(const char *text) {
    size_t width = 0;
    for (; *text; text++)
        width += columns_at(text);
    return width;
}

bool console_is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

ConsoleSize console_size(FILE *stream) {
    struct winsize size;
    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return (ConsoleSize){.columns = 80, .rows = 24};
    return (ConsoleSize){size.ws_col, size.ws_row, size.ws_xpixel, size.ws_ypixel};
}

static bool is_in_foreground(void) {
    return tcgetpgrp(STDERR_FILENO) == getpgrp();
}

bool console_has_status(void) {
    return is_capable_terminal(stderr) && is_in_foreground();
}

/* Returns whether that changed anything. */
static bool set_echo(bool on) {
    struct termios modes;
    if (!is_in_foreground() || tcgetattr(STDERR_FILENO, &modes) != 0 ||
        on == ((modes.c_lflag & ECHO) != 0))
        return false;
    modes.c_lflag ^= ECHO;
    return tcsetattr(STDERR_FILENO, TCSANOW, &modes) == 0;
}

/* The echo of keys that are typed ahead would move the cursor away from the status. They wait for
 * the prompt instead. Where the output is piped, the terminal's modes may belong to a pager. */
static void hold_echo(void) {
    if (console_is_terminal(stdout) && set_echo(false))
        echo_held = true;
}

void console_abandon_status(void) {
    if (echo_held)
        set_echo(true);
    echo_held = false;
    status_lines = 0;
}

static void return_to_status_start(void) {
    fputs("\r", stderr);
    if (status_lines > 1)
        fprintf(stderr, "\033[%dA", (int)status_lines - 1);
}

/* The lines are written over the old ones, so that nothing flickers. None may wrap or scroll out of
 * the cursor's reach, even once the terminal has echoed "^C" after the last. */
void console_status(const char *text) {
    if (!console_has_status())
        return;
    const ConsoleSize size = console_size(stderr);
    size_t count = 1;
    for (const char *at = text; *at; at++)
        count += *at == '\n';
    for (; count > 1 && count >= size.rows; count--)
        text = strchr(text, '\n') + 1;
    hold_echo();
    return_to_status_start();
    Arena scratch = {0};
    for (size_t line = 1; line <= count; line++) {
        const size_t length = strcspn(text, "\n");
        write_styled(stderr, string_slice(&scratch, text, length),
                     size.columns > 3 ? size.columns - 3 : 0);
        write_styled(stderr, PLAIN, 0);
        fputs(line < count ? "\033[K\n" : "\033[J", stderr);
        text += length + (line < count);
    }
    arena_clear(&scratch);
    fflush(stderr);
    status_lines = (sig_atomic_t)count;
}

void console_clear_status(void) {
    if (status_lines > 0) {
        return_to_status_start();
        fputs("\033[J", stderr);
        fflush(stderr);
    }
    console_abandon_status();
}
