#include "src/script/thermo_layout.h"

#include <inttypes.h>

#include "src/script/quantities.h"

enum { INTEGER_WIDTH = 11, REAL_WIDTH = 14, VALUES_PER_LINE = 3 };

static const struct {
    Format integer, real;
} default_formats[] = {
    [LINE_ONE] = {{"%10lld ", true}, {"% -14.8g"}},
    [LINE_MULTI] = {{"%14lld", true}, {"%14.4f"}},
    [LINE_YAML] = {{"%lld", true}, {"%.15g"}},
};

static bool is_integer(const Thermo *thermo, int column) {
    const Quantity *quantity = quantity_find(thermo->keywords[column]);
    return quantity && quantity->kind == QUANTITY_INTEGER;
}

const char *thermo_heading(const Thermo *thermo, int column) {
    const Quantity *quantity = quantity_find(thermo->keywords[column]);
    return thermo->headings[column].text[0] ? thermo->headings[column].text
           : quantity                       ? quantity->heading
                                            : thermo->keywords[column];
}

// In YAML's single quotes, a quote is written twice.
static void print_yaml_text(Console *console, const char *text) {
    console_print(console, "'");
    for (; *text; text++)
        console_print(console, *text == '\'' ? "%c'" : "%c", *text);
    console_print(console, "', ");
}

void thermo_print_headings(Console *console, const Thermo *thermo, int width) {
    if (thermo->line == LINE_MULTI)
        return;
    console_print(console, "%s", thermo->line == LINE_YAML ? "---\nkeywords: [" : "");
    for (int k = 0; k < width; k++) {
        const char *heading = thermo_heading(thermo, k);
        const int room = (int)max_int(0, (is_integer(thermo, k) ? INTEGER_WIDTH : REAL_WIDTH) -
                                             (int)strlen(heading));
        if (thermo->line == LINE_YAML)
            print_yaml_text(console, heading);
        else
            console_print(console, "%*s%s%*s", (k > 0) + room / 2, "", heading, room - room / 2,
                          "");
    }
    console_print(console, "%s\n", thermo->line == LINE_YAML ? "]\ndata:" : "");
}

void thermo_print_row(Console *console, const Thermo *thermo, const double *row, int width,
                      int64_t step, double seconds) {
    if (thermo->line == LINE_MULTI)
        console_print(console,
                      "------------ Step %14" PRId64 " ----- CPU = %12.7g (sec) -------------",
                      step, seconds);
    else if (thermo->line == LINE_YAML)
        console_print(console, "  - [");
    for (int k = 0; k < width; k++) {
        const Format *format = column_format(&thermo->formats, k, is_integer(thermo, k));
        const Format *usual = is_integer(thermo, k) ? &default_formats[thermo->line].integer
                                                    : &default_formats[thermo->line].real;
        char text[MAX_FORMATTED];
        format_real(text, format ? format : usual, row[k]);
        if (thermo->line == LINE_MULTI)
            console_print(console, "%s%s%-8s = %s", k > 0 ? " " : "",
                          k % VALUES_PER_LINE ? "" : "\n", thermo_heading(thermo, k), text);
        else if (thermo->line == LINE_YAML)
            console_print(console, "%s, ", text);
        else
            console_print(console, "%s%s", k > 0 ? " " : "", text);
    }
    console_print(console, "%s\n", thermo->line == LINE_YAML ? "]" : "");
    console_flush(console);
}

void thermo_print_end(Console *console, const Thermo *thermo) {
    if (thermo->line == LINE_YAML)
        console_print(console, "...\n");
}
