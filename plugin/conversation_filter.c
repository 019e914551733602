#include "conversation_filter.h"

#include <epan/packet.h>

#include <epan/conversation_filter.h>

#include "base/list.h"
#include "base/text.h"
#include "file_state.h"
#include "wireshark/compat.h"

static const McxIndexedExchange *exchange_with_user(const packet_info *pinfo)
{
    if (!mcx_file_state.frames)
        return NULL;
    for (const McxIndexedMessage *message = mcx_frame_index_messages(mcx_file_state.frames, pinfo->num);
         message; message = message->next)
        if (message->exchange && message->exchange->user_id)
            return message->exchange;
    return NULL;
}

static McxEpanBool has_user(MCX_FILTER_PARAMETERS(pinfo))
{
    return exchange_with_user(pinfo) != NULL;
}

static void append_quoted(GString *filter, const char *captured)
{
    g_autofree char *printable = mcx_text_printable(captured);
    g_string_append_c(filter, '"');
    for (const char *text = printable; *text; text++) {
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
    const McxIndexedExchange *exchange = exchange_with_user(pinfo);
    if (!exchange)
        return NULL;
    const McxKnownUser *user = mcx_result_index_user(mcx_file_state.frames->users, exchange->user_id);
    GString *filter = g_string_new("mcx.user == ");
    append_quoted(filter, user ? user->name : exchange->listed_as);

    /* The user's plain SIP, such as a registration, 100 Trying or BYE, has no field of ours. */
    if (user) {
        g_string_append(filter, " || (!mcx.user && (");
        append_set(filter, "sip.from.addr", user->identities);
        g_string_append(filter, " || ");
        append_set(filter, "sip.to.addr", user->identities);
        g_string_append(filter, "))");
    }
    return g_string_free(filter, FALSE);
}

void mcx_conversation_filter_register(void)
{
    MCX_REGISTER_CONVERSATION_FILTER("mcx", "MC user", has_user, build_filter);
}
