#include "src/files/checkpoint.h"

#include <errno.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/files/records.h"
#include "src/io/output_file.h"
#include "src/io/shared_writer.h"
#include "src/io/words.h"
#include "src/simulation/resources.h"

static const char signature[] = "pairmd checkpoint\n";
// A file has the lowest version that can hold it.
enum { PLAIN_VERSION = 1, BOOKMARK_VERSION = 2, EXTENDED_VERSION = 3, BLOCK_PARTICLES = 1 << 14 };

static Name name_of(const char *text) {
    Name name;
    snprintf(name.text, sizeof name.text, "%s", text);
    return name;
}

// Choices go by name, so that the file does not depend on the order of an enum.
static int record_choice(Record *record, int index, const char *choices) {
    int length;
    const char *choice = choice_name(choices, index, &length);
    Name name;
    snprintf(name.text, sizeof name.text, "%.*s", length, choice);
    record_name(record, &name);
    Error unused;
    record->malformed |= !parse_choice(name.text, "", choices, &index, &unused);
    return record->malformed ? 0 : index;
}

static void record_system(Record *record, Simulation *sim) {
    int units = 0;
    while (!same(units_table[units].name, sim->units.name))
        units++;
    const int stored_units = record_choice(record, units, UNITS_CHOICES);
    sim->units = units_table[stored_units];
    if (stored_units != units)
        sim->neighbor.skin = sim->units.default_skin;
    sim->dimension = (int)record_integer(record, sim->dimension, 2, 3);
    sim->step = record_integer(record, sim->step, 0, MAX_STEP);
    sim->marked_step = record_integer(record, sim->marked_step, 0, MAX_STEP);
    record_reals(record, &sim->marked_time, 1);
    record_reals(record, &sim->timestep, 1);
    record->malformed |= sim->timestep <= 0;
    for (int face = 0; face < 6; face++) {
        Face *style = &sim->boundary.faces[face / 2][face % 2];
        *style = (Face)record_choice(record, (int)*style, "p|f|s|m");
    }
    double *const triples[] = {sim->box.lo, sim->box.hi, sim->boundary.minimum.lo,
                               sim->boundary.minimum.hi, sim->boundary.margin};
    for (int k = 0; k < LENGTH(triples); k++)
        record_reals(record, triples[k], 3);
    const int type_count = (int)record_integer(record, sim->type_count, 1, MAX_TYPES);
    if (record->reading)
        simulation_set_types(sim, type_count);
    record_reals(record, sim->mass + 1, type_count);
    for (int bit = 0; bit < MAX_GROUPS; bit++)
        record_name(record, &sim->group_names[bit]);
}

static void record_contact_law(Record *record, ContactLaw *law) {
    double *const coefficients[] = {&law->normal_stiffness, &law->tangential_stiffness,
                                    &law->normal_damping, &law->tangential_damping, &law->friction};
    for (int k = 0; k < LENGTH(coefficients); k++)
        record_reals(record, coefficients[k], 1);
    law->never_attracts = record_integer(record, law->never_attracts, 0, 1);
}

static void record_materials(Record *record, PairSettings *pair, int type_count) {
    if (record->reading)
        pair_settings_reserve(pair, type_count);
    for (int i = 1; i <= type_count; i++)
        for (int j = i; j <= type_count; j++) {
            PeriMaterial unset = {0},
                         *material = pair->materials ? pair_settings_material(pair, i, j) : &unset;
            double *const values[] = {&material->stiffness, &material->shear, &material->horizon,
                                      &material->stretch, &material->alpha};
            for (int k = 0; k < LENGTH(values); k++)
                record_reals(record, values[k], 1);
        }
}

