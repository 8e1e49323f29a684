#include "src/io/funnel.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/range.h"

enum { CHUNK_BYTES = 1 << 20 };

// All ranks format their rows at once, and then send them when asked. A short chunk is the last.
static void send_rows(const World *world, int64_t row_count, RowWriter *write_row,
                      const void *context) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&bytes, &size);
    for (int64_t row = 0; memory && row < row_count; row++)
        write_row(memory, context, row);
    if (!memory || ferror(memory) || fclose(memory) != 0)
        out_of_memory(row_count, 64);
    MPI_Recv(NULL, 0, MPI_BYTE, 0, TAG_FUNNEL, world->comm, MPI_STATUS_IGNORE);
    for (int64_t sent = 0; sent <= (int64_t)size; sent += CHUNK_BYTES)
        MPI_Ssend(bytes + sent, (int)min_int(CHUNK_BYTES, (int64_t)size - sent), MPI_BYTE, 0,
                  TAG_FUNNEL, world->comm);
    free(bytes);
}

void funnel_write(const World *world, FILE *stream, int64_t row_count, RowWriter *write_row,
                  const void *context) {
    if (world->rank != 0) {
        send_rows(world, row_count, write_row, context);
        return;
    }
    for (int64_t row = 0; row < row_count; row++)
        write_row(stream, context, row);
    char *chunk = NEW(char, CHUNK_BYTES);
    for (int rank = 1; rank < world->size; rank++) {
        MPI_Send(NULL, 0, MPI_BYTE, rank, TAG_FUNNEL, world->comm);
        for (int size = CHUNK_BYTES; size == CHUNK_BYTES;) {
            MPI_Status status;
            MPI_Recv(chunk, CHUNK_BYTES, MPI_BYTE, rank, TAG_FUNNEL, world->comm, &status);
            MPI_Get_count(&status, MPI_BYTE, &size);
            fwrite(chunk, 1, (size_t)size, stream);
        }
    }
    free(chunk);
}
