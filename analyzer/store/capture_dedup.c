#include "store/capture_dedup.h"

#include "sip/header_value.h"
#include "sip/sip.h"
#include "store/event_log.h"
#include "store/format1.h"

#define MESSAGE_KEY "%s %s %u %u %d %s"

/* What every format and release reads alike, and redaction leaves. */
static char *message_key(const McxInputEvent *event)
{
    const McxMessage *message = event->message;
    if (message)
        return g_strdup_printf(MESSAGE_KEY, message->source, message->destination, message->status,
                               message->cseq, message->cut, message->call_id);
    const McxSipPdu *pdu = event->pdu;
    McxSip sip;
    if (!pdu || !mcx_sip_parse(&sip, mcx_slice_of(pdu->data, pdu->size), pdu->cut))
        return NULL;
    g_autofree char *call_id = mcx_header_value_text(sip.headers.first[MCX_HEADER_CALL_ID]);
    return g_strdup_printf(MESSAGE_KEY, pdu->source ? pdu->source : "",
                           pdu->destination ? pdu->destination : "", sip.status, sip.has_cseq ? sip.cseq : 0,
                           sip.cut, call_id ? call_id : "");
}

static gboolean is_same_event(const McxStoredEvent *a, const McxStoredEvent *b)
{
    if (!a || !b || a->event.kind != b->event.kind || a->event.at.frame != b->event.at.frame ||
        a->event.at.time != b->event.at.time || g_strcmp0(a->event.address, b->event.address) != 0)
        return FALSE;
    if (a->is_verbatim && b->is_verbatim &&
        (a->pdu.size != b->pdu.size || (a->pdu.size && memcmp(a->pdu.data, b->pdu.data, a->pdu.size) != 0)))
        return FALSE;
    g_autofree char *a_key = message_key(&a->event);
    g_autofree char *b_key = message_key(&b->event);
    return g_strcmp0(a_key, b_key) == 0;
}

/* Such a message is only seen when the ring-buffer file before its own is read in the same command. */
static gboolean began_in_other_file(const McxStoredEvent *stored)
{
    for (guint i = 0; i < stored->pdu.piece_count; i++)
        if (stored->pdu.pieces[i].capture != stored->event.at.capture)
            return TRUE;
    return FALSE;
}

/* Holes do not identify a capture: they come and go with where it ends, and with its neighbours. */
static gboolean is_encrypted(const McxInputEvent *event)
{
    return event->kind == MCX_EVENT_GAP && mcx_loss_infos[event->reason].kind == MCX_LOSS_IS_ENCODED;
}

static const McxStoredEvent *skip_to_message(McxEventLog *log, gboolean or_encrypted)
{
    while (log->current && log->current->event.kind != MCX_EVENT_MESSAGE &&
           !(or_encrypted && is_encrypted(&log->current->event)))
        mcx_event_log_advance(log);
    return log->current;
}

gboolean mcx_capture_contains(McxCase *file, const McxCaseCapture *whole, const McxCaseCapture *part,
                              McxTime cutoff)
{
    if (part->began != whole->began || part->ended > whole->ended ||
        part->counters.frames > whole->counters.frames)
        return FALSE;
    g_auto(McxEventLog) whole_log = mcx_event_log_open(file, whole, cutoff);
    g_auto(McxEventLog) part_log = mcx_event_log_open(file, part, cutoff);
    gboolean whole_is_format1 = whole_log.current && whole_log.current->is_format1;
    gboolean part_is_format1 = part_log.current && part_log.current->is_format1;
    gboolean shorter = part->counters.frames < whole->counters.frames || part->ended < whole->ended;
    /* Keys or Decode As may have shown more in the same frames. Of fewer frames, all must agree. */
    gboolean whole_shows_more = !shorter && whole->counters.sip_messages > part->counters.sip_messages;

    for (;;) {
        const McxStoredEvent *in_whole = skip_to_message(&whole_log, shorter);
        const McxStoredEvent *in_part = skip_to_message(&part_log, shorter);
        guint64 frame = in_whole ? in_whole->event.at.frame : G_MAXUINT64;
        if (is_same_event(in_whole, in_part)) {
            mcx_event_log_advance(&whole_log);
            mcx_event_log_advance(&part_log);
        } else if (whole_is_format1 && in_part && in_part->event.at.frame <= frame &&
                   !mcx_format1_would_hold(in_part)) {
            mcx_event_log_advance(&part_log);
        } else if (!in_whole || frame > part->counters.frames) {
            return !in_part;
        } else if (whole_shows_more || began_in_other_file(in_whole) ||
                   (part_is_format1 && !mcx_format1_would_hold(in_whole))) {
            mcx_event_log_advance(&whole_log);
        } else {
            return FALSE;
        }
    }
}

McxTime mcx_capture_divergence(McxCase *file, const McxCaseCapture *a, const McxCaseCapture *b,
                               McxTime cutoff)
{
    g_auto(McxEventLog) a_log = mcx_event_log_open(file, a, cutoff);
    g_auto(McxEventLog) b_log = mcx_event_log_open(file, b, cutoff);
    while (is_same_event(a_log.current, b_log.current) && a_log.current->event.kind != MCX_EVENT_END) {
        mcx_event_log_advance(&a_log);
        mcx_event_log_advance(&b_log);
    }
    return a_log.current && b_log.current ? MIN(a_log.current->event.clock, b_log.current->event.clock)
                                          : cutoff;
}
