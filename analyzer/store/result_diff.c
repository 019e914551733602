#include "store/result_diff.h"

#include "base/hash.h"
#include "base/list.h"

/* Copies of a request that lie further apart are two requests, as they are to the analyzer. */
#define REQUEST_LIFETIME (320 * MCX_SECOND)

typedef struct {
    McxFrameRef at;
    McxRule rule;
    char *user;
    gboolean repeated;
} Earlier;

struct McxResultDiff {
    McxSink sink;
    GHashTable *by_place;   /* to an Earlier for a finding, else to NULL */
    GHashTable *by_request; /* to an Earlier */
    GPtrArray *findings;    /* Earlier */
    GHashTable *users;      /* those with news; "" for news of nobody */
};

static void free_earlier(gpointer data)
{
    g_free(((Earlier *)data)->user);
    g_free(data);
}

static GHashTable *new_table(void)
{
    return g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL);
}

McxResultDiff *mcx_result_diff_new(const McxSink *sink)
{
    McxResultDiff *diff = g_new(McxResultDiff, 1);
    *diff = (McxResultDiff){*sink, new_table(), new_table(), g_ptr_array_new_with_free_func(free_earlier),
                            new_table()};
    return diff;
}

void mcx_result_diff_free(McxResultDiff *diff)
{
    g_hash_table_unref(diff->by_place);
    g_hash_table_unref(diff->by_request);
    g_hash_table_unref(diff->users);
    g_ptr_array_unref(diff->findings);
    g_free(diff);
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* What a result says, less the wording and the user's name, which more captures may improve. */
static GString *describe(const McxResult *result)
{
    GString *key = g_string_new(NULL);
    g_string_printf(key, "%d %d %s\n", result->kind, result->service, or_empty(result->group));
    if (result->finding)
        g_string_append_printf(key, "%d %s\n", result->finding->rule, or_empty(result->finding->mark));
    if (result->change)
        g_string_append_printf(key, "%d %s\n", result->change->aspect, or_empty(result->change->to));
    if (result->coverage)
        g_string_append_printf(key, "%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n",
                               result->coverage->first.time, result->coverage->last.time);
    return key;
}

/* Without the capture's name, which changes when a longer file replaces it. */
static char *place_key(const McxResult *result)
{
    GString *key = describe(result);
    g_string_append_printf(key, "%u %" G_GINT64_FORMAT, result->at.frame, result->at.time);
    return g_string_free(key, FALSE);
}

/* A new capture may hold a copy of the request that is nearer its sender, and the finding moves there. */
static char *request_key(const McxResult *result, McxTime time)
{
    const McxMessage *subject = result->finding->subject;
    GString *key = describe(result);
    g_string_append_printf(key, "%" G_GINT64_FORMAT " %u %s\n%s", time / REQUEST_LIFETIME, subject->cseq,
                           subject->call_id, or_empty(subject->from_tag));
    return g_string_free(key, FALSE);
}

static void receive_earlier(const McxResult *result, gpointer data)
{
    McxResultDiff *diff = data;
    g_autofree char *key = place_key(result);
    Earlier *earlier = g_hash_table_lookup(diff->by_place, key);
    if (result->finding && !earlier) {
        earlier = g_new(Earlier, 1);
        *earlier = (Earlier){result->at, result->finding->rule, g_strdup(result->user)};
        g_ptr_array_add(diff->findings, earlier);
    }
    g_hash_table_insert(diff->by_place, g_steal_pointer(&key), earlier);
    if (result->finding && result->finding->subject)
        g_hash_table_insert(diff->by_request, request_key(result, result->at.time), earlier);
}

static Earlier *find_by_request(const McxResultDiff *diff, const McxResult *result)
{
    if (!result->finding || !result->finding->subject)
        return NULL;
    for (int lifetimes = -1; lifetimes <= 1; lifetimes++) {
        g_autofree char *key = request_key(result, result->at.time + lifetimes * REQUEST_LIFETIME);
        Earlier *earlier = g_hash_table_lookup(diff->by_request, key);
        if (earlier && ABS(earlier->at.time - result->at.time) < REQUEST_LIFETIME)
            return earlier;
    }
    return NULL;
}

static gboolean recognise(McxResultDiff *diff, const McxResult *result)
{
    g_autofree char *key = place_key(result);
    gpointer found = NULL;
    gboolean in_place = g_hash_table_lookup_extended(diff->by_place, key, NULL, &found);
    Earlier *earlier = in_place ? found : find_by_request(diff, result);
    if (earlier)
        earlier->repeated = TRUE;
    return in_place || earlier;
}

/* The replay began after most bindings were made, yet --user must know them. */
static void recall_identity(const McxResultDiff *diff, const McxResult *state)
{
    mcx_sink_send(&diff->sink,
                  &(McxResult){MCX_RESULT_IDENTITY, state->at, .service = state->service, .user = state->user,
                               .identity = state->change->to, .user_id = state->user_id});
}

static void receive_later(const McxResult *result, gpointer data)
{
    McxResultDiff *diff = data;
    if (result->kind == MCX_RESULT_STATE &&
        g_str_equal(mcx_state_kind_name(result->change->aspect), "binding"))
        recall_identity(diff, result);
    if ((MCX_WANTS(result->kind) & MCX_COMPARED_KINDS) && recognise(diff, result))
        return;
    if (result->kind == MCX_RESULT_STATE && !g_hash_table_contains(diff->users, or_empty(result->user)))
        return;
    if (result->kind == MCX_RESULT_FINDING || result->kind == MCX_RESULT_TRANSITION)
        g_hash_table_add(diff->users, g_strdup(or_empty(result->user)));
    mcx_sink_send(&diff->sink, result);
}

static guint kinds_wanted(const McxResultDiff *diff)
{
    return diff->sink.wants | MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_TRANSITION);
}

McxSink mcx_result_diff_earlier_sink(McxResultDiff *diff)
{
    return (McxSink){receive_earlier, diff, kinds_wanted(diff) & MCX_COMPARED_KINDS};
}

McxSink mcx_result_diff_later_sink(McxResultDiff *diff)
{
    return (McxSink){receive_later, diff, kinds_wanted(diff)};
}

gboolean mcx_result_diff_has_news(const McxResultDiff *diff)
{
    return g_hash_table_size(diff->users) > 0;
}

void mcx_result_diff_report_withdrawn(const McxResultDiff *diff, const McxSink *sink)
{
    MCX_FOREACH (Earlier, earlier, diff->findings) {
        McxFinding finding = {earlier->rule};
        McxResult result = {MCX_RESULT_FINDING, earlier->at, .user = earlier->user, .finding = &finding};
        if (!earlier->repeated)
            mcx_sink_send(sink, &result);
    }
}
