// CUB's reductions and scan, for C. With a NULL `scratch`, each only sets the bytes that it needs.
#pragma once

#include <cuda_runtime_api.h>
#include <stdint.h>

typedef struct {
    void *scratch;
    size_t scratch_bytes;
    cudaStream_t stream;
} CubCall;

cudaError_t cub_sum(CubCall *call, const double *terms, int32_t count, double *result);
cudaError_t cub_max(CubCall *call, const double *terms, int32_t count, double *result);
cudaError_t cub_scan(CubCall *call, int32_t *values, int32_t count);
