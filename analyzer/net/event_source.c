#include "net/event_source.h"

#include "base/hash.h"
#include "base/limit.h"
#include "sip/sip.h"

/* Frames of several interfaces come slightly out of order. Beyond this, the clock was set back. */
#define CLOCK_JITTER MCX_SECOND
/* A frame with no event brings a TICK at most this often: enough to report a deadline promptly. */
#define TICK_INTERVAL (MCX_SECOND / 10)
/* Longer than packets are reordered, and than most retransmissions take. */
#define DOUBT_TIME MCX_SECOND

struct McxPendingGap {
    McxFrameRef since;
    McxTime due;
    McxLossReason reason;
    char *sender; /* NULL once it is settled */
};

typedef struct {
    gboolean heard;
    gboolean was_opaque;
    McxTime opaque_clock;
} Address;

struct McxEventSource {
    McxEventFunc emit;
    gpointer data;
    McxFrameRef at;
    McxTime clock;
    McxTime correction; /* clock less time stamp, since the last jump back */
    McxTime last_event;
    gboolean has_begun;
    gboolean jump_reported;
    McxCounters counters;
    GHashTable *addresses;
    GQueue doubts; /* by the time they fall due */
    gboolean expects_holes;
    McxSipFunc on_sip;
    gpointer sip_data;
};

McxEventSource *mcx_event_source_new(const char *capture, McxEventFunc emit, gpointer data)
{
    McxEventSource *probe = g_new(McxEventSource, 1);
    *probe = (McxEventSource){emit, data, .at.capture = g_intern_string(capture)};
    probe->addresses = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free);
    return probe;
}

void mcx_event_source_free(McxEventSource *probe)
{
    if (!probe)
        return;
    g_hash_table_unref(probe->addresses);
    g_queue_clear_full(&probe->doubts, (GDestroyNotify)mcx_pending_gap_unref);
    g_free(probe);
}

void mcx_event_source_watch_sip(McxEventSource *probe, McxSipFunc func, gpointer data)
{
    probe->on_sip = func;
    probe->sip_data = data;
}

/* A silent stream's ticks run ahead of its frames, and no later event may fall behind them. */
static McxTime event_clock(const McxEventSource *probe)
{
    return MAX(probe->clock, probe->last_event);
}

static void emit(McxEventSource *probe, McxInputEvent event)
{
    if (!probe->has_begun) {
        probe->has_begun = TRUE;
        if (event.kind != MCX_EVENT_BEGIN)
            emit(probe, (McxInputEvent){MCX_EVENT_BEGIN});
    }
    if (!event.at.capture)
        event.at = probe->at;
    event.clock = probe->last_event = event_clock(probe);
    probe->emit(&event, probe->data);
}

McxTime mcx_event_source_clock(const McxEventSource *probe)
{
    return event_clock(probe);
}

McxFrameRef mcx_event_source_place(const McxEventSource *probe)
{
    return probe->at;
}

McxTime mcx_event_source_clock_for(const McxEventSource *probe, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    /* A jump forward that undoes an earlier jump back is a return to the true time, not time passing. */
    gboolean returned =
        probe->correction && time >= probe->clock - CLOCK_JITTER && time - probe->at.time > CLOCK_JITTER;
    return CLAMP(time + (returned ? 0 : probe->correction), probe->clock, MCX_LATEST_TIME);
}

static void report_jump(McxEventSource *probe, McxTime jump)
{
    if (probe->jump_reported)
        return;
    probe->jump_reported = TRUE;
    g_autofree char *detail = g_strdup_printf(
        "The capture's clock jumps back by %s here. Its frames are read in their own order, as if no time "
        "passed at a jump.",
        mcx_span_text(jump).text);
    mcx_event_source_damage(probe, detail);
}

void mcx_event_source_frame(McxEventSource *probe, guint32 number, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    McxTime jump = probe->clock - (time + probe->correction);
    McxTime clock = mcx_event_source_clock_for(probe, time);
    if (probe->doubts.head)
        mcx_event_source_report_due(probe, clock);
    probe->clock = clock;
    if (ABS(probe->clock - time - probe->correction) > CLOCK_JITTER)
        probe->correction = probe->clock - time > CLOCK_JITTER ? probe->clock - time : 0;
    probe->at.frame = number;
    probe->at.time = time;

    if (probe->counters.frames++ == 0)
        emit(probe, (McxInputEvent){MCX_EVENT_BEGIN});
    else if (jump > CLOCK_JITTER)
        report_jump(probe, jump);
    else if (probe->clock - probe->last_event >= TICK_INTERVAL)
        emit(probe, (McxInputEvent){MCX_EVENT_TICK});
}

static Address *find_address(McxEventSource *probe, const char *text)
{
    Address *address = g_hash_table_lookup(probe->addresses, text);
    if (address)
        return address;
    /* Forgetting only repeats some events. */
    if (g_hash_table_size(probe->addresses) >= MCX_MAX_ADDRESSES)
        g_hash_table_remove_all(probe->addresses);
    address = g_new0(Address, 1);
    g_hash_table_insert(probe->addresses, g_strdup(text), address);
    return address;
}

static void note_heard(McxEventSource *probe, const char *receiver)
{
    Address *address = find_address(probe, receiver);
    if (!address->heard)
        emit(probe, (McxInputEvent){MCX_EVENT_RECEIVER, .address = (char *)receiver});
    address->heard = TRUE;
    /* What it sends next may be the answer, so that needs an event of its own. */
    address->was_opaque = FALSE;
}

