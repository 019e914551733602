#include "replay/probe.h"

#include "base/hash.h"
#include "base/limit.h"

/* Frames of several interfaces come slightly out of order. Beyond this, the clock was set back. */
#define CLOCK_JITTER MCX_SECOND
/* A frame with no event brings a TICK at most this often: enough to report a deadline promptly. */
#define TICK_INTERVAL (MCX_SECOND / 10)
/* Longer than packets are reordered, and than most retransmissions take. */
#define DOUBT_TIME MCX_SECOND

struct McxDoubt {
    McxPlace since;
    McxTime due;
    McxOpacity opacity;
    char *sender; /* NULL once it is settled */
};

typedef struct {
    gboolean heard;
    gboolean was_opaque;
    McxTime opaque_clock;
} Address;

struct McxProbe {
    McxDigester *digester;
    McxEventFunc emit;
    gpointer data;
    McxPlace at;
    McxTime clock;
    McxTime correction; /* clock less time stamp, since the last jump back */
    McxTime last_event;
    gboolean has_begun;
    gboolean jump_reported;
    McxTally tally;
    GHashTable *addresses;
    GQueue doubts; /* by the time they fall due */
    gboolean expects_holes;
    McxSipFunc on_sip;
    gpointer sip_data;
};

McxProbe *mcx_probe_new(const char *capture, McxDigester *digester, McxEventFunc emit, gpointer data)
{
    McxProbe *probe = g_new(McxProbe, 1);
    *probe = (McxProbe){digester, emit, data, .at.capture = g_intern_string(capture)};
    probe->addresses = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free);
    return probe;
}

void mcx_probe_free(McxProbe *probe)
{
    if (!probe)
        return;
    g_hash_table_unref(probe->addresses);
    g_queue_clear_full(&probe->doubts, (GDestroyNotify)mcx_doubt_abandon);
    g_free(probe);
}

void mcx_probe_watch_sip(McxProbe *probe, McxSipFunc func, gpointer data)
{
    probe->on_sip = func;
    probe->sip_data = data;
}

/* A silent stream's ticks run ahead of its frames, and no later event may fall behind them. */
static McxTime event_clock(const McxProbe *probe)
{
    return MAX(probe->clock, probe->last_event);
}

static void emit(McxProbe *probe, McxEvent event)
{
    if (!probe->has_begun) {
        probe->has_begun = TRUE;
        if (event.kind != MCX_EVENT_BEGIN)
            emit(probe, (McxEvent){MCX_EVENT_BEGIN});
    }
    if (!event.at.capture)
        event.at = probe->at;
    event.clock = probe->last_event = event_clock(probe);
    probe->emit(&event, probe->data);
}

McxTime mcx_probe_clock(const McxProbe *probe)
{
    return event_clock(probe);
}

McxPlace mcx_probe_place(const McxProbe *probe)
{
    return probe->at;
}

McxTime mcx_probe_clock_for(const McxProbe *probe, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    /* A jump forward that undoes an earlier jump back is a return to the true time, not time passing. */
    gboolean returned =
        probe->correction && time >= probe->clock - CLOCK_JITTER && time - probe->at.time > CLOCK_JITTER;
    return CLAMP(time + (returned ? 0 : probe->correction), probe->clock, MCX_LATEST_TIME);
}

static void report_jump(McxProbe *probe, McxTime jump)
{
    if (probe->jump_reported)
        return;
    probe->jump_reported = TRUE;
    g_autofree char *detail = g_strdup_printf(
        "The capture's clock jumps back by %s here. Its frames are read in their own order, as if no time "
        "passed at a jump.",
        mcx_span_text(jump).text);
    mcx_probe_damage(probe, detail);
}

void mcx_probe_frame(McxProbe *probe, guint32 number, McxTime time)
{
    time = CLAMP(time, 0, MCX_LATEST_TIME);
    McxTime jump = probe->clock - (time + probe->correction);
    McxTime clock = mcx_probe_clock_for(probe, time);
    if (probe->doubts.head)
        mcx_probe_report_due(probe, clock);
    probe->clock = clock;
    if (ABS(probe->clock - time - probe->correction) > CLOCK_JITTER)
        probe->correction = probe->clock - time > CLOCK_JITTER ? probe->clock - time : 0;
    probe->at.frame = number;
    probe->at.time = time;

    if (probe->tally.frames++ == 0)
        emit(probe, (McxEvent){MCX_EVENT_BEGIN});
    else if (jump > CLOCK_JITTER)
        report_jump(probe, jump);
    else if (probe->clock - probe->last_event >= TICK_INTERVAL)
        emit(probe, (McxEvent){MCX_EVENT_TICK});
}

static Address *find_address(McxProbe *probe, const char *text)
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

static void note_heard(McxProbe *probe, const char *receiver)
{
    Address *address = find_address(probe, receiver);
    if (!address->heard)
        emit(probe, (McxEvent){MCX_EVENT_HEARD, .address = (char *)receiver});
    address->heard = TRUE;
    /* What it sends next may be the answer, so that needs an event of its own. */
    address->was_opaque = FALSE;
}

static McxDigestResult digest(McxProbe *probe, const McxPacket *packet, McxForecast *forecast,
                              McxMessage **message)
{
    if (!forecast || forecast->data != packet->data || forecast->size != packet->size || packet->cut ||
        packet->piece_count > 0)
        return mcx_digester_read(probe->digester, packet, message);
    forecast->data = NULL;
    *message = g_steal_pointer(&forecast->message);
    return forecast->result;
}

