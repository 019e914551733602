#include "store/stored_event.h"

#include "base/list.h"
#include "sip/display_text.h"
#include "sip/redaction.h"
#include "store/blob.h"
#include "store/format1.h"

static const McxField stored_fields[] = {
    MCX_FIELD(1, STRUCT, McxStoredEvent, event, &mcx_event_desc),
    MCX_PLAIN(2, STRING, McxStoredEvent, pdu.source),
    MCX_PLAIN(3, STRING, McxStoredEvent, pdu.destination),
    MCX_PLAIN(4, INT, McxStoredEvent, pdu.source_port),
    MCX_PLAIN(5, INT, McxStoredEvent, pdu.destination_port),
    MCX_PLAIN(6, INT, McxStoredEvent, pdu.cut),
    MCX_FIELD(7, LIST, McxStoredEvent, pieces, &mcx_frame_ref_desc),
    MCX_PLAIN(8, INT, McxStoredEvent, is_verbatim),
    MCX_PLAIN(9, INT64, McxStoredEvent, pdu.fingerprint),
    MCX_PLAIN(10, STRING, McxStoredEvent, pdu.text),
    MCX_PLAIN(11, INT, McxStoredEvent, event.is_decoded),
};
static const McxStructDesc stored_desc = MCX_STRUCT_DESC(McxStoredEvent, stored_fields);

static char *display_text(const McxSipPdu *pdu)
{
    McxSip sip;
    return mcx_sip_parse(&sip, mcx_slice_of(pdu->data, pdu->size), pdu->cut) ? mcx_display_text_new(&sip)
                                                                             : NULL;
}

static gboolean are_equal(const McxMessage *a, const McxMessage *b)
{
    g_autoptr(GBytes) a_bytes = mcx_blob_encode(&mcx_message_desc, a);
    g_autoptr(GBytes) b_bytes = mcx_blob_encode(&mcx_message_desc, b);
    return g_bytes_equal(a_bytes, b_bytes);
}

/*
 * Redaction must change no result. So where it changes the text for a person or the bodies' fingerprint,
 * those are stored too, and where it changes more, the whole parsed message. `parsed` is room for that.
 */
static void keep_what_redaction_lost(McxStoredEvent *stored, const McxInputEvent *original,
                                     McxDecoder *decoder, McxMessage *parsed)
{
    g_autoptr(McxMessage) redacted = NULL;
    mcx_decoder_read(decoder, &stored->pdu, &redacted);
    if (!original->message) {
        stored->event.is_decoded = redacted != NULL;
        return;
    }
    *parsed = *original->message;
    parsed->pieces = NULL;
    parsed->text = NULL;
    if (redacted && redacted->bodies.fingerprint != parsed->bodies.fingerprint)
        stored->pdu.fingerprint = redacted->bodies.fingerprint = parsed->bodies.fingerprint;
    if (!redacted || !are_equal(redacted, parsed))
        stored->event.message = parsed;

    g_autofree char *text = display_text(original->pdu);
    g_autofree char *redacted_text = stored->event.message ? NULL : display_text(&stored->pdu);
    if (g_strcmp0(text, redacted_text) != 0)
        stored->pdu.text = g_steal_pointer(&text);
}

