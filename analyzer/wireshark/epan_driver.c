#include "wireshark/epan_driver.h"

#include <epan/epan_dissect.h>
#include <epan/secrets.h>

#include "wireshark/compat.h"
#include "wireshark/decode_as.h"
#include "wireshark/epan_extract.h"
#include "wireshark/libraries.h"

/*
 * epan keeps something of nearly every frame until its session ends. So the session is renewed after this
 * many, once it holds no TLS or WebSocket connection that may go on.
 */
#define SESSION_FRAMES 10000

struct McxEpanDriver {
    McxPduSink courier;
    McxReassembler *carrier; /* of the frame in hand */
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

static void tell_secret(gpointer data, G_GNUC_UNUSED gpointer unused)
{
    const McxDsb *secret = data;
    secrets_wtap_callback(secret->type, secret->data, secret->size);
}

static void begin_session(McxEpanDriver *dissection)
{
    static const struct packet_provider_funcs provider = {no_time};
    mcx_wireshark_start_epan();
    if (!dissection->fields)
        dissection->fields = mcx_epan_extract_fields();
    dissection->session = epan_new(NULL, &provider);
    dissection->session_frames = 0;
    for (guint i = 0; i < dissection->secrets->len; i++)
        g_ptr_array_foreach(dissection->secrets->pdata[i], tell_secret, NULL);
}

static gboolean dissect(McxEpanDriver *dissection, const McxPduSink *courier, wtap_rec record,
                        const guint8 *data, const McxPacket *ends)
{
    if (!dissection->session)
        begin_session(dissection);
    /* epan releases the record's block. */
    record.block = NULL;
    frame_data frame;
    frame_data_init(&frame, ++dissection->session_frames, &record, 0, 0);
    epan_dissect_t *result = epan_dissect_new(dissection->session, TRUE, FALSE);
    epan_dissect_prime_with_hfid_array(result, dissection->fields);
    MCX_RECORD_DISSECT(result, dissection->frame->file_type, &record, data, &frame);

    gboolean decrypted = FALSE;
    if (ends)
        decrypted = mcx_epan_extract_stand_in(courier, ends, &result->pi, result->tree);
    else
        mcx_epan_extract_frame(dissection->carrier, courier, &result->pi, result->tree);
    if (ends)
        dissection->needed_until = mcx_event_source_clock(courier->probe) + MCX_CONNECTION_MEMORY;
    epan_dissect_free(result);
    frame_data_destroy(&frame);
    return decrypted;
}

static gboolean decode(const McxPduSink *courier, const McxPacket *packet, const McxPacket *ends)
{
    McxEpanDriver *dissection = courier->data;
    wtap_rec record = {.rec_type = REC_TYPE_PACKET,
                       .presence_flags = WTAP_HAS_TS,
                       .ts = dissection->frame->record.ts,
                       .tsprec = WTAP_TSPREC_USEC};
    record.rec_header.packet_header =
        (wtap_packet_header){(guint32)packet->size, (guint32)packet->length, WTAP_ENCAP_RAW_IP};
    return dissect(dissection, courier, record, packet->data, ends);
}

/* Settings for TLS act on stand-ins alone. Any other may change what a frame is taken for. */
static void weigh_settings(McxPduSink *courier, char **preferences, char **decode_as, gboolean no_shortcuts)
{
    courier->decodes_all = no_shortcuts || (decode_as && *decode_as);
    for (char **setting = preferences; setting && *setting; setting++) {
        courier->has_keys = TRUE;
        courier->decodes_all |= !g_str_has_prefix(*setting, "tls.");
    }
}

McxEpanDriver *mcx_epan_driver_new(char **preferences, char **decode_as, gboolean no_shortcuts,
                                   GError **error)
{
    mcx_wireshark_start_wiretap();
    if (!mcx_wireshark_set_preferences(preferences, error))
        return NULL;
    for (char **rule = decode_as; rule && *rule; rule++)
        if (!mcx_decode_as_apply(*rule, error))
            return NULL;

    McxEpanDriver *dissection = g_new0(McxEpanDriver, 1);
    dissection->courier =
        (McxPduSink){NULL, g_array_new(FALSE, FALSE, sizeof(McxFrameRef)), decode, .data = dissection};
    dissection->secrets = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    weigh_settings(&dissection->courier, preferences, decode_as, no_shortcuts);
    return dissection;
}

void mcx_epan_driver_free(McxEpanDriver *dissection)
{
    g_clear_pointer(&dissection->session, epan_free);
    g_clear_pointer(&dissection->fields, g_array_unref);
    g_array_unref(dissection->courier.pieces);
    g_ptr_array_unref(dissection->secrets);
    g_free(dissection);
}

gboolean mcx_epan_driver_takes_shortcuts(const McxEpanDriver *dissection)
{
    return !dissection->courier.decodes_all;
}

static void take_secrets(McxEpanDriver *dissection, GPtrArray *secrets)
{
    g_ptr_array_add(dissection->secrets, g_ptr_array_ref(secrets));
    dissection->courier.has_keys = TRUE;
    if (dissection->session)
        g_ptr_array_foreach(secrets, tell_secret, NULL);
}

void mcx_epan_driver_take(McxEpanDriver *dissection, McxReassembler *carrier, McxEventSource *probe,
                          McxFrame *frame)
{
    if (frame->secrets)
        take_secrets(dissection, frame->secrets);
    if (mcx_frame_size(frame) == 0)
        return;
    McxPacket parcel = mcx_frame_parcel(frame);
    McxPduSink *courier = &dissection->courier;
    if (!courier->decodes_all) {
        mcx_packet_decode_all(&parcel);
        if (parcel.layer == MCX_LAYER_NOTHING)
            return;
    }

    if (dissection->session_frames >= SESSION_FRAMES &&
        mcx_event_source_clock(probe) >= dissection->needed_until)
        g_clear_pointer(&dissection->session, epan_free);
    dissection->carrier = carrier;
    dissection->frame = frame;
    courier->probe = probe;
    courier->forecast = &frame->forecast;
    g_array_set_size(courier->pieces, 0);
    if (mcx_pdu_sink_needs_wireshark(courier, &parcel))
        dissect(dissection, courier, frame->record, frame->data, NULL);
    else
        mcx_reassembler_take(carrier, courier, &parcel, FALSE);
}
