#include "src/files/dump.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "comm/id_order.h"
#include "core/memory.h"
#include "src/files/blocks.h"
#include "src/io/shared_writer.h"
#include "src/io/words.h"

typedef struct {
    const Dump *dump;
    const Simulation *sim;
    Particles particles; // a copy, whose `groups` hold each particle's rank instead
    int64_t total, first_row;
    FILE *stream;  // on rank 0
    Range columns; // that write_row() shows
    const int *attributes;
} Snapshot;

Field attribute_field(int attribute) {
    if ((attribute >= ATTRIBUTE_SPIN && attribute < ATTRIBUTE_IMAGE) ||
        attribute == ATTRIBUTE_RADIUS || attribute == ATTRIBUTE_DIAMETER)
        return FIELD_RADIUS;
    return attribute == ATTRIBUTE_CHARGE ? FIELD_CHARGE : FIELD_POSITION;
}

static void add_columns(Dump *dump, Attribute first, int count) {
    for (int k = 0; k < count; k++)
        dump->columns[dump->column_count++] = (int)first + k;
}

void dump_choose_columns(Dump *dump, const Simulation *sim) {
    dump->column_count = 0;
    if (dump->style == DUMP_ATOM || dump->style == DUMP_VTK)
        add_columns(dump, ATTRIBUTE_ID, 2);
    else
        add_columns(dump, ATTRIBUTE_ELEMENT, 1);
    add_columns(
        dump, dump->style == DUMP_ATOM && dump->scaled ? ATTRIBUTE_SCALED : ATTRIBUTE_POSITION, 3);
    if (dump->style == DUMP_ATOM && dump->with_images)
        add_columns(dump, ATTRIBUTE_IMAGE, 3);
    if (dump->style == DUMP_EXTXYZ || dump->style == DUMP_VTK)
        add_columns(dump, ATTRIBUTE_VELOCITY, 6);
    if (dump->style == DUMP_EXTXYZ)
        add_columns(dump, ATTRIBUTE_ID, 2);
    if (dump->style == DUMP_VTK && sim->particles.radius)
        add_columns(dump, ATTRIBUTE_RADIUS, 1);
    if (dump->style == DUMP_VTK && sim->particles.charge)
        add_columns(dump, ATTRIBUTE_CHARGE, 1);
}

static bool is_integer(int attribute) {
    return attribute >= ATTRIBUTE_IMAGE && attribute <= ATTRIBUTE_RANK;
}

static int64_t integer_of(const Particles *particles, int64_t i, int attribute) {
    return attribute == ATTRIBUTE_ID     ? particles->id[i]
           : attribute == ATTRIBUTE_TYPE ? particles->type[i]
           : attribute == ATTRIBUTE_RANK ? (int64_t)particles->groups[i]
                                         : particles->image[attribute % 3][i];
}

static double real_of(const Snapshot *snapshot, int64_t i, int attribute) {
    const Particles *particles = &snapshot->particles;
    const Box *box = &snapshot->sim->box;
    const int axis = attribute % 3;
    const double x = particles->x[axis][i], length = box_length(box, axis);
    switch (attribute - axis) {
    case ATTRIBUTE_POSITION:
        return x;
    case ATTRIBUTE_SCALED:
        return (x - box->lo[axis]) / length;
    case ATTRIBUTE_UNWRAPPED:
        return x + particles->image[axis][i] * length;
    case ATTRIBUTE_SCALED_UNWRAPPED:
        return (x - box->lo[axis]) / length + particles->image[axis][i];
    case ATTRIBUTE_VELOCITY:
        return particles->v[axis][i];
    case ATTRIBUTE_FORCE:
        return particles->f[axis][i];
    case ATTRIBUTE_SPIN:
        return particles->spin[axis][i];
    case ATTRIBUTE_TORQUE:
        return particles->torque[axis][i];
    default:
        if (attribute >= ATTRIBUTE_DAMAGE)
            return (attribute == ATTRIBUTE_DAMAGE ? particles->damage : particles->dilatation)[i];
        return attribute == ATTRIBUTE_MASS     ? particle_mass(particles, i, snapshot->sim->mass)
               : attribute == ATTRIBUTE_CHARGE ? particles->charge[i]
               : attribute == ATTRIBUTE_RADIUS ? particles->radius[i]
                                               : 2 * particles->radius[i];
    }
}

static void write_element(FILE *stream, const Dump *dump, int type) {
    if (dump->elements)
        fputs(dump->elements[type - 1].text, stream);
    else if (dump->style == DUMP_XYZ)
        fprintf(stream, "%d", type);
    else
        fputs(dump->style == DUMP_EXTXYZ ? "X" : "C", stream);
}

