/*
 * A run of frames through the layers, fragments and TCP streams. Each frame is a control byte, a length byte
 * and that many bytes; so that streams are easy to build, the control byte can ask for the headers to be made
 * up.
 */
#include "net/reassembler.h"
#include "target.h"

enum {
    KIND = 0x03,
    REVERSED = 0x04,
    CUT = 0x08,
    PAUSE = 0x10,
    NEW_CAPTURE = 0x20,
    JUMP = 0x40, /* the first two bytes move the sequence number, and the third is the flags */
    LAST = 0x80,
};

enum {
    ETHERNET,
    IP,
    SEGMENT,
    FRAGMENT
};

typedef struct {
    McxReassembler *carry_over;
    McxReassembler *reassembler;
    McxPduSink sink;
    McxTime clock;
    McxTime last_event;
    guint32 frames;
    guint32 sequences[2];
} Run;

static void check_order(const McxInputEvent *event, gpointer data)
{
    Run *run = data;
    g_assert_cmpint(event->clock, >=, run->last_event);
    run->last_event = event->clock;
}

static gboolean read_packet(G_GNUC_UNUSED const McxPduSink *sink, const McxPacket *packet,
                            const McxPacket *ends)
{
    McxPacket inner = *packet;
    mcx_packet_decode_all(&inner);
    g_assert_true(!ends || inner.layer == MCX_LAYER_SEGMENT);
    return inner.size % 2 == 0;
}

static void begin_capture(Run *run)
{
    McxEventSource *events = mcx_event_source_new(run->frames % 2 ? "odd" : "even", check_order, run);
    if (run->reassembler) {
        mcx_reassembler_hand_over(run->reassembler, run->sink.events);
        mcx_event_source_hand_over(run->sink.events, events, run->clock);
        mcx_event_source_end(run->sink.events);
        mcx_reassembler_free(run->reassembler);
        mcx_event_source_free(run->sink.events);
    }
    run->sink.events = events;
    run->reassembler = mcx_reassembler_new(run->carry_over, run->clock);
}

static void make_up_headers(Run *run, guint8 control, McxPacket *packet)
{
    guint side = (control & REVERSED) != 0;
    packet->source = (McxEndpoint){{4, {10, 0, 0, (guint8)side}}, .port = 5070};
    packet->destination = (McxEndpoint){{4, {10, 0, 0, !side}}, .port = 5070};
    guint8 flags = MCX_TCP_ACK;
    if (control & JUMP && packet->size >= 3) {
        run->sequences[side] += (guint32)(gint16)(packet->data[0] << 8 | packet->data[1]);
        flags = packet->data[2];
        packet->data += 3;
        packet->size -= 3;
        packet->length -= 3;
    }
    if ((control & KIND) == SEGMENT) {
        packet->segment.sequence = run->sequences[side];
        packet->segment.acknowledged = run->sequences[!side];
        packet->segment.flags = flags;
    } else {
        packet->fragment.offset = run->sequences[side] & 0xFFF8;
        packet->fragment.last = (control & LAST) != 0;
        packet->fragment.protocol = flags == MCX_TCP_ACK ? 17 : flags;
    }
    run->sequences[side] += (guint32)packet->length;
}

static void process_frame(Run *run, guint8 control, const guint8 *data, gsize size)
{
    static const McxLayer layers[] = {MCX_LAYER_ETHERNET, MCX_LAYER_IP, MCX_LAYER_SEGMENT,
                                      MCX_LAYER_FRAGMENT};
    run->clock += control & PAUSE ? 11 * MCX_SECOND : 1;
    if (control & NEW_CAPTURE && run->frames > 0)
        begin_capture(run);
    mcx_event_source_frame(run->sink.events, ++run->frames, run->clock);

    /* A copy of its own, so that reading past its end is noticed. */
    g_autofree guint8 *copy = g_memdup2(data, MAX(size, 1));
    McxPacket packet = {layers[control & KIND], copy, size, size + (control & CUT ? 40 : 0)};
    if ((control & KIND) >= SEGMENT)
        make_up_headers(run, control, &packet);
    mcx_packet_decode_all(&packet);
    g_array_set_size(run->sink.earlier, 0);
    mcx_reassembler_process(run->reassembler, &run->sink, &packet, FALSE);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GArray) earlier = g_array_new(FALSE, FALSE, sizeof(McxFrameRef));
    Run run = {mcx_reassembler_new(NULL, 0), .sink = {NULL, earlier, read_packet, .has_keys = TRUE}};
    begin_capture(&run);
    for (gsize at = 0; at + 2 < size; at += 2U + data[at + 1])
        process_frame(&run, data[at], data + at + 2, MIN(data[at + 1], size - at - 2));
    mcx_event_source_end(run.sink.events);
    mcx_event_source_free(run.sink.events);
    mcx_reassembler_free(run.reassembler);
    mcx_reassembler_free(run.carry_over);
    return 0;
}
