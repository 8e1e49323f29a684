#include "src/io/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/random.h"
#include "src/io/words.h"

const char *path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static char *resolve(const char *path, int links_left) {
    const char *base = path_base(path);
    char *given_folder = base == path ? copy_text(".") : copy_span(path, (size_t)(base - path));
    char folder[PATH_MAX], target[PATH_MAX];
    const bool has_folder = realpath(given_folder, folder);
    free(given_folder);
    if (!has_folder)
        return NULL;
    if (!*base || links_left == 0) {
        errno = !*path ? ENOENT : *base ? ELOOP : EISDIR;
        return NULL;
    }
    const char *start = same(folder, "/") ? "" : folder;
    const ssize_t length = readlink(path, target, sizeof target);
    if (length <= 0)
        return text_printf("%s/%s", start, base);
    char *next = target[0] == '/' ? copy_span(target, (size_t)length)
                                  : text_printf("%s/%.*s", start, (int)length, target);
    char *resolved = resolve(next, links_left - 1);
    free(next);
    return resolved;
}

char *path_resolve(const char *path) {
    enum { MAX_LINKS = 40 };
    return resolve(path, MAX_LINKS);
}

char *path_with_step(const char *pattern, int64_t step, int digits) {
    const char *star = strchr(pattern, '*');
    return star ? text_printf("%.*s%0*" PRId64 "%s", (int)(star - pattern), pattern, digits, step,
                              star + 1)
                : copy_text(pattern);
}

char *path_unique(const char *path, const char *ending) {
    char host[256] = "";
    struct timespec now;
    gethostname(host, sizeof host - 1);
    clock_gettime(CLOCK_REALTIME, &now);
    const uint64_t process = scramble(text_hash(host) + (uint64_t)getpid());
    const uint64_t token = scramble(scramble(process + (uint64_t)now.tv_sec) + now.tv_nsec);
    return text_printf("%s.%012" PRIx64 "%s", path, token >> 16, ending);
}
