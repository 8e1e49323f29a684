// File names. The caller frees each name that is returned, unless it is const.
#pragma once

#include <stdint.h>

// What follows the last slash.
const char *path_base(const char *path);

// The absolute path without symbolic links, also of a file that does not exist yet. NULL, with
// errno set, if its folder does not.
char *path_resolve(const char *path);

// The pattern with its first '*' replaced by the step, padded with zeros to `digits`.
char *path_with_step(const char *pattern, int64_t step, int digits);

// A name beside `path` that no other job, on any node, will choose.
char *path_unique(const char *path, const char *ending);
