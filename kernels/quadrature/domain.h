// Looks for places where an expression has no value, which a grid may step over.
#pragma once

#include "core/interval.h"

typedef enum {
    DOMAIN_WHOLE,    // it is defined throughout
    DOMAIN_DOUBTFUL, // intervals cannot show that, as at a lone singular point
    DOMAIN_POLE,     // it changes sign through infinity
    DOMAIN_UNDEFINED,
} Domain;

// Unless it is whole, sets a place that shows it. If `shape` is not NULL, only where that may be
// zero counts, or with `and_inside` negative too.
Domain find_domain(const Expression *expression, const Box *box, const Expression *shape,
                   bool and_inside, double at[3]);
