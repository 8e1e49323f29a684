#include "kernels/operations.h"

#include "kernels/neighbor/cells.h"

const Operations host_operations = {
    particles_declare,
    particles_copy_vectors,
    particles_remove_outside,
    bounding_box,
    integrate_advance,
    integrate_motion,
    integrate_rotational_energy,
    integrate_transform_velocities,
    integrate_wrap,
    integrate_any_moved,
    external_apply,
    external_gravity,
    external_freeze,
    external_flatten,
    external_friction,
    external_wall,
    external_reflect,
    external_follow_path,
    external_indent,
    granular_wall_add_history,
    granular_wall_forces,
};
