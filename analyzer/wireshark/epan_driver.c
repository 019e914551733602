#include "wireshark/epan_driver.h"

#include <epan/epan_dissect.h>
#include <epan/secrets.h>

#include "wireshark/compat.h"
#include "wireshark/epan_extract.h"
#include "wireshark/libraries.h"

/*
 * epan keeps something of nearly every frame until its session ends. So the session is renewed after this
 * many, once it holds no TLS or WebSocket connection that may go on.
 */
#define SESSION_FRAMES 10000

struct McxEpanDriver {
    McxPduSink sink;
    McxReassembler *reassembler; /* of the frame in hand */
    const McxFrame *frame;
    GArray *fields;
    GPtrArray *secrets; /* a GPtrArray of McxDsb for each frame that brought some */
    epan_t *session;
    guint32 session_frames;
    McxTime needed_until;
};

static const nstime_t *no_time(G_GNUC_UNUSED struct packet_provider_data *provider,
                               G_GNUC_UNUSED guint32 frame)
{
    static const nstime_t zero;
    return &zero;
}

static void give_secret(gpointer data, G_GNUC_UNUSED gpointer unused)
{
    const McxDsb *secret = data;
    secrets_wtap_callback(secret->type, secret->data, secret->size);
}

static void begin_session(McxEpanDriver *driver)
{
    static const struct packet_provider_funcs provider = {no_time};
    mcx_wireshark_start_epan();
    if (!driver->fields)
        driver->fields = mcx_epan_extract_fields();
    driver->session = epan_new(NULL, &provider);
    driver->session_frames = 0;
    for (guint i = 0; i < driver->secrets->len; i++)
        g_ptr_array_foreach(driver->secrets->pdata[i], give_secret, NULL);
}

static gboolean dissect(McxEpanDriver *driver, const McxPduSink *sink, wtap_rec record, const guint8 *data,
                        const McxPacket *ends)
{
    if (!driver->session)
        begin_session(driver);
    /* epan releases the record's block. */
    record.block = NULL;
    frame_data frame;
    frame_data_init(&frame, ++driver->session_frames, &record, 0, 0);
    epan_dissect_t *result = epan_dissect_new(driver->session, TRUE, FALSE);
    epan_dissect_prime_with_hfid_array(result, driver->fields);
    MCX_RECORD_DISSECT(result, driver->frame->file_type, &record, data, &frame);

    gboolean decrypted = FALSE;
    if (ends) {
        decrypted = mcx_epan_extract_pseudo_packet(sink, ends, &result->pi, result->tree);
        driver->needed_until = mcx_event_source_clock(sink->events) + MCX_CONNECTION_MEMORY;
    } else {
        mcx_epan_extract_frame(driver->reassembler, sink, &result->pi, result->tree);
    }
    epan_dissect_free(result);
    frame_data_destroy(&frame);
    return decrypted;
}

static gboolean decode(const McxPduSink *sink, const McxPacket *packet, const McxPacket *ends)
{
    McxEpanDriver *driver = sink->data;
    wtap_rec record = {.rec_type = REC_TYPE_PACKET,
                       .presence_flags = WTAP_HAS_TS,
                       .ts = driver->frame->record.ts,
                       .tsprec = WTAP_TSPREC_USEC};
    record.rec_header.packet_header =
        (wtap_packet_header){(guint32)packet->size, (guint32)packet->length, WTAP_ENCAP_RAW_IP};
    return dissect(driver, sink, record, packet->data, ends);
}

McxEpanDriver *mcx_epan_driver_new(char **preferences, char **decode_as, gboolean no_shortcuts,
                                   GError **error)
{
    mcx_wireshark_start_wiretap();
    if (!mcx_wireshark_set_preferences(preferences, error))
        return NULL;
    for (char **rule = decode_as; rule && *rule; rule++)
        if (!mcx_wireshark_decode_as(*rule, error))
            return NULL;

    McxEpanDriver *driver = g_new0(McxEpanDriver, 1);
    driver->sink = (McxPduSink){NULL, g_array_new(FALSE, FALSE, sizeof(McxFrameRef)), decode, .data = driver};
    driver->secrets = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    /* Settings for TLS act on pseudo packets alone. Any other may change what a frame is taken for. */
    driver->sink.decodes_all = no_shortcuts || (decode_as && *decode_as);
    for (char **setting = preferences; setting && *setting; setting++) {
        driver->sink.has_keys = TRUE;
        driver->sink.decodes_all |= !g_str_has_prefix(*setting, "tls.");
    }
    return driver;
}

void mcx_epan_driver_free(McxEpanDriver *driver)
{
    g_clear_pointer(&driver->session, epan_free);
    g_clear_pointer(&driver->fields, g_array_unref);
    g_array_unref(driver->sink.earlier);
    g_ptr_array_unref(driver->secrets);
    g_free(driver);
}

gboolean mcx_epan_driver_uses_shortcuts(const McxEpanDriver *driver)
{
    return !driver->sink.decodes_all;
}

void mcx_epan_driver_process(McxEpanDriver *driver, McxReassembler *reassembler, McxEventSource *events,
                             const McxFrame *frame)
{
    if (frame->secrets) {
        g_ptr_array_add(driver->secrets, g_ptr_array_ref(frame->secrets));
        driver->sink.has_keys = TRUE;
        if (driver->session)
            g_ptr_array_foreach(frame->secrets, give_secret, NULL);
    }
    if (mcx_frame_size(frame) == 0)
        return;
    McxPacket packet = mcx_frame_packet(frame);
    McxPduSink *sink = &driver->sink;
    if (!sink->decodes_all) {
        mcx_packet_decode_all(&packet);
        if (packet.layer == MCX_LAYER_NOTHING)
            return;
    }

    if (driver->session_frames >= SESSION_FRAMES && mcx_event_source_clock(events) >= driver->needed_until)
        g_clear_pointer(&driver->session, epan_free);
    driver->reassembler = reassembler;
    driver->frame = frame;
    sink->events = events;
    g_array_set_size(sink->earlier, 0);
    if (mcx_pdu_sink_needs_wireshark(sink, &packet))
        dissect(driver, sink, frame->record, frame->data, NULL);
    else
        mcx_reassembler_process(reassembler, sink, &packet, FALSE);
}
