/* Decode As rules in tshark's form. The code that reads them there is in no library. */
#include <string.h>

#include <epan/packet.h>

#include "wireshark/compat.h"
#include "wireshark/libraries.h"

enum {
    LONGEST_RANGE = 65536
};

static dissector_handle_t find_handle(dissector_table_t table, const char *protocol)
{
    const header_field_info *alias = proto_registrar_get_byalias(protocol);
    int id = proto_get_id_by_filter_name(alias ? alias->abbrev : protocol);
    for (const GSList *link = dissector_table_get_dissector_handles(table); link && id >= 0;
         link = link->next)
        if (dissector_handle_get_protocol_index(link->data) == id)
            return link->data;
    return NULL;
}

static gboolean read_number(const char **text, guint64 *number)
{
    char *end = NULL;
    *number = g_ascii_strtoull(*text, &end, 0);
    gboolean valid = end != *text && *number <= G_MAXUINT32;
    *text = end;
    return valid;
}

static gboolean change_numbers(const char *table, const char *selector, dissector_handle_t handle)
{
    guint64 first = 0;
    if (!read_number(&selector, &first))
        return FALSE;
    guint64 last = first;
    char separator = *selector;
    if (separator == '-' || separator == ':') {
        selector++;
        if (!read_number(&selector, &last))
            return FALSE;
        last += separator == ':' ? first - 1 : 0;
    }
    if (*selector || last - first >= LONGEST_RANGE || last > G_MAXUINT32)
        return FALSE;
    for (guint64 number = first; number <= last; number++)
        dissector_change_uint(table, (guint32)number, handle);
    return TRUE;
}

/* NULL, or what is wrong. */
static const char *apply(char *rule)
{
    char *protocol = strrchr(rule, ',');
    if (!protocol)
        return "the form is TABLE==SELECTOR,PROTOCOL, as in udp.port==2153,gtp";
    *protocol++ = '\0';
    char *selector = rule + strcspn(rule, "=");
    while (*selector == '=')
        *selector++ = '\0';

    dissector_table_t table = find_dissector_table(g_strstrip(rule));
    if (!table)
        return "Wireshark has no such table";
    dissector_handle_t handle = find_handle(table, g_strstrip(protocol));
    if (!handle)
        return "that table offers no such protocol";

    ftenum_t type = get_dissector_table_selector_type(rule);
    if (type == FT_NONE)
        dissector_change_payload(rule, handle);
    else if (FT_IS_STRING(type))
        dissector_change_string(rule, g_strstrip(selector), handle);
    else if (!FT_IS_UINT(type) || !change_numbers(rule, g_strstrip(selector), handle))
        return "the selector is not a number or a range";
    return NULL;
}

gboolean mcx_wireshark_decode_as(const char *rule, GError **error)
{
    mcx_wireshark_start_epan();
    g_autofree char *copy = g_strdup(rule);
    const char *cause = apply(copy);
    if (cause)
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "-d %s: %s", rule, cause);
    return !cause;
}
