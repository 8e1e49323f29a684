// AVX-512 through SIMDe, and the few instructions that its older releases lack.
#pragma once

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#ifndef _mm512_rsqrt14_pd // as wrong as the instruction may be
#define _mm512_rsqrt14_pd(a) ((1 + 0x1p-14) / _mm512_sqrt_pd(a))
#endif

typedef int32_t EmulatedIndices __attribute__((vector_size(32)));

#ifndef _mm512_cvttpd_epi32
#define _mm512_cvttpd_epi32(a) ((__m256i) __builtin_convertvector(a, EmulatedIndices))
#endif

// Only toward zero, which SIMDe 0.7 gets wrong.
#undef _mm512_roundscale_pd
#define _mm512_roundscale_pd(a, mode)                                                              \
    __builtin_convertvector(__builtin_convertvector(a, EmulatedIndices), __m512d)
