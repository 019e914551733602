#include "store/capture_dedup.h"

#include "base/list.h"
#include "store/event_log.h"

/* Such a message is only seen when the ring-buffer file before its own is read in the same command. */
static gboolean began_in_other_file(const McxInputEvent *event)
{
    MCX_FOREACH (McxFrameRef, piece, event->message ? event->message->pieces : NULL)
        if (piece->capture != event->at.capture)
            return TRUE;
    return FALSE;
}

/* Holes do not identify a capture: they come and go with where it ends, and with its neighbours. */
static gboolean is_encrypted(const McxInputEvent *event)
{
    return event->kind == MCX_EVENT_GAP && (event->reason == MCX_LOSS_ESP || event->reason == MCX_LOSS_TLS);
}

static const McxInputEvent *find_landmark(McxEventLog *tape, gboolean with_encrypted)
{
    const McxInputEvent *event;
    while ((event = mcx_event_log_event(tape)) && !event->message && !(with_encrypted && is_encrypted(event)))
        mcx_event_log_advance(tape);
    return event;
}

gboolean mcx_capture_contains(McxCase *file, const McxCaseCapture *whole, const McxCaseCapture *part,
                              McxTime horizon)
{
    if (part->began != whole->began || part->ended > whole->ended ||
        part->counters.frames > whole->counters.frames)
        return FALSE;
    /* Keys or Decode As may have shown more in the same frames. Of fewer frames, all must agree. */
    gboolean shorter = part->counters.frames < whole->counters.frames || part->ended < whole->ended;

    g_autoptr(McxEventLog) whole_tape = mcx_event_log_open(file, whole, horizon);
    g_autoptr(McxEventLog) part_tape = mcx_event_log_open(file, part, horizon);
    for (const McxInputEvent *event;
         (event = find_landmark(whole_tape, shorter)) && event->at.frame <= part->counters.frames;
         mcx_event_log_advance(whole_tape)) {
        find_landmark(part_tape, shorter);
        if (mcx_event_log_same_event(whole_tape, part_tape))
            mcx_event_log_advance(part_tape);
        else if (shorter && !began_in_other_file(event))
            return FALSE;
    }
    return !find_landmark(part_tape, shorter);
}

McxTime mcx_capture_divergence(McxCase *file, const McxCaseCapture *a, const McxCaseCapture *b,
                               McxTime horizon)
{
    g_autoptr(McxEventLog) a_tape = mcx_event_log_open(file, a, horizon);
    g_autoptr(McxEventLog) b_tape = mcx_event_log_open(file, b, horizon);
    while (mcx_event_log_same_event(a_tape, b_tape)) {
        mcx_event_log_advance(a_tape);
        mcx_event_log_advance(b_tape);
    }
    const McxInputEvent *a_event = mcx_event_log_event(a_tape);
    const McxInputEvent *b_event = mcx_event_log_event(b_tape);
    return a_event && b_event ? MIN(a_event->clock, b_event->clock) : horizon;
}
