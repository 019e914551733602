#include "cli/options.h"

#include <string.h>

#define LONGEST_WAIT_SECONDS 1e7

/* Values as typed, before they are checked. */
typedef struct {
    char *format;
    char *fail_on;
    char **ignored;
    char *ack_timeout;
    char *reaction_timeout;
    char *max_gap;
    char *drop_before;
    char *explain;
} Typed;

static void typed_clear(Typed *typed)
{
    g_free(typed->format);
    g_free(typed->fail_on);
    g_strfreev(typed->ignored);
    g_free(typed->ack_timeout);
    g_free(typed->reaction_timeout);
    g_free(typed->max_gap);
    g_free(typed->drop_before);
    g_free(typed->explain);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Typed, typed_clear)

gboolean mcx_wrong_call(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, format, arguments));
    va_end(arguments);
    return FALSE;
}

/* Every value is taken as a file name, which GLib does not convert from the locale and so never refuses. */
static gboolean read_arguments(McxOptions *options, Typed *typed, char **arguments, GError **error)
{
    const GOptionArg text = G_OPTION_ARG_FILENAME;
    const GOptionArg texts = G_OPTION_ARG_FILENAME_ARRAY;
    const GOptionArg flag = G_OPTION_ARG_NONE;
    const GOptionEntry entries[] = {
        {"format", 0, 0, text, &typed->format, "text (default), jsonl, junit, html or geojson", "FORMAT"},
        {"output", 0, 0, text, &options->output, "Write the result there, whole or not at all", "FILE"},
        {"evidence", 0, 0, text, &options->evidence, "Write the frames behind the findings as pcapng",
         "FILE"},
        {"user", 0, 0, text, &options->report.user, "Only this user, by MC ID or public identity", "URI"},
        {"ignore", 0, 0, texts, &typed->ignored, "Leave a rule out; may be repeated", "RULE"},
        {"fail-on", 0, 0, text, &typed->fail_on, "Exit with 1 on error (default), warning or never", "LEVEL"},
        {"ack-timeout", 0, 0, text, &typed->ack_timeout, "Seconds in which an answer is due (32)", "S"},
        {"reaction-timeout", 0, 0, text, &typed->reaction_timeout, "Seconds in which a reaction is due (30)",
         "S"},
        {"max-gap", 0, 0, text, &typed->max_gap, "Captures this close cover the time between (5)", "S"},
        {"areas", 0, 0, text, &options->areas, "Check positions against these GeoJSON areas", "FILE"},
        {"shift", 0, 0, texts, &options->shifts, "Correct one capture's clock", "CAPTURE=SECONDS"},
        {"case", 0, 0, text, &options->case_file, "Remember the captures there; report the whole case",
         "FILE"},
        {"new-only", 0, 0, flag, &options->report.new_only, "With --case: report only what is new", NULL},
        {"list-captures", 0, 0, flag, &options->list_captures, "With --case: list its captures", NULL},
        {"drop-before", 0, 0, text, &typed->drop_before,
         "With --case: drop what is older than a date or age (30d)", "DATE"},
        {"preference", 'o', 0, texts, &options->read.preferences, "A Wireshark preference, as in tshark",
         "NAME:VALUE"},
        {"decode-as", 'd', 0, texts, &options->read.decode_as, "A Decode As rule, as in tshark", "RULE"},
        {"no-shortcuts", 0, 0, flag, &options->read.no_shortcuts, "Have Wireshark dissect every frame", NULL},
        {"list-rules", 0, 0, flag, &options->list_rules, "List the rules", NULL},
        {"explain", 0, 0, text, &typed->explain, "What a rule checks, and what to do next", "RULE"},
        {"doctor", 0, 0, flag, &options->doctor, "Check that tshark loads the plugin", NULL},
        {"version", 0, 0, flag, &options->version, "Show the version", NULL},
        {G_OPTION_REMAINING, 0, 0, texts, &options->captures, NULL, "[CAPTURE]..."},
        {NULL},
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context,
                                 "Checks MCPTT, MCVideo and MCData signalling in captures.\n"
                                 "A CAPTURE is a file that Wireshark opens, a folder of them, or - for a "
                                 "stream.");
    g_option_context_set_description(context,
                                     "Exit status: 0 nothing at or above --fail-on, 1 findings, 2 "
                                     "wrong call,\n3 an input could not be read or an output written.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) copy = g_strdupv(arguments);
    return g_option_context_parse_strv(context, &copy, error);
}

static gboolean read_wait(const char *option, const char *text, double lowest, McxTime *span, GError **error)
{
    return !text || mcx_parse_seconds(text, lowest, LONGEST_WAIT_SECONDS, span) ||
           mcx_wrong_call(error, "%s takes seconds from %g to %.0f, not '%s'", option, lowest,
                          LONGEST_WAIT_SECONDS, text);
}

static gboolean read_rule(const char *id, McxRule *rule, GError **error)
{
    *rule = mcx_rule_from_id(id);
    return *rule != MCX_NO_RULE || mcx_wrong_call(error, "there is no rule '%s'; see --list-rules", id);
}

static gboolean read_ignored(McxReportOptions *report, char **lists, GError **error)
{
    g_autofree char *joined = lists ? g_strjoinv(",", lists) : g_strdup("");
    g_auto(GStrv) ids = g_strsplit(joined, ",", -1);
    report->ignored = g_new0(gboolean, mcx_rule_count());
    for (char **id = ids; *id; id++) {
        McxRule rule;
        if (!read_rule(g_strstrip(*id), &rule, error))
            return FALSE;
        report->ignored[rule] = TRUE;
    }
    return TRUE;
}

static gboolean read_format(McxReportOptions *report, const char *name, GError **error)
{
    report->format = name ? mcx_format_from_name(name) : MCX_FORMAT_TEXT;
    return report->format != MCX_FORMAT_COUNT ||
           mcx_wrong_call(error, "--format takes text, jsonl, junit, html or geojson, not '%s'", name);
}

static gboolean read_fail_on(McxReportOptions *report, const char *level, GError **error)
{
    if (!level || strcmp(level, "error") == 0)
        report->fail_on = MCX_SEVERITY_ERROR;
    else if (strcmp(level, "warning") == 0)
        report->fail_on = MCX_SEVERITY_WARNING;
    else if (strcmp(level, "never") == 0)
        report->fail_on = MCX_SEVERITY_COUNT;
    else
        return mcx_wrong_call(error, "--fail-on takes error, warning or never, not '%s'", level);
    return TRUE;
}

/* "30d" or "12h". */
static gboolean parse_age(const char *text, McxTime *age)
{
    const guint64 longest = 1000000;
    char *unit = NULL;
    guint64 count = g_ascii_isdigit(*text) ? g_ascii_strtoull(text, &unit, 10) : 0;
    if (!unit || count > longest || (strcmp(unit, "d") != 0 && strcmp(unit, "h") != 0))
        return FALSE;
    *age = (McxTime)count * (*unit == 'd' ? G_TIME_SPAN_DAY : G_TIME_SPAN_HOUR);
    return TRUE;
}

static gboolean read_date(McxOptions *options, const char *text, GError **error)
{
    McxTime age = 0;
    options->has_drop_before = text != NULL;
    if (!text || parse_age(text, &age)) {
        options->drop_before = g_get_real_time() - age;
        return TRUE;
    }
    g_autofree char *whole = g_strconcat(text, strpbrk(text, "Tt ") ? "" : "T00:00:00",
                                         strlen(text) == strlen("2026-01-31T12:00") ? ":00" : "", NULL);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) date = g_date_time_new_from_iso8601(whole, utc);
    if (!date)
        return mcx_wrong_call(error,
                              "--drop-before takes a date (2026-01-31), a time (2026-01-31T12:00:00Z) or an "
                              "age (30d, 12h), not '%s'",
                              text);
    options->drop_before = g_date_time_to_unix(date) * MCX_SECOND + g_date_time_get_microsecond(date);
    return TRUE;
}

