#include "store/import.h"

#include "base/list.h"
#include "store/capture_dedup.h"
#include "store/checkpoint.h"
#include "store/event_log.h"

typedef struct {
    McxCaseCapture capture;
    gboolean has_shift;
    McxEventLogWriter writer;
    gboolean continued; /* the next file of its ring buffer completed one of its messages */
    gboolean wanted;    /* complete, and not yet found to be known or refused */
} Incoming;

/* What an incoming capture is to the case. */
typedef struct {
    enum {
        KNOWN,
        NEW,
        BETTER
    } kind;
    McxCaseCapture old;     /* BETTER: the capture that it replaces */
    McxCaseCapture capture; /* what the case is to hold */
} Decision;

struct McxImport {
    McxCase *file;
    McxDecoder *decoder;
    GPtrArray *captures;
    GHashTable *by_name;
    McxTime cutoff;
    McxTime from;
};

static void free_incoming(gpointer data)
{
    Incoming *incoming = data;
    if (incoming->writer.pending)
        g_string_free(incoming->writer.pending, TRUE);
    g_free(incoming);
}

McxImport *mcx_import_new(McxCase *file)
{
    McxImport import = {file, mcx_decoder_new(FALSE), g_ptr_array_new_with_free_func(free_incoming),
                        g_hash_table_new(NULL, NULL)};
    return g_memdup2(&import, sizeof import);
}

void mcx_import_free(McxImport *import)
{
    mcx_decoder_free(import->decoder);
    g_ptr_array_unref(import->captures);
    g_hash_table_unref(import->by_name);
    g_free(import);
}

void mcx_import_expect(McxImport *import, const char *name, const McxTime *shift)
{
    name = g_intern_string(name);
    Incoming *incoming = g_new(Incoming, 1);
    gint64 id = -1 - (gint64)import->captures->len;
    *incoming = (Incoming){{id, name, .shift = shift ? *shift : 0}, shift != NULL, {id}};
    g_ptr_array_add(import->captures, incoming);
    g_hash_table_insert(import->by_name, (gpointer)name, incoming);
}

static Incoming *find_incoming(const McxImport *import, const McxFrameRef *frame)
{
    return g_hash_table_lookup(import->by_name, frame->capture);
}

void mcx_import_add_event(McxImport *import, const McxInputEvent *event)
{
    Incoming *incoming = find_incoming(import, &event->at);
    McxCaseCapture *capture = &incoming->capture;
    McxInputEvent copy = *event;
    g_autoptr(McxMessage) message = mcx_message_ref(event->message);
    if (event->pdu && !event->is_decoded)
        mcx_decoder_read(import->decoder, event->pdu, &message);
    copy.message = message;
    /* The list of captures needs these counts, and they outlast dropped messages. */
    capture->counters.mc_messages += message && message->bodies.mc_count;
    capture->counters.encrypted_messages +=
        message && mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_ENCRYPTED);

    for (guint i = 0; event->pdu && i < event->pdu->piece_count; i++)
        if (event->pdu->pieces[i].capture != event->at.capture)
            find_incoming(import, &event->pdu->pieces[i])->continued = TRUE;
    if (event->kind == MCX_EVENT_BEGIN)
        capture->began = event->clock;
    if (event->kind == MCX_EVENT_END) {
        McxCounters counted = capture->counters;
        capture->counters = *event->counters;
        capture->counters.mc_messages = counted.mc_messages;
        capture->counters.encrypted_messages = counted.encrypted_messages;
        copy.counters = &capture->counters;
        capture->ended = event->clock;
        incoming->wanted = TRUE;
    }
    mcx_event_log_write(import->file, &incoming->writer, &copy, import->decoder);
}

/* Even where the messages agree, it may have SIP that format 1 did not keep, or one hole fewer at its end. */
static gboolean shows_more(const Incoming *incoming, const McxCaseCapture *old)
{
    const McxCounters *now = &incoming->capture.counters;
    const McxCounters *before = &old->counters;
    guint64 holes_now = now->unreadable[MCX_LOSS_TCP_HOLE] + now->unreadable[MCX_LOSS_FRAGMENT];
    guint64 holes_before = before->unreadable[MCX_LOSS_TCP_HOLE] + before->unreadable[MCX_LOSS_FRAGMENT];
    /* A hole that the next file did not fill has only moved there, and that file may be known already. */
    return now->sip_messages > before->sip_messages || (incoming->continued && holes_now < holes_before);
}

static Decision compare(McxImport *import, const Incoming *incoming, const McxCaseCapture *old)
{
    McxCaseCapture fresh = incoming->capture;
    fresh.shift = old->shift;
    gboolean contained = mcx_capture_contains(import->file, old, &fresh, import->cutoff);
    gboolean better = (!contained || shows_more(incoming, old)) &&
                      mcx_capture_contains(import->file, &fresh, old, import->cutoff);
    if (!contained && !better)
        return (Decision){NEW, .capture = incoming->capture};

    Decision decision = {BETTER, *old, better ? fresh : *old};
    if (incoming->has_shift)
        decision.capture.shift = incoming->capture.shift;
    /* Only the longer file has all the frames that findings will name. A baseline knows the old name. */
    g_autofree char *numbered = g_strconcat(fresh.name, " (", NULL);
    if (fresh.counters.frames == old->counters.frames || mcx_case_capture_start(old) < import->cutoff ||
        g_str_has_prefix(old->name, numbered))
        decision.capture.name = old->name;
    if (!better && decision.capture.shift == old->shift)
        decision.kind = KNOWN;
    return decision;
}

