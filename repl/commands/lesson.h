/* A script, read as a lesson.
 *
 * A step begins with the comment lines that follow an empty line, or that begin the script. The
 * first is its title, and the others are its text. The lines from there to the next step are its
 * commands. So a lesson is also an ordinary script. */
#ifndef TAILBOUND_REPL_COMMANDS_LESSON_H
#define TAILBOUND_REPL_COMMANDS_LESSON_H

#include "engine/base/text.h"

typedef struct {
    const char *text; /* without its line end */
    unsigned number;  /* in the script, from 1 */
} LessonLine;

typedef struct {
    const char *title; /* "" for commands that come before any comment */
    Text text;         /* an empty comment line parts its paragraphs */
    LIST(LessonLine) commands;
} LessonStep;

typedef LIST(LessonStep) Lesson;

Lesson lesson_read(Arena *arena, const char *script);

#endif
