// Variables, control flow and messages.
#include <ctype.h>
#include <stdlib.h>

#include "src/commands/commands.h"
#include "src/script/expression.h"
#include "src/script/formulas.h"
#include "src/script/interpreter.h"

static bool define_loop(Script *script, const Name *name, Args *args) {
    int64_t first = 1, last;
    if (!args_integer(args, "the loop's limit", 0, MAX_STEP, &last))
        return false;
    if (args_more(args) && !same(args_peek(args), "pad")) {
        first = last;
        if (!args_integer(args, "the loop's end", first, MAX_STEP, &last))
            return false;
    }
    if (last < first)
        return BAD_INPUT(args->error, "the loop's limit must be at least 1");
    Variable *variable = variables_define(&script->variables, name, VARIABLE_LOOP, NULL, 0);
    variable->position = first;
    variable->last = last;
    variable->digits = args_take(args, "pad") ? snprintf(NULL, 0, "%lld", (long long)last) : 0;
    return args_done(args);
}

bool command_variable(Script *script, Args *args) {
    enum { DELETE = VARIABLE_EQUAL + 1 };
    Name name;
    int style;
    if (!args_name(args, "the name", &name) ||
        !args_choice(args, "the style", "index|loop|string|equal|delete", &style))
        return false;
    for (const char *c = name.text; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '_')
            return BAD_INPUT(args->error,
                             "the name '%s' may have only letters, digits and underscores",
                             name.text);
    Variable *older = variables_find(&script->variables, name.text);
    if (style == DELETE) {
        if (older)
            variables_remove(&script->variables, older);
        return args_done(args);
    }
    if (!args_more(args))
        return BAD_INPUT(args->error, "the value of '%s' is missing", name.text);
    // The first definition of these holds, which is how -var overrides a script's default.
    if (older && style <= VARIABLE_LOOP)
        return true;
    if (style == VARIABLE_LOOP)
        return define_loop(script, &name, args);
    if (older && (int)older->style != style)
        return BAD_INPUT(args->error,
                         "'%s' has another style already; one that -var sets must be an index",
                         name.text);
    if (style != VARIABLE_INDEX && args->count > args->next + 1)
        return BAD_INPUT(args->error, "the value of '%s' has spaces, and needs quotes", name.text);
    variables_define(&script->variables, &name, (VariableStyle)style, args->words + args->next,
                     args->count - args->next);
    return true;
}

bool command_next(Script *script, Args *args) {
    do {
        Name name;
        if (!args_name(args, "the variable", &name))
            return false;
        Variable *variable = variables_find(&script->variables, name.text);
        if (!variable || variable->style > VARIABLE_LOOP)
            return BAD_INPUT(args->error, "there is no index or loop variable '%s'", name.text);
        if (variable->position++ == variable->last) {
            variables_remove(&script->variables, variable);
            script->skip_next_jump = true;
        }
    } while (args_more(args));
    return true;
}

static bool holds(Script *script, Args *args, bool *result) {
    const char *condition;
    char *expanded = NULL;
    Expression expression = {0};
    double value = 0;
    const bool ok = args_text(args, "the condition", &condition) &&
                    substitute(script, condition, &expanded, args->error) &&
                    expression_parse(&expression, expanded, EXPRESSION_CONDITION, args->error) &&
                    expression_evaluate(&expression, NULL, NULL, &value, args->error);
    expression_free(&expression);
    free(expanded);
    *result = value != 0;
    return ok;
}

static bool go_deeper(Script *script, Error *error) {
    return ++script->nesting <= MAX_NESTING ||
           BAD_INPUT(error, "files and if commands are nested more than %d deep", MAX_NESTING);
}

// Runs or skips the commands up to the next elif or else.
static bool branch(Script *script, Args *args, bool taken) {
    if (!args_more(args) || is_choice(args_peek(args), "elif|else"))
        return BAD_INPUT(args->error, "a branch has no command");
    bool ok = go_deeper(script, args->error);
    while (ok && args_more(args) && !is_choice(args_peek(args), "elif|else")) {
        const char *line = args_word(args);
        ok = !taken || script->finished || interpreter_run_line(script, line, args->error);
    }
    script->nesting--;
    return ok;
}

bool command_if(Script *script, Args *args) {
    bool taken;
    if (!holds(script, args, &taken) ||
        !(args_take(args, "then") || BAD_INPUT(args->error, "'then' must follow the condition")) ||
        !branch(script, args, taken))
        return false;
    while (!taken && args_take(args, "elif"))
        if (!holds(script, args, &taken) || !branch(script, args, taken))
            return false;
    return taken || !args_take(args, "else") || (branch(script, args, true) && args_done(args));
}

bool command_include(Script *script, Args *args) {
    const char *name;
    Text text;
    const bool ok = go_deeper(script, args->error) && args_text(args, "the file", &name) &&
                    args_done(args) && interpreter_load(script, name, &text, args->error) &&
                    interpreter_run_text(script, &text, args->error);
    script->nesting--;
    return ok;
}