void mcx_probe_sip(McxProbe *probe, const McxPacket *packet, McxForecast *forecast)
{
    g_autoptr(McxMessage) message = NULL;
    McxDigestResult result = digest(probe, packet, forecast, &message);
    if (packet->cut && result == MCX_DIGEST_NOT_SIP)
        mcx_probe_opaque(probe, MCX_OPAQUE_CUT, packet->source);
    if (result == MCX_DIGEST_NOT_SIP)
        return;

    probe->tally.sip_messages++;
    if (probe->on_sip)
        probe->on_sip(&probe->at, packet, probe->sip_data);
    note_heard(probe, packet->destination);
    if (packet->cut && result == MCX_DIGEST_UNREADABLE)
        mcx_probe_opaque(probe, MCX_OPAQUE_CUT, packet->source);
    else if (packet->cut)
        probe->tally.opaque[MCX_OPAQUE_CUT]++;
    if (message) {
        probe->tally.mc_messages += message->facts.mc_count > 0;
        probe->tally.encrypted_messages += mcx_facts_have_issue(&message->facts, MCX_ISSUE_ENCRYPTED) ? 1 : 0;
        emit(probe, (McxEvent){MCX_EVENT_MESSAGE, .message = message});
    }
}

void mcx_probe_opaque(McxProbe *probe, McxOpacity opacity, const char *sender)
{
    probe->tally.opaque[opacity]++;
    Address *address = find_address(probe, sender);
    if (address->was_opaque && probe->clock - address->opaque_clock < MCX_OPAQUE_INTERVAL)
        return;
    address->was_opaque = TRUE;
    address->opaque_clock = probe->clock;
    emit(probe, (McxEvent){MCX_EVENT_OPAQUE, .address = (char *)sender, .opacity = opacity});
}

void mcx_probe_damage(McxProbe *probe, const char *detail)
{
    emit(probe, (McxEvent){MCX_EVENT_DAMAGE, .detail = (char *)detail});
}

void mcx_probe_silence(McxProbe *probe, McxTime span)
{
    if (probe->tally.frames == 0)
        return;
    mcx_probe_report_due(probe, probe->clock + span);
    probe->last_event = MAX(probe->last_event, probe->clock + span);
    emit(probe, (McxEvent){MCX_EVENT_TICK});
}

static McxEvent event_of(const McxProbe *probe, const McxDoubt *doubt)
{
    McxPlace at = doubt->since.capture == probe->at.capture ? doubt->since : probe->at;
    return (McxEvent){MCX_EVENT_OPAQUE, at, .address = doubt->sender, .opacity = doubt->opacity};
}

void mcx_probe_end(McxProbe *probe)
{
    McxTally tally = probe->tally;
    for (const GList *link = probe->doubts.head; link; link = link->next) {
        const McxDoubt *doubt = link->data;
        if (!doubt->sender)
            continue;
        tally.opaque[doubt->opacity]++;
        emit(probe, event_of(probe, doubt));
    }
    emit(probe, (McxEvent){MCX_EVENT_END, .tally = &tally});
}

McxDoubt *mcx_probe_doubt(McxProbe *probe, McxOpacity opacity, const char *sender, McxPlace since)
{
    McxDoubt *doubt = g_rc_box_new(McxDoubt);
    *doubt = (McxDoubt){since, event_clock(probe) + DOUBT_TIME, opacity, g_strdup(sender)};
    if (!probe->expects_holes)
        g_queue_push_tail(&probe->doubts, g_rc_box_acquire(doubt));
    return doubt;
}

static void clear_doubt(gpointer doubt)
{
    g_clear_pointer(&((McxDoubt *)doubt)->sender, g_free);
}

void mcx_doubt_abandon(McxDoubt *doubt)
{
    if (doubt)
        g_rc_box_release_full(doubt, clear_doubt);
}

void mcx_doubt_settle(McxDoubt *doubt)
{
    if (doubt)
        clear_doubt(doubt);
    mcx_doubt_abandon(doubt);
}

void mcx_probe_expect_holes(McxProbe *probe)
{
    probe->expects_holes = TRUE;
}

gboolean mcx_probe_expects_holes(const McxProbe *probe)
{
    return probe->expects_holes;
}

McxTime mcx_probe_next_due(McxProbe *probe)
{
    while (probe->doubts.head) {
        const McxDoubt *doubt = probe->doubts.head->data;
        if (doubt->sender)
            return doubt->due;
        mcx_doubt_abandon(g_queue_pop_head(&probe->doubts));
    }
    return G_MAXINT64;
}

void mcx_probe_report_due(McxProbe *probe, McxTime clock)
{
    /* A doubt that is due at a frame's very time waits for that frame. */
    while (mcx_probe_next_due(probe) < clock) {
        McxDoubt *doubt = g_queue_pop_head(&probe->doubts);
        probe->last_event = MAX(probe->last_event, doubt->due);
        probe->tally.opaque[doubt->opacity]++;
        emit(probe, event_of(probe, doubt));
        mcx_doubt_abandon(doubt);
    }
}

static int compare_doubts(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    McxTime left = ((const McxDoubt *)a)->due, right = ((const McxDoubt *)b)->due;
    return (left > right) - (left < right);
}

void mcx_probe_bequeath(McxProbe *probe, McxProbe *heir, McxTime clock)
{
    /* The time between the captures does not count. */
    for (McxDoubt *doubt; (doubt = g_queue_pop_head(&probe->doubts));) {
        doubt->due = clock + MAX(doubt->due - event_clock(probe), 0);
        g_queue_push_tail(&heir->doubts, doubt);
    }
    g_queue_sort(&heir->doubts, compare_doubts, NULL);
}
