#include "store/intake.h"

#include "base/list.h"
#include "store/checkpoint.h"
#include "store/likeness.h"
#include "store/tape.h"

typedef struct {
    McxHeld capture;
    gboolean has_shift;
    McxTapeWriter *writer; /* from its BEGIN to its END */
    gboolean continued;    /* the next file of its ring buffer completed one of its messages */
    gboolean wanted;       /* complete, and not yet found to be known or refused */
} Arrival;

/* What an arrival is to the case. */
typedef struct {
    enum {
        KNOWN,
        NEW,
        BETTER
    } kind;
    McxHeld old;     /* BETTER: the capture that it replaces */
    McxHeld capture; /* what the case is to hold */
} Verdict;

struct McxIntake {
    McxCase *file;
    GPtrArray *arrivals;
    GHashTable *by_name;
    McxTime horizon;
    McxTime from;
};

static void free_arrival(gpointer data)
{
    Arrival *arrival = data;
    mcx_tape_writer_free(arrival->writer);
    g_free(arrival);
}

McxIntake *mcx_intake_new(McxCase *file)
{
    McxIntake *intake = g_new(McxIntake, 1);
    *intake = (McxIntake){file, g_ptr_array_new_with_free_func(free_arrival), g_hash_table_new(NULL, NULL)};
    return intake;
}

void mcx_intake_free(McxIntake *intake)
{
    g_ptr_array_unref(intake->arrivals);
    g_hash_table_unref(intake->by_name);
    g_free(intake);
}

void mcx_intake_expect(McxIntake *intake, const char *name, const McxTime *shift)
{
    name = g_intern_string(name);
    Arrival *arrival = g_new(Arrival, 1);
    *arrival =
        (Arrival){{-1 - (gint64)intake->arrivals->len, name, .shift = shift ? *shift : 0}, shift != NULL};
    g_ptr_array_add(intake->arrivals, arrival);
    g_hash_table_insert(intake->by_name, (gpointer)name, arrival);
}

void mcx_intake_take(McxIntake *intake, const McxEvent *event)
{
    Arrival *arrival = g_hash_table_lookup(intake->by_name, event->at.capture);
    if (event->kind == MCX_EVENT_BEGIN) {
        arrival->capture.began = event->clock;
        arrival->writer = mcx_tape_writer_new(intake->file, arrival->capture.id);
    }
    mcx_tape_write(arrival->writer, event);
    MCX_FOREACH (McxPlace, piece, event->message ? event->message->pieces : NULL)
        if (piece->capture != event->at.capture)
            ((Arrival *)g_hash_table_lookup(intake->by_name, piece->capture))->continued = TRUE;
    if (event->kind == MCX_EVENT_END) {
        arrival->capture.ended = event->clock;
        arrival->capture.tally = *event->tally;
        arrival->wanted = TRUE;
        g_clear_pointer(&arrival->writer, mcx_tape_writer_free);
    }
}

/* With the same MC messages, it may still have read other SIP, or have one hole fewer at its end. */
static gboolean is_clearer(const Arrival *arrival, const McxHeld *old)
{
    const McxTally *now = &arrival->capture.tally;
    const McxTally *before = &old->tally;
    guint64 holes_now = now->opaque[MCX_OPAQUE_TCP_HOLE] + now->opaque[MCX_OPAQUE_FRAGMENT];
    guint64 holes_before = before->opaque[MCX_OPAQUE_TCP_HOLE] + before->opaque[MCX_OPAQUE_FRAGMENT];
    /* A hole that the next file did not fill has only moved there, and that file may be known already. */
    return now->sip_messages > before->sip_messages || (arrival->continued && holes_now < holes_before);
}

static McxTime beginning(const McxHeld *capture)
{
    return mcx_held_time(capture, capture->began);
}

static Verdict judge_against(McxIntake *intake, const Arrival *arrival, const McxHeld *old)
{
    McxHeld fresh = arrival->capture;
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
    if (fresh.tally.frames == old->tally.frames || beginning(old) < intake->horizon ||
        g_str_has_prefix(old->name, numbered))
        verdict.capture.name = old->name;
    if (!better && verdict.capture.shift == old->shift)
        verdict.kind = KNOWN;
    return verdict;
}

