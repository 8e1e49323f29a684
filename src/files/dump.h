// Snapshots of a group's particles, or of the decomposition, as text or in LAMMPS's binary format.
#pragma once

#include "src/io/format.h"
#include "src/io/output_file.h"
#include "src/simulation/measure.h"

typedef enum { DUMP_ATOM, DUMP_CUSTOM, DUMP_XYZ, DUMP_EXTXYZ, DUMP_VTK, DUMP_BLOCKS } DumpStyle;
#define DUMP_STYLE_CHOICES "atom|custom|xyz|extxyz|vtk|blocks"

// What a column can show. Vectors start at multiples of three.
typedef enum {
    ATTRIBUTE_POSITION = 0,
    ATTRIBUTE_SCALED = 3,
    ATTRIBUTE_UNWRAPPED = 6,
    ATTRIBUTE_SCALED_UNWRAPPED = 9,
    ATTRIBUTE_VELOCITY = 12,
    ATTRIBUTE_FORCE = 15,
    ATTRIBUTE_SPIN = 18,
    ATTRIBUTE_TORQUE = 21,
    ATTRIBUTE_IMAGE = 24,
    ATTRIBUTE_ID = 27,
    ATTRIBUTE_TYPE,
    ATTRIBUTE_RANK,
    ATTRIBUTE_MASS,
    ATTRIBUTE_RADIUS,
    ATTRIBUTE_DIAMETER,
    ATTRIBUTE_ELEMENT,
    ATTRIBUTE_CHARGE,
    ATTRIBUTE_DAMAGE, // these go by the names of their computes
    ATTRIBUTE_DILATATION,
} Attribute;
#define ATTRIBUTE_CHOICES                                                                          \
    "x|y|z|xs|ys|zs|xu|yu|zu|xsu|ysu|zsu|vx|vy|vz|fx|fy|fz|omegax|omegay|omegaz|tqx|tqy|tqz|ix|"   \
    "iy|iz|id|type|proc|mass|radius|diameter|element|q"

// A field that the particles must have for it.
Field attribute_field(int attribute);

enum { MAX_DUMP_COLUMNS = 64 };

typedef struct {
    Name id;
    DumpStyle style;
    Group group;
    char *path;                                  // with a '*', each snapshot has its own file
    Name *elements;                              // from type 1; NULL until named
    int columns[MAX_DUMP_COLUMNS], column_count; // attributes
    Meter computes[2]; // of the last two attributes; one with no group is not used
    ColumnFormats formats;
    int64_t every; // zero for a single snapshot
    int64_t delay; // the first step that may have a snapshot
    int64_t last_step, step_digits;
    int64_t bytes; // that its one file had after the last snapshot; -1 for a pipe
    bool sorted, append, at_first_step, scaled, with_images;
    bool is_binary, has_no_heading, shows_time, shows_units, uses_labels;
    bool is_reserved; // among the job's files
    OutputFile file;
} Dump;

// Sets the columns of a style that has its own, after `scaled` or `with_images` has changed too.
void dump_choose_columns(Dump *dump, const Simulation *sim);

// Collective. Adds a snapshot to the file, which rank 0 has open.
void dump_snapshot(Dump *dump, const Simulation *sim);
