#include "wireshark/libraries.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "wireshark/compat.h"
#include <epan/addr_resolv.h>
#include <epan/epan.h>
#include <epan/prefs.h>
#include <epan/proto.h>
#include <glib/gstdio.h>
#include <wiretap/wtap.h>
#include <wsutil/filesystem.h>
#include <wsutil/privileges.h>
#include <wsutil/report_message.h>
#include <wsutil/wslog.h>

/* By convention, no system has it. */
#define NOWHERE "/nonexistent"

static gboolean wiretap_started;
static gboolean epan_started;

/*
 * epan runs every Lua script that it finds, even when told to load no plugins, and as root no variable
 * redirects it. So these three stand in for libwsutil's. It also spares us most of epan's start-up time,
 * which goes on tables of names that we never show.
 */
__attribute__((visibility("default"))) const char *get_plugins_dir(void)
{
    return NOWHERE;
}

__attribute__((visibility("default"))) const char *get_plugins_pers_dir(void)
{
    return NOWHERE;
}

__attribute__((visibility("default"))) char *get_datafile_path(const char *filename)
{
    return g_build_filename(NOWHERE, filename, NULL);
}

static void ignore_message(G_GNUC_UNUSED const char *format, G_GNUC_UNUSED va_list arguments)
{
}

static void ignore_open_failure(G_GNUC_UNUSED const char *path, G_GNUC_UNUSED int code,
                                G_GNUC_UNUSED McxEpanBool writing)
{
}

static void ignore_failure(G_GNUC_UNUSED const char *path, G_GNUC_UNUSED int code)
{
}

void mcx_wireshark_start_wiretap(void)
{
    static const struct report_message_routines silence = {
        ignore_message, ignore_message, ignore_open_failure, ignore_failure, ignore_failure};
    if (wiretap_started)
        return;
    wiretap_started = TRUE;
    ws_log_set_level(LOG_LEVEL_ERROR);
    init_process_policies();
    g_free(MCX_CONFIGURATION_INIT("mcxcheck"));
    set_persconffile_dir(NOWHERE);
    init_report_message("mcxcheck", &silence);
    wtap_init(FALSE);
}

static prefs_set_pref_e set_preference(const char *setting, char **detail)
{
    g_autofree char *copy = g_strdup(setting);
    return prefs_set_pref(copy, detail);
}

static void set_defaults(void)
{
    static const char *const defaults[] = {
        /* Each capture has its own fragments and sequence numbers, and epan would mix them up. */
        "ip.defragment:FALSE",
        "ipv6.defragment:FALSE",
        "tcp.analyze_sequence_numbers:FALSE",
        "ip.use_geoip:FALSE",
        "ipv6.use_geoip:FALSE",
        "esp.enable_null_encryption_decode_heuristic:TRUE",
        /* Or Wireshark 4.6 takes WebSocket over TLS for SIP. */
        "tls.try_heuristic_first:443,5061",
    };
    static const char *const bodies[] = {"mime_multipart", "sdp", "xml"};
    for (guint i = 0; i < G_N_ELEMENTS(defaults); i++) {
        g_autofree char *detail = NULL;
        set_preference(defaults[i], &detail);
    }
    for (guint i = 0; i < G_N_ELEMENTS(bodies); i++)
        proto_set_decoding(proto_get_id_by_filter_name(bodies[i]), FALSE);
    disable_name_resolution();
    prefs_apply_all();
}

void mcx_wireshark_start_epan(void)
{
    if (epan_started)
        return;
    epan_started = TRUE;
    mcx_wireshark_start_wiretap();
    if (!epan_init(NULL, NULL, FALSE))
        g_error("Wireshark's dissectors cannot be started");
    /* It finds no file, but some dissectors are not ready until it has looked. */
    epan_load_settings();
    set_defaults();
}

/* Wireshark passes over a key log that it cannot read without a word. */
static gboolean check_key_log(const char *setting, GError **error)
{
    static const char name[] = "tls.keylog_file:";
    if (!g_str_has_prefix(setting, name))
        return TRUE;
    g_autofree char *path = g_strstrip(g_strdup(setting + strlen(name)));
    if (!*path || g_access(path, R_OK) == 0)
        return TRUE;
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "-o: the key log %s cannot be read: %s",
                path, g_strerror(errno));
    return FALSE;
}

/* The message names the preference alone, since its value may be a key. */
static gboolean set_users_preference(const char *setting, GError **error)
{
    g_autofree char *detail = NULL;
    prefs_set_pref_e result = set_preference(setting, &detail);
    if (result == PREFS_SET_OK)
        return check_key_log(setting, error);
    gsize prefix = g_str_has_prefix(setting, "uat:") ? strlen("uat:") : 0;
    const char *cause = result == PREFS_SET_NO_SUCH_PREF ? "Wireshark has no such preference"
                        : result == PREFS_SET_OBSOLETE   ? "this Wireshark no longer has that preference"
                        : strchr(setting, ':')           ? "Wireshark does not accept that value"
                                                         : "the form is NAME:VALUE";
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "-o %.*s: %s",
                (int)(prefix + strcspn(setting + prefix, ":")), setting, cause);
    return FALSE;
}

gboolean mcx_wireshark_set_preferences(char **preferences, GError **error)
{
    if (!preferences || !*preferences)
        return TRUE;
    mcx_wireshark_start_epan();
    for (; *preferences; preferences++)
        if (!set_users_preference(*preferences, error))
            return FALSE;
    prefs_apply_all();
    return TRUE;
}

void mcx_wireshark_stop(void)
{
    /* epan_cleanup takes time, and loses track of some memory instead of freeing it. */
    if (wiretap_started && !epan_started) {
        wtap_cleanup();
        free_progdirs();
        wiretap_started = FALSE;
    }
}
