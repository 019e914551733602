#include "store/import.h"

#include "base/list.h"
#include "store/capture_dedup.h"
#include "store/checkpoint.h"
#include "store/event_log.h"

typedef struct {
    McxCaseCapture capture;
    gboolean has_shift;
    McxEventLogWriter *writer; /* from its BEGIN to its END */
    gboolean continued;        /* the next file of its ring buffer completed one of its messages */
    gboolean wanted;           /* complete, and not yet found to be known or refused */
} Arrival;

/* What an arrival is to the case. */
typedef struct {
    enum {
        KNOWN,
        NEW,
        BETTER
    } kind;
    McxCaseCapture old;     /* BETTER: the capture that it replaces */
    McxCaseCapture capture; /* what the case is to hold */
} Verdict;

struct McxImport {
    McxCase *file;
    GPtrArray *arrivals;
    GHashTable *by_name;
    McxTime horizon;
    McxTime from;
};

static void free_arrival(gpointer data)
{
    Arrival *arrival = data;
    mcx_event_log_writer_free(arrival->writer);
    g_free(arrival);
}

McxImport *mcx_import_new(McxCase *file)
{
    McxImport *intake = g_new(McxImport, 1);
    *intake = (McxImport){file, g_ptr_array_new_with_free_func(free_arrival), g_hash_table_new(NULL, NULL)};
    return intake;
}

void mcx_import_free(McxImport *intake)
{
    g_ptr_array_unref(intake->arrivals);
    g_hash_table_unref(intake->by_name);
    g_free(intake);
}

void mcx_import_expect(McxImport *intake, const char *name, const McxTime *shift)
{
    name = g_intern_string(name);
    Arrival *arrival = g_new(Arrival, 1);
    *arrival =
        (Arrival){{-1 - (gint64)intake->arrivals->len, name, .shift = shift ? *shift : 0}, shift != NULL};
    g_ptr_array_add(intake->arrivals, arrival);
    g_hash_table_insert(intake->by_name, (gpointer)name, arrival);
}

void mcx_import_take(McxImport *intake, const McxInputEvent *event)
{
    Arrival *arrival = g_hash_table_lookup(intake->by_name, event->at.capture);
    if (event->kind == MCX_EVENT_BEGIN) {
        arrival->capture.began = event->clock;
        arrival->writer = mcx_event_log_writer_new(intake->file, arrival->capture.id);
    }
    mcx_event_log_write(arrival->writer, event);
    MCX_FOREACH (McxFrameRef, piece, event->message ? event->message->pieces : NULL)
        if (piece->capture != event->at.capture)
            ((Arrival *)g_hash_table_lookup(intake->by_name, piece->capture))->continued = TRUE;
    if (event->kind == MCX_EVENT_END) {
        arrival->capture.ended = event->clock;
        arrival->capture.counters = *event->counters;
        arrival->wanted = TRUE;
        g_clear_pointer(&arrival->writer, mcx_event_log_writer_free);
    }
}

/* With the same MC messages, it may still have read other SIP, or have one hole fewer at its end. */
static gboolean is_clearer(const Arrival *arrival, const McxCaseCapture *old)
{
    const McxCounters *now = &arrival->capture.counters;
    const McxCounters *before = &old->counters;
    guint64 holes_now = now->opaque[MCX_LOSS_TCP_HOLE] + now->opaque[MCX_LOSS_FRAGMENT];
    guint64 holes_before = before->opaque[MCX_LOSS_TCP_HOLE] + before->opaque[MCX_LOSS_FRAGMENT];
    /* A hole that the next file did not fill has only moved there, and that file may be known already. */
    return now->sip_messages > before->sip_messages || (arrival->continued && holes_now < holes_before);
}

static McxTime beginning(const McxCaseCapture *capture)
{
    return mcx_case_capture_time(capture, capture->began);
}

static Verdict judge_against(McxImport *intake, const Arrival *arrival, const McxCaseCapture *old)
{
    McxCaseCapture fresh = arrival->capture;
    fresh.shift = old->shift;
    gboolean contained = mcx_capture_contains(intake->file, old, &fresh, intake->horizon);
    gboolean better = (!contained || is_clearer(arrival, old)) &&
                      mcx_capture_contains(intake->file, &fresh, old, intake->horizon);
    if (!contained && !better)
        return (Verdict){NEW, .capture = arrival->capture};

    Verdict verdict = {BETTER, *old, better ? fresh : *old};
    if (arrival->has_shift)
        verdict.capture.shift = arrival->capture.shift;
    /* Only the longer file has all the frames that findings will name. A baseline knows the old name. */
    g_autofree char *numbered = g_strconcat(fresh.name, " (", NULL);
    if (fresh.counters.frames == old->counters.frames || beginning(old) < intake->horizon ||
        g_str_has_prefix(old->name, numbered))
        verdict.capture.name = old->name;
    if (!better && verdict.capture.shift == old->shift)
        verdict.kind = KNOWN;
    return verdict;
}

