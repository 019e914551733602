#include "store/result_diff.h"

#include "base/hash.h"
#include "base/list.h"

/* Copies of a request that lie further apart are two requests, as they are to the analyzer. */
#define REQUEST_LIFETIME (320 * MCX_SECOND)

typedef struct {
    McxResult result;
    gboolean repeated;
} Earlier;

static void free_earlier(gpointer earlier)
{
    mcx_struct_clear(&mcx_result_desc, &((Earlier *)earlier)->result);
    g_free(earlier);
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
        g_string_append_printf(key, "%d %s\n", result->change->kind, or_empty(result->change->to));
    if (result->coverage)
        g_string_append_printf(key, "%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n",
                               result->coverage->first.time, result->coverage->last.time);
    return key;
}

/* Without the capture's name, which changes when a longer file replaces it. */
static char *frame_key(const McxResult *result)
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
    g_autofree char *key = frame_key(result);
    Earlier *earlier = g_hash_table_lookup(diff->by_frame, key);
    if (result->finding && !earlier) {
        earlier = g_new0(Earlier, 1);
        mcx_struct_copy_into(&mcx_result_desc, &earlier->result, result);
        g_ptr_array_add(diff->findings, earlier);
    }
    g_hash_table_insert(diff->by_frame, g_steal_pointer(&key), earlier);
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
        if (earlier && ABS(earlier->result.at.time - result->at.time) < REQUEST_LIFETIME)
            return earlier;
    }
    return NULL;
}

static gboolean was_earlier(McxResultDiff *diff, const McxResult *result)
{
    g_autofree char *key = frame_key(result);
    gpointer found = NULL;
    gboolean on_frame = g_hash_table_lookup_extended(diff->by_frame, key, NULL, &found);
    Earlier *earlier = on_frame ? found : find_by_request(diff, result);
    if (earlier)
        earlier->repeated = TRUE;
    return on_frame || earlier;
}

static void send_identity(const McxResultDiff *diff, const McxResult *identity)
{
    mcx_sink_send(&diff->sink, identity);
    mcx_sink_send(&diff->withdrawn, identity);
}

static gboolean has_changes_in_any_service(const McxResultDiff *diff, const char *user)
{
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++)
        if (g_hash_table_contains(diff->user_ids, &(guint64){mcx_user_id(service, user)}))
            return TRUE;
    return FALSE;
}

static void receive_later(const McxResult *result, gpointer data)
{
    McxResultDiff *diff = data;
    McxResultKind kind = result->kind;
    /* The replay began after most bindings were made, yet --user must know them. */
    if (kind == MCX_RESULT_STATE && g_str_equal(mcx_state_kind_name(result->change->kind), "binding"))
        send_identity(diff, &(McxResult){MCX_RESULT_IDENTITY, result->at, .service = result->service,
                                         .user = result->user, .identity = result->change->to,
                                         .user_id = result->user_id});
    if (((MCX_WANTS(kind) & MCX_COMPARED_KINDS) && was_earlier(diff, result)) ||
        (kind == MCX_RESULT_STATE && !has_changes_in_any_service(diff, result->user)))
        return;
    if (kind == MCX_RESULT_FINDING || kind == MCX_RESULT_TRANSITION ||
        (result->merged_id && g_hash_table_contains(diff->user_ids, &result->merged_id)))
        g_hash_table_add(diff->user_ids, g_memdup2(&result->user_id, sizeof result->user_id));
    if (kind == MCX_RESULT_IDENTITY)
        send_identity(diff, result);
    else
        mcx_sink_send(&diff->sink, result);
}

McxResultDiff *mcx_result_diff_new(const McxSink *sink, const McxSink *withdrawn)
{
    guint kinds = sink->wants | MCX_WANTS(MCX_RESULT_FINDING) | MCX_WANTS(MCX_RESULT_TRANSITION) |
                  MCX_WANTS(MCX_RESULT_IDENTITY);
    McxResultDiff *diff = g_new(McxResultDiff, 1);
    *diff = (McxResultDiff){{receive_earlier, diff, kinds & MCX_COMPARED_KINDS},
                            {receive_later, diff, kinds},
                            *sink,
                            *withdrawn,
                            g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL),
                            g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL),
                            g_ptr_array_new_with_free_func(free_earlier),
                            g_hash_table_new_full(mcx_hash_int64, g_int64_equal, g_free, NULL)};
    return diff;
}

void mcx_result_diff_free(McxResultDiff *diff)
{
    g_hash_table_unref(diff->by_frame);
    g_hash_table_unref(diff->by_request);
    g_hash_table_unref(diff->user_ids);
    g_ptr_array_unref(diff->findings);
    g_free(diff);
}

void mcx_result_diff_report_withdrawn(const McxResultDiff *diff)
{
    MCX_FOREACH (Earlier, earlier, diff->findings)
        if (!earlier->repeated)
            mcx_sink_send(&diff->withdrawn, &earlier->result);
}
