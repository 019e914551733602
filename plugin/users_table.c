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
    [USER] = MCX_TEXT_COLUMN("User"),   [SERVICE] = MCX_TEXT_COLUMN("Service"),
    [WHAT] = MCX_TEXT_COLUMN("What"),   [GROUP] = MCX_TEXT_COLUMN("Group"),
    [STATE] = MCX_TEXT_COLUMN("State"), [SINCE] = MCX_TEXT_COLUMN("Since"),
};

static void free_record(gpointer record)
{
    mcx_struct_free(&mcx_result_desc, record);
}

static void index_state(const McxResult *record, gpointer data)
{
    McxStatTable *sheet = data;
    if (sheet->kind == &mcx_areas_table && !mcx_state_kind_is_area(record->change->aspect))
        return;
    GPtrArray *states = g_hash_table_lookup(sheet->index, record->user);
    if (!states) {
        states = g_ptr_array_new_with_free_func(free_record);
        g_hash_table_insert(sheet->index, g_strdup(record->user), states);
    }
    g_ptr_array_add(states, mcx_struct_copy(&mcx_result_desc, record));
}

/* From a user's name to their STATE records, as long as those are not in the table. */
static GHashTable *unlisted_states(McxStatTable *sheet)
{
    if (!sheet->index) {
        sheet->index =
            g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
        mcx_file_state_report_states(&(McxSink){index_state, sheet, MCX_WANTS(MCX_RESULT_STATE)});
    }
    return sheet->index;
}

static McxCell *add_user(McxStatTable *sheet, const char *user, McxService service, const char *state)
{
    McxCell *row = mcx_stat_table_add_row(sheet);
    mcx_stat_table_set_text(&row[USER], user);
    mcx_stat_table_set_text(&row[SERVICE], mcx_service_names(service)->title);
    mcx_stat_table_set_text(&row[STATE], state ? state : "unknown");
    return row;
}

static void add_state(McxStatTable *sheet, const McxResult *record)
{
    const McxFrameRef *at = &record->at;
    g_autofree char *since = mcx_frame_index_is_here(at) ? g_strdup_printf("frame %u", at->frame)
                             : at->frame ? g_strdup_printf("%s, frame %u", at->capture, at->frame)
                                         : NULL;
    McxCell *row = add_user(sheet, record->user, record->service, record->change->to);
    mcx_stat_table_set_text(&row[WHAT], mcx_state_kind_name(record->change->aspect));
    mcx_stat_table_set_text(&row[GROUP], record->group);
    mcx_stat_table_set_text(&row[SINCE], since);
}

static gboolean add_states(McxStatTable *sheet, const char *user)
{
    const GPtrArray *states = g_hash_table_lookup(unlisted_states(sheet), user);
    MCX_FOREACH (McxResult, record, states)
        add_state(sheet, record);
    return g_hash_table_remove(sheet->index, user);
}

static void add_frame(McxStatTable *sheet, guint32 frame)
{
    for (const McxMessageNote *entry = mcx_frame_index_entries(mcx_file_state_journal(), frame); entry;
         entry = entry->next) {
        const char *user =
            entry->exchange ? mcx_frame_index_user_name(mcx_file_state_journal(), entry->exchange) : NULL;
        if (user && mcx_stat_table_is_new(sheet, user) && !add_states(sheet, user) &&
            sheet->kind == &mcx_users_table)
            add_user(sheet, user, entry->exchange->service, NULL);
    }
}

/* Users that only the case file knows. */
static void add_rest(McxStatTable *sheet)
{
    g_autoptr(GList) users =
        g_list_sort(g_hash_table_get_keys(unlisted_states(sheet)), (GCompareFunc)g_strcmp0);
    for (GList *user = users; user; user = user->next)
        add_states(sheet, user->data);
}

const McxStatTableKind mcx_users_table = {"MCX Users",  "mcx,users", columns,
                                          COLUMN_COUNT, add_frame,   add_rest};
const McxStatTableKind mcx_areas_table = {"MCX Areas",  "mcx,areas", columns,
                                          COLUMN_COUNT, add_frame,   add_rest};
