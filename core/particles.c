#include "core/particles.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

const FieldInfo field_table[FIELD_COUNT] = {
    [FIELD_POSITION] = {"position", VALUE_DOUBLE, 3, true, offsetof(Particles, x)},
    [FIELD_VELOCITY] = {"velocity", VALUE_DOUBLE, 3, true, offsetof(Particles, v)},
    [FIELD_FORCE] = {"force", VALUE_DOUBLE, 3, false, offsetof(Particles, f)},
    [FIELD_ID] = {"id", VALUE_INT64, 1, true, offsetof(Particles, id)},
    [FIELD_TYPE] = {"type", VALUE_INT32, 1, true, offsetof(Particles, type)},
    [FIELD_GROUPS] = {"groups", VALUE_INT32, 1, true, offsetof(Particles, groups)},
    [FIELD_IMAGE] = {"image", VALUE_INT32, 3, true, offsetof(Particles, image)},
    [FIELD_DRAG_VELOCITY] = {"drag_velocity", VALUE_DOUBLE, 3, true, offsetof(Particles, drag_v)},
    [FIELD_DENSITY] = {"density", VALUE_DOUBLE, 1, false, offsetof(Particles, density)},
    [FIELD_EMBEDDING_SLOPE] = {"embedding_slope", VALUE_DOUBLE, 1, false,
                               offsetof(Particles, embedding_slope)},
    [FIELD_LISTED_POSITION] = {"listed_position", VALUE_DOUBLE, 3, false,
                               offsetof(Particles, listed_x)},
    [FIELD_RADIUS] = {"radius", VALUE_DOUBLE, 1, true, offsetof(Particles, radius)},
    [FIELD_MASS] = {"mass", VALUE_DOUBLE, 1, true, offsetof(Particles, mass)},
    [FIELD_SPIN] = {"spin", VALUE_DOUBLE, 3, true, offsetof(Particles, spin)},
    [FIELD_TORQUE] = {"torque", VALUE_DOUBLE, 3, false, offsetof(Particles, torque)},
    [FIELD_CONTACTS] = {"contacts", VALUE_PARTNERS, 1, true, offsetof(Particles, contacts),
                        PARTNER_WORDS},
    [FIELD_WALL_CONTACTS] = {"wall_contacts", VALUE_PARTNERS, 1, true,
                             offsetof(Particles, wall_contacts), PARTNER_WORDS},
    [FIELD_KEPT_FORCE] = {"kept_force", VALUE_DOUBLE, 3, true, offsetof(Particles, kept_f)},
    [FIELD_KEPT_TORQUE] = {"kept_torque", VALUE_DOUBLE, 3, true, offsetof(Particles, kept_torque)},
    [FIELD_CHARGE] = {"charge", VALUE_DOUBLE, 1, true, offsetof(Particles, charge)},
    [FIELD_PATH_START] = {"path_start", VALUE_DOUBLE, 3, true, offsetof(Particles, path_start)},
    [FIELD_VOLUME] = {"volume", VALUE_DOUBLE, 1, true, offsetof(Particles, volume)},
    [FIELD_REST_POSITION] = {"rest_position", VALUE_DOUBLE, 3, true, offsetof(Particles, rest_x)},
    [FIELD_BONDS] = {"bonds", VALUE_PARTNERS, 1, true, offsetof(Particles, bonds), 1},
    [FIELD_FAMILY_VOLUME] = {"family_volume", VALUE_DOUBLE, 1, true,
                             offsetof(Particles, family_volume)},
    [FIELD_WEIGHTED_VOLUME] = {"weighted_volume", VALUE_DOUBLE, 1, true,
                               offsetof(Particles, weighted_volume)},
    [FIELD_LEAST_STRETCH] = {"least_stretch", VALUE_DOUBLE, 1, true,
                             offsetof(Particles, least_stretch)},
    [FIELD_DILATATION] = {"dilatation", VALUE_DOUBLE, 1, true, offsetof(Particles, dilatation)},
    [FIELD_DAMAGE] = {"damage", VALUE_DOUBLE, 1, true, offsetof(Particles, damage)},
};

enum { PAGE = 4096 };

static int value_size(Field field) {
    return field_table[field].type == VALUE_INT32 ? 4 : 8;
}

static size_t pointer_offset(Field field, int component) {
    return field_table[field].member + (size_t)component * sizeof(char *);
}

static char *column_data(const Particles *particles, Field field, int component) {
    char *data;
    memcpy(&data, (const char *)particles + pointer_offset(field, component), sizeof data);
    return data;
}

