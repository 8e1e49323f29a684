#include "src/files/dump.h"

#include <inttypes.h>
#include <stdlib.h>

#include "comm/id_order.h"
#include "core/memory.h"
#include "src/files/blocks.h"
#include "src/io/shared_writer.h"
#include "src/io/words.h"

typedef struct {
    Dump *dump;
    const Simulation *sim;
    Particles particles; // a copy, whose `groups` hold each particle's rank instead
    int64_t total, first_row;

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
    if (dump->style == DUMP_VTK && particles_have(&sim->particles, FIELD_RADIUS))
        add_columns(dump, ATTRIBUTE_RADIUS, 1);
    if (dump->style == DUMP_VTK && particles_have(&sim->particles, FIELD_CHARGE))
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
        return vector_field(particles, FIELD_SPIN)[axis][i];
    case ATTRIBUTE_TORQUE:
        return vector_field(particles, FIELD_TORQUE)[axis][i];
    default:
        if (attribute >= ATTRIBUTE_DAMAGE)
            return scalar_field(particles,
                                attribute == ATTRIBUTE_DAMAGE ? FIELD_DAMAGE : FIELD_DILATATION)[i];
        return attribute == ATTRIBUTE_MASS     ? particle_mass(particles, i, snapshot->sim->mass)
               : attribute == ATTRIBUTE_CHARGE ? scalar_field(particles, FIELD_CHARGE)[i]
               : attribute == ATTRIBUTE_RADIUS ? scalar_field(particles, FIELD_RADIUS)[i]
                                               : 2 * scalar_field(particles, FIELD_RADIUS)[i];
    }
}

static void format_element(char text[MAX_FORMATTED], const Format *format, const Snapshot *snapshot,
                           int type) {
    const Dump *dump = snapshot->dump;
    const char *label = snapshot->sim->type_labels[type].text;
    char number[16];
    snprintf(number, sizeof number, "%d", type);
    format_text(text, format,
                dump->elements ? dump->elements[type - 1].text
                : *label && (dump->uses_labels || dump->style == DUMP_EXTXYZ) ? label
                : dump->style == DUMP_XYZ                                     ? number
                : dump->style == DUMP_EXTXYZ                                  ? "X"
                                                                              : "C");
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
        char text[MAX_FORMATTED];
        if (attribute == ATTRIBUTE_ELEMENT)
            format_element(text, format ? format : &real, snapshot, snapshot->particles.type[i]);
        else if (is_integer(attribute))
            format_integer(text, format ? format : &integer,
                           integer_of(&snapshot->particles, i, attribute));
        else
            format_real(text, format ? format : &real, real_of(snapshot, i, attribute));
        if (c > snapshot->columns.begin &&
            !(dump->formats.keeps_blanks && format == &dump->formats.line[c]))
            fputc(' ', stream);
        fputs(text, stream);
    }
    fputc('\n', stream);
}

static void write_rows(Snapshot *snapshot, const int *attributes, Range columns) {
    snapshot->attributes = attributes;
    snapshot->columns = columns;
    shared_write(snapshot->sim->world, &snapshot->dump->file, snapshot->particles.count, write_row,
                 snapshot);
}

static Name attribute_name(const Dump *dump, int attribute) {
    Name name;
    int length;
    if (attribute >= ATTRIBUTE_DAMAGE) {
        snprintf(name.text, sizeof name.text, "c_%.125s",
                 dump->computes[attribute - ATTRIBUTE_DAMAGE].id.text);
    } else {
        const char *choice = choice_name(ATTRIBUTE_CHOICES, attribute, &length);
        snprintf(name.text, sizeof name.text, "%.*s", length, choice);
    }
    return name;
}

// As in LAMMPS, the units stand only before the first snapshot.
static bool shows_units_now(const Dump *dump) {
    return dump->shows_units && dump->last_step < 0 && dump->bytes == 0;
}

