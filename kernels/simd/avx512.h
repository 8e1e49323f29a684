// The SIMD layer for AVX-512F. simd.h has the contract.
#pragma once

#ifdef PAIRMD_EMULATE_AVX512 // lets a machine without AVX-512 test this path
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
typedef simde__mmask8 Mask;
#else
#include <immintrin.h>
typedef __mmask8 Mask;
#endif

#define SIMD_NAME(name) name##_avx512
#define SIMD_WIDTH 8

typedef __m512d Real;

SIMD_INLINE Real simd_set(double value) {
    return _mm512_set1_pd(value);
}

SIMD_INLINE Real simd_load(const double *from) {
    return *(const Real *)(const void *)from;
}

SIMD_INLINE void simd_store(double *to, Real a) {
    *(Real *)(void *)to = a;
}

SIMD_INLINE Mask simd_less(Real a, Real b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

SIMD_INLINE uint32_t simd_bits(Mask mask) {
    return mask;
}

SIMD_INLINE Real simd_keep(Mask mask, Real a) {
    return _mm512_maskz_mov_pd(mask, a);
}

SIMD_INLINE Real simd_square_in(uint32_t lanes, Real a) {
    return _mm512_mask_mul_pd(simd_set(FAR_AWAY), (Mask)lanes, a, a);
}

SIMD_INLINE Real simd_min(Real a, Real b) {
    return _mm512_min_pd(a, b);
}

SIMD_INLINE Real simd_max(Real a, Real b) {
    return _mm512_max_pd(a, b);
}

SIMD_INLINE double simd_sum(Real a) {
    const __m256d half = _mm512_castpd512_pd256(a) + _mm512_extractf64x4_pd(a, 1);
    const __m128d quarter = _mm256_castpd256_pd128(half) + _mm256_extractf128_pd(half, 1);
    return quarter[0] + quarter[1];
}
