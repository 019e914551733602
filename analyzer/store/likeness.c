#include "store/likeness.h"

#include "base/list.h"
#include "store/tape.h"

/* Such a message is only seen when the ring-buffer file before its own is read in the same command. */
static gboolean began_in_other_file(const McxEvent *event)
{
    MCX_FOREACH (McxPlace, piece, event->message ? event->message->pieces : NULL)
        if (piece->capture != event->at.capture)
            return TRUE;
    return FALSE;
}

/* Holes do not identify a capture: they come and go with where it ends, and with its neighbours. */
static gboolean is_encrypted(const McxEvent *event)
{
    return event->kind == MCX_EVENT_OPAQUE &&
           (event->opacity == MCX_OPAQUE_ESP || event->opacity == MCX_OPAQUE_TLS);
}

static const McxEvent *find_landmark(McxTape *tape, gboolean with_encrypted)
{
    const McxEvent *event;
    while ((event = mcx_tape_event(tape)) && !event->message && !(with_encrypted && is_encrypted(event)))
        mcx_tape_advance(tape);
    return event;
}

gboolean mcx_capture_contains(McxCase *file, const McxHeld *whole, const McxHeld *part, McxTime horizon)
{
    if (part->began != whole->began || part->ended > whole->ended || part->tally.frames > whole->tally.frames)
        return FALSE;
    /* Keys or Decode As may have shown more in the same frames. Of fewer frames, all must agree. */
    gboolean shorter = part->tally.frames < whole->tally.frames || part->ended < whole->ended;

    g_autoptr(McxTape) whole_tape = mcx_tape_open(file, whole, horizon);
    g_autoptr(McxTape) part_tape = mcx_tape_open(file, part, horizon);
    for (const McxEvent *event;
         (event = find_landmark(whole_tape, shorter)) && event->at.frame <= part->tally.frames;
         mcx_tape_advance(whole_tape)) {
        find_landmark(part_tape, shorter);
        if (mcx_tape_same_event(whole_tape, part_tape))
            mcx_tape_advance(part_tape);
        else if (shorter && !began_in_other_file(event))
            return FALSE;
    }
    return !find_landmark(part_tape, shorter);
}

McxTime mcx_capture_divergence(McxCase *file, const McxHeld *a, const McxHeld *b, McxTime horizon)
{
    g_autoptr(McxTape) a_tape = mcx_tape_open(file, a, horizon);
    g_autoptr(McxTape) b_tape = mcx_tape_open(file, b, horizon);
    while (mcx_tape_same_event(a_tape, b_tape)) {
        mcx_tape_advance(a_tape);
        mcx_tape_advance(b_tape);
    }
    const McxEvent *a_event = mcx_tape_event(a_tape);
    const McxEvent *b_event = mcx_tape_event(b_tape);
    return a_event && b_event ? MIN(a_event->clock, b_event->clock) : horizon;
}
