#include "store/playback.h"

#include "store/checkpoint.h"
#include "store/tape.h"

typedef struct {
    McxHeld capture;
    McxMergeKey key;
    McxTape *tape; /* NULL until the merge comes to it, so that only overlapping captures are in memory */
} Track;

struct McxPlayback {
    McxCase *file;
    McxEngine *engine;
    GSequence *tracks; /* by their next events */
};

static void free_track(gpointer data)
{
    Track *track = data;
    mcx_tape_close(track->tape);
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

    g_autoptr(GArray) captures = mcx_held_lasting_until(file, clock);
    for (guint i = 0; i < captures->len; i++) {
        const McxHeld *capture = &g_array_index(captures, McxHeld, i);
        McxTime began = mcx_held_time(capture, capture->began);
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
    if (playback->engine)
        mcx_engine_free(playback->engine);
    g_free(playback);
}

McxEngine *mcx_playback_engine(const McxPlayback *playback)
{
    return playback->engine;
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
            mcx_engine_feed(playback->engine, mcx_tape_event(track->tape));
            last = track->key.clock;
            mcx_tape_advance(track->tape);
        } else {
            track->tape = mcx_tape_open(playback->file, &track->capture, track->key.clock);
        }

        const McxEvent *next = mcx_tape_event(track->tape);
        if (next) {
            track->key.clock = next->clock;
            g_sequence_sort_changed(first, compare_tracks, NULL);
        } else {
            g_sequence_remove(first);
        }
    }
    return last;
}

McxEngine *mcx_playback_stop(McxPlayback *playback, McxTime clock)
{
    for (GSequenceIter *at = g_sequence_get_begin_iter(playback->tracks); !g_sequence_iter_is_end(at);
         at = g_sequence_iter_next(at)) {
        Track *track = g_sequence_get(at);
        if (track->key.began >= clock)
            continue;
        if (!track->tape)
            track->tape = mcx_tape_open(playback->file, &track->capture, clock);
        const McxEvent *next = mcx_tape_event(track->tape);
        if (next) {
            McxEvent end = {
                MCX_EVENT_END, {next->at.capture, next->at.frame, clock}, clock, .tally = &(McxTally){0}};
            mcx_engine_feed(playback->engine, &end);
        }
    }
    McxEngine *engine = g_steal_pointer(&playback->engine);
    mcx_playback_free(playback);
    return engine;
}
