/* The standard streams: styles, the size of the terminal and the status line. */
#ifndef TAILBOUND_REPL_BASE_CONSOLE_H
#define TAILBOUND_REPL_BASE_CONSOLE_H

#include <stdbool.h>
#include <stdio.h>

/* Styles within text. These bytes never occur in UTF-8, so no user's text holds them. */
#define PLAIN "\370"
#define BOLD "\371"
#define FAINT "\372"
#define GOOD "\373"
#define DOUBTFUL "\374"
#define BAD "\375"

bool console_is_terminal(FILE *stream);

/* On a terminal, unless NO_COLOR is set. */
bool console_has_colour(FILE *stream);

/* The terminal's code for a style, or NULL for any other byte. */
const char *console_style_code(char byte);

/* Writes and flushes UTF-8 text. Styles become colours or nothing, and control characters other
 * than line ends and tabs become '?'. */
void console_write(FILE *stream, const char *text);

/* The columns that one line of styled text takes. */
size_t console_width(const char *text);

typedef struct {
    unsigned columns, rows;
    unsigned width, height; /* in pixels, or 0 */
} ConsoleSize;

/* 80 by 24 where the stream is no terminal. */
ConsoleSize console_size(FILE *stream);

/* Whether a status can be shown: stderr is a terminal, and we are in its foreground. */
bool console_has_status(void);

/* Shows styled lines on stderr, until the next status or the next console_write. Meanwhile the
 * terminal does not echo. */
void console_status(const char *text);
void console_clear_status(void);

/* Gives the terminal back to others, and leaves the lines on it. A signal handler may call it. */
void console_abandon_status(void);

#endif
