#include "kernels/simd/set_lanes.h"

// Lane k comes no later than the nth of the set, if at most n of the lanes below it are in the set.
#define UP_TO(b, k, n) (__builtin_popcount((b) & ((1 << (k)) - 1)) <= (n))
#define NTH(b, n)                                                                                  \
    (UP_TO(b, 1, n) + UP_TO(b, 2, n) + UP_TO(b, 3, n) + UP_TO(b, 4, n) + UP_TO(b, 5, n) +          \
     UP_TO(b, 6, n) + UP_TO(b, 7, n))
#define ROW(b)                                                                                     \
    { NTH(b, 0), NTH(b, 1), NTH(b, 2), NTH(b, 3), NTH(b, 4), NTH(b, 5), NTH(b, 6), NTH(b, 7) }

_Alignas(32) const int32_t set_lanes[256][8] = FOR_256(ROW);
