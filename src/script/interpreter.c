#include "src/script/interpreter.h"

#include <stdlib.h>

#include "core/memory.h"
#include "src/commands/commands.h"
#include "src/io/shared_reader.h"
#include "src/script/formulas.h"

static void echo(Script *script, const char *line) {
    const Console *console = script->console;
    if (console->is_muted)
        return;
    if (script->echo_to_screen && console->screen)
        fprintf(console->screen, "%s\n", line);
    if (script->echo_to_log && console->log.stream)
        fprintf(console->log.stream, "%s\n", line);
}

static char *without_comment(const char *line) {
    const char *end = line;
    while (*end && *end != '#')
        end += quoted_length(end) ? quoted_length(end) : 1;
    return copy_span(line, (size_t)(end - line));
}

// Cuts the line into words in place. Quotes around a word are dropped.
static bool split_words(char *line, Args *args) {
    int64_t capacity = 0;
    for (char *word = line; *(word += strspn(word, BLANKS "\n"));) {
        const size_t quoted = quoted_length(word), quotes = !quoted                      ? 0
                                                            : has_prefix(word, "\"\"\"") ? 3
                                                                                         : 1;
        if (!quoted && (*word == '"' || *word == '\''))
            return BAD_INPUT(args->error, "the quote in %.40s is not closed", word);
        char *end = word + (quoted ? quoted : strcspn(word, BLANKS "\n"));
        if (*end && !strchr(BLANKS "\n", *end))
            return BAD_INPUT(args->error, "a space must follow the closing quote in %.40s", word);
        char *rest = end + (*end != '\0');
        *(end - quotes) = '\0';
        RESERVE(args->words, capacity, args->count + 1);
        args->words[args->count++] = word + quotes;
        word = rest;
    }
    return true;
}

static void look_for_label(Script *script, char *line) {
    const char *command = next_word(&line), *label = next_word(&line);
    if (label && same(command, "label") && same(label, script->wanted_label.text))
        script->wanted_label = (Name){""};
}

// Blanks and comments may change between a stop and its resumption.
static void mark_words(Journal *journal, const char *line) {
    for (size_t length; *(line += strspn(line, BLANKS)); line += length) {
        length = strcspn(line, BLANKS);
        journal_mark(journal, line, length);
        journal_mark(journal, " ", 1);
    }
}

bool interpreter_run_line(Script *script, const char *line, Error *error) {
    char *bare = without_comment(line), *expanded = NULL;
    Args args = {.next = 1, .error = error};
    bool ok = true;
    if (script->wanted_label.text[0]) {
        look_for_label(script, bare);
    } else {
        echo(script, line);
        mark_words(&script->job->journal, bare);
        ok = substitute(script, bare, &expanded, error);
        if (ok && !same(expanded, bare))
            echo(script, expanded);
        ok = ok && split_words(expanded, &args) &&
             (args.count == 0 || commands_execute(script, &args));
    }
    free(args.words);
    free(expanded);
    free(bare);
    return ok;
}

// Joins lines that end in '&', and lines within triple quotes.
static bool next_command(Source *source, char **command, Error *error) {
    int64_t length = 0, capacity = 0;
    bool in_triple_quotes = false;
    for (bool goes_on = true; goes_on && source->next_line < source->text.line_count;) {
        const char *line = source->text.lines[source->next_line++];
        int64_t size = (int64_t)strlen(line);
        for (const char *quotes = line; (quotes = strstr(quotes, "\"\"\"")); quotes += 3)
            in_triple_quotes = !in_triple_quotes;
        int64_t last = size - 1;
        while (last >= 0 && strchr(BLANKS, line[last]))
            last--;
        const bool continued = last >= 0 && line[last] == '&';
        size = continued ? last : size;
        if (length + size > MAX_LINE_BYTES)
            return BAD_INPUT(error,
                             "with its continuation lines, the command is longer than %d MiB",
                             MAX_LINE_BYTES >> 20);
        RESERVE(*command, capacity, length + size + 2);
        memcpy(*command + length, line, (size_t)size);
        length += size;
        if (in_triple_quotes && !continued)
            (*command)[length++] = '\n';
        (*command)[length] = '\0';
        goes_on = continued || in_triple_quotes;
    }
    return true;
}

