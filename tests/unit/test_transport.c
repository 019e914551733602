#include <string.h>

#include "net/reassembler.h"
#include "sip/framing.h"

enum {
    ROUNDS = 300,
    MESSAGES = 12
};

/* One direction of a connection, and what came of it. */
typedef struct {
    GRand *random;
    McxReassembler *reassembler;
    McxPduSink sink;
    GString *stream;
    gsize starts[MESSAGES], ends[MESSAGES];
    guint32 origin;
    guint32 frames;
    guint deliveries[MESSAGES];
    guint unknown;
    guint holes;
} Wire;

typedef struct {
    gsize start, end;
} Slice;

static void count_event(const McxInputEvent *event, gpointer data)
{
    Wire *wire = data;
    wire->holes += event->kind == MCX_EVENT_GAP;
    if (event->kind != MCX_EVENT_MESSAGE)
        return;
    for (guint i = 0; i < MESSAGES; i++) {
        if (event->pdu->size == wire->ends[i] - wire->starts[i] &&
            memcmp(event->pdu->data, wire->stream->str + wire->starts[i], event->pdu->size) == 0) {
            wire->deliveries[i]++;
            return;
        }
    }
    wire->unknown++;
}

static void write_message(Wire *wire, guint number)
{
    static const char *const lines[] = {"MESSAGE sip:cab@rail.example SIP/2.0", "SIP/2.0 200 OK"};
    static const char *const lengths[] = {"Content-Length: ", "l:", "content-length : "};
    static const char *const bodies[] = {"", "<a>text and no line end</a>", "--b\r\n\r\npart\r\n--b--\r\n"};
    const char *end = g_rand_int_range(wire->random, 0, 4) ? "\r\n" : "\n";
    const char *body = bodies[g_rand_int_range(wire->random, 0, 3)];
    if (g_rand_int_range(wire->random, 0, 4) == 0)
        g_string_append(wire->stream, "\r\n\r\n");
    wire->starts[number] = wire->stream->len;
    g_string_append_printf(
        wire->stream, "%s%sVia: SIP/2.0/TCP a%s%s%zu%sCall-ID: %u%s%s%s", lines[g_rand_boolean(wire->random)],
        end, end, lengths[g_rand_int_range(wire->random, 0, 3)], strlen(body), end, number, end, end, body);
    wire->ends[number] = wire->stream->len;
}

static void open_wire(Wire *wire, guint32 seed)
{
    *wire = (Wire){g_rand_new_with_seed(seed), mcx_reassembler_new(NULL, 0)};
    wire->sink = (McxPduSink){mcx_event_source_new("wire", count_event, wire),
                              g_array_new(FALSE, FALSE, sizeof(McxFrameRef))};
    wire->stream = g_string_new(NULL);
    /* The sequence numbers wrap. */
    wire->origin = G_MAXUINT32 - (guint32)g_rand_int_range(wire->random, 0, 2000);
    for (guint i = 0; i < MESSAGES; i++)
        write_message(wire, i);
}

static void close_wire(Wire *wire)
{
    mcx_event_source_end(wire->sink.events);
    mcx_event_source_free(wire->sink.events);
    mcx_reassembler_free(wire->reassembler);
    g_array_unref(wire->sink.earlier);
    g_string_free(wire->stream, TRUE);
    g_rand_free(wire->random);
}

static void send_slice(Wire *wire, Slice slice)
{
    gsize size = slice.end - slice.start;
    McxPacket segment = {MCX_LAYER_SEGMENT,
                         (const guint8 *)wire->stream->str + slice.start,
                         size,
                         size,
                         {{4, {10, 0, 0, 1}}, .port = 6060},
                         {{4, {10, 0, 0, 2}}, .port = 6060}};
    segment.segment.sequence = wire->origin + (guint32)slice.start;
    wire->frames++;
    mcx_event_source_frame(wire->sink.events, wire->frames, wire->frames);
    mcx_reassembler_process(wire->reassembler, &wire->sink, &segment, FALSE);
}

static GArray *cut_up(Wire *wire)
{
    GArray *slices = g_array_new(FALSE, FALSE, sizeof(Slice));
    int longest = g_rand_int_range(wire->random, 20, 400);
    for (Slice slice = {0}; slice.end < wire->stream->len;) {
        gsize size = (gsize)g_rand_int_range(wire->random, 1, longest);
        slice = (Slice){slice.end, MIN(slice.end + size, wire->stream->len)};
        g_array_append_val(slices, slice);
    }
    return slices;
}

