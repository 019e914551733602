#include "tables.h"

#include "base/hash.h"
#include "base/list.h"
#include "file_state.h"

enum {
    USER,
    SERVICE,
    WHAT,
    GROUP,
    STATE,
    SINCE,
    COLUMN_COUNT
};

static stat_tap_table_item columns[COLUMN_COUNT] = {
    [USER] = {MCX_TEXT_COLUMN("User")},   [SERVICE] = {MCX_TEXT_COLUMN("Service")},
    [WHAT] = {MCX_TEXT_COLUMN("What")},   [GROUP] = {MCX_TEXT_COLUMN("Group")},
    [STATE] = {MCX_TEXT_COLUMN("State")}, [SINCE] = {MCX_TEXT_COLUMN("Since")},
};

static void index_state(const McxResult *result, gpointer data)
{
    McxStatTable *stats = data;
    if (stats->kind == &mcx_areas_table && !mcx_state_kind_is_area(result->change->kind))
        return;
    GPtrArray *states = g_hash_table_lookup(stats->index, result->user);
    if (!states) {
        states = g_ptr_array_new_with_free_func(mcx_result_free);
        g_hash_table_insert(stats->index, g_strdup(result->user), states);
    }
    g_ptr_array_add(states, mcx_struct_copy(&mcx_result_desc, result));
}

/* From a user's name to their STATE results, as long as those are not in the table. */
static GHashTable *unlisted_states(McxStatTable *stats)
{
    if (!stats->index) {
        stats->index =
            g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
        mcx_analyzer_report_states(mcx_file_state.analyzer,
                                   &(McxSink){index_state, stats, MCX_WANTS(MCX_RESULT_STATE)});
    }
    return stats->index;
}

static McxCell *add_user(McxStatTable *stats, const char *user, McxService service, const char *state)
{
    McxCell *row = mcx_stat_table_add_row(stats);
    mcx_stat_table_set_text(&row[USER], user);
    mcx_stat_table_set_text(&row[SERVICE], mcx_service_names(service)->title);
    mcx_stat_table_set_text(&row[STATE], state ? state : "unknown");
    return row;
}

static void add_state(McxStatTable *stats, const McxResult *result)
{
    const McxFrameRef *at = &result->at;
    g_autofree char *since = mcx_frame_index_is_here(at) ? g_strdup_printf("frame %u", at->frame)
                             : at->frame ? g_strdup_printf("%s, frame %u", at->capture, at->frame)
                                         : NULL;
    McxCell *row = add_user(stats, result->user, result->service, result->change->to);
    mcx_stat_table_set_text(&row[WHAT], mcx_state_kind_name(result->change->kind));
    mcx_stat_table_set_text(&row[GROUP], result->group);
    mcx_stat_table_set_text(&row[SINCE], since);
}

static gboolean add_states(McxStatTable *stats, const char *user)
{
    const GPtrArray *states = g_hash_table_lookup(unlisted_states(stats), user);
    MCX_FOREACH (McxResult, result, states)
        add_state(stats, result);
    return g_hash_table_remove(stats->index, user);
}

static void add_frame(McxStatTable *stats, guint32 frame)
{
    for (const McxIndexedMessage *message = mcx_frame_index_messages(mcx_file_state.frames, frame); message;
         message = message->next) {
        const char *user =
            message->exchange ? mcx_frame_index_user_name(mcx_file_state.frames, message->exchange) : NULL;
        if (user && mcx_stat_table_is_new(stats, user) && !add_states(stats, user) &&
            stats->kind == &mcx_users_table)
            add_user(stats, user, message->exchange->service, NULL);
    }
}

/* Users that only the case file knows. */
static void add_rest(McxStatTable *stats)
{
    g_autoptr(GList) users =
        g_list_sort(g_hash_table_get_keys(unlisted_states(stats)), (GCompareFunc)g_strcmp0);
    for (GList *user = users; user; user = user->next)
        add_states(stats, user->data);
}

const McxStatTableKind mcx_users_table = {"MCX Users",  "mcx,users", columns,
                                          COLUMN_COUNT, add_frame,   add_rest};
const McxStatTableKind mcx_areas_table = {"MCX Areas",  "mcx,areas", columns,
                                          COLUMN_COUNT, add_frame,   add_rest};
