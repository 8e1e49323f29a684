// The balance command, and fix balance.
#include "src/simulation/balance.h"
#include "src/commands/commands.h"
#include "src/fixes/fixes.h"

static bool read_rule(const Script *script, Args *args, BalanceRule *rule) {
    enum { RCB = CURVE_HILBERT + 1, SHIFT };
    int style;
    const char *axes;
    double unused;
    if (!args_real(args, "the threshold", NOT_NEGATIVE, &rule->threshold) ||
        !args_choice(args, "the style", CURVE_CHOICES "|rcb|shift", &style) ||
        (style == SHIFT && !(args_text(args, "the axes", &axes) &&
                             args_real(args, "the number of iterations", NOT_NEGATIVE, &unused) &&
                             args_real(args, "the final threshold", NOT_NEGATIVE, &unused))))
        return false;
    rule->curve = style < RCB ? (CurveKind)style : CURVE_HILBERT;
    if (style >= RCB)
        console_print(script->console, "Balancing along the hilbert curve, in place of %s\n",
                      style == RCB ? "rcb" : "shift");
    int by_time;
    return (!args_take(args, "weight") ||
            (args_choice(args, "the weight", "time", &by_time) &&
             args_real(args, "the factor", POSITIVE, &rule->time_factor))) &&
           args_done(args);
}

bool command_balance(Script *script, Args *args) {
    Simulation *sim = script->sim;
    BalanceRule rule = {0};
    BalanceReport report;
    if (!read_rule(script, args, &rule) || !simulation_settle(sim, ALL_FIELDS, args->error))
        return false;
    script->setup.is_balanced = true;
    script->setup.balance_rule = rule;
    if (balance(sim, &rule, ALL_FIELDS, &report))
        balance_log_add(&sim->balances, &report);
    else
        console_print(script->console, "No balance: max/mean %.4f is within the threshold\n",
                      report.imbalance_before);
    job_report_balances(script->job, &sim->balances, "");
    return true;
}

static bool read_balancer(Fix *fix, Script *script, Args *args) {
    BalanceRule rule = {0};
    if (!args_integer(args, "the interval", 0, MAX_STEP, &fix->rebuild_every) ||
        !read_rule(script, args, &rule))
        return false;
    balancer_start((Balancer *)fix, &rule, fix->rebuild_every);
    return true;
}

const FixStyle fix_balance = {"balance", sizeof(Balancer), read_balancer};
