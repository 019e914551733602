#include "output/user_filter.h"

#include <string.h>

#include "base/hash.h"
#include "base/uri.h"
#include "output/spool.h"
#include "output/user_aliases.h"

/* The spool's label for a record that passes whatever is learnt later. Any other label is its user. */
#define CERTAIN ""

struct McxUserFilter {
    McxUri wanted;
    McxSink next;
    McxUserAliases *roster;
    GHashTable *holders; /* the MC IDs that the wanted URI is, or has been an identity of */
    char *first_holder;  /* a key of holders */
    McxSpool *spool;     /* NULL when live */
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
    McxUserFilter *filter = g_new(McxUserFilter, 1);
    *filter = (McxUserFilter){
        .wanted = read_typed(typed),
        .next = *next,
        .roster = mcx_user_aliases_new(),
        .holders = g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL),
        .spool = live ? NULL : mcx_spool_new(),
    };
    return filter;
}

void mcx_user_filter_free(McxUserFilter *filter)
{
    mcx_struct_clear(&mcx_uri_desc, &filter->wanted);
    mcx_user_aliases_free(filter->roster);
    g_hash_table_unref(filter->holders);
    g_clear_pointer(&filter->spool, mcx_spool_free);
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

static void learn(McxUserFilter *filter, const McxResult *record)
{
    mcx_user_aliases_learn(filter->roster, record);
    if (!record->user || g_hash_table_contains(filter->holders, record->user) ||
        !(is_wanted(filter, record->user) || is_wanted(filter, record->identity)))
        return;
    char *holder = g_strdup(record->user);
    g_hash_table_add(filter->holders, holder);
    if (!filter->first_holder)
        filter->first_holder = holder;
}

static gboolean is_theirs(const McxUserFilter *filter, const McxResult *record)
{
    if (is_wanted(filter, record->user) || is_wanted(filter, record->identity))
        return TRUE;
    return record->user && filter->first_holder &&
           g_hash_table_contains(filter->holders, mcx_user_aliases_resolve(filter->roster, record->user));
}

static gboolean may_turn_out_theirs(const McxUserFilter *filter, const McxResult *record)
{
    return record->user && *record->user &&
           !(filter->first_holder && mcx_user_aliases_is_mc_id(filter->roster, record->user));
}

static gboolean turned_out_theirs(const char *label, gpointer data)
{
    const McxUserFilter *filter = data;
    if (strcmp(label, CERTAIN) == 0)
        return TRUE;
    const char *user = mcx_user_aliases_resolve(filter->roster, label);
    return g_strcmp0(user, filter->first_holder) == 0;
}

static gboolean concerns_everyone(const McxResult *record)
{
    if (record->user || !record->finding)
        return record->coverage != NULL;
    McxRule rule = record->finding->rule;
    return mcx_rule_is(rule, "capture-damaged") || mcx_rule_is(rule, "nothing-to-check") ||
           mcx_rule_is(rule, "limit-exceeded") || mcx_rule_is(rule, "body-unreadable");
}

static void receive(const McxResult *record, gpointer data)
{
    McxUserFilter *filter = data;
    if (record->kind == MCX_RESULT_IDENTITY)
        learn(filter, record);
    gboolean theirs = is_theirs(filter, record);
    /* A plain SIP registration has no service, and leaves nothing to check. */
    if (theirs && (record->service != MCX_SERVICE_NONE || record->finding))
        filter->seen = TRUE;
    if (!(filter->next.wants & MCX_WANTS(record->kind)))
        return;

    gboolean certain = theirs || concerns_everyone(record);
    if (certain && !filter->spool)
        mcx_sink_send(&filter->next, record);
    else if (certain || (filter->spool && may_turn_out_theirs(filter, record)))
        mcx_spool_add(filter->spool, record, certain ? CERTAIN : record->user);
}

McxSink mcx_user_filter_sink(McxUserFilter *filter)
{
    /* Steps show a user who is there but has neither findings nor state. */
    return (McxSink){receive, filter,
                     filter->next.wants | MCX_WANTS(MCX_RESULT_IDENTITY) | MCX_WANTS(MCX_RESULT_MESSAGE)};
}

gboolean mcx_user_filter_finish(McxUserFilter *filter)
{
    return !filter->spool || mcx_spool_replay(filter->spool, turned_out_theirs, filter, &filter->next);
}

gboolean mcx_user_filter_saw_user(const McxUserFilter *filter)
{
    return filter->seen;
}