/* Only a cut message has its headers read here: whether it can be used at all depends on them. */
void mcx_event_source_sip(McxEventSource *probe, const McxSipPdu *pdu, const McxPreparsed *preparsed)
{
    McxSip sip;
    McxSlice bytes = mcx_slice_of(pdu->data, pdu->size);
    if (!(pdu->cut ? mcx_sip_parse(&sip, bytes, TRUE) : mcx_sip_parse_start_line(&sip, bytes, FALSE))) {
        if (pdu->cut)
            mcx_event_source_gap(probe, MCX_LOSS_CUT, pdu->source);
        return;
    }
    probe->counters.sip_messages++;
    if (probe->on_sip)
        probe->on_sip(&probe->at, pdu, probe->sip_data);
    note_heard(probe, pdu->destination);
    if (pdu->cut && !mcx_sip_is_identifiable(&sip) && !(sip.status && sip.status < 200))
        mcx_event_source_gap(probe, MCX_LOSS_CUT, pdu->source);
    else if (pdu->cut)
        probe->counters.opaque[MCX_LOSS_CUT]++;

    gboolean is_decoded = preparsed && preparsed->data == pdu->data && preparsed->size == pdu->size &&
                          !pdu->cut && pdu->piece_count == 0;
    emit(probe,
         (McxInputEvent){MCX_EVENT_MESSAGE, .pdu = pdu, is_decoded, is_decoded ? preparsed->message : NULL});
}

void mcx_event_source_gap(McxEventSource *probe, McxLossReason reason, const char *sender)
{
    probe->counters.opaque[reason]++;
    Address *address = find_address(probe, sender);
    if (address->was_opaque && probe->clock - address->opaque_clock < MCX_GAP_INTERVAL)
        return;
    address->was_opaque = TRUE;
    address->opaque_clock = probe->clock;
    emit(probe, (McxInputEvent){MCX_EVENT_GAP, .address = (char *)sender, .reason = reason});
}

void mcx_event_source_damage(McxEventSource *probe, const char *detail)
{
    emit(probe, (McxInputEvent){MCX_EVENT_DAMAGE, .detail = (char *)detail});
}

void mcx_event_source_silence(McxEventSource *probe, McxTime span)
{
    if (probe->counters.frames == 0)
        return;
    mcx_event_source_report_due(probe, probe->clock + span);
    probe->last_event = MAX(probe->last_event, probe->clock + span);
    emit(probe, (McxInputEvent){MCX_EVENT_TICK});
}

static McxInputEvent event_of(const McxEventSource *probe, const McxPendingGap *doubt)
{
    McxFrameRef at = doubt->since.capture == probe->at.capture ? doubt->since : probe->at;
    return (McxInputEvent){MCX_EVENT_GAP, at, .address = doubt->sender, .reason = doubt->reason};
}

void mcx_event_source_end(McxEventSource *probe)
{
    McxCounters counters = probe->counters;
    for (const GList *link = probe->doubts.head; link; link = link->next) {
        const McxPendingGap *doubt = link->data;
        if (!doubt->sender)
            continue;
        counters.opaque[doubt->reason]++;
        emit(probe, event_of(probe, doubt));
    }
    emit(probe, (McxInputEvent){MCX_EVENT_END, .counters = &counters});
}

McxPendingGap *mcx_event_source_add_pending_gap(McxEventSource *probe, McxLossReason reason,
                                                const char *sender, McxFrameRef since)
{
    McxPendingGap *doubt = g_rc_box_new(McxPendingGap);
    *doubt = (McxPendingGap){since, event_clock(probe) + DOUBT_TIME, reason, g_strdup(sender)};
    if (!probe->expects_holes)
        g_queue_push_tail(&probe->doubts, g_rc_box_acquire(doubt));
    return doubt;
}

static void clear_doubt(gpointer doubt)
{
    g_clear_pointer(&((McxPendingGap *)doubt)->sender, g_free);
}

void mcx_pending_gap_unref(McxPendingGap *doubt)
{
    if (doubt)
        g_rc_box_release_full(doubt, clear_doubt);
}

void mcx_pending_gap_cancel(McxPendingGap *doubt)
{
    if (doubt)
        clear_doubt(doubt);
    mcx_pending_gap_unref(doubt);
}

void mcx_event_source_expect_holes(McxEventSource *probe)
{
    probe->expects_holes = TRUE;
}

gboolean mcx_event_source_expects_holes(const McxEventSource *probe)
{
    return probe->expects_holes;
}

McxTime mcx_event_source_next_due(McxEventSource *probe)
{
    while (probe->doubts.head) {
        const McxPendingGap *doubt = probe->doubts.head->data;
        if (doubt->sender)
            return doubt->due;
        mcx_pending_gap_unref(g_queue_pop_head(&probe->doubts));
    }
    return G_MAXINT64;
}

void mcx_event_source_report_due(McxEventSource *probe, McxTime clock)
{
    /* A doubt that is due at a frame's very time waits for that frame. */
    while (mcx_event_source_next_due(probe) < clock) {
        McxPendingGap *doubt = g_queue_pop_head(&probe->doubts);
        probe->last_event = MAX(probe->last_event, doubt->due);
        probe->counters.opaque[doubt->reason]++;
        emit(probe, event_of(probe, doubt));
        mcx_pending_gap_unref(doubt);
    }
}

static int compare_doubts(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    McxTime left = ((const McxPendingGap *)a)->due, right = ((const McxPendingGap *)b)->due;
    return (left > right) - (left < right);
}

void mcx_event_source_bequeath(McxEventSource *probe, McxEventSource *heir, McxTime clock)
{
    /* The time between the captures does not count. */
    for (McxPendingGap *doubt; (doubt = g_queue_pop_head(&probe->doubts));) {
        doubt->due = clock + MAX(doubt->due - event_clock(probe), 0);
        g_queue_push_tail(&heir->doubts, doubt);
    }
    g_queue_sort(&heir->doubts, compare_doubts, NULL);
}
