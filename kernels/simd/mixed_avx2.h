// The part of mixed.h that AVX2 has instructions for.
#pragma once

SIMD_INLINE uint32_t simd_bits(Mask mask) {
    return (uint32_t)_mm256_movemask_ps((Real)mask);
}

SIMD_INLINE double simd_sum(Real a) {
    __m128 part = _mm256_castps256_ps128(a) + _mm256_extractf128_ps(a, 1);
    part += _mm_movehl_ps(part, part);
    return part[0] + part[1];
}

SIMD_INLINE Real simd_inverse_sqrt(Real a) {
    return 1 / _mm256_sqrt_ps(a);
}

// A permutation is kept as eight digits of four bits.
#define BELOW(bits, k) __builtin_popcount((bits) & ((1U << (k)) - 1))
#define DIGITS(bits)                                                                               \
    (DIGIT(bits, 0) | DIGIT(bits, 1) | DIGIT(bits, 2) | DIGIT(bits, 3) | DIGIT(bits, 4) |          \
     DIGIT(bits, 5) | DIGIT(bits, 6) | DIGIT(bits, 7))

SIMD_INLINE Center digits_of(uint32_t digits) {
    return simd_center(digits) >> (Center){0, 4, 8, 12, 16, 20, 24, 28};
}

SIMD_INLINE void simd_compress(float *to, uint32_t lanes, Real a) {
#define DIGIT(bits, k) (((bits) >> (k)&1U) * (k) << 4 * BELOW(bits, k))
    static const uint32_t sources[256] = FOR_ALL_LANES(DIGITS);
#undef DIGIT
    _mm256_storeu_ps(to, _mm256_permutevar8x32_ps(a, (__m256i)digits_of(sources[lanes])));
}

// A digit's top bit, which a permutation ignores, marks a lane that is not set.
SIMD_INLINE Real simd_expand(const float *from, uint32_t lanes) {
#define DIGIT(bits, k) (((bits) >> (k)&1 ? (uint32_t)BELOW(bits, k) : 8U) << 4 * (k))
    static const uint32_t sources[256] = FOR_ALL_LANES(DIGITS);
#undef DIGIT
    const Center digits = digits_of(sources[lanes]);
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(_mm256_loadu_ps(from), (__m256i)digits),
                            _mm256_setzero_ps(), (Real)(digits << 28));
}

SIMD_INLINE void simd_gather4(const float *table, Real index, Real out[4]) {
    // Through memory: extracting lanes takes the ports that the transpose needs.
    Center offsets = (Center) __builtin_convertvector(index, Mask) << 2;
    __asm__("" : "+m"(offsets));
    __m256 rows[4];
    for (int k = 0; k < 4; k++)
        rows[k] =
            _mm256_set_m128(_mm_loadu_ps(table + offsets[k + 4]), _mm_loadu_ps(table + offsets[k]));
    const __m256 front[2] = {_mm256_unpacklo_ps(rows[0], rows[1]),
                             _mm256_unpacklo_ps(rows[2], rows[3])};
    const __m256 back[2] = {_mm256_unpackhi_ps(rows[0], rows[1]),
                            _mm256_unpackhi_ps(rows[2], rows[3])};
    out[0] = _mm256_shuffle_ps(front[0], front[1], 0x44);
    out[1] = _mm256_shuffle_ps(front[0], front[1], 0xee);
    out[2] = _mm256_shuffle_ps(back[0], back[1], 0x44);
    out[3] = _mm256_shuffle_ps(back[0], back[1], 0xee);
}
