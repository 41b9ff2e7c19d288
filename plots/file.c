#include "plots/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The functions here return 0 or an errno. */

static int write_all(int fd, const char *bytes, size_t length) {
    while (length > 0) {
        const ssize_t written = write(fd, bytes, length);
        if (written < 0)
            return errno;
        bytes += written;
        length -= (size_t)written;
    }
    return 0;
}

static int write_through(const char *path, const char *bytes, size_t length) {
    const int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return errno;
    const int cause = write_all(fd, bytes, length);
    close(fd);
    return cause;
}

static mode_t mode_for_new_files(void) {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int write_beside_and_rename(const char *path, mode_t mode, const char *bytes,
                                   size_t length) {
    Arena scratch = {0};
    Text draft = {.arena = &scratch};
    const char *slash = strrchr(path, '/');
    text_add_bytes(&draft, path, slash ? (size_t)(slash - path) + 1 : 0);
    text_add(&draft, ".tailbound-XXXXXX");
    const int fd = mkstemp(draft.bytes);
    int cause = fd < 0 ? errno : write_all(fd, bytes, length);
    if (fd >= 0) {
        fchmod(fd, mode); /* some file systems have no permissions */
        if (cause == 0 && (fsync(fd) != 0 || rename(draft.bytes, path) != 0))
            cause = errno;
        close(fd);
        if (cause != 0)
            unlink(draft.bytes);
    }
    arena_clear(&scratch);
    return cause;
}

static int replace(const char *path, const char *bytes, size_t length) {
    struct stat old;
    if (stat(path, &old) != 0)
        return write_beside_and_rename(path, mode_for_new_files(), bytes, length);
    if (!S_ISREG(old.st_mode))
        return write_through(path, bytes, length);
    if (access(path, W_OK) != 0)
        return errno;
    char *target = realpath(path, NULL);
    if (!target)
        return errno;
    const int cause = write_beside_and_rename(target, old.st_mode & 0777, bytes, length);
    free(target);
    return cause;
}

bool file_replace(const char *path, const char *bytes, size_t length, Error *error) {
    const int cause = replace(path, bytes, length);
    const char *reason = cause == ENOENT && *path ? "its folder does not exist" : strerror(cause);
    return cause == 0 || FAIL(error, NOWHERE, "cannot write '%s': %s", path, reason);
}
