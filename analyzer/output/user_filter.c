#include "output/user_filter.h"

#include <string.h>

#include "base/uri.h"
#include "output/result_queue.h"
#include "results/index.h"

/* The queue's label for a result that passes whatever is learnt later. Any other label is its user_id. */
#define CERTAIN 0

struct McxUserFilter {
    gboolean everyone;
    McxUri wanted;
    gboolean live;
    McxSink next;
    McxResultIndex *index;
    GHashTable *holders; /* the index's names of the users who have or had the wanted URI */
    const McxKnownUser *first_holders[MCX_SERVICE_COUNT];
    gboolean wants_mc_id;
    McxResultQueue *queue; /* NULL until a result must wait */
    gboolean seen;
};

/* People leave the scheme out. */
static McxUri read_typed(const char *typed)
{
    g_autofree char *text = g_strstrip(g_strdup(typed));
    const char *scheme = strchr(text, '@') ? "sip:" : "tel:";
    g_autofree char *whole = g_strconcat(strchr(text, ':') ? "" : scheme, text, NULL);
    return mcx_uri_parse(whole, strlen(whole));
}

McxUserFilter *mcx_user_filter_new(const char *typed, gboolean live, const McxSink *next)
{
    McxUserFilter filter = {!typed,
                            typed ? read_typed(typed) : (McxUri){0},
                            live,
                            *next,
                            mcx_result_index_new(),
                            g_hash_table_new(NULL, NULL)};
    return g_memdup2(&filter, sizeof filter);
}

void mcx_user_filter_free(McxUserFilter *filter)
{
    mcx_struct_clear(&mcx_uri_desc, &filter->wanted);
    mcx_result_index_free(filter->index);
    g_hash_table_unref(filter->holders);
    g_clear_pointer(&filter->queue, mcx_result_queue_free);
    g_free(filter);
}

/* A bare SIP URI no longer shows its user=phone, so its number alone decides. */
static gboolean has_number(const char *bare, const char *number)
{
    const char *colon = strchr(bare, ':');
    gsize length = strlen(number);
    return colon && strncmp(colon + 1, number, length) == 0 && colon[1 + length] == '@';
}

static gboolean is_wanted(const McxUserFilter *filter, const char *bare)
{
    const char *wanted = filter->wanted.bare;
    if (!bare || !wanted)
        return FALSE;
    return mcx_uri_is(&filter->wanted, bare) ||
           (g_str_has_prefix(wanted, "tel:") && has_number(bare, wanted + strlen("tel:")));
}

static void add_holder(McxUserFilter *filter, McxService service, const McxKnownUser *user)
{
    g_hash_table_add(filter->holders, (gpointer)user->name);
    filter->wants_mc_id |= is_wanted(filter, user->name);
    if (!filter->first_holders[service])
        filter->first_holders[service] = user;
}

static gboolean turned_out_theirs(guint64 label, gpointer data)
{
    const McxUserFilter *filter = data;
    const McxKnownUser *user = mcx_result_index_user(filter->index, label);
    for (McxService service = 0; user && service < MCX_SERVICE_COUNT; service++)
        if (user == filter->first_holders[service])
            return TRUE;
    return label == CERTAIN;
}

static gboolean concerns_everyone(const McxResult *result)
{
    if (result->user || !result->finding)
        return result->coverage != NULL;
    McxRule rule = result->finding->rule;
    return mcx_rule_is(rule, "capture-damaged") || mcx_rule_is(rule, "nothing-to-check") ||
           mcx_rule_is(rule, "limit-exceeded") || mcx_rule_is(rule, "body-unreadable");
}

static void pass_on(const McxResult *result, gpointer data)
{
    const McxUserFilter *filter = data;
    const McxKnownUser *user = mcx_result_index_user(filter->index, result->user_id);
    McxResult resolved = *result;
    if (user) {
        resolved.user = (char *)user->name;
        resolved.user_id = user->id;
    }
    mcx_sink_send(&filter->next, &resolved);
}

static void receive(const McxResult *result, gpointer data)
{
    McxUserFilter *filter = data;
    mcx_result_index_add(filter->index, result);
    const McxKnownUser *user = mcx_result_index_user(filter->index, result->user_id);
    gboolean named = is_wanted(filter, result->user) || is_wanted(filter, result->identity);
    if (named && result->kind == MCX_RESULT_IDENTITY)
        add_holder(filter, result->service, user);
    gboolean theirs =
        filter->everyone || named || (user && g_hash_table_contains(filter->holders, user->name));
    /* A plain SIP registration has no service, and leaves nothing to check. */
    if (theirs && (result->service != MCX_SERVICE_NONE || result->finding))
        filter->seen = TRUE;
    if (!(filter->next.wants & MCX_WANTS(result->kind)))
        return;

    gboolean certain = theirs || concerns_everyone(result);
    gboolean may_merge = result->user && !user;
    gboolean may_be_first = user && !filter->wants_mc_id && !filter->first_holders[result->service];
    if (certain && (filter->live || (!may_merge && !filter->queue))) {
        pass_on(result, filter);
    } else if (!filter->live && (certain || may_merge || may_be_first)) {
        if (!filter->queue)
            filter->queue = mcx_result_queue_new();
        mcx_result_queue_add(filter->queue, result, certain ? CERTAIN : result->user_id);
    }
}

McxSink mcx_user_filter_sink(McxUserFilter *filter)
{
    /* Messages show a user who is there but has neither findings nor state. */
    guint messages = filter->everyone ? 0 : MCX_WANTS(MCX_RESULT_MESSAGE);
    return (McxSink){receive, filter, filter->next.wants | MCX_WANTS(MCX_RESULT_IDENTITY) | messages};
}

gboolean mcx_user_filter_finish(McxUserFilter *filter)
{
    return !filter->queue || mcx_result_queue_send(filter->queue, turned_out_theirs,
                                                   &(McxSink){pass_on, filter, MCX_WANTS_ALL});
}

gboolean mcx_user_filter_saw_user(const McxUserFilter *filter)
{
    return filter->seen;
}
