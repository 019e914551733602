#include "store/playback.h"

#include "store/checkpoint.h"
#include "store/event_log.h"

typedef struct {
    McxCaseCapture capture;
    McxMergeKey key;
    McxEventLog *tape; /* NULL until the merge comes to it, so that only overlapping captures are in memory */
} Track;

struct McxPlayback {
    McxCase *file;
    McxAnalyzer *analyzer;
    GSequence *tracks; /* by their next events */
};

static void free_track(gpointer data)
{
    Track *track = data;
    mcx_event_log_close(track->tape);
    g_free(track);
}

static int compare_tracks(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return mcx_event_compare(&((const Track *)a)->key, &((const Track *)b)->key);
}

McxPlayback *mcx_playback_new(McxCase *file, const McxSettings *settings, McxTime clock)
{
    McxPlayback *playback = g_new(McxPlayback, 1);
    *playback =
        (McxPlayback){file, mcx_checkpoint_restore(file, settings, &clock), g_sequence_new(free_track)};

    g_autoptr(GArray) captures = mcx_case_capture_lasting_until(file, clock);
    for (guint i = 0; i < captures->len; i++) {
        const McxCaseCapture *capture = &g_array_index(captures, McxCaseCapture, i);
        McxTime began = mcx_case_capture_time(capture, capture->began);
        Track *track = g_new(Track, 1);
        *track = (Track){*capture, {MAX(began, clock), began, capture->name}};
        g_sequence_insert_sorted(playback->tracks, track, compare_tracks, NULL);
    }
    return playback;
}

void mcx_playback_free(McxPlayback *playback)
{
    if (!playback)
        return;
    g_sequence_free(playback->tracks);
    if (playback->analyzer)
        mcx_analyzer_free(playback->analyzer);
    g_free(playback);
}

McxAnalyzer *mcx_playback_engine(const McxPlayback *playback)
{
    return playback->analyzer;
}

McxTime mcx_playback_run(McxPlayback *playback, McxTime clock)
{
    McxTime last = -1;
    while (!g_sequence_is_empty(playback->tracks) && mcx_case_check(playback->file, NULL)) {
        GSequenceIter *first = g_sequence_get_begin_iter(playback->tracks);
        Track *track = g_sequence_get(first);
        if (track->key.clock >= clock)
            break;
        if (track->tape) {
            mcx_analyzer_feed(playback->analyzer, mcx_event_log_event(track->tape));
            last = track->key.clock;
            mcx_event_log_advance(track->tape);
        } else {
            track->tape = mcx_event_log_open(playback->file, &track->capture, track->key.clock);
        }

        const McxInputEvent *next = mcx_event_log_event(track->tape);
        if (next) {
            track->key.clock = next->clock;
            g_sequence_sort_changed(first, compare_tracks, NULL);
        } else {
            g_sequence_remove(first);
        }
    }
    return last;
}

McxAnalyzer *mcx_playback_stop(McxPlayback *playback, McxTime clock)
{
    for (GSequenceIter *at = g_sequence_get_begin_iter(playback->tracks); !g_sequence_iter_is_end(at);
         at = g_sequence_iter_next(at)) {
        Track *track = g_sequence_get(at);
        if (track->key.began >= clock)
            continue;
        if (!track->tape)
            track->tape = mcx_event_log_open(playback->file, &track->capture, clock);
        const McxInputEvent *next = mcx_event_log_event(track->tape);
        if (next) {
            McxInputEvent end = {MCX_EVENT_END,
                                 {next->at.capture, next->at.frame, clock},
                                 clock,
                                 .counters = &(McxCounters){0}};
            mcx_analyzer_feed(playback->analyzer, &end);
        }
    }
    McxAnalyzer *analyzer = g_steal_pointer(&playback->analyzer);
    mcx_playback_free(playback);
    return analyzer;
}