bool command_label(Script *script, Args *args) {
    (void)script;
    Name label;
    return args_name(args, "the label", &label) && args_done(args);
}

// A signal waits for the next run, which a loop may never come to.
static bool heed_signal(Script *script, Error *error) {
    Job *job = script->job;
    const int64_t earlier = script->runs_at_request;
    const bool is_requested = alarm_vote(&job->alarm, job->world) == STOP_ON_REQUEST;
    script->runs_at_request = is_requested ? job->journal.present.runs + 1 : 0;
    if (!is_requested || (!script->timer_has_run_out && script->runs_at_request != earlier))
        return true;
    job->alarm.requested = false;
    script->runs_at_request = 0;
    script->finished = true;
    return script->timer_has_run_out || // which has written the checkpoint
           FAILED_RUN(error, "stopped by a signal in a loop without runs, so with no checkpoint");
}

bool command_jump(Script *script, Args *args) {
    const char *name;
    Name label = {""};
    if (!args_text(args, "the file", &name) ||
        (args_more(args) && !args_name(args, "the label", &label)) || !args_done(args))
        return false;
    if (!heed_signal(script, args->error))
        return false;
    if (script->skip_next_jump || script->finished) {
        script->skip_next_jump = false;
        return true;
    }
    Source *source = script->source;
    if (!same(name, "SELF") && !same(name, source->text.path)) {
        Text text;
        if (!interpreter_load(script, name, &text, args->error))
            return false;
        text_free(&source->text);
        *source = (Source){text};
    }
    source->next_line = 0;
    script->wanted_label = label;
    return true;
}

static bool print_to_file(const World *world, const char *path, OutputKind kind, const char *text,
                          Error *error) {
    OutputFile file;
    bool ok = world->rank != 0 || output_open(&file, path, kind, error);
    if (ok && world->rank == 0) {
        fprintf(file.stream, "%s\n", text);
        ok = output_commit(&file, error);
    }
    return world_agree(world, ok, error);
}

bool command_print(Script *script, Args *args) {
    const char *text, *path = NULL;
    OutputKind kind = OUTPUT_WHOLE;
    bool to_screen = true, unused, ok = args_text(args, "the text", &text);
    while (ok && args_more(args))
        if (is_choice(args_peek(args), "file|append")) {
            kind = same(args_word(args), "file") ? OUTPUT_WHOLE : OUTPUT_APPEND;
            ok = args_text(args, "the file", &path);
        } else if (args_take(args, "screen")) {
            ok = args_yes_no(args, "screen", &to_screen);
        } else {
            ok = args_take(args, "universe") ? args_yes_no(args, "universe", &unused)
                                             : args_done(args);
        }
    char *expanded = NULL;
    ok = ok && substitute(script, text, &expanded, args->error);
    if (ok && to_screen)
        console_print(script->console, "%s\n", expanded);
    ok = ok && (!path || script->job->journal.is_replaying ||
                print_to_file(script->job->world, path, kind, expanded, args->error));
    free(expanded);
    return ok;
}

bool command_log(Script *script, Args *args) {
    const char *path;
    if (!args_text(args, "the file", &path))
        return false;
    const OutputKind kind = args_take(args, "append") ? OUTPUT_APPEND : OUTPUT_GROWING;
    return args_done(args) && console_set_log(script->console, path, kind, args->error);
}

bool command_echo(Script *script, Args *args) {
    int where;
    if (!args_choice(args, "the style", "none|screen|log|both", &where))
        return false;
    script->echo_to_screen = where & 1;
    script->echo_to_log = where & 2;
    return args_done(args);
}

bool command_timer(Script *script, Args *args) {
    Alarm *alarm = &script->job->alarm;
    const char *word;
    bool ok = true;
    while (ok && args_more(args))
        if (args_take(args, "timeout")) {
            ok = args_text(args, "the timeout", &word) &&
                 parse_deadline(word, "the timeout", &alarm->timer, args->error);
            script->timer_has_run_out = false;
        } else if (args_take(args, "every")) {
            ok = args_integer(args, "every", 1, MAX_STEP, &alarm->every);
        } else if (is_choice(args_peek(args), "off|loop|normal|full|sync|nosync")) {
            args_word(args); // the phases are always timed
        } else {
            ok = args_done(args);
        }
    return ok;
}

bool command_clear(Script *script, Args *args) {
    if (!args_done(args))
        return false;
    const bool ok = setup_free(script, true, args->error);
    setup_create(script);
    return ok;
}

bool command_quit(Script *script, Args *args) {
    int64_t status = 0;
    if ((args_more(args) && !args_integer(args, "the status", 0, 255, &status)) || !args_done(args))
        return false;
    script->finished = true;
    if (status != 0)
        error_set(args->error, (Status)status, "the script ends with status %d", (int)status);
    return status == 0;
}
