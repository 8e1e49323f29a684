#include "kernels/lj/lj.h"

#include <math.h>

#include "kernels/traverse.h"

// The repulsion is repulsive / r^13 - attractive / r^7.
typedef struct {
    Real cutoff_squared, repulsive, attractive;
} Coefficients;

SIMD_INLINE PairTerms lj_terms(const void *constants, Pairs pairs) {
    const Coefficients *c = constants;
    const Mask inside = simd_less(pairs.distance_squared, c->cutoff_squared);
    const Real inverse2 = simd_keep(inside, 1.0 / pairs.distance_squared);
    const Real inverse4 = inverse2 * inverse2;
    const Real inverse6 = inverse4 * inverse2;
    return (PairTerms){
        .force = inverse4 * inverse4 * (c->repulsive * inverse6 - c->attractive),
        .energy = inverse6 * (c->repulsive * (1.0 / 12) * inverse6 - c->attractive * (1.0 / 6)),
    };
}

void SIMD_NAME(lj_forces)(const PairWork *work) {
    const LjPair *pair = &((const LjModel *)work->model)->pair;
    const double sigma6 = pow(pair->sigma, 6);
    const Coefficients coefficients = {simd_set(pair->cutoff * pair->cutoff),
                                       simd_set(48 * pair->epsilon * sigma6 * sigma6),
                                       simd_set(24 * pair->epsilon * sigma6)};
    traverse_forces(work, lj_terms, &coefficients);
}
