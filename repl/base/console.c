#include "repl/base/console.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { FIRST_STYLE = 0370 };

static bool status_shown;

static bool is_capable_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && kind && *kind && strcmp(kind, "dumb") != 0;
}

bool console_has_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return is_capable_terminal(stream) && !(refusal && *refusal);
}

static bool takes_a_column(unsigned char byte) {
    return byte < FIRST_STYLE && (byte & 0xC0U) != 0x80;
}

const char *console_style_code(char byte) {
    static const char *const codes[] = {"\033[0m",  "\033[1m",  "\033[2m", "\033[32m",
                                        "\033[33m", "\033[31m", "",        ""};
    return (unsigned char)byte < FIRST_STYLE ? NULL : codes[(unsigned char)byte - FIRST_STYLE];
}

static void write_styled(FILE *stream, const char *text, size_t columns) {
    const bool colour = console_has_colour(stream);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (takes_a_column(*at) && columns-- == 0)
            break;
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
        width += takes_a_column((unsigned char)*text);
    return width;
}

ConsoleSize console_size(FILE *stream) {
    struct winsize size;
    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return (ConsoleSize){.columns = 80, .rows = 24};
    return (ConsoleSize){size.ws_col, size.ws_row, size.ws_xpixel, size.ws_ypixel};
}

void console_status(const char *text) {
    if (!is_capable_terminal(stderr) || tcgetpgrp(STDERR_FILENO) != getpgrp())
        return;
    fputs("\r", stderr);
    write_styled(stderr, text, console_size(stderr).columns - 1);
    fputs("\033[K", stderr);
    fflush(stderr);
    status_shown = true;
}

void console_clear_status(void) {
    if (!status_shown)
        return;
    fputs("\r\033[K", stderr);
    fflush(stderr);
    status_shown = false;
}
