#include "repl/commands/lookup.h"

#include "repl/base/files.h"

#include <string.h>
#include <unistd.h>

static const char *take_name(Call *call) {
    const Word *word = call_take(call, "the file");
    if (!word)
        return NULL;
    Text name = {.arena = call->arena};
    text_add(&name, word->text);
    for (; (word = call_peek(call)) && strcmp(word->key, "as") != 0; call->next++)
        text_printf(&name, " %s", word->text);
    return path_expand(call->arena, text_string(&name));
}

static const char *existing(Arena *arena, const char *path, const char *extension) {
    if (is_file(path))
        return path;
    const char *extended = extension ? string_format(arena, "%s%s", path, extension) : path;
    return is_file(extended) ? extended : NULL;
}

static bool suggest(Call *call, const char *name, const char *extension) {
    Arena *arena = call->arena;
    const bool bare = !strchr(name, '/');
    const FileNames beside = folder_list(arena, path_folder(arena, name), extension);
    const FileNames bundled =
        bare ? folder_list(arena, examples_folder(arena), extension) : (FileNames){0};
    Nearest nearest = {.typed = path_stem(arena, name)};
    for (size_t i = 0; i < beside.count; i++)
        nearest_offer(&nearest, beside.items[i]);
    for (size_t i = 0; i < bundled.count; i++)
        nearest_offer(&nearest, bundled.items[i]);
    return REFUSE(call, "cannot read '%.300s': there is no such file%s; %s", name,
                  bare ? " or example" : "",
                  nearest_advice(arena, &nearest, "'help examples' lists the examples"));
}

bool lookup_file(Found *found, Call *call, FileKind kind) {
    const char *extension = kind_extension(kind);
    Arena *arena = call->arena;
    const char *name = take_name(call);
    if (!name)
        return false;
    const char *script = call->input ? call->input->file : NULL;
    const char *path = existing(arena, name, extension);
    if (!path && script && *name != '/')
        path = existing(arena, string_format(arena, "%s/%s", path_folder(arena, script), name),
                        extension);
    const char *examples = examples_folder(arena);
    const bool bundled = !path && extension && !strchr(name, '/');
    if (bundled)
        path = existing(arena, string_format(arena, "%s/%s", examples, name), extension);
    *found = (Found){path ? path : name, bundled && path};
    if (path)
        return kind_check_input(path, kind, call->error);
    /* Where there is nothing to suggest, reading it gives the cause. */
    return !extension || access(name, F_OK) == 0 || suggest(call, name, extension);
}
