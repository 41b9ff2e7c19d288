#include "repl/base/kinds.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const struct {
    const char *noun, *extension, *format, *reader;
} KINDS[] = {
    [KIND_PROGRAM] = {"a program", ".pp", NULL, "'load FILE' reads it"},
    [KIND_SCRIPT] = {"a script", ".tb", NULL, "'source FILE' or 'tailbound -f FILE' runs it"},
    [KIND_SESSION] = {"a session", NULL, "\"tailbound-session\"", "'open FILE' reads it"},
    [KIND_CERTIFICATE] = {"a certificate", NULL, "\"tailbound-certificate\"",
                          "'verify FILE' checks it"},
};

const char *kind_extension(FileKind kind) {
    return KINDS[kind].extension;
}

static FileKind kind_by_content(const char *path) {
    struct stat status; /* a pipe can be read only once */
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return KIND_OTHER;
    char start[64];
    start[fread(start, 1, sizeof start - 1, file)] = '\0';
    fclose(file);
    for (FileKind kind = KIND_SESSION; *start == '{' && kind <= KIND_CERTIFICATE; kind++)
        if (strstr(start, KINDS[kind].format))
            return kind;
    return KIND_OTHER;
}

static FileKind kind_of(const char *path) {
    const FileKind content = kind_by_content(path);
    const char *dot = strrchr(path, '.');
    for (FileKind kind = KIND_PROGRAM; content == KIND_OTHER && dot && kind <= KIND_SCRIPT; kind++)
        if (strcasecmp(dot, KINDS[kind].extension) == 0)
            return kind;
    return content;
}

bool kind_check_input(const char *path, FileKind wanted, Error *error) {
    const FileKind kind = kind_of(path);
    return kind == KIND_OTHER || kind == wanted ||
           FAIL(error, NOWHERE, "'%.300s' is %s, not %s; %s", path, KINDS[kind].noun,
                KINDS[wanted].noun, KINDS[kind].reader);
}

bool kind_check_output(const char *path, FileKind wanted, Error *error) {
    const FileKind kind = kind_of(path);
    return kind == KIND_OTHER || kind == wanted ||
           FAIL(error, NOWHERE, "'%.300s' is the name of %s; choose another%s", path,
                KINDS[kind].noun,
                kind == KIND_PROGRAM ? ", or write the text with 'export program FILE'" : "");
}
