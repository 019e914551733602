/* A frame cut out of its capture, on its way into the evidence file. */
#pragma once

#include "evidence/keys.h"
#include "mcx/event.h"
#include "net/packet_offsets.h"
#include "wireshark/pcapng_writer.h"

typedef struct {
    McxPcapngFrame out; /* first, so that a list of these can be written. Its time is shifted */
    McxDepKey key;      /* where it came from */
    McxMergeKey order;
    guint searched; /* its bytes up to here are headers, or messages that were searched for secrets */
} McxExportFrame;

static inline McxPacketOffsets mcx_export_frame_offsets(const McxExportFrame *frame)
{
    const McxPcapngFrame *out = &frame->out;
    return mcx_packet_offsets_of(
        (McxPacket){mcx_link_layer(out->link_type), out->data, out->size, out->wire_size});
}

static inline void mcx_export_frame_free(gpointer frame)
{
    mcx_pcapng_frame_clear(frame);
    g_free(frame);
}