// Gives a column the store's capacity, and keeps its first `kept` values.
static void place_column(Particles *particles, Field field, int component, int64_t kept) {
    const int size = value_size(field);
    char *block = allocate(particles->capacity * size + PAGE, 1);
    // Each column starts elsewhere in a page. Otherwise the same index of all columns would share
    // a cache set, and loads of positions would alias stores of forces.
    const uintptr_t start = ((uintptr_t)field * MAX_FIELD_WIDTH + component) * 7 * CACHE_LINE;
    char *data = block + (start - (uintptr_t)block) % PAGE;
    if (kept > 0)
        memcpy(data, column_data(particles, field, component), (size_t)(kept * size));
    free(particles->blocks[field][component]);
    particles->blocks[field][component] = block;
    memcpy((char *)particles + pointer_offset(field, component), &data, sizeof data);
}

static void make_room(Particles *particles, int64_t slots) {
    if (slots <= particles->capacity)
        return;
    // Generous, since pages that are never touched cost nothing.
    particles->capacity = round_up(slots + slots / 2, RANGE_ALIGNMENT);
    Column columns[MAX_COLUMNS];
    const int column_count = particles_columns(particles, particles->fields, columns);
    for (int c = 0; c < column_count; c++)
        place_column(particles, columns[c].field, columns[c].component, particles->count);
}

void particles_enable(Particles *particles, FieldSet fields) {
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (fields & ~particles->fields & FIELD_BIT(field))
            for (int component = 0; component < field_table[field].width; component++)
                place_column(particles, field, component, 0);
    particles->fields |= fields;
    for (Field field = 0; field < FIELD_COUNT; field++) {
        Partners *lists;
        if (particles_partner_lists(particles, FIELD_BIT(field), &lists))
            lists->item_words = field_table[field].item_words;
    }
}

void particles_disable(Particles *particles, FieldSet fields) {
    Partners *lists[FIELD_COUNT];
    for (int k = particles_partner_lists(particles, fields, lists) - 1; k >= 0; k--) {
        free(lists[k]->pool);
        *lists[k] = (Partners){0};
    }
    Column columns[MAX_COLUMNS];
    const char *none = NULL;
    for (int c = particles_columns(particles, fields, columns) - 1; c >= 0; c--) {
        void **block = &particles->blocks[columns[c].field][columns[c].component];
        free(*block);
        *block = NULL;
        memcpy((char *)particles + pointer_offset(columns[c].field, columns[c].component), &none,
               sizeof none);
    }
    particles->fields &= ~fields;
}

void particles_free(Particles *particles) {
    particles_disable(particles, ALL_FIELDS);
    *particles = (Particles){0};
}

void particles_resize(Particles *particles, int64_t count) {
    const int64_t ghost_start = round_up(count, RANGE_ALIGNMENT);
    make_room(particles, ghost_start);
    particles->count = count;
    particles->ghost_start = ghost_start;
    particles->ghost_count = 0;
    if (count == 0)
        particles_forget_partners(particles, ALL_FIELDS);
}

static void clear(Particles *particles, int64_t from, int64_t to) {
    Column columns[MAX_COLUMNS];
    const int column_count = particles_columns(particles, particles->fields, columns);
    for (int c = 0; c < column_count; c++)
        memset(columns[c].data + from * columns[c].value_size, 0,
               (size_t)((to - from) * columns[c].value_size));
}

int64_t particles_add(Particles *particles, int64_t id, int32_t type, const double position[3]) {
    const int64_t index = particles->count;
    particles_resize(particles, index + 1);
    clear(particles, index, index + 1);
    particles->id[index] = id;
    particles->type[index] = type;
    if (particles->groups)
        particles->groups[index] = GROUP_ALL;
    if (particles->radius) {
        particles->radius[index] = 0.5;
        particles->mass[index] = sphere_volume(0.5);
    }
    if (particles->volume)
        particles->volume[index] = particles->mass[index] = 1;
    vector_set(particles->x, index, position);
    return index;
}

// Overwrites the `fields` of the particles from `first` on with those of a range of another store.
static void copy_range(Particles *particles, int64_t first, const Particles *from, Range range,
                       FieldSet fields) {
    fields &= particles->fields & from->fields;
    Column columns[MAX_COLUMNS];
    const int column_count = particles_columns(particles, fields, columns);
    for (const Column *column = columns; column < columns + column_count; column++)
        memcpy(column->data + first * column->value_size,
               column_data(from, column->field, column->component) +
                   range.begin * column->value_size,
               (size_t)((range.end - range.begin) * column->value_size));
    Partners *lists[FIELD_COUNT], *their_lists[FIELD_COUNT];
    particles_partner_lists(from, fields, their_lists);
    for (int k = particles_partner_lists(particles, fields, lists) - 1; k >= 0; k--)
        for (int64_t i = range.begin; i < range.end; i++)
            partners_copy(lists[k], first + i - range.begin, their_lists[k], i);
}