static void test_any_order_with_repeats(void)
{
    for (guint32 seed = 0; seed < ROUNDS; seed++) {
        Wire wire;
        open_wire(&wire, seed);
        g_autoptr(GArray) slices = cut_up(&wire);
        g_autoptr(GArray) repeats = cut_up(&wire);
        g_array_append_vals(slices, repeats->data, seed % 2 ? repeats->len : 0);
        while (slices->len > 0) {
            guint index = (guint)g_rand_int_range(wire.random, 0, (int)slices->len);
            send_slice(&wire, g_array_index(slices, Slice, index));
            g_array_remove_index_fast(slices, index);
        }
        close_wire(&wire);
        g_test_message("seed %u", seed);
        for (guint i = 0; i < MESSAGES; i++)
            g_assert_cmpuint(wire.deliveries[i], ==, 1);
        g_assert_cmpuint(wire.unknown + wire.holes, ==, 0);
    }
}

static void test_lost_segment_costs_only_its_messages(void)
{
    for (guint32 seed = 0; seed < ROUNDS; seed++) {
        Wire wire;
        open_wire(&wire, seed);
        g_autoptr(GArray) slices = cut_up(&wire);
        Slice lost = g_array_index(slices, Slice, g_rand_int_range(wire.random, 1, (int)slices->len - 1));
        for (guint i = 0; i < slices->len; i++)
            if (g_array_index(slices, Slice, i).start != lost.start)
                send_slice(&wire, g_array_index(slices, Slice, i));
        close_wire(&wire);
        g_test_message("seed %u", seed);
        for (guint i = 0; i < MESSAGES; i++) {
            gboolean hit = wire.starts[i] < lost.end && wire.ends[i] > lost.start;
            g_assert_cmpuint(wire.deliveries[i], ==, !hit);
            g_assert_true(!hit || wire.holes > 0);
        }
        g_assert_cmpuint(wire.unknown, ==, 0);
    }
}

static void test_hunt(void)
{
    static const char *const cases[][2] = {
        {"</mcpttinfo>", "MESSAGE sip:a@b SIP/2.0\r\n\r\n"},
        {"a b</mcpttinfo>", "MESSAGE sip:a@b SIP/2.0\r\n\r\n"},
        {"SAGE sip:a@b SIP/2.0\r\n\r\n", "ACK sip:a@b SIP/2.0\r\n\r\n"},
        {"Via: SIP/2.0/TCP a\r\n\r\n", "SIP/2.0 200 OK\r\n\r\n"},
        {"Content-Type: message/sip\r\n\r\nREGISTER sip:b SIP/2.0\r\n\r\n", ""},
        {"\r\nSIP/2.0 200 OK\r\n\r\n\r\n--boundary--\r\n", "SIP/2.0 404 Not Found\r\n\r\n"},
        {"\x81\x12SIP/2.0 200 OK\r\n\r\n", ""},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(cases[i][0], cases[i][1], NULL);
        g_assert_cmpuint(mcx_framing_hunt((const guint8 *)text, strlen(text), 0), ==, strlen(cases[i][0]));
    }
}

static void test_address_text(void)
{
    g_assert_cmpstr(mcx_address_text(&(McxAddress){0}).text, ==, "");
    g_assert_cmpstr(mcx_address_text(&(McxAddress){4, {192, 0, 20, 105}}).text, ==, "192.0.20.105");
    g_assert_cmpstr(mcx_address_text(&(McxAddress){16}).text, ==, "::");
    g_assert_cmpstr(mcx_address_text(&(McxAddress){16, {0x20, 1, 0x0D, 0xB8, [15] = 1}}).text, ==,
                    "2001:db8::1");
    g_assert_cmpstr(mcx_address_text(&(McxAddress){16, {[1] = 1, [7] = 2, [13] = 3}}).text, ==,
                    "1::2:0:0:3:0");
    g_assert_cmpstr(mcx_address_text(&(McxAddress){16, {0, 1, 0, 0, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 1}}).text,
                    ==, "1:0:2:3:4:5:6:100");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/transport/any-order-with-repeats", test_any_order_with_repeats);
    g_test_add_func("/transport/lost-segment", test_lost_segment_costs_only_its_messages);
    g_test_add_func("/transport/hunt", test_hunt);
    g_test_add_func("/transport/address-text", test_address_text);
    return g_test_run();
}
