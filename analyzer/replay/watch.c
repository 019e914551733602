#include "replay/watch.h"

#include "base/list.h"

/* The last UDP retransmission comes at 31.5 s of 32, and a capture often ends on it. */
#define DEADLINE_SLACK MCX_SECOND

static const McxField gap_fields[] = {
    MCX_PLAIN(1, TIME, McxGap, from),
    MCX_PLAIN(2, TIME, McxGap, to),
    MCX_FIELD(3, STRUCT, McxGap, before, &mcx_place_schema),
};
static const McxSchema gap_schema = MCX_SCHEMA(McxGap, gap_fields);

static const McxField watch_fields[] = {
    MCX_FIELD(1, LIST, McxWatch, open, &mcx_place_schema),
    MCX_FIELD(2, LIST, McxWatch, gaps, &gap_schema),
    MCX_PLAIN(3, INT, McxWatch, gap_count),
    MCX_PLAIN(4, TIME, McxWatch, until),
    MCX_FIELD(5, STRUCT, McxWatch, latest, &mcx_place_schema),
};
const McxSchema mcx_watch_schema = MCX_SCHEMA(McxWatch, watch_fields);

static void drop_old_gaps(McxWatch *watch, McxTime now, const McxSettings *settings)
{
    McxTime longest_wait = 4 * settings->ack_timeout + 2 * settings->reaction_timeout;
    guint old = 0;
    while (old < mcx_list_length(watch->gaps) && ((McxGap *)watch->gaps->pdata[old])->to < now - longest_wait)
        mcx_schema_free(&gap_schema, watch->gaps->pdata[old++]);
    if (old)
        g_ptr_array_remove_range(watch->gaps, 0, old);
}

static const McxGap *add_gap(McxWatch *watch, McxTime to, const McxSettings *settings)
{
    drop_old_gaps(watch, watch->until, settings);
    McxGap *gap = mcx_schema_copy(&gap_schema, &(McxGap){watch->until, to, watch->latest});
    mcx_list_add(&watch->gaps, gap);
    watch->gap_count++;
    return gap;
}

const McxGap *mcx_watch_advance(McxWatch *watch, const McxEvent *event, const McxSettings *settings)
{
    gboolean lapsed = !mcx_list_length(watch->open) && event->clock - watch->until > settings->max_gap;
    if (!event->at.frame) {
        watch->ended = lapsed;
        return NULL;
    }
    const McxGap *gap = lapsed && watch->latest.frame ? add_gap(watch, event->clock, settings) : NULL;
    if (event->kind == MCX_EVENT_BEGIN)
        mcx_list_add(&watch->open, mcx_schema_copy(&mcx_place_schema, &event->at));
    watch->until = MAX(watch->until, event->clock);
    /* A hole is reported a little later, with the frame where it began. */
    if (event->kind != MCX_EVENT_OPAQUE)
        watch->latest = event->at;
    watch->ended = FALSE;
    return gap;
}

McxPlace mcx_watch_close(McxWatch *watch, const McxEvent *end)
{
    MCX_FOREACH (McxPlace, open, watch->open) {
        if (open->capture == end->at.capture && end->at.frame) {
            McxPlace first = *open;
            mcx_schema_free(&mcx_place_schema, g_ptr_array_steal_index(watch->open, open_index));
            return first;
        }
    }
    return end->at;
}

gboolean mcx_watch_is_open(const McxWatch *watch, const char *capture)
{
    MCX_FOREACH (const McxPlace, open, watch->open)
        if (open->capture == capture)
            return TRUE;
    return FALSE;
}

gboolean mcx_watch_covers(const McxWatch *watch, McxTime start, McxTime deadline, McxGap *gap)
{
    *gap = (McxGap){watch->ended ? watch->until : G_MAXINT64, G_MAXINT64, watch->latest};
    for (guint i = mcx_list_length(watch->gaps); i > 0; i--) {
        const McxGap *earlier = watch->gaps->pdata[i - 1];
        if (earlier->to <= start)
            break;
        *gap = *earlier;
    }
    /* A short timeout must not be all slack. Deadlines fire a microsecond after their time. */
    return gap->from >= deadline - 1 - MIN(DEADLINE_SLACK, (deadline - start) / 2);
}
