#include "session.h"

#include <wsutil/report_message.h>

#include "capture/harvest.h"
#include "preferences.h"

typedef enum {
    OUTLOOK_OPEN,
    OUTLOOK_FORESEEN,
    OUTLOOK_CONCLUDED,
} Outlook;

typedef struct {
    McxSettings settings;
    McxDigester *digester;
    McxProbe *probe;
    McxHarvester *harvester;
    McxEngine *engine;
    McxEngine *fed; /* where the probe's events go: the engine, or for a moment its copy */
    McxJournal *journal;
    GPtrArray *complaints;
    guint message; /* the index of the one that the harvester is feeding */
    guint32 last_frame;
    Outlook outlook;
} Session;

static Session session;

/* Wireshark tells of the end of a file when it first reads it, but not when it redissects it. */
static guint32 known_end;

static void feed(const McxEvent *event, gpointer data G_GNUC_UNUSED)
{
    mcx_journal_begin_event(session.journal, event, session.message);
    mcx_engine_feed(session.fed, event);
}

static void adopt_engine(McxEngine *engine)
{
    g_clear_pointer(&session.engine, mcx_engine_free);
    session.fed = session.engine = engine;
    McxSink sink = mcx_journal_sink(session.journal);
    mcx_engine_set_sink(engine, &sink);
}

static void report_complaints(guint first)
{
    for (guint i = first; i < session.complaints->len; i++)
        report_failure("%s", (const char *)session.complaints->pdata[i]);
}

gboolean mcx_session_is_tshark(void)
{
    return g_strcmp0(get_friendly_program_name(), "TShark") == 0;
}

void mcx_session_begin(void)
{
    session.complaints = g_ptr_array_new_with_free_func(g_free);
    session.settings = mcx_preferences_settings(session.complaints);
    session.digester = mcx_digester_new(FALSE);
    session.probe = mcx_probe_new(MCX_OPEN_CAPTURE, session.digester, feed, NULL);
    session.harvester = mcx_harvester_new(session.probe);
    session.journal = mcx_journal_new();
    adopt_engine(mcx_engine_new(&session.settings));
    report_complaints(0);
}

void mcx_session_end(void)
{
    mcx_harvester_free(session.harvester);
    mcx_probe_free(session.probe);
    mcx_digester_free(session.digester);
    mcx_engine_free(session.engine);
    mcx_areas_free((McxAreas *)session.settings.areas);
    mcx_journal_free(session.journal);
    g_ptr_array_unref(session.complaints);
    session = (Session){0};
}

gboolean mcx_session_is_open(void)
{
    return session.journal != NULL;
}

static void resume_case(McxTime time)
{
    guint reported = session.complaints->len;
    adopt_engine(mcx_preferences_engine(&session.settings, time, session.complaints));
    /* The GUI must open no dialog in the middle of a frame. It has the expert item. */
    if (mcx_session_is_tshark())
        report_complaints(reported);
}

static McxTime frame_time(const packet_info *pinfo)
{
    gint64 seconds = CLAMP(pinfo->abs_ts.secs, 0, MCX_LATEST_TIME / MCX_SECOND);
    return seconds * MCX_SECOND + pinfo->abs_ts.nsecs / 1000;
}

void mcx_session_take_frame(packet_info *pinfo, proto_tree *tree)
{
    /* After a cancelled redissection the GUI makes its first visits in any order. */
    if (session.outlook == OUTLOOK_CONCLUDED || pinfo->num < session.last_frame)
        return;
    McxTime time = frame_time(pinfo);
    if (!session.last_frame)
        resume_case(time);
    session.last_frame = pinfo->num;
    session.outlook = OUTLOOK_OPEN;

    mcx_journal_begin_frame(session.journal, pinfo->num);
    mcx_probe_frame(session.probe, pinfo->num, time);
    mcx_harvester_take(session.harvester, pinfo, tree, &session.message);
}

void mcx_session_take_silence(McxTime span)
{
    mcx_probe_silence(session.probe, span);
}

static void finish(McxEngine *engine, McxSink sink)
{
    mcx_engine_set_sink(engine, &sink);
    session.fed = engine;
    mcx_probe_end(session.probe);
    session.fed = session.engine;
    mcx_engine_finish(engine);
}

void mcx_session_conclude(void)
{
    if (session.outlook == OUTLOOK_CONCLUDED)
        return;
    session.outlook = OUTLOOK_CONCLUDED;
    known_end = session.last_frame;
    finish(session.engine, mcx_journal_sink(session.journal));
}

void mcx_session_foresee(void)
{
    if (session.outlook != OUTLOOK_OPEN)
        return;
    session.outlook = OUTLOOK_FORESEEN;
    g_autoptr(GBytes) state = mcx_engine_save(session.engine);
    g_autoptr(McxEngine) copy =
        mcx_engine_restore(&session.settings, g_bytes_get_data(state, NULL), g_bytes_get_size(state));
    g_return_if_fail(copy);
    finish(copy, mcx_journal_provisional_sink(session.journal));
}

gboolean mcx_session_is_at_known_end(void)
{
    return session.last_frame == known_end;
}

const McxJournal *mcx_session_journal(void)
{
    return session.journal;
}

guint32 mcx_session_last_frame(void)
{
    return session.last_frame;
}

void mcx_session_report_states(const McxSink *sink)
{
    mcx_engine_report_states(session.engine, sink);
}

const GPtrArray *mcx_session_complaints(void)
{
    return session.complaints;
}
