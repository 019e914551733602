#include "output/timeline.h"

#include "output/ansi.h"

/* The order of the events on one frame. */
typedef enum {
    RANK_MESSAGE,
    RANK_EFFECT,
    RANK_FINDING,
    RANK_GAP
} Rank;

typedef struct {
    McxFrameRef at;
    Rank rank;
    gsize start; /* in the timeline's text */
    gsize length;
} Line;

struct McxTimeline {
    gboolean colour;
    GArray *lines;
    GString *text;
    guint64 last_request; /* its exchange */
};

McxTimeline *mcx_timeline_new(gboolean colour)
{
    McxTimeline *timeline = g_new(McxTimeline, 1);
    *timeline = (McxTimeline){colour, g_array_new(FALSE, FALSE, sizeof(Line)), g_string_new(NULL)};
    return timeline;
}

void mcx_timeline_free(McxTimeline *timeline)
{
    g_array_unref(timeline->lines);
    g_string_free(timeline->text, TRUE);
    g_free(timeline);
}

static void append_message(GString *out, const McxResult *result)
{
    const McxExchangeMessage *sent = result->sip;
    const McxMessage *message = sent->message;
    if (sent->kind == MCX_MESSAGE_RESPONSE && message)
        mcx_append_safe(out, "answer: %u %s to the %s, after %s", message->status,
                        message->reason ? message->reason : "", sent->procedure,
                        mcx_span_text(result->at.time - sent->request.time).text);
    else if (sent->kind == MCX_MESSAGE_RETRANSMISSION)
        mcx_append_safe(out, "retransmission: the %s of frame %u", sent->procedure, sent->request.frame);
    else
        mcx_append_safe(out, "%s: %s",
                        sent->sender == MCX_ROLE_NETWORK ? "request" : mcx_role_name(sent->sender),
                        sent->summary);
}

static void append_change(GString *out, const McxResult *result)
{
    const McxChange *change = result->change;
    mcx_append_state_kind(g_string_append(out, "state: "), result->service, change->kind, result->group);
    mcx_append_safe(out, ": %s -> %s", change->from ? change->from : "unknown",
                    change->to ? change->to : "unknown");
}

static void append_position(GString *out, const McxPosition *position)
{
    mcx_append_safe(out, "position: %.5f, %.5f", position->point.latitude, position->point.longitude);
    if (position->accuracy > 0)
        mcx_append_safe(out, ", within %.0f m", position->accuracy);
    if (position->has_velocity)
        mcx_append_safe(out, ", %u km/h, heading %u", position->speed, position->heading);
}

static void append_gap(GString *out, const McxTimeSpan *gap)
{
    mcx_append_safe(out, "gap: nothing was captured for %s, until ",
                    mcx_span_text(gap->last.time - gap->first.time).text);
    mcx_append_frame_ref(out, &gap->last);
}

static Rank append_event(GString *out, const McxResult *result, const McxFrameRef *at, gboolean colour)
{
    mcx_append_frame_ref(out, at);
    gsize start = g_string_append(out, ": ")->len;
    Rank rank = RANK_EFFECT;
    if (result->sip) {
        rank = RANK_MESSAGE;
        append_message(out, result);
    } else if (result->change) {
        append_change(out, result);
        mcx_ansi_style(out, start, MCX_BOLD, colour);
    } else if (result->position) {
        append_position(out, result->position);
    } else if (result->coverage) {
        rank = RANK_GAP;
        append_gap(out, result->coverage);
        mcx_ansi_style(out, start, MCX_CYAN, colour);
    }
    g_string_append_c(out, '\n');
    return rank;
}

/* Further copies of a request and of its answer are no events of their own. */
static gboolean is_event(McxTimeline *timeline, const McxResult *result)
{
    if (!result->sip || result->sip->kind == MCX_MESSAGE_RESPONSE ||
        result->sip->kind == MCX_MESSAGE_RETRANSMISSION)
        return TRUE;
    if (result->sip->kind != MCX_MESSAGE_REQUEST ||
        (result->exchange && result->exchange == timeline->last_request))
        return FALSE;
    timeline->last_request = result->exchange;
    return TRUE;
}

void mcx_timeline_add(McxTimeline *timeline, const McxResult *result)
{
    if (!is_event(timeline, result))
        return;
    GString *out = timeline->text;
    Line line = {result->coverage ? result->coverage->first : result->at, RANK_FINDING, out->len};
    if (line.at.frame) {
        mcx_append_time(out, line.at.time);
        mcx_ansi_style(g_string_append_c(out, 'Z'), line.start, MCX_DIM, timeline->colour);
        g_string_append_c(out, ' ');
    }
    if (result->finding) {
        mcx_ansi_finding(out, result, timeline->colour);
        mcx_append_suspect_and_clause(out, result->finding, result->service);
        mcx_ansi_rule(out, result->finding->rule, timeline->colour);
    } else {
        line.rank = append_event(out, result, &line.at, timeline->colour);
    }
    line.length = out->len - line.start;
    g_array_append_val(timeline->lines, line);
}

static int compare_lines(gconstpointer a, gconstpointer b)
{
    const Line *left = a;
    const Line *right = b;
    int order = mcx_frame_ref_order(&left->at, &right->at);
    return order ? order : (int)left->rank - (int)right->rank;
}

void mcx_timeline_flush(McxTimeline *timeline, GString *out)
{
    g_array_sort(timeline->lines, compare_lines);
    for (guint i = 0; i < timeline->lines->len; i++) {
        const Line *line = &g_array_index(timeline->lines, Line, i);
        g_string_append_len(out, timeline->text->str + line->start, (gssize)line->length);
    }
    g_array_set_size(timeline->lines, 0);
    g_string_truncate(timeline->text, 0);
}
