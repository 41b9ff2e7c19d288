#include "repl/commands/lesson.h"

#include "engine/lang/source.h"

#include <stdbool.h>
#include <string.h>

/* Skips spaces of every kind, and the characters of `others`. */
static const char *skip_blanks(const char *text, const char *others) {
    while (*text) {
        const char *next = text;
        const char *spelling = source_plain_spelling(source_next(&next));
        if (*text != ' ' && !strchr(others, *text) && !(spelling && strcmp(spelling, " ") == 0))
            break;
        text = next;
    }
    return text;
}

static void add_text(Text *text, const char *comment) {
    const bool continues = text->length > 0 && text->bytes[text->length - 1] != '\n';
    if (*comment)
        text_printf(text, "%s%s", continues ? " " : "", comment);
    else if (continues)
        text_add(text, "\n\n");
}

Lesson lesson_read(Arena *arena, const char *script) {
    Lesson lesson = {0};
    bool after_gap = true;
    for (unsigned number = 1; *script; number++) {
        const size_t length = strcspn(script, "\n");
        const char *line = string_slice(arena, script, length);
        script += length + (script[length] == '\n');
        const char *start = skip_blanks(line, "\t");
        if (!*start) {
            after_gap = true;
            continue;
        }
        const char *comment = *start == '#' ? skip_blanks(start, "#\t") : NULL;
        /* An indented comment belongs to a program that the script types in. */
        const bool is_title = after_gap && *line == '#';
        after_gap = false;
        if (is_title || lesson.count == 0)
            LIST_PUSH(arena, &lesson,
                      (LessonStep){.title = is_title ? comment : "", .text = {.arena = arena}});
        LessonStep *step = &lesson.items[lesson.count - 1];
        if (!comment || step->commands.count > 0)
            LIST_PUSH(arena, &step->commands, (LessonLine){line, number});
        else if (!is_title)
            add_text(&step->text, comment);
    }
    return lesson;
}
