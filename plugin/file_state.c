#include "file_state.h"

#include <wsutil/report_message.h>

#include "preferences.h"
#include "wireshark/epan_extractor.h"

typedef enum {
    OUTLOOK_OPEN,
    OUTLOOK_FORESEEN,
    OUTLOOK_CONCLUDED,
} Outlook;

typedef struct {
    McxSettings settings;
    McxEventSource *probe;
    McxEpanExtractor *harvester;
    McxAnalyzer *analyzer;
    McxAnalyzer *fed; /* where the probe's events go: the analyzer, or for a moment its copy */
    McxFrameIndex *journal;
    GPtrArray *complaints;
    guint message; /* the index of the one that the harvester is feeding */
    guint32 last_frame;
    Outlook outlook;
} Session;

static Session session;

/* Wireshark tells of the end of a file when it first reads it, but not when it redissects it. */
static guint32 known_end;

static void feed(const McxInputEvent *event, gpointer data G_GNUC_UNUSED)
{
    mcx_frame_index_begin_event(session.journal, event, session.message);
    mcx_analyzer_feed(session.fed, event);
}

static void adopt_engine(McxAnalyzer *analyzer)
{
    g_clear_pointer(&session.analyzer, mcx_analyzer_free);
    session.fed = session.analyzer = analyzer;
    McxSink sink = mcx_frame_index_sink(session.journal);
    mcx_analyzer_set_sink(analyzer, &sink);
}

static void report_complaints(guint first)
{
    for (guint i = first; i < session.complaints->len; i++)
        report_failure("%s", (const char *)session.complaints->pdata[i]);
}

gboolean mcx_file_state_is_tshark(void)
{
    return g_strcmp0(get_friendly_program_name(), "TShark") == 0;
}

void mcx_file_state_begin(void)
{
    session.complaints = g_ptr_array_new_with_free_func(g_free);
    session.settings = mcx_preferences_settings(session.complaints);
    session.probe = mcx_event_source_new(MCX_OPEN_CAPTURE, feed, NULL);
    session.harvester = mcx_epan_extractor_new(session.probe);
    session.journal = mcx_frame_index_new();
    adopt_engine(mcx_analyzer_new(&session.settings));
    report_complaints(0);
}

void mcx_file_state_end(void)
{
    mcx_epan_extractor_free(session.harvester);
    mcx_event_source_free(session.probe);
    mcx_analyzer_free(session.analyzer);
    mcx_areas_free((McxAreas *)session.settings.areas);
    mcx_frame_index_free(session.journal);
    g_ptr_array_unref(session.complaints);
    session = (Session){0};
}

gboolean mcx_file_state_is_open(void)
{
    return session.journal != NULL;
}

static void resume_case(McxTime time)
{
    guint reported = session.complaints->len;
    adopt_engine(mcx_preferences_engine(&session.settings, time, session.complaints));
    /* The GUI must open no dialog in the middle of a frame. It has the expert item. */
    if (mcx_file_state_is_tshark())
        report_complaints(reported);
}

static McxTime frame_time(const packet_info *pinfo)
{
    gint64 seconds = CLAMP(pinfo->abs_ts.secs, 0, MCX_LATEST_TIME / MCX_SECOND);
    return seconds * MCX_SECOND + pinfo->abs_ts.nsecs / 1000;
}

void mcx_file_state_take_frame(packet_info *pinfo, proto_tree *tree)
{
    /* After a cancelled redissection the GUI makes its first visits in any order. */
    if (session.outlook == OUTLOOK_CONCLUDED || pinfo->num < session.last_frame)
        return;
    McxTime time = frame_time(pinfo);
    if (!session.last_frame)
        resume_case(time);
    session.last_frame = pinfo->num;
    session.outlook = OUTLOOK_OPEN;

    mcx_frame_index_begin_frame(session.journal, pinfo->num);
    mcx_event_source_frame(session.probe, pinfo->num, time);
    mcx_epan_extractor_process(session.harvester, pinfo, tree, &session.message);
}

void mcx_file_state_take_silence(McxTime span)
{
    mcx_event_source_silence(session.probe, span);
}

static void finish(McxAnalyzer *analyzer, McxSink sink)
{
    mcx_analyzer_set_sink(analyzer, &sink);
    session.fed = analyzer;
    mcx_event_source_end(session.probe);
    session.fed = session.analyzer;
    mcx_analyzer_finish(analyzer);
}

void mcx_file_state_conclude(void)
{
    if (session.outlook == OUTLOOK_CONCLUDED)
        return;
    session.outlook = OUTLOOK_CONCLUDED;
    known_end = session.last_frame;
    finish(session.analyzer, mcx_frame_index_sink(session.journal));
}

void mcx_file_state_finish_provisionally(void)
{
    if (session.outlook != OUTLOOK_OPEN)
        return;
    session.outlook = OUTLOOK_FORESEEN;
    g_autoptr(GBytes) state = mcx_analyzer_save(session.analyzer);
    g_autoptr(McxAnalyzer) copy =
        mcx_analyzer_restore(&session.settings, g_bytes_get_data(state, NULL), g_bytes_get_size(state));
    g_return_if_fail(copy);
    finish(copy, mcx_frame_index_provisional_sink(session.journal));
}

gboolean mcx_file_state_is_at_known_end(void)
{
    return session.last_frame == known_end;
}

const McxFrameIndex *mcx_file_state_journal(void)
{
    return session.journal;
}

const char *mcx_file_state_user_of(const McxResult *result)
{
    return mcx_result_index_user_name(mcx_frame_index_users(session.journal), result->user_id, result->user);
}

guint32 mcx_file_state_last_frame(void)
{
    return session.last_frame;
}

void mcx_file_state_report_states(const McxSink *sink)
{
    mcx_analyzer_report_states(session.analyzer, sink);
}

const GPtrArray *mcx_file_state_complaints(void)
{
    return session.complaints;
}
