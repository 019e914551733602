#include "output_mode.h"

#include <string.h>

#include "compat.h"
#include "session.h"

static gboolean may_print_ours(const char *previous, const char *argument)
{
    gboolean names_field = g_str_has_suffix(previous, "e") || argument[0] == '-';
    return g_str_has_prefix(argument, "-X") ||
           (names_field && (strstr(argument, "mcx") || strstr(argument, "_ws.")));
}

gboolean mcx_output_mode_ignores_us(void)
{
    /* Only the command line tells, and only Linux shows it to a plugin. */
    g_autofree char *arguments = NULL;
    gsize size = 0;
    if (!MCX_FIELDS_NEED_VISIBLE_TREE || !mcx_session_is_tshark() ||
        !g_file_get_contents("/proc/self/cmdline", &arguments, &size, NULL))
        return FALSE;

    gboolean prints_fields = FALSE;
    const char *previous = "";
    for (const char *argument = arguments; argument < arguments + size; argument += strlen(argument) + 1) {
        if (may_print_ours(previous, argument))
            return FALSE;
        prints_fields = prints_fields || g_str_equal(argument, "-Tfields") ||
                        (g_str_equal(previous, "-T") && g_str_equal(argument, "fields"));
        previous = argument;
    }
    return prints_fields;
}