static Verdict judge(McxIntake *intake, const Arrival *arrival)
{
    Verdict verdict = {NEW, .capture = arrival->capture};
    g_autoptr(GArray) candidates = mcx_held_beginning_like(intake->file, &arrival->capture);
    for (guint i = 0; i < candidates->len && verdict.kind != KNOWN; i++) {
        Verdict against = judge_against(intake, arrival, &g_array_index(candidates, McxHeld, i));
        if (against.kind == KNOWN || verdict.kind == NEW)
            verdict = against;
    }
    return verdict;
}

static McxTime first_change(McxIntake *intake, const Verdict *verdict)
{
    const McxHeld *old = &verdict->old;
    const McxHeld *capture = &verdict->capture;
    if (verdict->kind == NEW)
        return beginning(capture);
    if (capture->shift != old->shift || capture->name != old->name ||
        mcx_held_time(old, old->ended) < intake->horizon)
        return MIN(beginning(old), beginning(capture));
    return mcx_capture_divergence(intake->file, old, capture, intake->horizon);
}

McxIntakePlan mcx_intake_plan(McxIntake *intake, McxRefusalFunc refuse, gpointer data)
{
    intake->horizon = mcx_checkpoint_horizon(intake->file);
    McxIntakePlan plan = {G_MAXINT64};
    MCX_FOREACH (Arrival, arrival, intake->arrivals) {
        Verdict verdict = arrival->wanted ? judge(intake, arrival) : (Verdict){KNOWN};
        arrival->wanted = FALSE;
        if (verdict.kind == KNOWN)
            continue;
        McxTime from = first_change(intake, &verdict);
        if (from >= intake->horizon) {
            arrival->wanted = TRUE;
            plan.from = MIN(plan.from, from);
            plan.until = MAX(plan.until, mcx_held_time(&verdict.capture, verdict.capture.ended));
            plan.captures++;
        } else if (arrival->capture.tally.frames > 0) {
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

static void add_gains(McxTally *sum, const McxTally *before, const McxTally *after)
{
    add_gain(&sum->frames, before->frames, after->frames);
    add_gain(&sum->sip_messages, before->sip_messages, after->sip_messages);
    add_gain(&sum->mc_messages, before->mc_messages, after->mc_messages);
    add_gain(&sum->encrypted_messages, before->encrypted_messages, after->encrypted_messages);
    for (guint i = 0; i < MCX_OPAQUE_COUNT; i++)
        add_gain(&sum->opaque[i], before->opaque[i], after->opaque[i]);
}

static void carry_out(McxIntake *intake, Verdict *verdict)
{
    McxHeld *capture = &verdict->capture;
    if (capture->id == verdict->old.id) {
        mcx_held_set_shift(intake->file, capture);
        return;
    }
    if (verdict->kind == BETTER)
        mcx_held_delete(intake->file, &verdict->old);
    capture->name = mcx_held_unused_name(intake->file, capture->name);
    mcx_held_insert(intake->file, capture);
    if (beginning(capture) < intake->horizon)
        mcx_tape_cut(intake->file, capture, intake->horizon);
}

static int longest_first(gconstpointer a, gconstpointer b)
{
    guint64 a_frames = (*(Arrival *const *)a)->capture.tally.frames;
    guint64 b_frames = (*(Arrival *const *)b)->capture.tally.frames;
    return (a_frames < b_frames) - (a_frames > b_frames);
}

void mcx_intake_apply(McxIntake *intake, McxSummary *gained)
{
    gained->captures = 0;
    gained->tally = (McxTally){0};
    /* Each is judged again, since it may repeat one that came with it. */
    g_ptr_array_sort(intake->arrivals, longest_first);
    MCX_FOREACH (Arrival, arrival, intake->arrivals) {
        Verdict verdict = arrival->wanted ? judge(intake, arrival) : (Verdict){KNOWN};
        if (verdict.kind == KNOWN)
            continue;
        carry_out(intake, &verdict);
        gained->captures++;
        add_gains(&gained->tally, &verdict.old.tally, &verdict.capture.tally);
    }
    if (gained->captures)
        mcx_checkpoint_forget_after(intake->file, intake->from);
}
