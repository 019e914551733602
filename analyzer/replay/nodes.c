#include "replay/nodes.h"

#include "base/limit.h"
#include "base/list.h"
#include "replay/output.h"
#include "replay/state.h"

static const McxField node_fields[] = {
    MCX_REQUIRED(1, McxNode, address),          MCX_PLAIN(2, INT, McxNode, heard),
    MCX_PLAIN(3, INT, McxNode, is_proxy),       MCX_FIELD(4, STRUCT, McxNode, opaque_at, &mcx_place_schema),
    MCX_PLAIN(5, TIME, McxNode, opaque_clock),  MCX_ENUM(6, McxNode, opacity, MCX_OPAQUE_COUNT),
    MCX_PLAIN(7, STRINGS, McxNode, addressees), MCX_FIELD(8, STRUCT, McxNode, lost_at, &mcx_place_schema),
};
const McxSchema mcx_node_schema = MCX_SCHEMA(McxNode, node_fields);

McxNode *mcx_node_find(const McxEngine *engine, const char *address)
{
    return address ? g_hash_table_lookup(engine->nodes, address) : NULL;
}

McxNode *mcx_node_get(McxEngine *engine, const char *address)
{
    McxNode *node = mcx_node_find(engine, address);
    if (node || !address ||
        !mcx_has_room(engine, g_hash_table_size(engine->nodes), MCX_MAX_ADDRESSES, "network addresses", NULL))
        return node;
    node = mcx_schema_copy(&mcx_node_schema, &(McxNode){(char *)address});
    g_hash_table_insert(engine->nodes, node->address, node);
    return node;
}

void mcx_node_add_addressee(McxEngine *engine, const char *address, const McxUser *user)
{
    enum {
        REMEMBERED = 64
    };
    McxNode *node = mcx_list_length(user->bindings) ? NULL : mcx_node_get(engine, address);
    if (!node || mcx_list_has_string(node->addressees, user->name))
        return;
    if (mcx_list_length(node->addressees) >= REMEMBERED)
        g_free(g_ptr_array_steal_index(node->addressees, 0));
    mcx_list_add(&node->addressees, g_strdup(user->name));
}

gboolean mcx_node_is_proxy(const McxEngine *engine, const char *address)
{
    const McxNode *node = mcx_node_find(engine, address);
    return node && node->is_proxy;
}

gboolean mcx_node_lost_data_since(const McxEngine *engine, const char *address, const McxPlace *since)
{
    const McxNode *node = mcx_node_find(engine, address);
    return node && node->lost_at.frame && node->lost_at.time >= since->time;
}

const char *mcx_node_blindness(McxEngine *engine, const char *waiter, const char *peer, McxTime start,
                               const char *capture)
{
    static const char *const causes[MCX_OPAQUE_COUNT] = {
        [MCX_OPAQUE_ESP] = "sent ESP that could not be decoded",
        [MCX_OPAQUE_TLS] = "sent TLS that could not be decoded",
        [MCX_OPAQUE_TCP_HOLE] = "sent TCP data that the capture lacks",
        [MCX_OPAQUE_FRAGMENT] = "sent IP fragments that the capture lacks",
        [MCX_OPAQUE_CUT] = "sent packets that the snap length cut",
    };
    const McxNode *sender = mcx_node_find(engine, peer);
    /* Only in its own capture does a request to the peer cut the interval short. */
    McxTime lasts = sender && sender->opaque_at.capture != capture ? MCX_OPAQUE_INTERVAL : 0;
    if (sender && sender->opaque_at.frame && sender->opaque_clock + lasts >= start)
        return mcx_phrase(engine, "%s %s", peer, causes[sender->opacity]);
    if (!sender && g_hash_table_size(engine->nodes) >= MCX_MAX_ADDRESSES)
        return mcx_phrase(engine, "%s is beyond the limit of addresses", peer);

    const McxNode *receiver = mcx_node_find(engine, waiter);
    if (waiter && !(receiver && receiver->heard))
        return mcx_phrase(engine, "no SIP at all is seen going to %s, as on a one-way tap", waiter);
    return NULL;
}
