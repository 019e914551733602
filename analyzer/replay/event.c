#include "replay/event.h"

static const McxField tally_fields[] = {
    MCX_PLAIN(1, INT64, McxTally, frames),
    MCX_PLAIN(2, INT64, McxTally, sip_messages),
    MCX_PLAIN(3, INT64, McxTally, mc_messages),
    MCX_PLAIN(4, INT64, McxTally, encrypted_messages),
    MCX_PLAIN(5, INT64, McxTally, opaque[MCX_OPAQUE_ESP]),
    MCX_PLAIN(6, INT64, McxTally, opaque[MCX_OPAQUE_TLS]),
    MCX_PLAIN(7, INT64, McxTally, opaque[MCX_OPAQUE_TCP_HOLE]),
    MCX_PLAIN(8, INT64, McxTally, opaque[MCX_OPAQUE_FRAGMENT]),
    MCX_PLAIN(9, INT64, McxTally, opaque[MCX_OPAQUE_CUT]),
};
const McxSchema mcx_tally_schema = MCX_SCHEMA(McxTally, tally_fields);

static const McxField event_fields[] = {
    MCX_ENUM(1, McxEvent, kind, MCX_EVENT_KIND_COUNT),
    MCX_FIELD(2, STRUCT, McxEvent, at, &mcx_place_schema),
    MCX_PLAIN(3, TIME, McxEvent, clock),
    MCX_FIELD(4, POINTER, McxEvent, message, &mcx_message_schema),
    MCX_PLAIN(5, STRING, McxEvent, address),
    MCX_ENUM(6, McxEvent, opacity, MCX_OPAQUE_COUNT),
    MCX_PLAIN(7, STRING, McxEvent, detail),
    MCX_FIELD(8, POINTER, McxEvent, tally, &mcx_tally_schema),
};
const McxSchema mcx_event_schema = MCX_SCHEMA(McxEvent, event_fields);

int mcx_event_compare(const McxMergeKey *a, const McxMergeKey *b)
{
    if (a->clock != b->clock)
        return a->clock < b->clock ? -1 : 1;
    if (a->began != b->began)
        return a->began < b->began ? -1 : 1;
    return g_strcmp0(a->capture, b->capture);
}
