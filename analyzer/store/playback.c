#include "store/playback.h"

#include "store/checkpoint.h"
#include "store/event_log.h"

typedef struct {
    McxMergeKey key;
    McxEventLog log; /* opened when the merge comes to it, so only overlapping captures are in memory */
} Source;

static void free_source(gpointer data)
{
    Source *source = data;
    mcx_event_log_close(&source->log);
    g_free(source);
}

static int compare_sources(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return mcx_event_compare(&((const Source *)a)->key, &((const Source *)b)->key);
}

McxPlayback *mcx_playback_new(McxCase *file, const McxSettings *settings, McxTime clock)
{
    /* By its subject, a later --new-only knows a finding that has moved to another copy of the request. */
    McxSettings with_subjects = *settings;
    with_subjects.keep_subjects = TRUE;
    McxAnalyzer *analyzer = mcx_checkpoint_restore(file, &with_subjects, &clock);
    return g_memdup2(&(McxPlayback){file, analyzer, clock}, sizeof(McxPlayback));
}

void mcx_playback_free(McxPlayback *playback)
{
    if (!playback)
        return;
    g_clear_pointer(&playback->sources, g_sequence_free);
    g_clear_pointer(&playback->analyzer, mcx_analyzer_free);
    g_free(playback);
}

static void list_sources(McxPlayback *playback)
{
    playback->sources = g_sequence_new(free_source);
    g_autoptr(GArray) captures = mcx_case_capture_lasting_until(playback->file, playback->start);
    for (guint i = 0; i < captures->len; i++) {
        const McxCaseCapture *capture = &g_array_index(captures, McxCaseCapture, i);
        McxTime began = mcx_case_capture_start(capture);
        Source source = {{MAX(began, playback->start), began, capture->name}, {.capture = *capture}};
        g_sequence_insert_sorted(playback->sources, g_memdup2(&source, sizeof source), compare_sources, NULL);
    }
}

void mcx_playback_run(McxPlayback *playback, McxTime clock)
{
    if (!playback->sources)
        list_sources(playback);
    while (!g_sequence_is_empty(playback->sources) && mcx_case_check(playback->file, NULL)) {
        GSequenceIter *first = g_sequence_get_begin_iter(playback->sources);
        Source *source = g_sequence_get(first);
        if (source->key.clock >= clock)
            break;
        if (source->log.current) {
            mcx_analyzer_feed(playback->analyzer, &source->log.current->event);
            mcx_event_log_advance(&source->log);
        } else {
            source->log = mcx_event_log_open(playback->file, &source->log.capture, source->key.clock);
        }

        if (source->log.current) {
            source->key.clock = source->log.current->event.clock;
            g_sequence_sort_changed(first, compare_sources, NULL);
        } else {
            g_sequence_remove(first);
        }
    }
}

void mcx_playback_end_captures(McxPlayback *playback, McxTime clock)
{
    for (GSequenceIter *at = g_sequence_get_begin_iter(playback->sources); !g_sequence_iter_is_end(at);
         at = g_sequence_iter_next(at)) {
        Source *source = g_sequence_get(at);
        if (source->key.began >= clock)
            continue;
        if (!source->log.file)
            source->log = mcx_event_log_open(playback->file, &source->log.capture, clock);
        const McxStoredEvent *next = source->log.current;
        McxFrameRef last = {source->log.capture.name, next ? next->event.at.frame : 0, clock};
        if (next)
            mcx_analyzer_feed(playback->analyzer,
                              &(McxInputEvent){MCX_EVENT_END, last, clock, .counters = &(McxCounters){0}});
    }
}