static Decision decide(McxImport *import, const Incoming *incoming)
{
    Decision decision = {NEW, .capture = incoming->capture};
    g_autoptr(GArray) candidates = mcx_case_capture_beginning_at(import->file, incoming->capture.began);
    for (guint i = 0; i < candidates->len && decision.kind != KNOWN; i++) {
        Decision against = compare(import, incoming, &g_array_index(candidates, McxCaseCapture, i));
        if (against.kind == KNOWN || decision.kind == NEW)
            decision = against;
    }
    return decision;
}

static McxTime first_change(McxImport *import, const Decision *decision)
{
    const McxCaseCapture *old = &decision->old;
    const McxCaseCapture *capture = &decision->capture;
    if (decision->kind == NEW)
        return mcx_case_capture_start(capture);
    if (capture->shift != old->shift || capture->name != old->name ||
        mcx_case_capture_end(old) < import->cutoff)
        return MIN(mcx_case_capture_start(old), mcx_case_capture_start(capture));
    return mcx_capture_divergence(import->file, old, capture, import->cutoff);
}

McxImportPlan mcx_import_plan(McxImport *import, McxRefusalFunc refuse, gpointer data)
{
    import->cutoff = mcx_checkpoint_cutoff(import->file);
    McxImportPlan plan = {G_MAXINT64};
    MCX_FOREACH (Incoming, incoming, import->captures) {
        Decision decision = incoming->wanted ? decide(import, incoming) : (Decision){KNOWN};
        incoming->wanted = FALSE;
        if (decision.kind == KNOWN)
            continue;
        McxTime from = first_change(import, &decision);
        if (from >= import->cutoff) {
            incoming->wanted = TRUE;
            plan.from = MIN(plan.from, from);
            plan.until = MAX(plan.until, mcx_case_capture_end(&decision.capture));
            plan.captures++;
        } else if (incoming->capture.counters.frames > 0) {
            g_autofree char *cause = g_strdup_printf(
                "not added: the case has dropped what is older than %s, and this capture begins before that",
                mcx_time_text(import->cutoff).text);
            refuse(incoming->capture.name, cause, data);
        }
    }
    import->from = plan.from;
    return plan;
}

static void add_gain(guint64 *sum, guint64 before, guint64 after)
{
    *sum += after - MIN(before, after);
}

static void add_gains(McxCounters *sum, const McxCounters *before, const McxCounters *after)
{
    add_gain(&sum->frames, before->frames, after->frames);
    add_gain(&sum->sip_messages, before->sip_messages, after->sip_messages);
    add_gain(&sum->mc_messages, before->mc_messages, after->mc_messages);
    add_gain(&sum->encrypted_messages, before->encrypted_messages, after->encrypted_messages);
    for (guint i = 0; i < MCX_LOSS_COUNT; i++)
        add_gain(&sum->unreadable[i], before->unreadable[i], after->unreadable[i]);
}

static void carry_out(McxImport *import, Decision *decision)
{
    McxCaseCapture *capture = &decision->capture;
    if (capture->id == decision->old.id) {
        mcx_case_capture_set_shift(import->file, capture);
        return;
    }
    if (decision->kind == BETTER)
        mcx_case_capture_delete(import->file, &decision->old);
    capture->name = mcx_case_capture_unused_name(import->file, capture->name);
    mcx_case_capture_insert(import->file, capture);
    if (mcx_case_capture_start(capture) < import->cutoff)
        mcx_event_log_cut(import->file, capture, import->cutoff);
}

static int longest_first(gconstpointer a, gconstpointer b)
{
    guint64 a_frames = (*(Incoming *const *)a)->capture.counters.frames;
    guint64 b_frames = (*(Incoming *const *)b)->capture.counters.frames;
    return (a_frames < b_frames) - (a_frames > b_frames);
}

void mcx_import_apply(McxImport *import, McxSummary *gained)
{
    gained->captures = 0;
    gained->counters = (McxCounters){0};
    /* Each is compared again, since it may repeat one that came with it. */
    g_ptr_array_sort(import->captures, longest_first);
    MCX_FOREACH (Incoming, incoming, import->captures) {
        Decision decision = incoming->wanted ? decide(import, incoming) : (Decision){KNOWN};
        if (decision.kind == KNOWN)
            continue;
        carry_out(import, &decision);
        gained->captures++;
        add_gains(&gained->counters, &decision.old.counters, &decision.capture.counters);
    }
    if (gained->captures) {
        mcx_checkpoint_forget_after(import->file, import->from);
        mcx_case_upgrade(import->file);
    }
}
