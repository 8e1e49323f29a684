// The SIMD layer with one lane, for any processor. The cluster list is then a plain Verlet list.
// simd.h has the contract.
#pragma once

#include <string.h>

#define SIMD_NAME(name) name##_scalar
#define SIMD_WIDTH 1

typedef double Real;
typedef bool Mask;

SIMD_INLINE Real simd_set(double value) {
    return value;
}

SIMD_INLINE Real simd_load(const double *from) {
    return *from;
}

SIMD_INLINE void simd_store(double *to, Real a) {
    *to = a;
}

SIMD_INLINE Mask simd_less(Real a, Real b) {
    return a < b;
}

SIMD_INLINE uint32_t simd_bits(Mask mask) {
    return mask;
}

// On the bits, because a branch on the cutoff is mispredicted too often.
SIMD_INLINE Real simd_keep(Mask mask, Real a) {
    uint64_t bits;
    memcpy(&bits, &a, sizeof bits);
    bits &= -(uint64_t)mask;
    memcpy(&a, &bits, sizeof bits);
    return a;
}

SIMD_INLINE Real simd_square_in(uint32_t lanes, Real a) {
    (void)lanes; // an entry has at least one lane
    return a * a;
}

SIMD_INLINE Real simd_min(Real a, Real b) {
    return a < b ? a : b;
}

SIMD_INLINE Real simd_max(Real a, Real b) {
    return a > b ? a : b;
}

SIMD_INLINE double simd_sum(Real a) {
    return a;
}
