/* What is known of each network address. */
#pragma once

#include "replay/users.h"

typedef struct {
    char *address;
    gboolean heard; /* some capture shows it receiving SIP */
    gboolean is_proxy;
    /* The last thing that it sent which could not be read. */
    McxPlace opaque_at;
    McxTime opaque_clock;
    McxOpacity opacity;
    McxPlace lost_at; /* the last of those that the capture lost, as against could not decrypt */
    /* char *: the last users without a binding who were sent a request here, for a reaction that comes under
     * an unknown identity. */
    GPtrArray *addressees;
} McxNode;

extern const McxSchema mcx_node_schema;

McxNode *mcx_node_find(const McxEngine *engine, const char *address);

/* Adds it if need be. NULL beyond the limit. */
McxNode *mcx_node_get(McxEngine *engine, const char *address);

void mcx_node_add_addressee(McxEngine *engine, const char *address, const McxUser *user);

gboolean mcx_node_is_proxy(const McxEngine *engine, const char *address);

/* Whether the captures lack some of what the address has sent since a frame. */
gboolean mcx_node_lost_data_since(const McxEngine *engine, const char *address, const McxPlace *since);

/*
 * Why the captures may have missed what `peer` sent to `waiter` since `start`, as a passing phrase; NULL when
 * they would have shown it. `waiter` may be NULL. `capture` holds the frame that began the wait.
 */
const char *mcx_node_blindness(McxEngine *engine, const char *waiter, const char *peer, McxTime start,
                               const char *capture);
