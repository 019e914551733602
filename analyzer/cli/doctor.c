/* --doctor: the problems that a survey shows, each with its fix. */
#include "cli/jobs.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/doctor_survey.h"

G_GNUC_PRINTF(3, 4) static void say(FILE *out, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = mcx_text_printable(text);
    fprintf(out, "%-9s%s\n", label, printable);
}

/* As Wireshark sees it. */
static gboolean is_root(void)
{
    return getuid() == 0 || getgid() == 0;
}

static gboolean lies_in(const char *copy, const char *folder)
{
    g_autofree char *absolute = g_canonicalize_filename(folder, NULL);
    g_autofree char *parent = g_path_get_dirname(copy);
    return strcmp(parent, absolute) == 0;
}

static void advise_move(FILE *out, const McxDoctorSurvey *survey, const char *copy)
{
    g_autofree char *parent = g_path_get_dirname(copy);
    const char *command = access(parent, W_OK) == 0 ? "mv" : "cp";
    g_autofree char *from = g_shell_quote(copy);
    g_autofree char *to = g_shell_quote(is_root() ? survey->global_folder : survey->personal_folder);
    say(out, "fix:", "mkdir -p %s && %s %s %s", to, command, from, to);
}

static void explain_wrong_series(FILE *out, const McxDoctorSurvey *survey, const char *copy,
                                 const char *series)
{
    say(out, "problem:", "wrong series: %s is for Wireshark %s, and this tshark is %s", copy, series,
        survey->series);
    say(out, "fix:", "build and install mcxcheck with the libwireshark-dev of %s, or install its .deb for %s",
        survey->series, survey->series);
}

/* A copy in a folder that tshark does read. */
static void explain_refusal(FILE *out, const McxDoctorSurvey *survey, const char *copy)
{
    const char *series = mcx_doctor_survey_match("compiled for Wireshark version (\\S+)", survey->complaint);
    if (series) {
        explain_wrong_series(out, survey, copy, series);
        return;
    }
    say(out, "problem:", "tshark refuses %s: %s", copy, survey->complaint);
    say(out, "fix:", "remove that file, then build and install mcxcheck on this machine");
}

/* Whether it lies where an ordinary user's tshark would load it. */
static gboolean is_for_ordinary_users(const char *copy, const char *override)
{
    const char *base = mcx_doctor_survey_match("^(.*)/\\d+\\.\\d+/epan/[^/]+$", copy);
    g_autofree char *overriding = override ? g_canonicalize_filename(override, NULL) : NULL;
    return base &&
           (g_str_has_suffix(base, "/.local/lib/wireshark/plugins") || g_strcmp0(base, overriding) == 0);
}

static void explain_copy(FILE *out, const McxDoctorSurvey *survey, const char *copy)
{
    const char *series = mcx_doctor_survey_match("/(\\d+\\.\\d+)/(?:epan/)?[^/]+$", copy);
    gboolean is_global =
        lies_in(copy, MCX_WIRESHARK_PLUGIN_DIR "/epan") || lies_in(copy, survey->global_folder);
    gboolean is_read = lies_in(copy, survey->global_folder) || lies_in(copy, survey->personal_folder);
    const char *override = g_getenv("WIRESHARK_PLUGIN_DIR");

    if (is_read && survey->complaint) {
        explain_refusal(out, survey, copy);
    } else if (series && strcmp(series, survey->series) != 0) {
        explain_wrong_series(out, survey, copy, series);
    } else if (is_global && !is_read && override) {
        say(out, "problem:", "WIRESHARK_PLUGIN_DIR hides %s: tshark reads %s instead", copy, override);
        say(out, "fix:", "unset WIRESHARK_PLUGIN_DIR");
    } else if (is_root() && is_for_ordinary_users(copy, override)) {
        say(out, "problem:", "running as root: tshark then reads only its global folder, and ignores %s",
            copy);
        advise_move(out, survey, copy);
    } else if (is_read) {
        say(out, "problem:", "tshark passes over %s without a word", copy);
        say(out, "fix:", "make that file and its folders readable, or install mcxcheck again");
    } else {
        say(out, "problem:", "wrong folder: tshark does not look for %s", copy);
        advise_move(out, survey, copy);
    }
}

static void explain_absence(FILE *out, const McxDoctorSurvey *survey)
{
    if (strcmp(survey->series, MCX_WIRESHARK_SERIES) != 0) {
        explain_wrong_series(out, survey, "this mcxcheck", MCX_WIRESHARK_SERIES);
        return;
    }
    say(out, "problem:", "not installed: there is no " MCX_PLUGIN_FILE " in %s or %s", survey->global_folder,
        survey->personal_folder);
    g_autofree char *build = survey->build ? g_shell_quote(survey->build) : NULL;
    if (build)
        say(out, "fix:", "cmake --build %s && cmake --install %s", build, build);
    else
        say(out, "fix:", "install the .deb, or run cmake --install on a build of mcxcheck as this user");
}

static gboolean check_single_copy(FILE *out, const McxDoctorSurvey *survey)
{
    if (!survey->complaint)
        return TRUE;
    for (guint i = 0; i < survey->copies->len; i++) {
        const char *copy = survey->copies->pdata[i];
        g_autofree char *folder = g_path_get_dirname(survey->loaded);
        if (lies_in(copy, folder) ||
            !(lies_in(copy, survey->global_folder) || lies_in(copy, survey->personal_folder)))
            continue;
        g_autofree char *quoted = g_shell_quote(copy);
        say(out, "problem:", "two copies: tshark passes over %s, and says at each start: %s", copy,
            survey->complaint);
        say(out, "fix:", "rm %s", quoted);
    }
    return FALSE;
}

static gboolean check_version(FILE *out, const McxDoctorSurvey *survey)
{
    if (strcmp(survey->loaded_version, MCX_VERSION) == 0)
        return TRUE;
    say(out, "problem:", "the plugin is version %s and this command " MCX_VERSION ", so they may disagree",
        survey->loaded_version);
    say(out, "fix:", "install both from one build");
    return FALSE;
}

gboolean mcx_doctor_run(FILE *out)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) copies = g_ptr_array_new_with_free_func(g_free);
    McxDoctorSurvey survey = {.copies = copies};
    say(out, "command:", "mcxcheck " MCX_VERSION ", built with Wireshark " MCX_WIRESHARK_VERSION);
    if (!mcx_doctor_survey_run(&survey, &error)) {
        say(out, "problem:", "%s", error->message);
        say(out, "fix:",
            "install a tshark of series " MCX_WIRESHARK_SERIES " (apt-get install tshark); the "
            "command itself needs neither tshark nor the plugin");
        return FALSE;
    }
    say(out, "tshark:", "%s, version %s", survey.tshark, survey.version);
    say(out, "profile:", "%s", survey.profile ? survey.profile : "MCX is not installed");

    if (survey.loaded) {
        say(out, "plugin:", "loaded from %s", survey.loaded);
        gboolean is_single = check_single_copy(out, &survey);
        return check_version(out, &survey) && is_single;
    }
    say(out, "plugin:", "not loaded");
    for (guint i = 0; i < copies->len; i++)
        explain_copy(out, &survey, copies->pdata[i]);
    if (copies->len == 0)
        explain_absence(out, &survey);
    return FALSE;
}
