#include "repl/base/examples.h"

#include "engine/base/limits.h"

#include <string.h>

/* "" if the file cannot be read. */
static const char *read_bundled(Arena *arena, const char *name, const char *extension) {
    const char *path = string_format(arena, "%s/%s%s", examples_folder(arena), name, extension);
    const char *text = file_read(arena, path, MAX_SOURCE_BYTES, &(Error){0});
    return text ? text : "";
}

static void add_example(Arena *arena, Examples *examples, Example example) {
    const char *text = read_bundled(arena, example.name, example.is_script ? ".tb" : ".pp");
    text = *text == '#' ? text + strspn(text, "# ") : "";
    example.summary = string_slice(arena, text, strcspn(text, "\n"));
    LIST_PUSH(arena, examples, example);
}

/* Adds the programs that a line of groups.txt names. Each is struck from `left`, as a NULL. */
static void add_group(Arena *arena, Examples *examples, FileNames left, const char *line) {
    const char *colon = strchr(line, ':');
    if (*line == '#' || !colon)
        return;
    const char *heading = string_slice(arena, line, (size_t)(colon - line));
    for (const char *at = colon + 1; *(at += strspn(at, " \t")); at += strcspn(at, " \t")) {
        const char *name = string_slice(arena, at, strcspn(at, " \t"));
        for (size_t i = 0; i < left.count; i++) {
            if (left.items[i] && strcmp(left.items[i], name) == 0) {
                add_example(arena, examples, (Example){.name = name, .group = heading});
                left.items[i] = NULL;
            }
        }
    }
}

Examples examples_list(Arena *arena) {
    Examples examples = {0};
    const FileNames left = folder_list(arena, examples_folder(arena), ".pp");
    for (const char *rest = read_bundled(arena, "groups", ".txt"); *rest;) {
        const size_t length = strcspn(rest, "\n");
        add_group(arena, &examples, left, string_slice(arena, rest, length));
        rest += length + (rest[length] == '\n');
    }
    const char *others = examples.count > 0 ? "Other programs" : "Programs";
    for (size_t i = 0; i < left.count; i++)
        if (left.items[i])
            add_example(arena, &examples, (Example){.name = left.items[i], .group = others});
    const FileNames scripts = folder_list(arena, examples_folder(arena), ".tb");
    for (size_t i = 0; i < scripts.count; i++)
        add_example(arena, &examples,
                    (Example){.name = scripts.items[i], .group = "Scripts", .is_script = true});
    return examples;
}