// As in LAMMPS, a potential that comes from a file has to be given again.
static void record_pair(Record *record, PairSettings *pair, int type_count) {
    const bool from_file = pair->style >= PAIR_EAM && pair->style <= PAIR_EAM_FS;
    Name style = from_file ? name_of("none") : pair_settings_style(pair);
    record_name(record, &style);
    record->malformed |= !pair_settings_set_style(pair, style.text);
    if (pair->style >= PAIR_FIRST_CONTACT) {
        pair->contact.style = (ContactStyle)(pair->style - PAIR_FIRST_CONTACT);
        record_contact_law(record, &pair->contact);
    }
    if (is_peridynamic(pair->style))
        record_materials(record, pair, type_count);
    if (pair->style != PAIR_POTENTIAL)
        return;
    record_reals(record, &pair->cutoff, 1);
    pair->mix = (MixRule)record_choice(record, (int)pair->mix, "geometric|arithmetic|sixthpower");
    pair->shift = record_integer(record, pair->shift, 0, 1);
    pair->tail = record_integer(record, pair->tail, 0, 1);
    if (record->reading)
        pair_settings_reserve(pair, type_count);
    for (int i = 1; i <= type_count; i++)
        for (int j = i; j <= type_count; j++) {
            GivenCoefficients unset = {0},
                              *lj = pair->given ? pair_settings_given(pair, i, j) : &unset;
            lj->is_set = record_integer(record, lj->is_set, 0, 1);
            record_reals(record, &lj->pair.epsilon, 1);
            record_reals(record, &lj->pair.sigma, 1);
            record_reals(record, &lj->pair.cutoff, 1);
        }
}

static void record_terms(Record *record, PairSettings *pair) {
    pair->is_overlay = record_integer(record, pair->is_overlay, 0, 1);
    for (TermSettings *term = pair->terms; term < pair->terms + TERM_COUNT; term++) {
        term->is_on = record_integer(record, term->is_on, 0, 1);
        record_reals(record, &term->constant, 1);
        record_reals(record, &term->softening, 1);
        record_reals(record, &term->tolerance, 1);
        record->malformed |= term->softening < 0 || term->tolerance < 0;
    }
}

static void record_fixes(Record *record, SavedFixes *saved) {
    saved->count = (int)record_integer(record, saved->count, 0, 1 << 16);
    if (record->reading)
        saved->fixes = NEW(SavedFix, saved->count);
    for (SavedFix *fix = saved->fixes; fix < saved->fixes + saved->count; fix++) {
        record_name(record, &fix->id);
        record_name(record, &fix->style);
        fix->state_length = (int)record_integer(record, fix->state_length, 0, MAX_FIX_STATE);
        record_reals(record, fix->state, fix->state_length);
    }
}

bool saved_fixes_restore(SavedFixes *saved, Fix *fix) {
    for (int k = 0; k < saved->count; k++) {
        SavedFix *older = &saved->fixes[k];
        if (same(older->id.text, fix->id.text) && same(older->style.text, fix->style) &&
            older->state_length == fix->state_length) {
            memcpy(fix->state, older->state, sizeof fix->state);
            older->id = (Name){""};
            return true;
        }
    }
    return false;
}

static void record_bookmark(Record *record, Bookmark *bookmark) {
    bookmark->runs = record_integer(record, bookmark->runs, 1, INT64_MAX);
    record_value(record, &bookmark->fingerprint, sizeof bookmark->fingerprint);
    bookmark->count = record_integer(record, bookmark->count, 0, MAX_BOOKMARK_VALUES);
    if (record->reading)
        bookmark->values = NEW(double, bookmark->count);
    for (int64_t k = 0; k < bookmark->count; k++)
        record_value(record, &bookmark->values[k], sizeof(double));
}

// What follows the parts that every version has.
static void record_additions(Record *record, int64_t version, PairSettings *pair,
                             Bookmark *bookmark) {
    if (version == EXTENDED_VERSION)
        record_terms(record, pair);
    if (version == BOOKMARK_VERSION ||
        (version == EXTENDED_VERSION && record_integer(record, bookmark->runs > 0, 0, 1)))
        record_bookmark(record, bookmark);
}

// The fields of the blocks, in their order there.
typedef struct {
    int64_t particle_count;
    Field fields[FIELD_COUNT];
    int field_count;
} Contents;

static void record_contents(Record *record, Contents *contents) {
    contents->particle_count = record_integer(record, contents->particle_count, 0, MAX_ID);
    contents->field_count = (int)record_integer(record, contents->field_count, 0, FIELD_COUNT);
    for (Field *field = contents->fields; field < contents->fields + contents->field_count;
         field++) {
        Name name = name_of(field_table[*field].name);
        record_name(record, &name);
        for (*field = 0; *field < FIELD_COUNT - 1 && !same(name.text, field_table[*field].name);)
            ++*field;
        const FieldInfo *info = &field_table[*field];
        record->malformed |=
            !same(name.text, info->name) ||
            record_choice(record, (int)info->type, "f64|i64|i32|partners") != (int)info->type;
        record_integer(record, info->width, info->width, info->width);
    }
}