static void write_heading(const Snapshot *snapshot) {
    const Simulation *sim = snapshot->sim;
    const Box *box = &sim->box;
    FILE *stream = snapshot->dump->file.stream;
    if (snapshot->dump->style == DUMP_XYZ) {
        fprintf(stream, "%" PRId64 "\n Atoms. Timestep: %" PRId64, snapshot->total, sim->step);
        if (snapshot->dump->shows_time)
            fprintf(stream, " Time: %.6f", simulation_time(sim));
        fputc('\n', stream);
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
    if (shows_units_now(snapshot->dump))
        fprintf(stream, "ITEM: UNITS\n%s\n", sim->units.name);
    if (snapshot->dump->shows_time)
        fprintf(stream, "ITEM: TIME\n%.16g\n", simulation_time(sim));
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
        fprintf(stream, " %s", attribute_name(snapshot->dump, snapshot->dump->columns[c]).text);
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
    Dump *dump = snapshot->dump;
    const int64_t total = snapshot->total;
    const OutputFile *file = &dump->file;
    if (file->stream)
        fprintf(file->stream,
                "# vtk DataFile Version 3.0\npairmd step %" PRId64
                "\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS %" PRId64 " double\n",
                snapshot->sim->step, total);
    write_rows(snapshot, position, (Range){0, 3});
    if (file->stream)
        fprintf(file->stream, "CELLS %" PRId64 " %" PRId64 "\n", total, 2 * total);
    shared_write(snapshot->sim->world, &dump->file, snapshot->particles.count, write_vertex,
                 snapshot);
    if (file->stream)
        fprintf(file->stream, "CELL_TYPES %" PRId64 "\n", total);
    shared_write(snapshot->sim->world, &dump->file, snapshot->particles.count, write_cell_type,
                 NULL);
    if (file->stream)
        fprintf(file->stream, "POINT_DATA %" PRId64 "\n", total);
    for (int c = 0, width; c < dump->column_count; c += width) {
        const int *attribute = &dump->columns[c];
        const bool is_vector =
            (*attribute == ATTRIBUTE_VELOCITY || *attribute == ATTRIBUTE_FORCE) &&
            c + 2 < dump->column_count && attribute[1] == attribute[0] + 1 &&
            attribute[2] == attribute[0] + 2;
        width = is_vector ? 3 : 1;
        if (*attribute < ATTRIBUTE_SCALED || *attribute == ATTRIBUTE_ELEMENT)
            continue;
        if (file->stream && is_vector) {
            fprintf(file->stream, "VECTORS %s double\n",
                    *attribute == ATTRIBUTE_VELOCITY ? "v" : "f");
        } else if (file->stream) {
            fprintf(file->stream, "SCALARS %s %s 1\nLOOKUP_TABLE default\n",
                    attribute_name(dump, *attribute).text,
                    is_integer(*attribute) ? "long" : "double");
        }
        write_rows(snapshot, dump->columns, (Range){c, c + width});
    }
}

// LAMMPS's binary format, revision 2, in this machine's byte order. Rows come in chunks.
enum { ROWS_PER_CHUNK = 1 << 20 };

static void write_int(FILE *stream, int64_t value) {
    fwrite(&(int32_t){(int32_t)value}, sizeof(int32_t), 1, stream);
}

static void write_counted_text(FILE *stream, const char *text) {
    write_int(stream, (int64_t)strlen(text));
    fputs(text, stream);
}

static void write_binary_heading(const Snapshot *snapshot, int64_t chunks) {
    enum { ENDIAN_MARK = 1, REVISION = 2, NOT_TRICLINIC = 0 };
    const Dump *dump = snapshot->dump;
    const Simulation *sim = snapshot->sim;
    FILE *stream = dump->file.stream;
    const char *magic = dump->style == DUMP_ATOM ? "DUMPATOM" : "DUMPCUSTOM";
    fwrite(&(int64_t){-(int64_t)strlen(magic)}, sizeof(int64_t), 1, stream);
    fputs(magic, stream);
    write_int(stream, ENDIAN_MARK);
    write_int(stream, REVISION);
    fwrite((int64_t[2]){sim->step, snapshot->total}, sizeof(int64_t), 2, stream);
    write_int(stream, NOT_TRICLINIC);
    for (int face = 0; face < 6; face++)
        write_int(stream, sim->boundary.faces[face / 2][face % 2]);
    for (int axis = 0; axis < 3; axis++)
        fwrite((double[2]){sim->box.lo[axis], sim->box.hi[axis]}, sizeof(double), 2, stream);
    write_int(stream, dump->column_count);
    write_counted_text(stream, shows_units_now(dump) ? sim->units.name : "");
    fputc(dump->shows_time, stream);
    if (dump->shows_time)
        fwrite(&(double){simulation_time(sim)}, sizeof(double), 1, stream);
    char names[MAX_DUMP_COLUMNS * sizeof(Name)] = "";
    for (int c = 0, length = 0; c < dump->column_count; c++)
        length += snprintf(names + length, sizeof names - (size_t)length, c ? " %s" : "%s",
                           attribute_name(dump, dump->columns[c]).text);
    write_counted_text(stream, names);
    write_int(stream, chunks);
}

static void write_binary_row(FILE *stream, const void *context, int64_t i) {
    const Snapshot *snapshot = context;
    const Dump *dump = snapshot->dump;
    const Particles *particles = &snapshot->particles;
    if (i % ROWS_PER_CHUNK == 0)
        write_int(stream, min_int(ROWS_PER_CHUNK, particles->count - i) * dump->column_count);
    double values[MAX_DUMP_COLUMNS];
    for (int c = 0; c < dump->column_count; c++) {
        const int attribute =
            dump->columns[c] == ATTRIBUTE_ELEMENT ? ATTRIBUTE_TYPE : dump->columns[c];
        values[c] = is_integer(attribute) ? (double)integer_of(particles, i, attribute)
                                          : real_of(snapshot, i, attribute);
    }
    fwrite(values, sizeof *values, (size_t)dump->column_count, stream);
}

static void write_binary(const Snapshot *snapshot) {
    const World *world = snapshot->sim->world;
    const int64_t count = snapshot->particles.count;
    const int64_t chunks = world_sum_int(world, round_up(count, ROWS_PER_CHUNK) / ROWS_PER_CHUNK);
    if (snapshot->dump->file.stream)
        write_binary_heading(snapshot, chunks);
    shared_write(world, &snapshot->dump->file, count, write_binary_row, snapshot);
}

static Snapshot take_snapshot(Dump *dump, const Simulation *sim) {
    Snapshot snapshot = {dump, sim};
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
                scalar_field(copy, k == 0 ? FIELD_DAMAGE : FIELD_DILATATION)[i] = 0;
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

void dump_snapshot(Dump *dump, const Simulation *sim) {
    if (dump->style == DUMP_BLOCKS) {
        write_blocks(sim, &dump->file);
        return;
    }
    Snapshot snapshot = take_snapshot(dump, sim);
    if (dump->style == DUMP_VTK) {
        write_vtk(&snapshot);
    } else if (dump->is_binary) {
        write_binary(&snapshot);
    } else {
        if (dump->file.stream && !dump->has_no_heading)
            write_heading(&snapshot);
        write_rows(&snapshot, dump->columns, (Range){0, dump->column_count});
    }
    particles_free(&snapshot.particles);
}
