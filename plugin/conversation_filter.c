#include "conversation_filter.h"

#include <epan/packet.h>

#include <epan/conversation_filter.h>

#include "base/list.h"
#include "file_state.h"
#include "wireshark/compat.h"

static const char *find_user(const packet_info *pinfo)
{
    if (!mcx_file_state_is_open())
        return NULL;
    for (const McxMessageNote *entry = mcx_frame_index_entries(mcx_file_state_journal(), pinfo->num); entry;
         entry = entry->next)
        if (entry->exchange && entry->exchange->user)
            return entry->exchange->user->name;
    return NULL;
}

static McxEpanBool has_user(MCX_FILTER_PARAMETERS(pinfo))
{
    return find_user(pinfo) != NULL;
}

static void append_quoted(GString *filter, const char *text)
{
    g_string_append_c(filter, '"');
    for (; *text; text++) {
        /* Wireshark expands ${macro} even within quotes. */
        if (strchr("\"\\$", *text))
            g_string_append_printf(filter, "\\x%02x", *text);
        else
            g_string_append_c(filter, *text);
    }
    g_string_append_c(filter, '"');
}

static void append_set(GString *filter, const char *field, const GPtrArray *values)
{
    g_string_append_printf(filter, "%s in {", field);
    MCX_FOREACH (char, value, values) {
        g_string_append(filter, value_index ? ", " : "");
        append_quoted(filter, value);
    }
    g_string_append_c(filter, '}');
}

static char *build_filter(MCX_FILTER_PARAMETERS(pinfo))
{
    const char *user = find_user(pinfo);
    if (!user)
        return NULL;
    GString *filter = g_string_new("mcx.user == ");
    append_quoted(filter, user);

    /* The user's plain SIP, such as a registration, 100 Trying or BYE, has no field of ours. */
    const GPtrArray *identities = mcx_frame_index_identities(mcx_file_state_journal(), user);
    if (identities) {
        g_string_append(filter, " || (!mcx.user && (");
        append_set(filter, "sip.from.addr", identities);
        g_string_append(filter, " || ");
        append_set(filter, "sip.to.addr", identities);
        g_string_append(filter, "))");
    }
    return g_string_free(filter, FALSE);
}

void mcx_conversation_filter_register(void)
{
    MCX_REGISTER_CONVERSATION_FILTER("mcx", "MC user", has_user, build_filter);
}