static void record_partners(Record *record, Partners *lists, int64_t i) {
    const int64_t most = record->reading
                             ? (record->size - record->position) / (8 * lists->item_words)
                             : MAX_PARTNERS;
    const int64_t length =
        record_integer(record, record->reading ? 0 : partners_count(lists, i), 0, most);
    if (record->reading)
        partners_assign(lists, i, length);
    for (int64_t k = 0; k < length; k++) {
        int64_t *item = partners_words(lists, i) + k * lists->item_words;
        record_value(record, item, sizeof *item);
        record_reals(record, (void *)(item + 1), lists->item_words - 1);
        record->malformed |= *item < 1;
    }
}

static void record_particles(Record *record, const Contents *contents, const Particles *particles,
                             Range range) {
    for (int k = 0; k < contents->field_count; k++) {
        Column columns[MAX_COLUMNS];
        Partners *lists = NULL;
        const int width = particles_columns(particles, FIELD_BIT(contents->fields[k]), columns);
        particles_partner_lists(particles, FIELD_BIT(contents->fields[k]), &lists);
        for (const Column *column = columns; column < columns + width; column++)
            for (int64_t i = range.begin; i < range.end; i++)
                if (lists)
                    record_partners(record, lists, i);
                else
                    record_value(record, column->data + i * column->value_size, column->value_size);
    }
}

typedef struct {
    Contents contents;
    const Particles *particles;
} Blocks;

static void write_block(FILE *stream, const void *context, int64_t block) {
    const Blocks *blocks = context;
    const Range range = {block * BLOCK_PARTICLES,
                         min_int((block + 1) * BLOCK_PARTICLES, blocks->particles->count)};
    Record record = {0};
    record_integer(&record, range.end - range.begin, 1, BLOCK_PARTICLES);
    record_particles(&record, &blocks->contents, blocks->particles, range);
    record_write(&record, stream);
}

// The arguments are copies, since the calls that write are those that read.
static void write_header(FILE *stream, Simulation sim, PairSettings pair, Contents contents,
                         Bookmark bookmark) {
    SavedFixes saved = {.fixes = NEW(SavedFix, sim.fix_count)};
    for (int k = 0; k < sim.fix_count; k++) {
        const Fix *fix = sim.fixes[k];
        saved.fixes[saved.count] =
            (SavedFix){fix->id, name_of(fix->style), .state_length = fix->state_length};
        memcpy(saved.fixes[saved.count].state, fix->state, sizeof fix->state);
        saved.count += fix->state_length > 0;
    }
    Record record = {0};
    const bool is_extended = pair.is_overlay || pair_settings_has_terms(&pair) ||
                             is_peridynamic(pair.style) ||
                             atom_style_of(sim.particles.fields) > STYLE_SPHERE;
    const int version = is_extended     ? EXTENDED_VERSION
                        : bookmark.runs ? BOOKMARK_VERSION
                                        : PLAIN_VERSION;
    record_integer(&record, version, 1, INT32_MAX);
    record_system(&record, &sim);
    record_pair(&record, &pair, sim.type_count);
    record_fixes(&record, &saved);
    record_contents(&record, &contents);
    record_additions(&record, version, &pair, &bookmark);
    fputs(signature, stream);
    record_write(&record, stream);
    free(saved.fixes);
}

bool checkpoint_write(const Simulation *sim, const PairSettings *pair, const Bookmark *bookmark,
                      const char *path, Error *error) {
    const World *world = sim->world;
    OutputFile file = {0};
    if (!world_agree(world, world->rank != 0 || output_open(&file, path, OUTPUT_WHOLE, error),
                     error))
        return false;
    Blocks blocks = {{.particle_count = sim->particle_count}, &sim->particles};
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (particles_migrating_fields(&sim->particles) & FIELD_BIT(field))
            blocks.contents.fields[blocks.contents.field_count++] = field;
    if (file.stream)
        write_header(file.stream, *sim, *pair, blocks.contents,
                     bookmark ? *bookmark : (Bookmark){0});
    shared_write(world, &file, round_up(sim->particles.count, BLOCK_PARTICLES) / BLOCK_PARTICLES,
                 write_block, &blocks);
    return world_agree(world, output_commit(&file, error), error);
}

static bool read_signature(FILE *stream, Error *error) {
    char start[sizeof signature] = "";
    const size_t length = fread(start, 1, sizeof signature - 1, stream);
    if (has_prefix(start, "LammpS RestartT"))
        return BAD_INPUT(
            error, "this is a LAMMPS binary restart file, which pairmd cannot read. Convert it in "
                   "LAMMPS with read_restart and write_data, and use read_data");
    if (length < sizeof signature - 1 && has_prefix(signature, start))
        return BAD_INPUT(error, "the checkpoint is cut short");
    return same(start, signature) ||
           BAD_INPUT(error, "this is not a pairmd checkpoint, or it is damaged");
}

