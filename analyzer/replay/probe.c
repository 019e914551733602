#include "replay/probe.h"

#include "base/hash.h"
#include "base/limit.h"

/* Frames of several interfaces come slightly out of order. Beyond this, the clock was set back. */
#define CLOCK_JITTER MCX_SECOND
/* A frame with no event brings a TICK at most this often: enough to report a deadline promptly. */
#define TICK_INTERVAL (MCX_SECOND / 10)
/* One OPAQUE event stands for an address's unreadable packets of this long. */
#define OPAQUE_INTERVAL (MCX_SECOND / 10)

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
    McxTime silence;
    McxTime last_event;
    gboolean jump_reported;
    McxTally tally;
    GHashTable *addresses;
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
    g_free(probe);
}

static void emit(McxProbe *probe, McxEvent event)
{
    event.at = probe->at;
    event.clock = probe->last_event = probe->clock + probe->silence;
    probe->emit(&event, probe->data);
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
    probe->clock = mcx_probe_clock_for(probe, time);
    if (ABS(probe->clock - time - probe->correction) > CLOCK_JITTER)
        probe->correction = probe->clock - time > CLOCK_JITTER ? probe->clock - time : 0;
    probe->at.frame = number;
    probe->at.time = time;
    probe->silence = 0;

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
}

McxDigestResult mcx_probe_sip(McxProbe *probe, const McxPacket *packet)
{
    g_autoptr(McxMessage) message = NULL;
    McxDigestResult result = mcx_digester_read(probe->digester, packet, &message);
    if (result == MCX_DIGEST_NOT_SIP)
        return result;

    probe->tally.sip_messages++;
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
    return result;
}

void mcx_probe_opaque(McxProbe *probe, McxOpacity opacity, const char *sender)
{
    probe->tally.opaque[opacity]++;
    Address *address = find_address(probe, sender);
    if (address->was_opaque && probe->clock - address->opaque_clock < OPAQUE_INTERVAL)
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
    probe->silence = span;
    emit(probe, (McxEvent){MCX_EVENT_TICK});
}

void mcx_probe_end(McxProbe *probe)
{
    if (probe->tally.frames == 0)
        emit(probe, (McxEvent){MCX_EVENT_BEGIN});
    emit(probe, (McxEvent){MCX_EVENT_END, .tally = &probe->tally});
}
