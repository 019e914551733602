#include "preferences.h"

#include <epan/prefs.h>

#include "base/list.h"
#include "base/text.h"
#include "store/case.h"

#define LONGEST_WAIT_SECONDS 1e7

typedef struct {
    const char *name;
    const char *title;
    const char *description;
    gsize offset; /* in McxSettings */
    double lowest;
    const char *value; /* text, since Wireshark 4.0 has no preference for a fraction */
} Wait;

static Wait waits[] = {
    {"ack_timeout", "Answer timeout (s)", "Seconds in which the answer to a request is due",
     G_STRUCT_OFFSET(McxSettings, ack_timeout), 0.001},
    {"reaction_timeout", "Reaction timeout (s)",
     "Seconds after its answer in which a client's affiliation, alert or location report is due",
     G_STRUCT_OFFSET(McxSettings, reaction_timeout), 0.001},
    {"max_gap", "Longest gap between captures (s)",
     "Captures at most this many seconds apart cover the time between them",
     G_STRUCT_OFFSET(McxSettings, max_gap), 0},
};

static const char *case_file = "";
static const char *areas_file = "";

void mcx_preferences_register(int protocol)
{
    module_t *module = prefs_register_protocol(protocol, NULL);
    McxSettings defaults = MCX_DEFAULT_SETTINGS;
    for (Wait *wait = waits; wait < waits + G_N_ELEMENTS(waits); wait++) {
        McxTime span = G_STRUCT_MEMBER(McxTime, &defaults, wait->offset);
        wait->value = wmem_strdup_printf(wmem_epan_scope(), "%d", (int)(span / MCX_SECOND));
        prefs_register_string_preference(module, wait->name, wait->title, wait->description, &wait->value);
    }
    prefs_register_filename_preference(
        module, "case_file", "Case file",
        "Begin from what this mcxcheck case file knew before the capture's first frame. It is only read",
        &case_file, FALSE);
    prefs_register_filename_preference(module, "areas_file", "Areas file",
                                       "GeoJSON areas to check reported positions and notifications against",
                                       &areas_file, FALSE);
}

static void add_problem(GPtrArray *problems, const char *name, const char *cause)
{
    g_autofree char *printable = mcx_text_printable(cause);
    g_autofree char *problem = g_strdup_printf("The preference mcx.%s is ignored: %s", name, printable);
    if (!mcx_list_has_string(problems, problem))
        g_ptr_array_add(problems, g_steal_pointer(&problem));
}

static void read_wait(const Wait *wait, McxSettings *settings, GPtrArray *problems)
{
    g_autofree char *text = g_strstrip(g_strdup(wait->value));
    McxTime *span = G_STRUCT_MEMBER_P(settings, wait->offset);
    if (*text && !mcx_parse_seconds(text, wait->lowest, LONGEST_WAIT_SECONDS, span)) {
        g_autofree char *cause = g_strdup_printf("it takes seconds from %g to %.0f, not '%s'", wait->lowest,
                                                 LONGEST_WAIT_SECONDS, text);
        add_problem(problems, wait->name, cause);
    }
}

McxSettings mcx_preferences_settings(GPtrArray *problems)
{
    McxSettings settings = MCX_DEFAULT_SETTINGS;
    for (gsize i = 0; i < G_N_ELEMENTS(waits); i++)
        read_wait(&waits[i], &settings, problems);

    g_autoptr(GError) error = NULL;
    if (*areas_file)
        settings.areas = mcx_areas_load(areas_file, &error);
    if (error)
        add_problem(problems, "areas_file", error->message);

    g_clear_error(&error);
    g_autoptr(McxCase) file = *case_file ? mcx_case_open(case_file, MCX_CASE_READ_ONLY, &error) : NULL;
    if (*case_file && !file)
        add_problem(problems, "case_file", error->message);
    return settings;
}

McxAnalyzer *mcx_preferences_analyzer(const McxSettings *settings, McxTime time, GPtrArray *problems)
{
    g_autoptr(GError) error = NULL;
    McxAnalyzer *analyzer = *case_file ? mcx_case_resume(case_file, settings, time, &error) : NULL;
    if (error)
        add_problem(problems, "case_file", error->message);
    return analyzer ? analyzer : mcx_analyzer_new(settings);
}
