#include "cli/doctor_survey.h"

#include <pwd.h>
#include <string.h>

/* Deep enough for plugins/SERIES/epan/ below a Wireshark folder. */
#define SEARCH_DEPTH 3

static const char *take_interned(char *text)
{
    const char *interned = g_intern_string(text);
    g_free(text);
    return interned;
}

const char *mcx_doctor_survey_match(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return text && g_regex_match(regex, text, 0, &match) ? take_interned(g_match_info_fetch(match, 1)) : NULL;
}

/* What tshark prints, with its diagnostics after that. */
static char *ask(const char *tshark, char *option, char *value, GError **error)
{
    char *arguments[] = {(char *)tshark, option, value, NULL};
    g_autofree char *answer = NULL;
    g_autofree char *diagnostics = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, arguments, NULL, G_SPAWN_DEFAULT, NULL, NULL, &answer, &diagnostics, &status,
                      error))
        return NULL;
    if (status != 0) {
        g_set_error(error, G_SPAWN_ERROR, G_SPAWN_ERROR_FAILED, "%s %s%s%s fails: %s", tshark, option,
                    value ? " " : "", value ? value : "",
                    *g_strstrip(diagnostics) ? diagnostics : "it gives no reason");
        return NULL;
    }
    return g_strconcat(answer, "\n", diagnostics, NULL);
}

/* `below` in the folder that `tshark -G folders` lists under `title`, or NULL. */
static const char *listed_folder(const char *folders, const char *title, const char *below)
{
    g_autofree char *pattern = g_strdup_printf("^%s:\\s+(.+)$", title);
    const char *folder = mcx_doctor_survey_match(pattern, folders);
    return folder ? take_interned(g_build_filename(folder, below, NULL)) : NULL;
}

static const char *find_profile(const char *folders)
{
    const char *titles[] = {"Personal configuration", "Global configuration"};
    for (gsize i = 0; i < G_N_ELEMENTS(titles); i++) {
        const char *profile = listed_folder(folders, titles[i], "profiles/MCX");
        if (profile && g_file_test(profile, G_FILE_TEST_IS_DIR))
            return profile;
    }
    return NULL;
}

static void search(GPtrArray *copies, const char *folder, int depth)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_canonicalize_filename(name, folder);
        if (strcmp(name, MCX_PLUGIN_FILE) == 0) {
            if (!g_ptr_array_find_with_equal_func(copies, path, g_str_equal, NULL))
                g_ptr_array_add(copies, g_steal_pointer(&path));
        } else if (depth > 0) {
            search(copies, path, depth - 1);
        }
    }
}

static void search_below(GPtrArray *copies, const char *base, const char *below)
{
    if (!base || !*base)
        return;
    g_autofree char *joined = g_build_filename(base, below, NULL);
    g_autofree char *folder = g_canonicalize_filename(joined, NULL);
    search(copies, folder, SEARCH_DEPTH);
}

/* Where Wireshark looks, and where people expect it to. */
static void find_copies(McxDoctorSurvey *survey)
{
    const char *sudo_user = g_getenv("SUDO_USER");
    const struct passwd *account = sudo_user ? getpwnam(sudo_user) : NULL;
    const char *folders[][2] = {
        {survey->global_folder, "../.."},
        {survey->personal_folder, "../../.."},
        {MCX_WIRESHARK_PLUGIN_DIR, ".."},
        {g_getenv("WIRESHARK_PLUGIN_DIR"), "."},
        {account ? account->pw_dir : NULL, ".local/lib/wireshark"},
        {g_get_user_config_dir(), "wireshark"},
        {g_get_home_dir(), ".wireshark"},
        {"/usr/local/lib", "wireshark"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(folders); i++)
        search_below(survey->copies, folders[i][0], folders[i][1]);
}

static char *find_build(void)
{
    g_autofree char *command = g_file_read_link("/proc/self/exe", NULL);
    if (!command)
        return NULL;
    g_autofree char *cache = g_canonicalize_filename("../../CMakeCache.txt", command);
    return g_file_test(cache, G_FILE_TEST_EXISTS) ? g_path_get_dirname(cache) : NULL;
}

gboolean mcx_doctor_survey_run(McxDoctorSurvey *survey, GError **error)
{
    survey->tshark = take_interned(g_find_program_in_path("tshark"));
    if (!survey->tshark) {
        g_set_error_literal(error, G_SPAWN_ERROR, G_SPAWN_ERROR_NOENT, "there is no tshark on PATH");
        return FALSE;
    }
    g_autofree char *about = ask(survey->tshark, "--version", NULL, error);
    g_autofree char *folders = about ? ask(survey->tshark, "-G", "folders", error) : NULL;
    g_autofree char *plugins = folders ? ask(survey->tshark, "-G", "plugins", error) : NULL;
    if (!plugins)
        return FALSE;

    survey->version = mcx_doctor_survey_match("^TShark .*?(\\d+\\.\\d+\\.\\d+)", about);
    survey->series = mcx_doctor_survey_match("^(\\d+\\.\\d+)", survey->version);
    survey->global_folder = listed_folder(folders, "Global Plugins", "epan");
    survey->personal_folder = listed_folder(folders, "Personal Plugins", "epan");
    if (!survey->series || !survey->global_folder || !survey->personal_folder) {
        g_set_error(error, G_SPAWN_ERROR, G_SPAWN_ERROR_FAILED,
                    "%s names no version or no plugin folders: it seems to be built without plugins",
                    survey->tshark);
        return FALSE;
    }
    survey->loaded = mcx_doctor_survey_match("^" MCX_PLUGIN_FILE " *\t.*\t(.+)$", plugins);
    survey->loaded_version = mcx_doctor_survey_match("^" MCX_PLUGIN_FILE " *\t(\\S*)", plugins);
    survey->complaint = mcx_doctor_survey_match("^tshark: (.*'" MCX_PLUGIN_FILE "'.*)$", plugins);
    survey->profile = find_profile(folders);
    survey->build = take_interned(find_build());
    find_copies(survey);
    return TRUE;
}