static gboolean check_combination(const McxOptions *options, GError **error)
{
    gboolean lists = options->list_rules || options->list_captures;
    if (lists && options->report.format != MCX_FORMAT_TEXT && options->report.format != MCX_FORMAT_JSONL)
        return mcx_wrong_call(error, "a list comes as text or jsonl only");
    if (options->list_rules || options->explain != MCX_NO_RULE || options->doctor || options->version)
        return TRUE;
    if (!options->case_file &&
        (options->report.new_only || options->list_captures || options->has_drop_before))
        return mcx_wrong_call(error, "--new-only, --list-captures and --drop-before need --case FILE");
    if (options->list_captures && (options->captures[0] || options->has_drop_before))
        return mcx_wrong_call(error, "--list-captures only lists: change the case in a command of its own");
    if (!options->case_file && !options->captures[0])
        return mcx_wrong_call(error, "no capture is named");
    if (options->report.user && !*g_strstrip(options->report.user))
        return mcx_wrong_call(error, "--user takes an MC ID or a public identity");
    return TRUE;
}

gboolean mcx_options_parse(McxOptions *options, char **arguments, GError **error)
{
    g_auto(Typed) typed = {0};
    *options = (McxOptions){.explain = MCX_NO_RULE, .settings = MCX_DEFAULT_SETTINGS};
    options->report.passed_over = g_ptr_array_new_with_free_func(g_free);
    if (!read_arguments(options, &typed, arguments, error))
        return FALSE;
    if (!options->captures)
        options->captures = g_new0(char *, 1);
    if (g_strcmp0(options->output, "-") == 0)
        g_clear_pointer(&options->output, g_free);
    options->report.settings = &options->settings;

    McxSettings *settings = &options->settings;
    return read_format(&options->report, typed.format, error) &&
           read_fail_on(&options->report, typed.fail_on, error) &&
           read_ignored(&options->report, typed.ignored, error) &&
           read_wait("--ack-timeout", typed.ack_timeout, 0.001, &settings->ack_timeout, error) &&
           read_wait("--reaction-timeout", typed.reaction_timeout, 0.001, &settings->reaction_timeout,
                     error) &&
           read_wait("--max-gap", typed.max_gap, 0, &settings->max_gap, error) &&
           read_date(options, typed.drop_before, error) &&
           (!typed.explain || read_rule(typed.explain, &options->explain, error)) &&
           check_combination(options, error);
}

void mcx_options_clear(McxOptions *options)
{
    g_strfreev(options->captures);
    g_strfreev(options->shifts);
    g_strfreev(options->read.preferences);
    g_strfreev(options->read.decode_as);
    g_free(options->output);
    g_free(options->evidence);
    g_free(options->areas);
    g_free(options->report.user);
    g_free(options->case_file);
    g_free(options->report.ignored);
    g_ptr_array_unref(options->report.passed_over);
}