bool interpreter_run_text(Script *script, Text *text, Error *error) {
    Source source = {*text}, *outer = script->source;
    script->source = &source;
    bool ok = true;
    while (ok && !script->finished && source.next_line < source.text.line_count) {
        const int64_t line_number = source.next_line + 1;
        char *command = NULL;
        ok = (next_command(&source, &command, error) &&
              interpreter_run_line(script, command, error)) ||
             FAILED_AT(error, source.text.path, line_number);
        free(command);
    }
    if (ok && script->wanted_label.text[0]) {
        error_set(error, STATUS_BAD_INPUT, "jump: the file ends without the label '%s'",
                  script->wanted_label.text);
        ok = FAILED_AT(error, source.text.path, source.text.line_count);
    }
    script->source = outer;
    text_free(&source.text);
    return ok;
}

bool interpreter_look_ahead(Script *script, Error *error) {
    Source ahead = *script->source;
    if (ahead.next_line < ahead.checked_lines || script->nesting > 0)
        return true;
    bool ok = true;
    for (bool is_certain = true; ok && is_certain && ahead.next_line < ahead.text.line_count;) {
        const int64_t line_number = ahead.next_line + 1;
        char *command = NULL;
        ok = next_command(&ahead, &command, error);
        char *bare = without_comment(ok ? command : ""), *cursor = bare;
        is_certain = !strstr(bare, "jump") && !strstr(bare, "quit") && !strstr(bare, "include");
        const char *words[4];
        for (int k = 0; k < LENGTH(words); k++) {
            words[k] = next_word(&cursor);
            // A variable or a quote can stand for any number of words.
            if (words[k] && strpbrk(words[k], "$\"'"))
                words[k] = NULL, *cursor = '\0';
        }
        ok = (ok && commands_foresee(words, error)) ||
             FAILED_AT(error, ahead.text.path, line_number);
        free(bare);
        free(command);
    }
    script->source->checked_lines = ahead.next_line;
    return ok;
}

bool interpreter_load(Script *script, const char *name, Text *text, Error *error) {
    char *path = find_input(script->job->world, name, script->source->text.path, false);
    const bool ok = text_load(text, script->job->world, path, error);
    free(path);
    return ok;
}

static bool apply_options(Script *script, const char *default_log, Error *error) {
    const Options *options = &script->job->options;
    if (options->deck_only)
        return BAD_INPUT(error, "%s is for miniMD decks; a script takes its settings through -var",
                         options->deck_only);
    script->echo_to_screen = is_choice(options->echo, "screen|both");
    script->echo_to_log = is_choice(options->echo, "log|both");
    for (int k = 0; k < options->variable_count; k++) {
        Args args = {options->variables[k].words, options->variables[k].count, .error = error};
        Name name;
        if (!args_name(&args, "the name after -var", &name))
            return false;
        for (int word = 0; word < args.count; word++)
            mark_words(&script->job->journal, args.words[word]);
        if (!variables_find(&script->variables, name.text))
            variables_define(&script->variables, &name, VARIABLE_INDEX, args.words + 1,
                             args.count - 1);
    }
    if (console_set_log(script->console, options->log ? options->log : default_log, OUTPUT_GROWING,
                        error))
        return true;
    if (!options->log)
        console_warn(script->console, "%s; there will be no log", error->message);
    return !options->log;
}

static bool start(Script *script, const char *default_log, Error *error) {
    const Job *job = script->job;
    if (!apply_options(script, default_log, error))
        return false;
    script->has_started = true;
    script->started = MPI_Wtime();
    console_print(script->console,
                  "pairmd " PAIRMD_VERSION " (%s, %s), %d MPI task(s) x %d OpenMP thread(s)\n",
                  job->backend ? layout_name(job->backend->layout) : isa_name(job->isa),
                  job->options.precision, job->world->size, thread_count());
    if (job->backend)
        console_print(script->console, "%s device: %s\n", job->backend->type->title,
                      job->backend->device.name);
    script->console->is_muted = job->journal.is_replaying;
    return true;
}

bool interpreter_run(Script *script, Text *text, const char *default_log, Error *error) {
    if (!script->has_started && !start(script, default_log, error)) {
        text_free(text);
        return false;
    }
    script->finished = false;
    script->wanted_label = (Name){""};
    return interpreter_run_text(script, text, error);
}

Script *interpreter_create(Job *job) {
    Script *script = NEW(Script, 1);
    *script = (Script){job, .console = &job->console};
    setup_create(script);
    return script;
}

bool interpreter_free(Script *script, bool ok, Error *error) {
    ok = setup_free(script, ok, error);
    const int seconds = (int)(MPI_Wtime() - script->started);
    if (ok && script->has_started)
        console_print(script->console, "Total wall time: %d:%02d:%02d\n", seconds / 3600,
                      seconds / 60 % 60, seconds % 60);
    variables_free(&script->variables);
    free(script);
    return ok;
}