void mcx_stored_event_encode(const McxInputEvent *event, McxDecoder *decoder, GString *out)
{
    McxStoredEvent stored = {*event};
    stored.event.at.capture = NULL;
    stored.event.message = NULL;
    stored.event.is_decoded = FALSE;
    McxMessage parsed;
    g_autoptr(GBytes) redacted = NULL;
    const McxSipPdu *pdu = event->pdu;
    if (pdu) {
        redacted = mcx_redaction_new_decoded(mcx_slice_of(pdu->data, pdu->size), pdu->cut);
        stored.pdu = *pdu;
        stored.pdu.piece_count = 0;
        stored.pdu.data = g_bytes_get_data(redacted, &stored.pdu.size);
        stored.is_verbatim =
            stored.pdu.size == pdu->size && memcmp(stored.pdu.data, pdu->data, pdu->size) == 0;
        if (!stored.is_verbatim)
            keep_what_redaction_lost(&stored, event, decoder, &parsed);
    }
    for (guint i = 0; pdu && i < pdu->piece_count; i++) {
        McxFrameRef *piece = g_memdup2(&pdu->pieces[i], sizeof *piece);
        piece->capture = piece->capture == event->at.capture ? NULL : piece->capture;
        mcx_list_add(&stored.pieces, piece);
    }

    mcx_blob_append_mark(out);
    gsize start = mcx_blob_begin_block(out);
    mcx_struct_encode(&stored_desc, &stored, out);
    mcx_blob_end_block(out, start);
    if (pdu)
        g_string_append_len(out, (const char *)stored.pdu.data, (gssize)stored.pdu.size);
    mcx_struct_free_list(&mcx_frame_ref_desc, &stored.pieces);
    g_free((char *)stored.pdu.text);
}

static McxStoredEvent *decode_format2(McxSlice bytes)
{
    McxSlice fields = mcx_blob_pop_block(&bytes);
    McxStoredEvent *stored =
        fields.start ? mcx_struct_decode(&stored_desc, fields.start, mcx_slice_length(fields)) : NULL;
    if (!stored || stored->event.kind != MCX_EVENT_MESSAGE)
        return stored;
    stored->pdu.data = (const guint8 *)bytes.start;
    stored->pdu.size = mcx_slice_length(bytes);
    stored->event.pdu = &stored->pdu;
    McxMessage *message = stored->event.message;
    if (message && !message->pieces && !message->text) {
        message->pieces = g_steal_pointer(&stored->pieces);
        message->text = (char *)g_steal_pointer(&stored->pdu.text);
    }
    return stored;
}

/* Whether the analyzer can process the event: the file may be damaged, or made to mislead. */
static gboolean is_valid(const McxInputEvent *event)
{
    McxEventKind kind = event->kind;
    return !event->at.capture && event->at.time >= 0 && event->at.time <= MCX_LATEST_TIME &&
           (kind == MCX_EVENT_END) == (event->counters != NULL) &&
           (kind == MCX_EVENT_MESSAGE) == (event->pdu || event->message) &&
           (kind == MCX_EVENT_RECEIVER || kind == MCX_EVENT_GAP) == (event->address != NULL) &&
           (kind == MCX_EVENT_DAMAGE || kind == MCX_EVENT_LIMIT) == (event->detail != NULL);
}

McxStoredEvent *mcx_stored_event_decode(McxSlice bytes, const McxCaseCapture *capture)
{
    g_autoptr(McxStoredEvent) stored =
        mcx_blob_pop_mark(&bytes) ? decode_format2(bytes) : mcx_format1_decode_event(bytes);
    if (!stored || !is_valid(&stored->event) || stored->event.clock < capture->began ||
        stored->event.clock > capture->ended)
        return NULL;
    McxInputEvent *event = &stored->event;
    event->at = mcx_case_capture_frame(capture, event->at);
    event->clock = mcx_case_capture_time(capture, event->clock);
    if (event->message)
        event->message->lacks_bytes = TRUE;

    GPtrArray *list = event->message ? event->message->pieces : stored->pieces;
    McxFrameRef *pieces = g_new(McxFrameRef, mcx_list_length(list));
    MCX_FOREACH (McxFrameRef, piece, list)
        pieces[stored->pdu.piece_count++] = *piece = mcx_case_capture_frame(capture, *piece);
    stored->pdu.pieces = pieces;
    return g_steal_pointer(&stored);
}

void mcx_stored_event_free(McxStoredEvent *stored)
{
    if (stored)
        g_free((McxFrameRef *)stored->pdu.pieces);
    mcx_struct_free(&stored_desc, stored);
}
