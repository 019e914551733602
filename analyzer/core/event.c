#include "mcx/event.h"

#include "base/struct_desc.h"

static const McxField counters_fields[] = {
    MCX_PLAIN(1, INT64, McxCounters, frames),
    MCX_PLAIN(2, INT64, McxCounters, sip_messages),
    MCX_PLAIN(3, INT64, McxCounters, mc_messages),
    MCX_PLAIN(4, INT64, McxCounters, encrypted_messages),
    MCX_PLAIN(5, INT64, McxCounters, unreadable[MCX_LOSS_ESP]),
    MCX_PLAIN(6, INT64, McxCounters, unreadable[MCX_LOSS_TLS]),
    MCX_PLAIN(7, INT64, McxCounters, unreadable[MCX_LOSS_TCP_HOLE]),
    MCX_PLAIN(8, INT64, McxCounters, unreadable[MCX_LOSS_FRAGMENT]),
    MCX_PLAIN(9, INT64, McxCounters, unreadable[MCX_LOSS_CUT]),
};
const McxStructDesc mcx_counters_desc = MCX_STRUCT_DESC(McxCounters, counters_fields);

static const McxField event_fields[] = {
    MCX_ENUM(1, McxInputEvent, kind, MCX_EVENT_KIND_COUNT),
    MCX_FIELD(2, STRUCT, McxInputEvent, at, &mcx_frame_ref_desc),
    MCX_PLAIN(3, TIME, McxInputEvent, clock),
    MCX_FIELD(4, POINTER, McxInputEvent, message, &mcx_message_desc),
    MCX_PLAIN(5, STRING, McxInputEvent, address),
    MCX_ENUM(6, McxInputEvent, reason, MCX_LOSS_COUNT),
    MCX_PLAIN(7, STRING, McxInputEvent, detail),
    MCX_FIELD(8, POINTER, McxInputEvent, counters, &mcx_counters_desc),
};
const McxStructDesc mcx_event_desc = MCX_STRUCT_DESC(McxInputEvent, event_fields);

int mcx_event_compare(const McxMergeKey *a, const McxMergeKey *b)
{
    if (a->clock != b->clock)
        return a->clock < b->clock ? -1 : 1;
    if (a->began != b->began)
        return a->began < b->began ? -1 : 1;
    return g_strcmp0(a->capture, b->capture);
}
