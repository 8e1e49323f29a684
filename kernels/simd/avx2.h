// The SIMD layer for AVX2 with FMA. simd.h has the contract.
#pragma once

#include <immintrin.h>

#define SIMD_NAME(name) name##_avx2
#define SIMD_WIDTH 4

typedef __m256d Real;
typedef __m256d Mask;

SIMD_INLINE Real simd_set(double value) {
    return _mm256_set1_pd(value);
}

SIMD_INLINE Real simd_load(const double *from) {
    return _mm256_load_pd(from);
}

SIMD_INLINE void simd_store(double *to, Real a) {
    _mm256_store_pd(to, a);
}

SIMD_INLINE Mask simd_less(Real a, Real b) {
    return _mm256_cmp_pd(a, b, _CMP_LT_OQ);
}

SIMD_INLINE uint32_t simd_bits(Mask mask) {
    return (uint32_t)_mm256_movemask_pd(mask);
}

SIMD_INLINE Real simd_keep(Mask mask, Real a) {
    return _mm256_and_pd(mask, a);
}

// There are no mask registers, but the mask rides for free as the addend of a multiply-add.
SIMD_INLINE Real simd_square_in(uint32_t lanes, Real a) {
#define LANE(bits, k) ((bits) >> (k)&1 ? 0 : FAR_AWAY)
#define ROW(bits)                                                                                  \
    { LANE(bits, 0), LANE(bits, 1), LANE(bits, 2), LANE(bits, 3) }
    static const Real penalty[16] = {ROW(0),  ROW(1),  ROW(2),  ROW(3), ROW(4),  ROW(5),
                                     ROW(6),  ROW(7),  ROW(8),  ROW(9), ROW(10), ROW(11),
                                     ROW(12), ROW(13), ROW(14), ROW(15)};
#undef ROW
#undef LANE
    return _mm256_fmadd_pd(a, a, penalty[lanes]);
}

SIMD_INLINE Real simd_min(Real a, Real b) {
    return _mm256_min_pd(a, b);
}

SIMD_INLINE Real simd_max(Real a, Real b) {
    return _mm256_max_pd(a, b);
}

SIMD_INLINE double simd_sum(Real a) {
    const __m128d half = _mm256_castpd256_pd128(a) + _mm256_extractf128_pd(a, 1);
    return half[0] + half[1];
}

SIMD_INLINE Real simd_sqrt(Real a) {
    return _mm256_sqrt_pd(a);
}

SIMD_INLINE Real simd_truncate(Real a) {
    return _mm256_round_pd(a, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC);
}

// Half-width loads and a transpose, which beat the gather instruction on most processors.
SIMD_INLINE void simd_gather4(const double *table, Real index, Real out[4]) {
    const __m128i rows = _mm256_cvttpd_epi32(index);
    const uint64_t low = (uint64_t)_mm_cvtsi128_si64(rows),
                   high = (uint64_t)_mm_extract_epi64(rows, 1);
    const double *lane[4] = {table + 4 * (low & UINT32_MAX), table + 4 * (low >> 32),
                             table + 4 * (high & UINT32_MAX), table + 4 * (high >> 32)};
    for (int n = 0; n < 4; n += 2) {
        const Real even = _mm256_set_m128d(_mm_loadu_pd(lane[2] + n), _mm_loadu_pd(lane[0] + n));
        const Real odd = _mm256_set_m128d(_mm_loadu_pd(lane[3] + n), _mm_loadu_pd(lane[1] + n));
        out[n] = _mm256_unpacklo_pd(even, odd);
        out[n + 1] = _mm256_unpackhi_pd(even, odd);
    }
}

SIMD_INLINE Real simd_by_type(const TypeTable *table, int value, int type_i, const int32_t *types_j,
                              bool few) {
    if (few)
        return simd_load(table->quads + (int64_t)type_i * QUAD_COUNT * TYPE_VALUES * 4 +
                         type_quad(types_j, TYPE_VALUES * 4) + value * 4);
    const double *row = type_table_row(table, value, type_i);
    return (Real){row[types_j[0]], row[types_j[1]], row[types_j[2]], row[types_j[3]]};
}
