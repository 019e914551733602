#include "net/event_source.h"

#include "base/hash.h"
#include "base/limit.h"
#include "sip/sip.h"

/* Frames of several interfaces come slightly out of order. Beyond this, the clock was set back. */
#define CLOCK_JITTER MCX_SECOND
/* A frame with no event brings a TICK at most this often: enough to report a deadline promptly. */
#define TICK_INTERVAL (MCX_SECOND / 10)
/* Longer than packets are reordered, and than most retransmissions take. */
#define PENDING_TIME MCX_SECOND

struct McxPendingGap {
    McxFrameRef since;
    McxTime due;
    McxLossReason reason;
    McxAddressText sender;
    gboolean cancelled;
};

typedef struct {
    gboolean has_received;
    gboolean had_gap;
    McxTime gap_clock;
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
    Address unlisted; /* serves for any beyond the limit */
    GSList *limits_reported;
    GQueue pending_gaps; /* by the time they fall due */
    gboolean expects_holes;
};

McxEventSource *mcx_event_source_new(const char *capture, McxEventFunc emit, gpointer data)
{
    McxEventSource *source = g_new(McxEventSource, 1);
    *source = (McxEventSource){emit, data, .at.capture = g_intern_string(capture)};
    source->addresses = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free);
    return source;
}

void mcx_event_source_free(McxEventSource *source)
{
    if (!source)
        return;
    g_hash_table_unref(source->addresses);
    g_slist_free(source->limits_reported);
    g_queue_clear_full(&source->pending_gaps, (GDestroyNotify)mcx_pending_gap_unref);
    g_free(source);
}

/* A silent stream's ticks run ahead of its frames, and no later event may fall behind them. */
McxTime mcx_event_source_clock(const McxEventSource *source)
{
    return MAX(source->clock, source->last_event);
}

static void emit(McxEventSource *source, McxInputEvent event)
{
    if (!source->has_begun) {
        source->has_begun = TRUE;
        if (event.kind != MCX_EVENT_BEGIN)
            emit(source, (McxInputEvent){MCX_EVENT_BEGIN});
    }
    if (!event.at.capture)
        event.at = source->at;
    event.clock = source->last_event = mcx_event_source_clock(source);
    source->emit(&event, source->data);
}

McxFrameRef mcx_event_source_frame_ref(const McxEventSource *source)
{
    return source->at;
}

McxTime mcx_event_source_clock_for(const McxEventSource *source, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    /* A jump forward that undoes an earlier jump back is a return to the true time, not time passing. */
    gboolean returned =
        source->correction && time >= source->clock - CLOCK_JITTER && time - source->at.time > CLOCK_JITTER;
    return CLAMP(time + (returned ? 0 : source->correction), source->clock, MCX_LATEST_TIME);
}

static void report_jump(McxEventSource *source, McxTime jump)
{
    if (source->jump_reported)
        return;
    source->jump_reported = TRUE;
    g_autofree char *detail = g_strdup_printf(
        "The capture's clock jumps back by %s here. Its frames are read in their own order, as if no time "
        "passed at a jump.",
        mcx_span_text(jump).text);
    mcx_event_source_damage(source, detail);
}

McxTime mcx_event_source_frame(McxEventSource *source, guint32 number, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    McxTime jump = source->clock - (time + source->correction);
    McxTime clock = mcx_event_source_clock_for(source, time);
    if (source->pending_gaps.head)
        mcx_event_source_report_due(source, clock);
    source->clock = clock;
    if (ABS(source->clock - time - source->correction) > CLOCK_JITTER)
        source->correction = source->clock - time > CLOCK_JITTER ? source->clock - time : 0;
    source->at.frame = number;
    source->at.time = time;

    if (source->counters.frames++ == 0)
        emit(source, (McxInputEvent){MCX_EVENT_BEGIN});
    else if (jump > CLOCK_JITTER)
        report_jump(source, jump);
    else if (source->clock - source->last_event >= TICK_INTERVAL)
        emit(source, (McxInputEvent){MCX_EVENT_TICK});
    return clock;
}

static Address *find_address(McxEventSource *source, const char *text)
{
    Address *address = g_hash_table_lookup(source->addresses, text);
    if (address)
        return address;
    /* Not to remember one only repeats its events. The analyzer, which hears of them all, reports the limit.
     */
    if (g_hash_table_size(source->addresses) >= MCX_MAX_ADDRESSES) {
        source->unlisted = (Address){0};
        return &source->unlisted;
    }
    address = g_new0(Address, 1);
    g_hash_table_insert(source->addresses, g_strdup(text), address);
    return address;
}

static void note_receiver(McxEventSource *source, const char *receiver)
{
    Address *address = find_address(source, receiver);
    if (!address->has_received)
        emit(source, (McxInputEvent){MCX_EVENT_RECEIVER, .address = (char *)receiver});
    address->has_received = TRUE;
    /* What it sends next may be the answer, so that needs an event of its own. */
    address->had_gap = FALSE;
}

