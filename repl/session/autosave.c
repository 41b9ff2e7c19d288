#include "repl/session/autosave.h"

#include "plots/file.h"
#include "repl/base/json.h"
#include "repl/session/format.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const char PREFIX[] = "session-";

bool session_write(const json_t *document, const char *path, Error *error) {
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    char *dump = json_dumps(document, JSON_INDENT(2));
    if (dump)
        text_printf(&text, "%s\n", dump);
    free(dump);
    const bool written =
        text.length > 0 && text.length <= MAX_SESSION_BYTES
            ? file_replace(path, text.bytes, text.length, error)
            : FAIL(error, NOWHERE, "the session is past the limit of %d MiB; drop a program",
                   MAX_SESSION_BYTES >> 20U);
    arena_clear(&scratch);
    return written;
}

typedef struct {
    const char *path;
    struct timespec written;
} Saved;

static struct timespec time_written(const struct stat *status) {
#if defined HAVE_STRUCT_STAT_ST_MTIM
    return status->st_mtim;
#elif defined HAVE_STRUCT_STAT_ST_MTIMESPEC
    return status->st_mtimespec;
#else
    return (struct timespec){.tv_sec = status->st_mtime};
#endif
}

static int latest_first(const void *a, const void *b) {
    const struct timespec s = ((const Saved *)a)->written;
    const struct timespec t = ((const Saved *)b)->written;
    if (s.tv_sec != t.tv_sec)
        return s.tv_sec < t.tv_sec ? 1 : -1;
    return (s.tv_nsec < t.tv_nsec) - (s.tv_nsec > t.tv_nsec);
}

FileNames autosave_list(Arena *arena) {
    const char *folder = state_folder(arena);
    const FileNames names = folder_list(arena, folder, ".json");
    Saved *files = NEW(arena, Saved, names.count);
    size_t count = 0;
    for (size_t i = 0; i < names.count; i++) {
        const char *path = string_format(arena, "%s/%s.json", folder, names.items[i]);
        struct stat status;
        if (strncmp(names.items[i], PREFIX, strlen(PREFIX)) == 0 && stat(path, &status) == 0)
            files[count++] = (Saved){path, time_written(&status)};
    }
    qsort(files, count, sizeof *files, latest_first);
    FileNames paths = {0};
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(arena, &paths, files[i].path);
    return paths;
}

/* A name ends in the process id of its shell, and a running shell keeps its file. */
static void remove_old_files(Arena *arena) {
    const FileNames paths = autosave_list(arena);
    for (size_t i = KEPT_AUTOSAVES; i < paths.count; i++) {
        const pid_t owner = (pid_t)strtol(strrchr(paths.items[i], '-') + 1, NULL, 10);
        if (owner > 0 && kill(owner, 0) != 0)
            unlink(paths.items[i]);
    }
}

bool autosave_write(Autosave *autosave, const json_t *document, Error *error) {
    const bool first = !*autosave->name;
    if (first) {
        const time_t now = time(NULL);
        char date[24];
        strftime(date, sizeof date, "%Y%m%d-%H%M%S", localtime(&now));
        snprintf(autosave->name, sizeof autosave->name, "%s%s-%ld.json", PREFIX, date,
                 (long)getpid());
    }
    Arena scratch = {0};
    const char *folder = state_folder(&scratch);
    const char *path = string_format(&scratch, "%s/%s", folder, autosave->name);
    const bool written = folder_make(folder, error) && session_write(document, path, error);
    if (written && first)
        remove_old_files(&scratch);
    arena_clear(&scratch);
    return written;
}