int64_t particles_add_copy(Particles *particles, const Particles *from, int64_t index) {
    const int64_t added = particles->count;
    particles_resize(particles, added + 1);
    copy_range(particles, added, from, (Range){index, index + 1}, ALL_FIELDS);
    return added;
}

void particles_append(Particles *particles, const Particles *from, FieldSet fields) {
    const int64_t first = particles->count;
    particles_resize(particles, first + from->count);
    clear(particles, first, particles->count);
    copy_range(particles, first, from, (Range){0, from->count}, fields);
}

void particles_remove(Particles *particles, const int32_t *indices, int64_t count) {
    Column columns[MAX_COLUMNS];
    const int column_count = particles_columns(particles, particles->fields, columns);
    for (int c = 0; c < column_count; c++) {
        const int64_t size = columns[c].value_size;
        // From the top down, so that the particle that fills a hole is never one to be removed.
        int64_t last = particles->count - 1;
        for (int64_t k = count - 1; k >= 0; k--, last--)
            memmove(columns[c].data + indices[k] * size, columns[c].data + last * size,
                    (size_t)size);
    }
    particles_resize(particles, particles->count - count);
}

static void write_padding(Particles *particles, int64_t from) {
    const int64_t to = round_up(from, RANGE_ALIGNMENT);
    clear(particles, from, to);
    for (int64_t i = from; i < to; i++)
        vector_set(particles->x, i, (double[3]){FAR_AWAY, FAR_AWAY, FAR_AWAY});
}

void particles_resize_ghosts(Particles *particles, int64_t ghost_count) {
    const int64_t ghost_end = particles->ghost_start + ghost_count;
    make_room(particles, round_up(ghost_end, RANGE_ALIGNMENT));
    particles->ghost_count = ghost_count;
    write_padding(particles, particles->count);
    write_padding(particles, ghost_end);
}

FieldSet particles_migrating_fields(const Particles *particles) {
    FieldSet fields = 0;
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (field_table[field].migrates)
            fields |= FIELD_BIT(field);
    return fields & particles->fields;
}

int particles_columns(const Particles *particles, FieldSet fields, Column columns[MAX_COLUMNS]) {
    int count = 0;
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (fields & particles->fields & FIELD_BIT(field))
            for (int component = 0; component < field_table[field].width; component++)
                columns[count++] = (Column){column_data(particles, field, component), field,
                                            component, value_size(field)};
    return count;
}

int particles_double_columns(const Particles *particles, FieldSet fields, double **columns) {
    Column untyped[MAX_COLUMNS];
    const int count = particles_columns(particles, fields, untyped);
    for (int c = 0; c < count; c++)
        columns[c] = (void *)untyped[c].data;
    return count;
}

void particles_copy_vectors(Particles *particles, Field to, Field from) {
    for (int axis = 0; axis < 3; axis++)
        memcpy(column_data(particles, to, axis), column_data(particles, from, axis),
               (size_t)particles->count * sizeof(double));
}

void particles_remove_outside(Particles *particles, const Box *box) {
    int32_t *indices = NEW(int32_t, particles->count);
    int64_t count = 0;
    for (int32_t i = 0; i < particles->count; i++) {
        double position[3];
        vector_get(particles->x, i, position);
        if (!box_contains(box, position))
            indices[count++] = i;
    }
    particles_remove(particles, indices, count);
    free(indices);
}

int particles_partner_lists(const Particles *particles, FieldSet fields, Partners **lists) {
    int count = 0;
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (fields & particles->fields & FIELD_BIT(field) &&
            field_table[field].type == VALUE_PARTNERS)
            lists[count++] = (void *)((char *)particles + field_table[field].member);
    return count;
}

void particles_forget_partners(Particles *particles, FieldSet fields) {
    Partners *lists[FIELD_COUNT];
    for (int k = particles_partner_lists(particles, fields, lists) - 1; k >= 0; k--) {
        memset(lists[k]->runs, 0, (size_t)particles->count * sizeof *lists[k]->runs);
        lists[k]->used = 0;
    }
}
