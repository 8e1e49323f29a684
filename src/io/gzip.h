// The gzip format, through zlib. Without zlib, gzip_check() refuses every use.
#pragma once

#include <stddef.h>

#include "core/error.h"

typedef struct {
    char *bytes;
    size_t size;
} Bytes;

bool gzip_is_built(void);

// False, with the way round, if this build cannot read or write the file.
bool gzip_check(const char *path, Error *error);

// Replaces the bytes with one gzip member. Members that follow each other are a gzip file, so each
// rank and each snapshot is compressed by itself.
void gzip_compress(Bytes *bytes);

typedef struct Inflater Inflater;

// Sets up to `size` bytes, and returns their number: zero at the end, and negative on failure.
typedef int64_t ByteSource(void *context, unsigned char *bytes, size_t size);

// It starts with the given bytes, which have been taken from the source already.
Inflater *inflater_create(ByteSource *source, void *context, const unsigned char *start,
                          size_t size);

// A ByteSource whose context is the inflater. Data that is damaged or cut short sets errno to
// EILSEQ.
ByteSource inflater_read;

void inflater_free(Inflater *inflater);
