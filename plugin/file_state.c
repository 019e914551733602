#include "file_state.h"

#include <wsutil/report_message.h>

#include "preferences.h"
#include "wireshark/epan_extract.h"

typedef enum {
    NOT_FINISHED,
    FINISHED_PROVISIONALLY,
    FINISHED,
} Progress;

McxFileState mcx_file_state;

static McxSettings settings;
static McxEventSource *events;
static McxEpanExtractor *extractor;
static McxAnalyzer *fed;    /* where the events go: the analyzer, or for a moment its copy */
static guint message_index; /* of the message that the extractor is feeding */
static Progress progress;

/* Wireshark tells of the end of a file when it first reads it, but not when it redissects it. */
static guint32 known_end;

static void feed(const McxInputEvent *event, gpointer data G_GNUC_UNUSED)
{
    mcx_frame_index_begin_event(mcx_file_state.frames, event, message_index);
    mcx_analyzer_feed(fed, event);
}

static void take_analyzer(McxAnalyzer *analyzer)
{
    g_clear_pointer(&mcx_file_state.analyzer, mcx_analyzer_free);
    fed = mcx_file_state.analyzer = analyzer;
    McxSink sink = mcx_frame_index_sink(mcx_file_state.frames);
    mcx_analyzer_set_sink(analyzer, &sink);
}

static void report_problems(guint first)
{
    for (guint i = first; i < mcx_file_state.problems->len; i++)
        report_failure("%s", (const char *)mcx_file_state.problems->pdata[i]);
}

gboolean mcx_file_state_is_tshark(void)
{
    return g_strcmp0(get_friendly_program_name(), "TShark") == 0;
}

void mcx_file_state_begin(void)
{
    mcx_file_state.problems = g_ptr_array_new_with_free_func(g_free);
    settings = mcx_preferences_settings(mcx_file_state.problems);
    events = mcx_event_source_new(MCX_OPEN_CAPTURE, feed, NULL);
    extractor = mcx_epan_extractor_new(events);
    mcx_file_state.frames = mcx_frame_index_new();
    take_analyzer(mcx_analyzer_new(&settings));
    report_problems(0);
}

void mcx_file_state_end(void)
{
    mcx_epan_extractor_free(extractor);
    mcx_event_source_free(events);
    mcx_analyzer_free(mcx_file_state.analyzer);
    mcx_areas_free((McxAreas *)settings.areas);
    mcx_frame_index_free(mcx_file_state.frames);
    g_ptr_array_unref(mcx_file_state.problems);
    mcx_file_state = (McxFileState){0};
    progress = NOT_FINISHED;
}

static void resume_case(McxTime time)
{
    guint reported = mcx_file_state.problems->len;
    take_analyzer(mcx_preferences_analyzer(&settings, time, mcx_file_state.problems));
    /* The GUI must open no dialog in the middle of a frame. It has the expert item. */
    if (mcx_file_state_is_tshark())
        report_problems(reported);
}

static McxTime frame_time(const packet_info *pinfo)
{
    gint64 seconds = CLAMP(pinfo->abs_ts.secs, 0, MCX_LATEST_TIME / MCX_SECOND);
    return seconds * MCX_SECOND + pinfo->abs_ts.nsecs / 1000;
}

void mcx_file_state_process_frame(packet_info *pinfo, proto_tree *tree)
{
    /* After a cancelled redissection the GUI makes its first visits in any order. */
    if (progress == FINISHED || pinfo->num < mcx_file_state.last_frame)
        return;
    McxTime time = frame_time(pinfo);
    if (!mcx_file_state.last_frame)
        resume_case(time);
    mcx_file_state.last_frame = pinfo->num;
    progress = NOT_FINISHED;

    mcx_frame_index_begin_frame(mcx_file_state.frames, pinfo->num);
    mcx_event_source_frame(events, pinfo->num, time);
    mcx_epan_extractor_process(extractor, pinfo, tree, &message_index);
}

void mcx_file_state_process_silence(McxTime span)
{
    mcx_event_source_silence(events, span);
}

static void finish(McxAnalyzer *analyzer, McxSink sink)
{
    mcx_analyzer_set_sink(analyzer, &sink);
    fed = analyzer;
    mcx_event_source_end(events);
    fed = mcx_file_state.analyzer;
    mcx_analyzer_finish(analyzer);
}

void mcx_file_state_finish(void)
{
    if (progress == FINISHED)
        return;
    progress = FINISHED;
    known_end = mcx_file_state.last_frame;
    finish(mcx_file_state.analyzer, mcx_frame_index_sink(mcx_file_state.frames));
}

void mcx_file_state_prepare_revisit(gboolean pass_begins)
{
    if (progress != NOT_FINISHED || !(pass_begins || mcx_file_state.last_frame == known_end))
        return;
    progress = FINISHED_PROVISIONALLY;
    g_autoptr(GBytes) state = mcx_analyzer_save(mcx_file_state.analyzer);
    g_autoptr(McxAnalyzer) copy =
        mcx_analyzer_restore(&settings, g_bytes_get_data(state, NULL), g_bytes_get_size(state));
    g_return_if_fail(copy);
    finish(copy, mcx_frame_index_provisional_sink(mcx_file_state.frames));
}

const char *mcx_file_state_user_of(const McxResult *result)
{
    return mcx_result_index_user_name(mcx_file_state.frames->users, result->user_id, result->user);
}
