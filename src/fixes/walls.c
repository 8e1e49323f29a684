// Flat walls, and the indenter.
#include <inttypes.h>

#include "kernels/device/transfer.h"
#include "src/fixes/fixes.h"

typedef struct {
    int face; // xlo, xhi, ylo, and so on
    bool at_edge;
    Value position, epsilon, sigma;
    double cutoff;
} WallFace;

typedef struct {
    Fix fix;
    WallStyle style;
    WallFace faces[6];
    int face_count;
} Walls;

#define FACE_CHOICES "xlo|xhi|ylo|yhi|zlo|zhi"

static Wall wall_now(const Walls *walls, const WallFace *face, Simulation *sim) {
    Wall wall = {walls->fix.group, walls->style, face->face / 2, face->face % 2 ? -1 : 1,
                 .cutoff = face->cutoff};
    wall.position = value_now(&face->position, sim);
    wall.epsilon = value_now(&face->epsilon, sim);
    wall.sigma = value_now(&face->sigma, sim);
    if ((face->epsilon.variable.text[0] && wall.epsilon < 0) || wall.sigma < 0)
        simulation_fault(sim, "a variable gives fix %s a negative epsilon or sigma",
                         walls->fix.id.text);
    return wall;
}

static void reflect(Fix *fix, Simulation *sim) {
    const Walls *walls = (const Walls *)fix;
    for (int k = 0; k < walls->face_count; k++) {
        const Wall wall = wall_now(walls, &walls->faces[k], sim);
        operations(&sim->particles)->reflect(&sim->particles, &wall);
    }
}

// So that a variable that has no value is refused before the first step.
static void check_variables(Fix *fix, Simulation *sim) {
    const Walls *walls = (const Walls *)fix;
    for (int k = 0; k < walls->face_count; k++)
        wall_now(walls, &walls->faces[k], sim);
}

static void repel(Fix *fix, Simulation *sim) {
    const Walls *walls = (const Walls *)fix;
    fix->energy = 0;
    for (int k = 0; k < walls->face_count; k++) {
        const Wall wall = wall_now(walls, &walls->faces[k], sim);
        int64_t trespasser;
        const Reaction reaction =
            operations(&sim->particles)->wall(&sim->particles, &wall, &trespasser);
        fix->energy += reaction.energy;
        fix->vector[k] = reaction.force[wall.axis];
        if (trespasser < 0)
            continue;
        transfer_fetch(&sim->particles);
        simulation_fault(sim, "particle %" PRId64 " is on or behind the wall of fix %s at %c = %g",
                         sim->particles.id[trespasser], fix->id.text, "xyz"[wall.axis],
                         wall.position);
    }
}

static bool read_face(Walls *walls, const Simulation *sim, bool has_potential, Args *args) {
    WallFace face = {0};
    if (!args_choice(args, "the face", FACE_CHOICES, &face.face))
        return false;
    for (int k = 0; k < walls->face_count; k++)
        if (walls->faces[k].face == face.face)
            return BAD_INPUT(args->error, "a face has two walls");
    face.at_edge = args_take(args, "EDGE");
    face.position.constant = (face.face % 2 ? sim->box.hi : sim->box.lo)[face.face / 2];
    if ((!face.at_edge && !args_value(args, "the wall's position", ANY_SIGN, &face.position)) ||
        (has_potential && !(args_value(args, "epsilon", ANY_SIGN, &face.epsilon) &&
                            args_value(args, "sigma", NOT_NEGATIVE, &face.sigma) &&
                            args_real(args, "the cutoff", POSITIVE, &face.cutoff))))
        return false;
    walls->faces[walls->face_count++] = face;
    return true;
}

