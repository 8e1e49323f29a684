// All ranks format their rows at once, and write them at once to their own places in the file.
// Where that fails, as for a pipe or on a disk that only rank 0 sees, they send them to rank 0 in
// turn, which never holds more than a chunk.
#include "src/io/shared_writer.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/range.h"

enum { CHUNK_BYTES = 1 << 20 };

typedef struct {
    char *bytes;
    size_t size;
} Share;

// Rank 0's file, as the others need to know it.
typedef struct {
    bool is_regular, must_sync;
    uint64_t inode;
    int64_t size;
    char path[PATH_MAX];
} Target;

static Share format_rows(int64_t row_count, RowWriter *write_row, const void *context) {
    Share share = {0};
    FILE *memory = open_memstream(&share.bytes, &share.size);
    for (int64_t row = 0; memory && row < row_count; row++)
        write_row(memory, context, row);
    if (!memory || ferror(memory) || fclose(memory) != 0)
        out_of_memory(row_count, 64);
    return share;
}

static Target describe(const OutputFile *file) {
    struct stat status;
    if (fflush(file->stream) != 0 || fstat(fileno(file->stream), &status) != 0)
        return (Target){0};
    Target target = {S_ISREG(status.st_mode), file->kind == OUTPUT_WHOLE, status.st_ino,
                     status.st_size};
    snprintf(target.path, sizeof target.path, "%s",
             file->partial_path ? file->partial_path : file->path);
    return target;
}

static bool write_at(const Target *target, Share share, int64_t offset) {
    const int descriptor = open(target->path, O_WRONLY | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    struct stat status;
    bool ok = fstat(descriptor, &status) == 0 && status.st_ino == target->inode;
    // Without a lock, an NFS client may write back whole pages, over its neighbors' bytes. File
    // systems that have no locks do not.
    if (ok)
        fcntl(descriptor, F_SETLKW,
              &(struct flock){.l_type = F_WRLCK,
                              .l_whence = SEEK_SET,
                              .l_start = offset,
                              .l_len = (off_t)share.size});
    for (size_t done = 0; ok && done < share.size;) {
        const ssize_t written =
            pwrite(descriptor, share.bytes + done, share.size - done, offset + (off_t)done);
        ok = written > 0;
        done += (size_t)written;
    }
    ok = ok && (!target->must_sync || fsync(descriptor) == 0);
    return close(descriptor) == 0 && ok;
}

static bool write_in_parallel(const World *world, const OutputFile *file, Share share) {
    Target target = world->rank == 0 ? describe(file) : (Target){0};
    world_broadcast(world, 0, &target, sizeof target);
    if (!target.is_regular)
        return false;
    const int64_t offset = target.size + world_sum_before(world, (int64_t)share.size);
    const bool ok = share.size == 0 || write_at(&target, share, offset);
    if (world_max(world, !ok) == 0) {
        const int64_t end = target.size + world_sum_int(world, (int64_t)share.size);
        if (world->rank == 0)
            fseeko(file->stream, end, SEEK_SET);
        return true;
    }
    // What a failed truncation leaves is overwritten, or makes the next write fail.
    if (world->rank == 0 && ftruncate(fileno(file->stream), target.size) != 0)
        fseeko(file->stream, target.size, SEEK_SET);
    return false;
}

// A short chunk is the last.
static void send_share(const World *world, Share share) {
    MPI_Recv(NULL, 0, MPI_BYTE, 0, TAG_FILE, world->comm, MPI_STATUS_IGNORE);
    for (int64_t sent = 0; sent <= (int64_t)share.size; sent += CHUNK_BYTES)
        MPI_Ssend(share.bytes + sent, (int)min_int(CHUNK_BYTES, (int64_t)share.size - sent),
                  MPI_BYTE, 0, TAG_FILE, world->comm);
}

static void receive_shares(const World *world, FILE *stream) {
    char *chunk = NEW(char, CHUNK_BYTES);
    for (int rank = 1; rank < world->size; rank++) {
        MPI_Send(NULL, 0, MPI_BYTE, rank, TAG_FILE, world->comm);
        for (int size = CHUNK_BYTES; size == CHUNK_BYTES;) {
            MPI_Status status;
            MPI_Recv(chunk, CHUNK_BYTES, MPI_BYTE, rank, TAG_FILE, world->comm, &status);
            MPI_Get_count(&status, MPI_BYTE, &size);
            fwrite(chunk, 1, (size_t)size, stream);
        }
    }
    free(chunk);
}

void shared_write(const World *world, const OutputFile *file, int64_t row_count,
                  RowWriter *write_row, const void *context) {
    const Share share = world->rank == 0 ? (Share){0} : format_rows(row_count, write_row, context);
    for (int64_t row = 0; world->rank == 0 && row < row_count; row++)
        write_row(file->stream, context, row);
    if (world->size > 1 && !write_in_parallel(world, file, share)) {
        if (world->rank == 0)
            receive_shares(world, file->stream);
        else
            send_share(world, share);
    }
    free(share.bytes);
}