/* Only a cut message has its headers read here: whether it can be used at all depends on them. */
void mcx_event_source_sip(McxEventSource *source, const McxSipPdu *pdu)
{
    McxSip sip;
    McxSlice bytes = mcx_slice_of(pdu->data, pdu->size);
    if (!(pdu->cut ? mcx_sip_parse(&sip, bytes, TRUE) : mcx_sip_parse_start_line(&sip, bytes, FALSE))) {
        if (pdu->cut)
            mcx_event_source_gap(source, MCX_LOSS_CUT, pdu->source);
        return;
    }
    source->counters.sip_messages++;
    note_receiver(source, pdu->destination);
    if (pdu->cut && !mcx_sip_is_identifiable(&sip) && !(sip.status && sip.status < 200))
        mcx_event_source_gap(source, MCX_LOSS_CUT, pdu->source);
    else if (pdu->cut)
        source->counters.unreadable[MCX_LOSS_CUT]++;

    emit(source, (McxInputEvent){MCX_EVENT_MESSAGE, .pdu = pdu});
}

void mcx_event_source_gap(McxEventSource *source, McxLossReason reason, const char *sender)
{
    source->counters.unreadable[reason]++;
    Address *address = find_address(source, sender);
    if (address->had_gap && source->clock - address->gap_clock < MCX_GAP_INTERVAL)
        return;
    address->had_gap = TRUE;
    address->gap_clock = source->clock;
    emit(source, (McxInputEvent){MCX_EVENT_GAP, .address = (char *)sender, .reason = reason});
}

void mcx_event_source_damage(McxEventSource *source, const char *detail)
{
    emit(source, (McxInputEvent){MCX_EVENT_DAMAGE, .detail = (char *)detail});
}

void mcx_event_source_limit(McxEventSource *source, guint limit, const char *things, const char *effect)
{
    if (g_slist_find(source->limits_reported, things))
        return;
    source->limits_reported = g_slist_prepend(source->limits_reported, (gpointer)things);
    g_autofree char *detail =
        g_strdup_printf("There are more than %u %s, which is the limit. %s.", limit, things, effect);
    emit(source, (McxInputEvent){MCX_EVENT_LIMIT, .detail = detail});
}

void mcx_event_source_silence(McxEventSource *source, McxTime span)
{
    if (source->counters.frames == 0)
        return;
    mcx_event_source_report_due(source, source->clock + span);
    source->last_event = MAX(source->last_event, source->clock + span);
    emit(source, (McxInputEvent){MCX_EVENT_TICK});
}

static McxInputEvent event_of(const McxEventSource *source, const McxPendingGap *gap)
{
    McxFrameRef at = gap->since.capture == source->at.capture ? gap->since : source->at;
    return (McxInputEvent){MCX_EVENT_GAP, at, .address = (char *)gap->sender.text, .reason = gap->reason};
}

void mcx_event_source_end(McxEventSource *source)
{
    McxCounters counters = source->counters;
    for (const GList *link = source->pending_gaps.head; link; link = link->next) {
        const McxPendingGap *gap = link->data;
        if (gap->cancelled)
            continue;
        counters.unreadable[gap->reason]++;
        emit(source, event_of(source, gap));
    }
    emit(source, (McxInputEvent){MCX_EVENT_END, .counters = &counters});
}

McxPendingGap *mcx_event_source_add_pending_gap(McxEventSource *source, McxLossReason reason,
                                                const McxAddress *sender, McxFrameRef since)
{
    McxPendingGap *gap = g_rc_box_new(McxPendingGap);
    *gap = (McxPendingGap){since, mcx_event_source_clock(source) + PENDING_TIME, reason,
                           mcx_address_text(sender)};
    if (!source->expects_holes)
        g_queue_push_tail(&source->pending_gaps, g_rc_box_acquire(gap));
    return gap;
}

void mcx_pending_gap_unref(McxPendingGap *gap)
{
    if (gap)
        g_rc_box_release(gap);
}

void mcx_pending_gap_cancel(McxPendingGap *gap)
{
    if (gap)
        gap->cancelled = TRUE;
    mcx_pending_gap_unref(gap);
}

void mcx_event_source_expect_holes(McxEventSource *source, gboolean is_evidence)
{
    source->expects_holes = is_evidence && (source->expects_holes || source->counters.frames == 1);
}

gboolean mcx_event_source_expects_holes(const McxEventSource *source)
{
    return source->expects_holes;
}

McxTime mcx_event_source_next_due(McxEventSource *source)
{
    while (source->pending_gaps.head) {
        const McxPendingGap *gap = source->pending_gaps.head->data;
        if (!gap->cancelled)
            return gap->due;
        mcx_pending_gap_unref(g_queue_pop_head(&source->pending_gaps));
    }
    return G_MAXINT64;
}

void mcx_event_source_report_due(McxEventSource *source, McxTime clock)
{
    /* A gap that is due at a frame's very time waits for that frame. */
    while (mcx_event_source_next_due(source) < clock) {
        McxPendingGap *gap = g_queue_pop_head(&source->pending_gaps);
        source->last_event = MAX(source->last_event, gap->due);
        source->counters.unreadable[gap->reason]++;
        emit(source, event_of(source, gap));
        mcx_pending_gap_unref(gap);
    }
}

static int compare_gaps(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    McxTime left = ((const McxPendingGap *)a)->due, right = ((const McxPendingGap *)b)->due;
    return (left > right) - (left < right);
}

void mcx_event_source_hand_over(McxEventSource *source, McxEventSource *next, McxTime clock)
{
    /* The time between the captures does not count. */
    for (McxPendingGap *gap; (gap = g_queue_pop_head(&source->pending_gaps));) {
        gap->due = clock + MAX(gap->due - mcx_event_source_clock(source), 0);
        g_queue_push_tail(&next->pending_gaps, gap);
    }
    g_queue_sort(&next->pending_gaps, compare_gaps, NULL);
}
