#include "core/coverage.h"

#include "base/list.h"

/* The last UDP retransmission comes at 31.5 s of 32, and a capture often ends on it. */
#define DEADLINE_SLACK MCX_SECOND

static const McxField gap_fields[] = {
    MCX_PLAIN(1, TIME, McxGap, from),
    MCX_PLAIN(2, TIME, McxGap, to),
    MCX_FIELD(3, STRUCT, McxGap, before, &mcx_frame_ref_desc),
};
static const McxStructDesc gap_desc = MCX_STRUCT_DESC(McxGap, gap_fields);

static const McxField open_capture_fields[] = {
    MCX_PLAIN(1, INTERNED, McxOpenCapture, first.capture),   MCX_PLAIN(2, INT, McxOpenCapture, first.frame),
    MCX_PLAIN(3, TIME, McxOpenCapture, first.time),          MCX_PLAIN(4, INT64, McxOpenCapture, mc_messages),
    MCX_PLAIN(5, INT64, McxOpenCapture, encrypted_messages),
};
static const McxStructDesc open_capture_desc = MCX_STRUCT_DESC(McxOpenCapture, open_capture_fields);

static const McxField coverage_fields[] = {
    MCX_FIELD(1, LIST, McxCoverage, open, &open_capture_desc),
    MCX_FIELD(2, LIST, McxCoverage, gaps, &gap_desc),
    MCX_PLAIN(3, INT, McxCoverage, gap_count),
    MCX_PLAIN(4, TIME, McxCoverage, until),
    MCX_FIELD(5, STRUCT, McxCoverage, latest, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_coverage_desc = MCX_STRUCT_DESC(McxCoverage, coverage_fields);

static void drop_old_gaps(McxCoverage *coverage, McxTime now, const McxSettings *settings)
{
    McxTime longest_timeout = 4 * settings->ack_timeout + 2 * settings->reaction_timeout;
    guint old = 0;
    while (old < mcx_list_length(coverage->gaps) &&
           ((McxGap *)coverage->gaps->pdata[old])->to < now - longest_timeout)
        mcx_struct_free(&gap_desc, coverage->gaps->pdata[old++]);
    if (old)
        g_ptr_array_remove_range(coverage->gaps, 0, old);
}

static const McxGap *add_gap(McxCoverage *coverage, McxTime to, const McxSettings *settings)
{
    drop_old_gaps(coverage, coverage->until, settings);
    McxGap *gap = mcx_struct_copy(&gap_desc, &(McxGap){coverage->until, to, coverage->latest});
    mcx_list_add(&coverage->gaps, gap);
    coverage->gap_count++;
    return gap;
}

const McxGap *mcx_coverage_advance(McxCoverage *coverage, const McxInputEvent *event,
                                   const McxSettings *settings)
{
    gboolean lapsed = !mcx_list_length(coverage->open) && event->clock - coverage->until > settings->max_gap;
    if (!event->at.frame) {
        coverage->ended = lapsed;
        return NULL;
    }
    const McxGap *gap = lapsed && coverage->latest.frame ? add_gap(coverage, event->clock, settings) : NULL;
    if (event->kind == MCX_EVENT_BEGIN)
        mcx_list_add(&coverage->open, mcx_struct_copy(&open_capture_desc, &(McxOpenCapture){event->at}));
    coverage->until = MAX(coverage->until, event->clock);
    /* A hole is reported a little later, with the frame where it began. */
    if (event->kind != MCX_EVENT_GAP)
        coverage->latest = event->at;
    coverage->ended = FALSE;
    return gap;
}

McxOpenCapture *mcx_coverage_find(const McxCoverage *coverage, const char *capture)
{
    MCX_FOREACH (McxOpenCapture, open, coverage->open)
        if (open->first.capture == capture)
            return open;
    return NULL;
}

McxTimeSpan mcx_coverage_close(McxCoverage *coverage, const McxInputEvent *end)
{
    McxTimeSpan span = {end->at, end->at, end->counters ? *end->counters : (McxCounters){0}};
    g_autofree McxOpenCapture *open = end->at.frame ? mcx_coverage_find(coverage, end->at.capture) : NULL;
    if (open) {
        g_ptr_array_remove(coverage->open, open);
        span.first = open->first;
        /* A source may know of messages that are no longer fed, as a case file does of those it dropped. */
        span.counters.mc_messages = MAX(span.counters.mc_messages, open->mc_messages);
        span.counters.encrypted_messages = MAX(span.counters.encrypted_messages, open->encrypted_messages);
    }
    return span;
}

gboolean mcx_coverage_covers(const McxCoverage *coverage, McxTime start, McxTime deadline, McxGap *gap)
{
    *gap = (McxGap){coverage->ended ? coverage->until : G_MAXINT64, G_MAXINT64, coverage->latest};
    for (guint i = mcx_list_length(coverage->gaps); i > 0; i--) {
        const McxGap *earlier = coverage->gaps->pdata[i - 1];
        if (earlier->to <= start)
            break;
        *gap = *earlier;
    }
    /* A short timeout must not be all slack. Deadlines fire a microsecond after their time. */
    return gap->from >= deadline - 1 - MIN(DEADLINE_SLACK, (deadline - start) / 2);
}
