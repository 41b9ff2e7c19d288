#include "repl/base/editor.h"

#include "engine/base/limits.h"
#include "plots/file.h"
#include "repl/base/files.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *editor_command(void) {
    static const char *const variables[] = {"VISUAL", "EDITOR"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && *value)
            return value;
    }
    return "vi";
}

/* As for git, the variable is a shell command; the path is an argument, and never an option. */
static _Noreturn void become_editor(const char *editor, const char *path) {
    Arena arena = {0};
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    if (!isatty(STDOUT_FILENO))
        dup2(STDERR_FILENO, STDOUT_FILENO);
    execl("/bin/sh", "sh", "-c", string_format(&arena, "%s \"$1\"", editor), "sh",
          string_format(&arena, "%s%s", *path == '/' ? "" : "./", path), (char *)NULL);
    _exit(EXIT_FAILURE);
}

bool editor_run(const char *path, Error *error) {
    const char *editor = editor_command();
    const pid_t pid = fork();
    if (pid < 0)
        return FAIL(error, NOWHERE, "cannot start the editor: %s", strerror(errno));
    if (pid == 0)
        become_editor(editor, path);
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0 || FAIL(error, NOWHERE,
                               "the editor '%.200s' failed, so nothing was read; $VISUAL or "
                               "$EDITOR names the editor",
                               editor);
}

const char *editor_run_on(Arena *arena, const char *text, Error *error) {
    Text path = {.arena = arena};
    text_printf(&path, "%s/tailbound-XXXXXX.pp", temporary_folder());
    const int fd = mkstemps(path.bytes, (int)strlen(".pp"));
    if (fd < 0) {
        error_set(error, NOWHERE, "cannot make a file in %s: %s", temporary_folder(),
                  strerror(errno));
        return NULL;
    }
    close(fd);
    const bool edited =
        file_replace(path.bytes, text, strlen(text), error) && editor_run(path.bytes, error);
    const char *result = edited ? file_read(arena, path.bytes, MAX_SOURCE_BYTES, error) : NULL;
    unlink(path.bytes);
    return result;
}
