/* A case's state at a moment, for the plugin. */
#include "store/checkpoint.h"
#include "store/playback.h"

McxAnalyzer *mcx_case_resume(const char *path, const McxSettings *settings, McxTime time, GError **error)
{
    g_autoptr(McxCase) file = mcx_case_open(path, MCX_CASE_READ_ONLY, error);
    if (!file)
        return NULL;
    mcx_case_begin_reading(file);
    McxTime cutoff = mcx_checkpoint_cutoff(file);
    if (time < cutoff) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_FAILED,
                    "%s: the case has dropped what is older than %s, and this capture begins before that",
                    path, mcx_time_text(cutoff).text);
        return NULL;
    }
    g_autoptr(McxPlayback) playback = mcx_playback_new(file, settings, time);
    mcx_playback_run(playback, time);
    mcx_playback_end_captures(playback, time);
    return mcx_case_commit(file, error) ? g_steal_pointer(&playback->analyzer) : NULL;
}