static void write_row(FILE *stream, const void *context, int64_t i) {
    static const Format integer = {"%lld", true}, real = {"%g", false};
    const Snapshot *snapshot = context;
    const Dump *dump = snapshot->dump;
    for (int64_t c = snapshot->columns.begin; c < snapshot->columns.end; c++) {
        const int attribute = snapshot->attributes[c];
        const Format *format = snapshot->attributes == dump->columns
                                   ? column_format(&dump->formats, (int)c, is_integer(attribute))
                               : dump->formats.reals.text[0] ? &dump->formats.reals
                                                             : NULL;
        char text[MAX_FORMATTED] = "";
        if (attribute == ATTRIBUTE_ELEMENT)
            write_element(stream, dump, snapshot->particles.type[i]);
        else if (is_integer(attribute))
            format_integer(text, format ? format : &integer,
                           integer_of(&snapshot->particles, i, attribute));
        else
            format_real(text, format ? format : &real, real_of(snapshot, i, attribute));
        fputs(text, stream);
        fputc(c + 1 < snapshot->columns.end ? ' ' : '\n', stream);
    }
}

static void write_rows(Snapshot *snapshot, const int *attributes, Range columns) {
    snapshot->attributes = attributes;
    snapshot->columns = columns;
    shared_write(snapshot->sim->world, &snapshot->dump->file, snapshot->particles.count, write_row,
                 snapshot);
}

static void write_attribute_name(FILE *stream, const Dump *dump, int attribute) {
    if (attribute >= ATTRIBUTE_DAMAGE) {
        fprintf(stream, " c_%s", dump->computes[attribute - ATTRIBUTE_DAMAGE].id.text);
        return;
    }
    int length;
    const char *name = choice_name(ATTRIBUTE_CHOICES, attribute, &length);
    fprintf(stream, " %.*s", length, name);
}

static void write_heading(const Snapshot *snapshot) {
    const Simulation *sim = snapshot->sim;
    const Box *box = &sim->box;
    FILE *stream = snapshot->stream;
    if (snapshot->dump->style == DUMP_XYZ) {
        fprintf(stream, "%" PRId64 "\nAtoms. Timestep: %" PRId64 "\n", snapshot->total, sim->step);
        return;
    }
    if (snapshot->dump->style == DUMP_EXTXYZ) {
        const Box images = simulation_image_box(sim);
        fprintf(
            stream,
            "%" PRId64 "\nLattice=\"%.17g 0 0 0 %.17g 0 0 0 %.17g\" Origin=\"%.17g %.17g %.17g\" "
            "pbc=\"%c %c %c\" "
            "Properties=species:S:1:pos:R:3:vel:R:3:forces:R:3:id:I:1:type:I:1 Timestep=%" PRId64
            " Time=%.17g\n",
            snapshot->total, box_length(box, 0), box_length(box, 1), box_length(box, 2), box->lo[0],
            box->lo[1], box->lo[2], "FT"[images.periodic[0]], "FT"[images.periodic[1]],
            "FT"[images.periodic[2]], sim -> step, simulation_time(sim));
        return;
    }
    fprintf(stream,
            "ITEM: TIMESTEP\n%" PRId64 "\nITEM: NUMBER OF ATOMS\n%" PRId64 "\nITEM: BOX BOUNDS",
            sim->step, snapshot->total);
    for (int axis = 0; axis < 3; axis++)
        fprintf(stream, " %c%c", FACE_LETTERS[sim->boundary.faces[axis][0]],
                FACE_LETTERS[sim->boundary.faces[axis][1]]);
    for (int axis = 0; axis < 3; axis++)
        fprintf(stream, "\n%.16e %.16e", box->lo[axis], box->hi[axis]);
    fputs("\nITEM: ATOMS", stream);
    for (int c = 0; c < snapshot->dump->column_count; c++)
        write_attribute_name(stream, snapshot->dump, snapshot->dump->columns[c]);
    fputc('\n', stream);
}

static void write_vertex(FILE *stream, const void *context, int64_t i) {
    fprintf(stream, "1 %" PRId64 "\n", ((const Snapshot *)context)->first_row + i);
}

// The legacy format, as an unstructured grid of vertices: the kind that most readers know.
static void write_cell_type(FILE *stream, const void *context, int64_t row) {
    (void)context, (void)row;
    fputs("1\n", stream);
}

static void write_vtk(Snapshot *snapshot) {
    static const int position[3] = {ATTRIBUTE_POSITION, ATTRIBUTE_POSITION + 1,
                                    ATTRIBUTE_POSITION + 2};
    const Dump *dump = snapshot->dump;
    const int64_t total = snapshot->total;
    FILE *stream = snapshot->stream;
    if (stream)
        fprintf(stream,
                "# vtk DataFile Version 3.0\npairmd step %" PRId64
                "\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS %" PRId64 " double\n",
                snapshot->sim->step, total);
    write_rows(snapshot, position, (Range){0, 3});
    if (stream)
        fprintf(stream, "CELLS %" PRId64 " %" PRId64 "\n", total, 2 * total);
    shared_write(snapshot->sim->world, &dump->file, snapshot->particles.count, write_vertex,
                 snapshot);
    if (stream)
        fprintf(stream, "CELL_TYPES %" PRId64 "\n", total);
    shared_write(snapshot->sim->world, &dump->file, snapshot->particles.count, write_cell_type,
                 NULL);
    if (stream)
        fprintf(stream, "POINT_DATA %" PRId64 "\n", total);
    for (int c = 0, width; c < dump->column_count; c += width) {
        const int *attribute = &dump->columns[c];
        const bool is_vector =
            (*attribute == ATTRIBUTE_VELOCITY || *attribute == ATTRIBUTE_FORCE) &&
            c + 2 < dump->column_count && attribute[1] == attribute[0] + 1 &&
            attribute[2] == attribute[0] + 2;
        width = is_vector ? 3 : 1;
        if (*attribute < ATTRIBUTE_SCALED || *attribute == ATTRIBUTE_ELEMENT)
            continue;
        if (stream && is_vector) {
            fprintf(stream, "VECTORS %s double\n", *attribute == ATTRIBUTE_VELOCITY ? "v" : "f");
        } else if (stream) {
            fputs("SCALARS", stream);
            write_attribute_name(stream, dump, *attribute);
            fprintf(stream, " %s 1\nLOOKUP_TABLE default\n",
                    is_integer(*attribute) ? "long" : "double");
        }
        write_rows(snapshot, dump->columns, (Range){c, c + width});
    }
}

