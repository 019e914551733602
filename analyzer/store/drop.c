#include "store/drop.h"

#include "store/checkpoint.h"
#include "store/playback.h"
#include "store/tape.h"

void mcx_case_drop_before(McxCase *file, const McxSettings *settings, McxTime date)
{
    /* No further than the case reaches, so that the capture which follows on can still be added. */
    McxTime horizon = MIN(date, mcx_held_last_clock(file) + 1);
    McxTime old_horizon = mcx_checkpoint_horizon(file);
    g_autoptr(GArray) captures = mcx_held_lasting_until(file, old_horizon);
    const McxHeld *held = (const McxHeld *)captures->data;
    guint count = 0;
    while (count < captures->len && mcx_held_time(&held[count], held[count].began) < horizon)
        count++;
    if (horizon <= old_horizon || count == 0)
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(file, settings, horizon);
    mcx_playback_run(playback, horizon);
    /* In a gap, nothing else would make the engine forget the last requests before it. */
    McxEngine *engine = mcx_playback_engine(playback);
    mcx_engine_feed(engine, &(McxEvent){MCX_EVENT_TICK, .clock = horizon - 1});
    mcx_checkpoint_set_baseline(file, settings, engine, horizon);
    for (guint i = 0; i < count; i++)
        mcx_tape_cut(file, &held[i], horizon);
}