static bool read_walls(Fix *fix, Script *script, Args *args) {
    Walls *walls = (Walls *)fix;
    const Simulation *sim = script->sim;
    const bool has_potential = fix->style != fix_wall_reflect.name;
    double scale[3];
    memcpy(scale, script->setup.lattice.spacing, sizeof scale);
    bool may_be_periodic = false, ok = read_face(walls, sim, has_potential, args);
    while (ok && args_more(args))
        if (is_choice(args_peek(args), FACE_CHOICES))
            ok = read_face(walls, sim, has_potential, args);
        else if (has_potential && args_take(args, "pbc"))
            ok = args_yes_no(args, "pbc", &may_be_periodic);
        else if (has_potential && args_take(args, "fld"))
            ok = args_choice(args, "fld", "no", &(int){0});
        else
            ok = args_take(args, "units") ? args_units(args, script, scale) : args_done(args);
    for (WallFace *face = walls->faces; ok && face < walls->faces + walls->face_count; face++) {
        const int axis = face->face / 2;
        face->position.constant *= face->at_edge ? 1 : scale[axis];
        if ((sim->box.periodic[axis] && !may_be_periodic) || axis >= sim->dimension)
            return BAD_INPUT(args->error, "there can be no wall across %c, which is periodic",
                             "xyz"[axis]);
    }
    walls->style = fix->style == fix_wall_lj93.name    ? WALL_LJ93
                   : fix->style == fix_wall_lj126.name ? WALL_LJ126
                                                       : WALL_HARMONIC;
    fix->hooks[HOOK_SET_UP] = has_potential ? NULL : check_variables;
    fix->hooks[has_potential ? HOOK_POST_FORCE : HOOK_POST_INTEGRATE] =
        has_potential ? repel : reflect;
    fix->energy_kind = has_potential ? ENERGY_POTENTIAL : ENERGY_NONE;
    fix->vector_length = has_potential ? walls->face_count : 0;
    return ok;
}

const FixStyle fix_wall_reflect = {"wall/reflect", sizeof(Walls), read_walls};
const FixStyle fix_wall_lj93 = {"wall/lj93", sizeof(Walls), read_walls};
const FixStyle fix_wall_lj126 = {"wall/lj126", sizeof(Walls), read_walls};
const FixStyle fix_wall_harmonic = {"wall/harmonic", sizeof(Walls), read_walls};

typedef struct {
    Fix fix;
    Indenter indenter;
    Value center[3], radius;
} Indent;

static void indent(Fix *fix, Simulation *sim) {
    Indent *self = (Indent *)fix;
    for (int axis = 0; axis < 3; axis++)
        self->indenter.center[axis] = value_now(&self->center[axis], sim);
    self->indenter.radius = value_now(&self->radius, sim);
    if (self->indenter.radius < 0)
        simulation_fault(sim, "a variable gives fix %s a negative radius", fix->id.text);
    self->indenter.box = sim->box;
    const Reaction reaction = operations(&sim->particles)->indent(&sim->particles, &self->indenter);
    fix->energy = reaction.energy;
    memcpy(fix->vector, reaction.force, sizeof reaction.force);
}

static bool read_indenter_shape(Indent *self, Args *args) {
    enum { SPHERE, CYLINDER, PLANE };
    Indenter *indenter = &self->indenter;
    int shape, special = -1, side = 0;
    if (!args_choice(args, "the shape", "sphere|cylinder|plane", &shape) ||
        (shape != SPHERE && !args_axis(args, &special)))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        indenter->axes[axis] = (axis == special) == (shape == PLANE);
        if (indenter->axes[axis] &&
            !args_value(args, "a coordinate", ANY_SIGN, &self->center[axis]))
            return false;
    }
    if (shape == PLANE ? !args_choice(args, "the plane's side", "lo|hi", &side)
                       : !args_value(args, "the radius", NOT_NEGATIVE, &self->radius))
        return false;
    indenter->is_plane = shape == PLANE;
    indenter->outward = side ? -1 : 1;
    return true;
}

static void scale_constant(Value *value, double scale) {
    value->constant *= value->variable.text[0] ? 1 : scale;
}

static bool read_indent(Fix *fix, Script *script, Args *args) {
    Indent *self = (Indent *)fix;
    Indenter *indenter = &self->indenter;
    *indenter = (Indenter){fix->group};
    double scale[3];
    memcpy(scale, script->setup.lattice.spacing, sizeof scale);
    int inside = 0;
    bool ok = args_real(args, "the stiffness", NOT_NEGATIVE, &indenter->stiffness) &&
              read_indenter_shape(self, args);
    while (ok && args_more(args))
        if (args_take(args, "side"))
            ok = args_choice(args, "side", "out|in", &inside);
        else
            ok = args_take(args, "units") ? args_units(args, script, scale) : args_done(args);
    indenter->outward *= inside && !indenter->is_plane ? -1 : 1;
    for (int axis = 0; axis < 3; axis++)
        scale_constant(&self->center[axis], scale[axis]);
    scale_constant(&self->radius, scale[0]);
    fix->hooks[HOOK_POST_FORCE] = indent;
    fix->energy_kind = ENERGY_POTENTIAL;
    fix->vector_length = 3;
    return ok;
}

const FixStyle fix_indent = {"indent", sizeof(Indent), read_indent};