static bool is_well_formed(const Record *record, Error *error) {
    return (!record->malformed && record->position == record->size) ||
           BAD_INPUT(error, "the checkpoint is damaged: a record is malformed");
}

// `stream` is rank 0's.
static bool read_header(Record *record, FILE *stream, Simulation *sim, PairSettings *pair,
                        SavedFixes *saved, Contents *contents, Bookmark *bookmark, Error *error) {
    const World *world = sim->world;
    if (!world_agree(
            world, !stream || (read_signature(stream, error) && record_read(record, stream, error)),
            error))
        return false;
    world_broadcast(world, 0, &record->size, sizeof record->size);
    RESERVE(record->bytes, record->capacity, record->size);
    world_broadcast(world, 0, record->bytes, record->size);
    const int64_t version = record_integer(record, 0, 1, INT32_MAX);
    if (version > EXTENDED_VERSION)
        return BAD_INPUT(error, "the checkpoint has format %d, and needs a newer pairmd",
                         (int)version);
    record_system(record, sim);
    pair_settings_free(pair);
    record_pair(record, pair, sim->type_count);
    record_fixes(record, saved);
    record_contents(record, contents);
    record_additions(record, version, pair, bookmark);
    const Box box = sim->box;
    return is_well_formed(record, error) && simulation_set_box(sim, &box, false, error) &&
           resources_check(sim, (double)contents->particle_count, 0, error);
}

static bool read_block(Record *record, FILE *stream, const Simulation *sim,
                       const Contents *contents, Particles *block, Error *error) {
    if (!record_read(record, stream, error))
        return false;
    const int64_t left = contents->particle_count - sim->particle_count;
    particles_resize(block, record_integer(record, 0, 1, min_int(left, BLOCK_PARTICLES)));
    record_particles(record, contents, block, (Range){0, block->count});
    for (int64_t i = 0; i < block->count; i++)
        record->malformed |=
            block->type[i] < 1 || block->type[i] > sim->type_count || block->id[i] < 1 ||
            block->id[i] > MAX_ID || !isfinite(block->x[0][i] + block->x[1][i] + block->x[2][i]) ||
            (block->volume && !(block->volume[i] > 0 && block->mass[i] > 0)) ||
            (block->charge && !isfinite(block->charge[i])) ||
            (block->radius &&
             !(block->radius[i] >= 0 && block->mass[i] > 0 && isfinite(block->radius[i])));
    return is_well_formed(record, error);
}

static bool read_particles(Record *record, FILE *stream, Simulation *sim, const Contents *contents,
                           Error *error) {
    FieldSet fields = 0;
    for (int k = 0; k < contents->field_count; k++)
        fields |= FIELD_BIT(contents->fields[k]);
    atom_style_set(&sim->particles, atom_style_of(fields));
    particles_enable(&sim->particles, fields);
    Particles block = {0};
    particles_enable(&block, sim->particles.fields);
    bool ok = true;
    while (ok && sim->particle_count < contents->particle_count) {
        ok = world_agree(
            sim->world, !stream || read_block(record, stream, sim, contents, &block, error), error);
        if (ok)
            simulation_adopt(sim, &block);
    }
    particles_free(&block);
    return ok &&
           world_agree(sim->world,
                       !stream || getc(stream) == EOF ||
                           BAD_INPUT(error, "the checkpoint is damaged: it goes on past its end"),
                       error);
}

bool checkpoint_read(Simulation *sim, PairSettings *pair, SavedFixes *saved, Bookmark *bookmark,
                     const char *path, Error *error) {
    FILE *stream = sim->world->rank == 0 ? fopen(path, "rb") : NULL;
    if (!world_agree(sim->world,
                     sim->world->rank != 0 || stream ||
                         BAD_INPUT(error, "cannot open %s: %s", path, strerror(errno)),
                     error))
        return false;
    Record record = {.reading = true};
    Contents contents = {0};
    const bool ok = read_header(&record, stream, sim, pair, saved, &contents, bookmark, error) &&
                    read_particles(&record, stream, sim, &contents, error);
    free(record.bytes);
    if (stream)
        fclose(stream);
    return ok || FAILED_AT(error, path, 0);
}
