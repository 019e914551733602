#include "store/drop.h"

#include "store/checkpoint.h"
#include "store/event_log.h"
#include "store/playback.h"

void mcx_case_drop_before(McxCase *file, const McxSettings *settings, McxTime date)
{
    /* No further than the case reaches, so that the capture which follows on can still be added. */
    McxTime horizon = MIN(date, mcx_case_capture_last_clock(file) + 1);
    McxTime old_horizon = mcx_checkpoint_horizon(file);
    g_autoptr(GArray) captures = mcx_case_capture_lasting_until(file, old_horizon);
    const McxCaseCapture *held = (const McxCaseCapture *)captures->data;
    guint count = 0;
    while (count < captures->len && mcx_case_capture_time(&held[count], held[count].began) < horizon)
        count++;
    if (horizon <= old_horizon || count == 0)
        return;

    g_autoptr(McxPlayback) playback = mcx_playback_new(file, settings, horizon);
    mcx_playback_run(playback, horizon);
    /* In a gap, nothing else would make the analyzer forget the last requests before it. */
    McxAnalyzer *analyzer = mcx_playback_engine(playback);
    mcx_analyzer_feed(analyzer, &(McxInputEvent){MCX_EVENT_TICK, .clock = horizon - 1});
    mcx_checkpoint_set_baseline(file, settings, analyzer, horizon);
    for (guint i = 0; i < count; i++)
        mcx_event_log_cut(file, &held[i], horizon);
}
