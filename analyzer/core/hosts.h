/* What is known of each network address. */
#pragma once

#include "core/users.h"

typedef struct {
    char *address;
    gboolean receives_sip; /* some capture shows it receiving SIP */
    gboolean is_proxy;
    /* The last thing that it sent which could not be read. */
    McxFrameRef gap_at;
    McxTime gap_clock;
    McxLossReason reason;
    McxFrameRef lost_at; /* the last of those that the capture lost, as against could not decrypt */
    /* char *: the last users without a binding who were sent a request here, for a reaction that comes under
     * an unknown identity. */
    GPtrArray *addressees;
} McxHost;

extern const McxStructDesc mcx_host_desc;

McxHost *mcx_host_find(const McxAnalyzer *analyzer, const char *address);

/* Adds it if need be. NULL beyond the limit. */
McxHost *mcx_host_get(McxAnalyzer *analyzer, const char *address);

void mcx_host_add_addressee(McxAnalyzer *analyzer, const char *address, const McxUser *user);

gboolean mcx_host_is_proxy(const McxAnalyzer *analyzer, const char *address);

/* Whether the captures lack some of what the address has sent since a frame. */
gboolean mcx_host_lost_data_since(const McxAnalyzer *analyzer, const char *address, const McxFrameRef *since);

/*
 * Why the captures may have missed what `peer` sent to `waiter` since `start`, as a temporary string; NULL
 * when they would have shown it. `waiter` may be NULL. `capture` holds the frame that began the wait.
 */
const char *mcx_host_why_unseen(McxAnalyzer *analyzer, const char *waiter, const char *peer, McxTime start,
                                const char *capture);
