#include "core/module.h"

static const McxField host_fields[] = {
    MCX_REQUIRED(1, McxHost, address),          MCX_PLAIN(2, INT, McxHost, receives_sip),
    MCX_PLAIN(3, INT, McxHost, is_proxy),       MCX_FIELD(4, STRUCT, McxHost, gap_at, &mcx_frame_ref_desc),
    MCX_PLAIN(5, TIME, McxHost, gap_clock),     MCX_ENUM(6, McxHost, reason, MCX_LOSS_COUNT),
    MCX_PLAIN(7, STRINGS, McxHost, addressees), MCX_FIELD(8, STRUCT, McxHost, lost_at, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_host_desc = MCX_STRUCT_DESC(McxHost, host_fields);

McxHost *mcx_host_find(const McxAnalyzer *analyzer, const char *address)
{
    return address ? g_hash_table_lookup(analyzer->hosts, address) : NULL;
}

McxHost *mcx_host_get(McxAnalyzer *analyzer, const char *address)
{
    McxHost *host = mcx_host_find(analyzer, address);
    if (host || !address ||
        !mcx_has_room(analyzer, g_hash_table_size(analyzer->hosts), MCX_MAX_ADDRESSES, "network addresses",
                      NULL))
        return host;
    host = mcx_struct_copy(&mcx_host_desc, &(McxHost){(char *)address});
    g_hash_table_insert(analyzer->hosts, host->address, host);
    return host;
}

void mcx_host_add_addressee(McxAnalyzer *analyzer, const char *address, const McxUser *user)
{
    enum {
        REMEMBERED = 64
    };
    McxHost *host = mcx_list_length(user->bindings) ? NULL : mcx_host_get(analyzer, address);
    if (!host || mcx_list_has_string(host->addressees, user->name))
        return;
    if (mcx_list_length(host->addressees) >= REMEMBERED)
        g_free(g_ptr_array_steal_index(host->addressees, 0));
    mcx_list_add(&host->addressees, g_strdup(user->name));
}

gboolean mcx_host_is_proxy(const McxAnalyzer *analyzer, const char *address)
{
    const McxHost *host = mcx_host_find(analyzer, address);
    return host && host->is_proxy;
}

gboolean mcx_host_lost_data_since(const McxAnalyzer *analyzer, const char *address, const McxFrameRef *since)
{
    const McxHost *host = mcx_host_find(analyzer, address);
    return host && host->lost_at.frame && host->lost_at.time >= since->time;
}

const char *mcx_host_why_unseen(McxAnalyzer *analyzer, const char *waiter, const char *peer, McxTime start,
                                const char *capture)
{
    const McxHost *sender = mcx_host_find(analyzer, peer);
    /* Only in its own capture does a request to the peer cut the interval short. */
    McxTime lasts = sender && sender->gap_at.capture != capture ? MCX_GAP_INTERVAL : 0;
    if (sender && sender->gap_at.frame && sender->gap_clock + lasts >= start)
        return mcx_tmp_printf(analyzer, "%s sent %s", peer, mcx_loss_infos[sender->reason].sent);
    if (!sender && g_hash_table_size(analyzer->hosts) >= MCX_MAX_ADDRESSES)
        return mcx_tmp_printf(analyzer, "%s is beyond the limit of addresses", peer);

    const McxHost *receiver = mcx_host_find(analyzer, waiter);
    if (waiter && !(receiver && receiver->receives_sip))
        return mcx_tmp_printf(analyzer, "no SIP at all is seen going to %s, as on a one-way tap", waiter);
    return NULL;
}
