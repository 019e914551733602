/* Forgets a case's past, but not the state that it led to. */
#include "store/checkpoint.h"
#include "store/event_log.h"
#include "store/playback.h"

void mcx_case_drop_before(McxCase *file, const McxSettings *settings, McxTime date)
{
    /* No further than the case reaches, so that the capture which follows on can still be added. */
    McxTime cutoff = MIN(date, mcx_case_capture_last_clock(file) + 1);
    McxTime old_cutoff = mcx_checkpoint_cutoff(file);
    g_autoptr(GArray) captures = mcx_case_capture_lasting_until(file, old_cutoff);
    const McxCaseCapture *capture = (const McxCaseCapture *)captures->data;
    guint count = 0;
    while (count < captures->len && mcx_case_capture_start(&capture[count]) < cutoff)
        count++;
    if (cutoff <= old_cutoff || count == 0)
        return;

    McxSettings with_text = *settings;
    with_text.keep_text = TRUE;
    g_autoptr(McxPlayback) playback = mcx_playback_new(file, &with_text, cutoff);
    mcx_playback_run(playback, cutoff);
    /* In a gap, nothing else would make the analyzer forget the last requests before it. */
    mcx_analyzer_feed(playback->analyzer, &(McxInputEvent){MCX_EVENT_TICK, .clock = cutoff - 1});
    mcx_checkpoint_set_baseline(file, settings, playback->analyzer, cutoff);
    for (guint i = 0; i < count; i++)
        mcx_event_log_cut(file, &capture[i], cutoff);
}
