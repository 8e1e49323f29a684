#include "core/region.h"

static bool within_extent(const Region *region, int axis, const double point[3]) {
    return point[axis] >= region->extent.lo[axis] && point[axis] <= region->extent.hi[axis];
}

static bool shape_contains(const Region *region, const double point[3]) {
    double offset[3];
    for (int axis = 0; axis < 3; axis++)
        offset[axis] = point[axis] - region->center[axis];
    switch (region->shape) {
    case REGION_BLOCK:
        return within_extent(region, 0, point) && within_extent(region, 1, point) &&
               within_extent(region, 2, point);
    case REGION_SPHERE:
        return sqrt(dot(offset, offset)) <= region->radius;
    case REGION_CYLINDER:
        offset[region->axis] = 0;
        return sqrt(dot(offset, offset)) <= region->radius &&
               within_extent(region, region->axis, point);
    case REGION_PLANE:
        return dot(offset, region->normal) >= 0;
    default:
        // The first part that holds the point settles a union; one that does not, an intersection.
        for (int k = 0; k < region->part_count; k++)
            if (region_contains(region->parts[k], point) == (region->shape == REGION_UNION))
                return region->shape == REGION_UNION;
        return region->shape == REGION_INTERSECT;
    }
}

bool region_contains(const Region *region, const double point[3]) {
    return shape_contains(region, point) != region->outside;
}

static Box everywhere(void) {
    return (Box){{-REGION_INFINITY, -REGION_INFINITY, -REGION_INFINITY},
                 {REGION_INFINITY, REGION_INFINITY, REGION_INFINITY}};
}

void region_finish(Region *region) {
    Box *extent = &region->extent;
    for (int axis = 0; axis < 3; axis++)
        if (region->shape == REGION_SPHERE ||
            (region->shape == REGION_CYLINDER && axis != region->axis)) {
            extent->lo[axis] = region->center[axis] - region->radius;
            extent->hi[axis] = region->center[axis] + region->radius;
        }
    if (region->shape == REGION_PLANE)
        *extent = everywhere();
    for (int k = 0; k < region->part_count; k++) {
        const Box part = region_bounds(region->parts[k]);
        for (int axis = 0; axis < 3; axis++) {
            if (k == 0 || (part.lo[axis] < extent->lo[axis]) == (region->shape == REGION_UNION))
                extent->lo[axis] = part.lo[axis];
            if (k == 0 || (part.hi[axis] > extent->hi[axis]) == (region->shape == REGION_UNION))
                extent->hi[axis] = part.hi[axis];
        }
    }
}

Box region_bounds(const Region *region) {
    return region->outside ? everywhere() : region->extent;
}
