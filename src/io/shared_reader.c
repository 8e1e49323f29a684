#include "src/io/shared_reader.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/memory.h"

enum { CHUNK_BYTES = 1 << 20 };

bool shared_reader_open(SharedReader *reader, const World *world, const char *path, Error *error) {
    *reader = (SharedReader){world, .path = path};
    return world_agree(world, world->rank != 0 || line_reader_open(&reader->source, path, error),
                       error);
}

static bool read_chunk(SharedReader *reader, Error *error) {
    while (reader->chunk_size < CHUNK_BYTES) {
        char *line;
        if (!line_reader_next(&reader->source, &line, error))
            return false;
        if (!line)
            break;
        RESERVE(reader->chunk, reader->chunk_capacity, reader->chunk_size + reader->source.length);
        memcpy(reader->chunk + reader->chunk_size, line, (size_t)reader->source.length);
        reader->chunk_size += reader->source.length;
    }
    return true;
}

bool shared_reader_next(SharedReader *reader, char **line, Error *error) {
    const World *world = reader->world;
    if (reader->position == reader->chunk_size) {
        reader->position = reader->chunk_size = 0;
        if (!world_agree(world, world->rank != 0 || read_chunk(reader, error), error))
            return false;
        world_broadcast(world, 0, &reader->chunk_size, sizeof reader->chunk_size);
        RESERVE(reader->chunk, reader->chunk_capacity, reader->chunk_size);
        world_broadcast(world, 0, reader->chunk, reader->chunk_size);
    }
    *line = reader->chunk_size > 0 ? reader->chunk + reader->position : NULL;
    if (*line) {
        reader->position += (int64_t)strlen(*line) + 1;
        reader->line_number++;
    }
    return true;
}

void shared_reader_close(SharedReader *reader) {
    line_reader_close(&reader->source);
    free(reader->chunk);
    *reader = (SharedReader){0};
}

static bool found_in(const char *folder, size_t folder_length, const char *name,
                     char path[PATH_MAX]) {
    return folder_length > 0 && folder_length < PATH_MAX &&
           snprintf(path, PATH_MAX, "%.*s/%s", (int)folder_length, folder, name) < PATH_MAX &&
           access(path, F_OK) == 0;
}

static bool search_folders(const char *name, const char *deck, bool is_potential,
                           char path[PATH_MAX]) {
    const char *deck_slash = strrchr(deck, '/');
    if (deck_slash && name[0] != '/' && found_in(deck, (size_t)(deck_slash - deck), name, path))
        return true;
    const char *const lists[] = {getenv("LAMMPS_POTENTIALS"), "/usr/share/lammps/potentials"};
    const char *base = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    for (int k = 0; k < LENGTH(lists) && is_potential; k++)
        for (const char *folder = lists[k]; folder && *folder;) {
            const size_t length = strcspn(folder, ":");
            if (found_in(folder, length, base, path))
                return true;
            folder += length + (folder[length] == ':');
        }
    return false;
}

char *find_input(const World *world, const char *name, const char *deck, bool is_potential) {
    char path[PATH_MAX] = "";
    if (world->rank == 0 &&
        (access(name, F_OK) == 0 || !search_folders(name, deck, is_potential, path)))
        path[0] = '\0';
    world_broadcast(world, 0, path, sizeof path);
    return copy_text(path[0] ? path : name);
}