static Verdict judge(McxImport *intake, const Arrival *arrival)
{
    Verdict verdict = {NEW, .capture = arrival->capture};
    g_autoptr(GArray) candidates = mcx_case_capture_beginning_like(intake->file, &arrival->capture);
    for (guint i = 0; i < candidates->len && verdict.kind != KNOWN; i++) {
        Verdict against = judge_against(intake, arrival, &g_array_index(candidates, McxCaseCapture, i));
        if (against.kind == KNOWN || verdict.kind == NEW)
            verdict = against;
    }
    return verdict;
}

static McxTime first_change(McxImport *intake, const Verdict *verdict)
{
    const McxCaseCapture *old = &verdict->old;
    const McxCaseCapture *capture = &verdict->capture;
    if (verdict->kind == NEW)
        return beginning(capture);
    if (capture->shift != old->shift || capture->name != old->name ||
        mcx_case_capture_time(old, old->ended) < intake->horizon)
        return MIN(beginning(old), beginning(capture));
    return mcx_capture_divergence(intake->file, old, capture, intake->horizon);
}

McxImportPlan mcx_import_plan(McxImport *intake, McxRefusalFunc refuse, gpointer data)
{
    intake->horizon = mcx_checkpoint_horizon(intake->file);
    McxImportPlan plan = {G_MAXINT64};
    MCX_FOREACH (Arrival, arrival, intake->arrivals) {
        Verdict verdict = arrival->wanted ? judge(intake, arrival) : (Verdict){KNOWN};
        arrival->wanted = FALSE;
        if (verdict.kind == KNOWN)
            continue;
        McxTime from = first_change(intake, &verdict);
        if (from >= intake->horizon) {
            arrival->wanted = TRUE;
            plan.from = MIN(plan.from, from);
            plan.until = MAX(plan.until, mcx_case_capture_time(&verdict.capture, verdict.capture.ended));
            plan.captures++;
        } else if (arrival->capture.counters.frames > 0) {
            g_autofree char *cause = g_strdup_printf(
                "not added: the case has dropped what is older than %s, and this capture begins before that",
                mcx_time_text(intake->horizon).text);
            refuse(arrival->capture.name, cause, data);
        }
    }
    intake->from = plan.from;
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
        add_gain(&sum->opaque[i], before->opaque[i], after->opaque[i]);
}

static void carry_out(McxImport *intake, Verdict *verdict)
{
    McxCaseCapture *capture = &verdict->capture;
    if (capture->id == verdict->old.id) {
        mcx_case_capture_set_shift(intake->file, capture);
        return;
    }
    if (verdict->kind == BETTER)
        mcx_case_capture_delete(intake->file, &verdict->old);
    capture->name = mcx_case_capture_unused_name(intake->file, capture->name);
    mcx_case_capture_insert(intake->file, capture);
    if (beginning(capture) < intake->horizon)
        mcx_event_log_cut(intake->file, capture, intake->horizon);
}

static int longest_first(gconstpointer a, gconstpointer b)
{
    guint64 a_frames = (*(Arrival *const *)a)->capture.counters.frames;
    guint64 b_frames = (*(Arrival *const *)b)->capture.counters.frames;
    return (a_frames < b_frames) - (a_frames > b_frames);
}

void mcx_import_apply(McxImport *intake, McxSummary *gained)
{
    gained->captures = 0;
    gained->counters = (McxCounters){0};
    /* Each is judged again, since it may repeat one that came with it. */
    g_ptr_array_sort(intake->arrivals, longest_first);
    MCX_FOREACH (Arrival, arrival, intake->arrivals) {
        Verdict verdict = arrival->wanted ? judge(intake, arrival) : (Verdict){KNOWN};
        if (verdict.kind == KNOWN)
            continue;
        carry_out(intake, &verdict);
        gained->captures++;
        add_gains(&gained->counters, &verdict.old.counters, &verdict.capture.counters);
    }
    if (gained->captures)
        mcx_checkpoint_forget_after(intake->file, intake->from);
}
