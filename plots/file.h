#ifndef TAILBOUND_PLOTS_FILE_H
#define TAILBOUND_PLOTS_FILE_H

#include "engine/base/error.h"

/* Gives the file this content, all at once or not at all, even across a crash or on a full disk.
 * A symbolic link is followed, permissions are kept, and a device or a pipe is written to. */
bool file_replace(const char *path, const char *bytes, size_t length, Error *error);

#endif
