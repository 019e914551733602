#include "output_mode.h"

#include <string.h>

#include "file_state.h"
#include "wireshark/compat.h"

static gboolean may_print_ours(const char *previous, const char *argument)
{
    gboolean names_field = g_str_has_suffix(previous, "e") || argument[0] == '-';
    return g_str_has_prefix(argument, "-X") ||
           (names_field && (strstr(argument, "mcx") || strstr(argument, "_ws.")));
}

/* A statistic, a second pass, or a filter on expert items or columns, written out or in a macro. */
static gboolean may_use_ours(const char *argument)
{
    return (argument[0] == '-' && strpbrk(argument, "z2")) || strstr(argument, "_ws.") ||
           strchr(argument, '$');
}

McxOutputMode mcx_output_mode(void)
{
    /* Only the command line tells, and only Linux shows it to a plugin. */
    g_autofree char *arguments = NULL;
    gsize size = 0;
    if (!MCX_FIELDS_NEED_VISIBLE_TREE || !mcx_file_state_is_tshark() ||
        !g_file_get_contents("/proc/self/cmdline", &arguments, &size, NULL))
        return MCX_OUTPUT_MAY_SHOW_US;

    gboolean prints_fields = FALSE;
    McxOutputMode mode = MCX_OUTPUT_OTHER_FIELDS_ALONE;
    const char *previous = "";
    for (const char *argument = arguments; argument < arguments + size; argument += strlen(argument) + 1) {
        if (may_print_ours(previous, argument))
            return MCX_OUTPUT_MAY_SHOW_US;
        prints_fields = prints_fields || g_str_equal(argument, "-Tfields") ||
                        (g_str_equal(previous, "-T") && g_str_equal(argument, "fields"));
        if (may_use_ours(argument))
            mode = MCX_OUTPUT_OTHER_FIELDS;
        previous = argument;
    }
    return prints_fields ? mode : MCX_OUTPUT_MAY_SHOW_US;
}
