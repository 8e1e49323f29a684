// What the back end needs of nvcc besides its kernels: CUB's reductions and scan, for C.
#pragma once

#include <cuda_runtime_api.h>
#include <stdint.h>

// That the kernels were compiled for: 800 for sm_80. Zero if the compiler does not tell.
int cuda_oldest_architecture(void);

// With a NULL `scratch`, a call only sets the bytes that it needs.
typedef struct {
    void *scratch;
    size_t scratch_bytes;
    cudaStream_t stream;
} CubCall;

cudaError_t cub_sum(CubCall *call, const double *terms, int32_t count, double *result);
cudaError_t cub_max(CubCall *call, const double *terms, int32_t count, double *result);
cudaError_t cub_scan(CubCall *call, int32_t *values, int32_t count);
