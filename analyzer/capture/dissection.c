#include "capture/dissection.h"

#include <epan/epan_dissect.h>
#include <epan/secrets.h>

#include "capture/decode_as.h"
#include "capture/harvest.h"
#include "capture/wireshark.h"
#include "compat.h"

/*
 * epan keeps something of nearly every frame until its session ends. So the session is renewed after this
 * many, once it holds no TLS or WebSocket connection that may go on.
 */
#define SESSION_FRAMES 10000

struct McxDissection {
    McxCourier courier;
    McxCarrier *carrier; /* of the frame in hand */
    const McxFrame *frame;
    GArray *fields;
    GPtrArray *secrets; /* a GPtrArray of McxSecret for each frame that brought some */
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
    const McxSecret *secret = data;
    secrets_wtap_callback(secret->type, secret->data, secret->size);
}

static void begin_session(McxDissection *dissection)
{
    static const struct packet_provider_funcs provider = {no_time};
    mcx_wireshark_start_epan();
    if (!dissection->fields)
        dissection->fields = mcx_harvest_fields();
    dissection->session = epan_new(NULL, &provider);
    dissection->session_frames = 0;
    for (guint i = 0; i < dissection->secrets->len; i++)
        g_ptr_array_foreach(dissection->secrets->pdata[i], tell_secret, NULL);
}

static gboolean dissect(McxDissection *dissection, const McxCourier *courier, wtap_rec record,
                        const guint8 *data, const McxParcel *ends)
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
        decrypted = mcx_harvest_stand_in(courier, ends, &result->pi, result->tree);
    else
        mcx_harvest_frame(dissection->carrier, courier, &result->pi, result->tree);
    if (ends)
        dissection->needed_until = mcx_probe_clock(courier->probe) + MCX_CONNECTION_MEMORY;
    epan_dissect_free(result);
    frame_data_destroy(&frame);
    return decrypted;
}

static gboolean decode(const McxCourier *courier, const McxParcel *packet, const McxParcel *ends)
{
    McxDissection *dissection = courier->data;
    wtap_rec record = {.rec_type = REC_TYPE_PACKET,
                       .presence_flags = WTAP_HAS_TS,
                       .ts = dissection->frame->record.ts,
                       .tsprec = WTAP_TSPREC_USEC};
    record.rec_header.packet_header =
        (wtap_packet_header){(guint32)packet->size, (guint32)packet->length, WTAP_ENCAP_RAW_IP};
    return dissect(dissection, courier, record, packet->data, ends);
}

/* Settings for TLS act on stand-ins alone. Any other may change what a frame is taken for. */
static void weigh_settings(McxCourier *courier, const McxReadOptions *options)
{
    courier->decodes_all = options->no_shortcuts || (options->decode_as && *options->decode_as);
    for (char **setting = options->preferences; setting && *setting; setting++) {
        courier->has_keys = TRUE;
        courier->decodes_all |= !g_str_has_prefix(*setting, "tls.");
    }
}

McxDissection *mcx_dissection_new(const McxReadOptions *options, GError **error)
{
    mcx_wireshark_start_wiretap();
    if (!mcx_wireshark_set_preferences(options->preferences, error))
        return NULL;
    for (char **rule = options->decode_as; rule && *rule; rule++)
        if (!mcx_decode_as_apply(*rule, error))
            return NULL;

    McxDissection *dissection = g_new0(McxDissection, 1);
    dissection->courier =
        (McxCourier){NULL, g_array_new(FALSE, FALSE, sizeof(McxPlace)), decode, .data = dissection};
    dissection->secrets = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    weigh_settings(&dissection->courier, options);
    return dissection;
}

void mcx_dissection_free(McxDissection *dissection)
{
    g_clear_pointer(&dissection->session, epan_free);
    g_clear_pointer(&dissection->fields, g_array_unref);
    g_array_unref(dissection->courier.pieces);
    g_ptr_array_unref(dissection->secrets);
    g_free(dissection);
}

gboolean mcx_dissection_takes_shortcuts(const McxDissection *dissection)
{
    return !dissection->courier.decodes_all;
}

static void take_secrets(McxDissection *dissection, GPtrArray *secrets)
{
    g_ptr_array_add(dissection->secrets, g_ptr_array_ref(secrets));
    dissection->courier.has_keys = TRUE;
    if (dissection->session)
        g_ptr_array_foreach(secrets, tell_secret, NULL);
}

void mcx_dissection_take(McxDissection *dissection, McxCarrier *carrier, McxProbe *probe, McxFrame *frame)
{
    if (frame->secrets)
        take_secrets(dissection, frame->secrets);
    if (mcx_frame_size(frame) == 0)
        return;
    McxParcel parcel = mcx_frame_parcel(frame);
    McxCourier *courier = &dissection->courier;
    if (!courier->decodes_all) {
        mcx_layers_open_all(&parcel);
        if (parcel.layer == MCX_LAYER_NOTHING)
            return;
    }

    if (dissection->session_frames >= SESSION_FRAMES && mcx_probe_clock(probe) >= dissection->needed_until)
        g_clear_pointer(&dissection->session, epan_free);
    dissection->carrier = carrier;
    dissection->frame = frame;
    courier->probe = probe;
    courier->forecast = &frame->forecast;
    g_array_set_size(courier->pieces, 0);
    if (mcx_courier_needs_wireshark(courier, &parcel))
        dissect(dissection, courier, frame->record, frame->data, NULL);
    else
        mcx_carrier_take(carrier, courier, &parcel, FALSE);
}