static Snapshot take_snapshot(const Dump *dump, const Simulation *sim) {
    Snapshot snapshot = {dump, sim, .stream = dump->file.stream};
    const FieldSet shown = FIELD_BIT(FIELD_POSITION) | FIELD_BIT(FIELD_VELOCITY) |
                           FIELD_BIT(FIELD_FORCE) | FIELD_BIT(FIELD_ID) | FIELD_BIT(FIELD_TYPE) |
                           FIELD_BIT(FIELD_GROUPS) | FIELD_BIT(FIELD_IMAGE) |
                           atom_styles[atom_style_of(sim->particles.fields)].fields;
    Particles *copy = &snapshot.particles;
    particles_enable(copy, sim->particles.fields & shown & ~FIELD_BIT(FIELD_BONDS));
    particles_append(copy, &sim->particles, copy->fields);
    int32_t *others = NEW(int32_t, copy->count);
    int64_t other_count = 0;
    for (int32_t i = 0; i < copy->count; i++) {
        if (!in_group(copy, i, dump->group))
            others[other_count++] = i;
        for (int k = 0; k < LENGTH(dump->computes); k++)
            if (dump->computes[k].group && !in_group(copy, i, dump->computes[k].group))
                (k == 0 ? copy->damage : copy->dilatation)[i] = 0;
        copy->groups[i] = (Group)sim->world->rank;
    }
    particles_remove(copy, others, other_count);
    free(others);
    if (dump->sorted)
        distribute_by_id(sim->world, copy);
    snapshot.total = world_sum_int(sim->world, copy->count);
    snapshot.first_row = world_sum_before(sim->world, copy->count);
    return snapshot;
}

static void write_particles(const Dump *dump, const Simulation *sim) {
    Snapshot snapshot = take_snapshot(dump, sim);
    if (dump->style == DUMP_VTK) {
        write_vtk(&snapshot);
    } else {
        if (snapshot.stream)
            write_heading(&snapshot);
        write_rows(&snapshot, dump->columns, (Range){0, dump->column_count});
    }
    particles_free(&snapshot.particles);
}

bool dump_write(Dump *dump, const Simulation *sim, Error *error) {
    const bool own_file = strchr(dump->path, '*') || dump->every == 0;
    bool ok = true;
    if (sim->world->rank == 0 && !dump->file.stream) {
        char *path = path_with_step(dump->path, sim->step, (int)dump->step_digits);
        ok = output_open(&dump->file, path,
                         dump->append ? OUTPUT_APPEND
                         : own_file   ? OUTPUT_WHOLE
                                      : OUTPUT_GROWING,
                         error);
        free(path);
    }
    if (!world_agree(sim->world, ok, error))
        return false;
    FILE *stream = dump->file.stream;
    if (dump->style == DUMP_BLOCKS)
        write_blocks(sim, &dump->file);
    else
        write_particles(dump, sim);
    dump->last_step = sim->step;
    // A failed write ends the file at once, and is reported by that.
    if (stream && (own_file || fflush(stream) != 0 || ferror(stream)))
        ok = output_commit(&dump->file, error);
    if (!own_file)
        dump->bytes =
            (int64_t)world_max(sim->world, dump->file.stream ? (double)ftello(stream) : -1);
    return world_agree(sim->world, ok, error);
}

bool dump_resume(Dump *dump, const World *world, Error *error) {
    if (dump->last_step < 0 || strchr(dump->path, '*'))
        return true;
    dump->append = true;
    struct stat file;
    const bool is_longer = world->rank == 0 && dump->bytes > 0 && stat(dump->path, &file) == 0 &&
                           S_ISREG(file.st_mode) && file.st_size > dump->bytes;
    return world_agree(world,
                       !is_longer || truncate(dump->path, dump->bytes) == 0 ||
                           FAILED_RUN(error, "cannot write %s: %s", dump->path, strerror(errno)),
                       error);
}

bool dump_close(Dump *dump, const World *world, bool ok, Error *error) {
    ok = ok && world_agree(world, output_commit(&dump->file, error), error);
    output_abandon(&dump->file, true);
    column_formats_free(&dump->formats);
    free(dump->elements);
    free(dump->path);
    return ok;
}
