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
    McxResultDiff *novelty = g_new(McxResultDiff, 1);
    *novelty = (McxResultDiff){*sink, new_table(), new_table(), g_ptr_array_new_with_free_func(free_earlier),
                               new_table()};
    return novelty;
}

void mcx_result_diff_free(McxResultDiff *novelty)
{
    g_hash_table_unref(novelty->by_place);
    g_hash_table_unref(novelty->by_request);
    g_hash_table_unref(novelty->users);
    g_ptr_array_unref(novelty->findings);
    g_free(novelty);
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* What a record says, less the wording and the user's name, which more captures may improve. */
static GString *describe(const McxResult *record)
{
    GString *key = g_string_new(NULL);
    g_string_printf(key, "%d %d %s\n", record->kind, record->service, or_empty(record->group));
    if (record->finding)
        g_string_append_printf(key, "%d %s\n", record->finding->rule, or_empty(record->finding->mark));
    if (record->change)
        g_string_append_printf(key, "%d %s\n", record->change->aspect, or_empty(record->change->to));
    if (record->coverage)
        g_string_append_printf(key, "%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n",
                               record->coverage->first.time, record->coverage->last.time);
    return key;
}

/* Without the capture's name, which changes when a longer file replaces it. */
static char *place_key(const McxResult *record)
{
    GString *key = describe(record);
    g_string_append_printf(key, "%u %" G_GINT64_FORMAT, record->at.frame, record->at.time);
    return g_string_free(key, FALSE);
}

/* A new capture may hold a copy of the request that is nearer its sender, and the finding moves there. */
static char *request_key(const McxResult *record, McxTime time)
{
    const McxMessage *subject = record->finding->subject;
    GString *key = describe(record);
    g_string_append_printf(key, "%" G_GINT64_FORMAT " %u %s\n%s", time / REQUEST_LIFETIME, subject->cseq,
                           subject->call_id, or_empty(subject->from_tag));
    return g_string_free(key, FALSE);
}

static void receive_earlier(const McxResult *record, gpointer data)
{
    McxResultDiff *novelty = data;
    g_autofree char *key = place_key(record);
    Earlier *earlier = g_hash_table_lookup(novelty->by_place, key);
    if (record->finding && !earlier) {
        earlier = g_new(Earlier, 1);
        *earlier = (Earlier){record->at, record->finding->rule, g_strdup(record->user)};
        g_ptr_array_add(novelty->findings, earlier);
    }
    g_hash_table_insert(novelty->by_place, g_steal_pointer(&key), earlier);
    if (record->finding && record->finding->subject)
        g_hash_table_insert(novelty->by_request, request_key(record, record->at.time), earlier);
}

static Earlier *find_by_request(const McxResultDiff *novelty, const McxResult *record)
{
    if (!record->finding || !record->finding->subject)
        return NULL;
    for (int lifetimes = -1; lifetimes <= 1; lifetimes++) {
        g_autofree char *key = request_key(record, record->at.time + lifetimes * REQUEST_LIFETIME);
        Earlier *earlier = g_hash_table_lookup(novelty->by_request, key);
        if (earlier && ABS(earlier->at.time - record->at.time) < REQUEST_LIFETIME)
            return earlier;
    }
    return NULL;
}

static gboolean recognise(McxResultDiff *novelty, const McxResult *record)
{
    g_autofree char *key = place_key(record);
    gpointer found = NULL;
    gboolean in_place = g_hash_table_lookup_extended(novelty->by_place, key, NULL, &found);
    Earlier *earlier = in_place ? found : find_by_request(novelty, record);
    if (earlier)
        earlier->repeated = TRUE;
    return in_place || earlier;
}

/* The replay began after most bindings were made, yet --user must know them. */
static void recall_identity(const McxResultDiff *novelty, const McxResult *state)
{
    mcx_sink_send(&novelty->sink,
                  &(McxResult){MCX_RESULT_IDENTITY, state->at, .service = state->service, .user = state->user,
                               .identity = state->change->to, .user_id = state->user_id});
}

static void receive_later(const McxResult *record, gpointer data)
{
    McxResultDiff *novelty = data;
    if (record->kind == MCX_RESULT_STATE && record->change->aspect == MCX_STATE_BINDING)
        recall_identity(novelty, record);
    if ((MCX_WANTS(record->kind) & MCX_COMPARED_KINDS) && recognise(novelty, record))
        return;
    if (record->kind == MCX_RESULT_STATE && !g_hash_table_contains(novelty->users, or_empty(record->user)))
        return;
    if (record->kind == MCX_RESULT_FINDING || record->kind == MCX_RESULT_TRANSITION)
        g_hash_table_add(novelty->users, g_strdup(or_empty(record->user)));
    mcx_sink_send(&novelty->sink, record);
}

static guint kinds_wanted(const McxResultDiff *novelty)
{
    return novelty->sink.wants | MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_TRANSITION);
}

McxSink mcx_result_diff_earlier_sink(McxResultDiff *novelty)
{
    return (McxSink){receive_earlier, novelty, kinds_wanted(novelty) & MCX_COMPARED_KINDS};
}

McxSink mcx_result_diff_later_sink(McxResultDiff *novelty)
{
    return (McxSink){receive_later, novelty, kinds_wanted(novelty)};
}

gboolean mcx_result_diff_has_news(const McxResultDiff *novelty)
{
    return g_hash_table_size(novelty->users) > 0;
}

void mcx_result_diff_report_withdrawn(const McxResultDiff *novelty, const McxSink *sink)
{
    MCX_FOREACH (Earlier, earlier, novelty->findings) {
        McxFinding finding = {earlier->rule};
        McxResult record = {MCX_RESULT_FINDING, earlier->at, .user = earlier->user, .finding = &finding};
        if (!earlier->repeated)
            mcx_sink_send(sink, &record);
    }
}
