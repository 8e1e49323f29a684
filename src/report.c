#include "src/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

RunRecord *report_add_run(Report *report, const char *const *thermo_names, int width) {
    RESERVE(report->runs, report->capacity, report->run_count + 1);
    RunRecord *record = &report->runs[report->run_count++];
    *record = (RunRecord){.thermo = {NEW(char *, width), width}};
    for (int k = 0; k < width; k++)
        record->thermo.names[k] = copy_text(thermo_names[k]);
    return record;
}

void thermo_table_add(ThermoTable *table, const double *row) {
    RESERVE(table->values, table->capacity, (table->row_count + 1) * table->width);
    memcpy(table->values + table->row_count++ * table->width, row,
           (size_t)table->width * sizeof *row);
}

static void write_thermo(const ThermoTable *table, FILE *stream) {
    for (int64_t row = 0; row < table->row_count; row++) {
        fputs(row ? ",\n        {" : "\n        {", stream);
        for (int k = 0; k < table->width; k++) {
            const double value = table->values[row * table->width + k];
            fputs(k ? ", " : "", stream);
            write_quoted(stream, table->names[k]);
            if (isfinite(value))
                fprintf(stream, ": %.17g", value);
            else
                fputs(": null", stream);
        }
        fputc('}', stream);
    }
}

static void write_run(const RunRecord *record, bool on_device, FILE *stream) {
    const RunStats *stats = &record->stats;
    fprintf(stream,
            "    {\n      \"steps\": %" PRId64 ",\n      \"particles\": %" PRId64 ",\n"
            "      \"rebuilds\": %" PRId64 ",\n      \"thermo\": [",
            stats->steps, stats->particle_count, stats->rebuilds);
    write_thermo(&record->thermo, stream);
    fprintf(stream,
            "\n      ],\n      \"seconds\": {\"total\": %.9f, \"force\": %.9f, \"neighbor\": %.9f, "
            "\"comm\": %.9f, \"balance\": %.9f, \"other\": %.9f},\n",
            stats->total_seconds, stats->force.mean, stats->neighbor.mean, stats->comm.mean,
            stats->balance.mean, stats->other.mean - stats->balance.mean);
    if (on_device)
        fprintf(stream,
                "      \"device_bytes\": {\"total\": %.0f, \"per_ordinary_step\": %.15g},\n",
                stats->device_bytes, stats->device_bytes_per_ordinary_step);
    fprintf(stream,
            "      \"particles_per_rank\": {\"min\": %.0f, \"mean\": %.15g, \"max\": %.0f}\n    }",
            stats->owned.min, stats->owned.mean, stats->owned.max);
}

void report_write_json(const Report *report, FILE *stream, int ranks, Isa isa,
                       const Backend *backend) {
    fprintf(stream,
            "{\n  \"schema\": 1,\n  \"version\": \"" PAIRMD_VERSION "\",\n  \"ranks\": %d,\n"
            "  \"threads\": %d,\n  \"backend\": \"%s\",\n  \"isa\": \"%s\",\n"
            "  \"precision\": \"double\",\n",
            ranks, thread_count(), backend ? backend->type->name : "openmp", isa_name(isa));
    if (backend) {
        fprintf(stream, "  \"layout\": \"%s\",\n  \"device\": ", layout_name(backend->layout));
        write_quoted(stream, backend->device.name);
        fprintf(stream, ",\n  \"direct_messages\": %s,\n",
                backend->sends_directly ? "true" : "false");
    }
    fputs("  \"runs\": [", stream);
    for (int64_t k = 0; k < report->run_count; k++) {
        fputs(k ? ",\n" : "\n", stream);
        write_run(&report->runs[k], backend != NULL, stream);
    }
    fputs("\n  ],\n  \"balances\": [", stream);
    for (int64_t k = 0; k < report->balances.count; k++) {
        const BalanceReport *balance = &report->balances.reports[k];
        fprintf(stream,
                "%s\n    {\"step\": %" PRId64
                ", \"before\": %.9g, \"after\": %.9g, \"moved\": %" PRId64 ", \"seconds\": %.9f}",
                k ? "," : "", balance->step, balance->imbalance_before, balance->imbalance_after,
                balance->moved, balance->seconds);
    }
    fputs("\n  ]\n}\n", stream);
}

void report_free(Report *report) {
    for (int64_t k = 0; k < report->run_count; k++) {
        ThermoTable *table = &report->runs[k].thermo;
        for (int name = 0; name < table->width; name++)
            free(table->names[name]);
        free(table->names);
        free(table->values);
    }
    free(report->runs);
    free(report->balances.reports);
    *report = (Report){0};
}
