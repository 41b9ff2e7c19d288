#include "repl/base/files.h"

#include "engine/lang/source.h"

#include <dirent.h>
#include <errno.h>
#include <jansson.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_expand(Arena *arena, const char *path) {
    if (*path != '~')
        return path;
    const size_t length = strcspn(path, "/");
    const char *home = length == 1 ? getenv("HOME") : NULL;
    if (!home || !*home) {
        const struct passwd *user =
            length == 1 ? getpwuid(getuid()) : getpwnam(string_slice(arena, path + 1, length - 1));
        home = user ? user->pw_dir : NULL;
    }
    return home ? string_format(arena, "%s%s", home, path + length) : path;
}

const char *path_absolute(Arena *arena, const char *path) {
    char *resolved = realpath(path, NULL);
    const char *result = resolved ? string_copy(arena, resolved) : path;
    free(resolved);
    return result;
}

const char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? string_slice(arena, path, (size_t)(slash - path)) : ".";
}

const char *path_stem(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? string_slice(arena, name, (size_t)(dot - name)) : name;
}

const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder && access(folder, W_OK | X_OK) == 0 ? folder : "/tmp";
}

/* UTF-16 and UTF-32 have NUL bytes. Jansson makes no string of what is not UTF-8. */
static bool is_in_code_page(const Text *bytes) {
    json_t *string = json_stringn(text_string(bytes), bytes->length);
    json_decref(string);
    return !string && strlen(text_string(bytes)) == bytes->length;
}

const char *file_read(Arena *arena, const char *path, size_t limit, Error *error) {
    return file_read_prose(arena, NULL, path, limit, error);
}

const char *file_read_prose(Arena *arena, bool *guessed, const char *path, size_t limit,
                            Error *error) {
    Arena scratch = {0};
    Text bytes = {.arena = &scratch};
    FILE *file = fopen(path, "rb");
    while (file && !feof(file) && !ferror(file) && bytes.length <= limit) {
        char block[BUFSIZ];
        text_add_bytes(&bytes, block, fread(block, 1, sizeof block, file));
    }
    const char *text = NULL;
    if (!file || ferror(file))
        error_set(error, NOWHERE, "%s", strerror(errno));
    else if (bytes.length > limit)
        error_set(error, NOWHERE, "it is past the limit of %zu MiB", limit >> 20U);
    else
        text = source_decode(arena, text_string(&bytes), bytes.length, error);
    if (guessed)
        *guessed = text && is_in_code_page(&bytes);
    if (!text)
        error_set(error, NOWHERE, "cannot read '%.300s': %s", path, error->message);
    if (file)
        fclose(file);
    arena_clear(&scratch);
    return text;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

FileNames folder_list(Arena *arena, const char *folder, const char *extension) {
    FileNames names = {0};
    DIR *listing = opendir(folder);
    if (!listing)
        return names;
    for (const struct dirent *item; (item = readdir(listing));) {
        const char *dot = strrchr(item->d_name, '.');
        if (dot && dot > item->d_name && strcmp(dot, extension) == 0)
            LIST_PUSH(arena, &names, string_copy(arena, path_stem(arena, item->d_name)));
    }
    closedir(listing);
    if (names.count > 0)
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    return names;
}

const char *state_folder(Arena *arena) {
    const char *home = getenv("XDG_STATE_HOME");
    return string_format(arena, "%s/tailbound",
                         home && *home == '/' ? home : path_expand(arena, "~/.local/state"));
}

static bool make_one_folder(const char *path, Error *error) {
    if (mkdir(path, S_IRWXU) == 0)
        return true;
    const int cause = errno;
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) ||
               FAIL(error, NOWHERE, "cannot make the folder '%.300s': a file has that name", path);
    return FAIL(error, NOWHERE, "cannot make the folder '%.300s': %s", path, strerror(cause));
}

bool folder_make(const char *path, Error *error) {
    if (*path != '/')
        return FAIL(error, NOWHERE, "cannot make the folder '%.300s': there is no home folder",
                    path);
    Arena scratch = {0};
    bool made = true;
    for (const char *slash = path; made && (slash = strchr(slash + 1, '/'));)
        made = make_one_folder(string_slice(&scratch, path, (size_t)(slash - path)), error);
    arena_clear(&scratch);
    return made && make_one_folder(path, error);
}

bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

const char *examples_folder(Arena *arena) {
    const char *chosen = getenv("TAILBOUND_EXAMPLES");
    if (chosen && *chosen)
        return chosen;
    /* Installed, built in build/, or built in the source tree. */
    static const char *const places[] = {"../share/tailbound/examples", "../examples", "examples"};
    const char *home = path_folder(arena, path_absolute(arena, "/proc/self/exe"));
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (access(string_format(arena, "%s/%s/walk_int.pp", home, places[i]), R_OK) == 0)
            return path_absolute(arena, string_format(arena, "%s/%s", home, places[i]));
    return EXAMPLES_DIR;
}
