#include "frame_view.h"

#include "base/list.h"
#include "bodies/bodies.h"
#include "file_state.h"
#include "finding_tree.h"
#include "message_tree.h"
#include "pdu_offsets.h"
#include "port_hint.h"
#include "wireshark/compat.h"

/* Wireshark limits the items and the expert infos of one frame. The findings table has them all. */
enum {
    MAX_FINDINGS_SHOWN = 1000
};

enum {
    INFO_LENGTH = 1000
};

typedef struct {
    const McxTreeCtx *root;
    const McxFrameIndex *journal;
    const McxMessageNote *entries;
    const McxResult **findings; /* each becomes NULL once it is shown */
    guint finding_count;
    guint omitted;
} View;

static void gather_findings(View *view, guint first_new)
{
    packet_info *pinfo = view->root->pinfo;
    gboolean visited = PINFO_FD_VISITED(pinfo);
    const GPtrArray *list = visited ? mcx_frame_index_findings_on(view->journal, pinfo->num)
                                    : mcx_frame_index_findings(view->journal);
    guint first = visited ? 0 : first_new;
    if (first >= mcx_list_length(list))
        return;

    view->findings = wmem_alloc_array(pinfo->pool, const McxResult *, list->len - first);
    for (guint i = first; i < list->len; i++) {
        const McxResult *record = list->pdata[i];
        /* A capture with nothing of ours must look as it does without the plugin. */
        if (!record->at.frame || (!record->service && !mcx_frame_index_has_mc_traffic(view->journal)))
            continue;
        if (view->finding_count < MAX_FINDINGS_SHOWN)
            view->findings[view->finding_count++] = record;
        else
            view->omitted++;
    }
}

static gboolean is_answer(const McxMessageNote *entry)
{
    return entry->kind == MCX_MESSAGE_ANSWER || entry->kind == MCX_MESSAGE_OTHER_ANSWER;
}

static const char *entry_title(const McxTreeCtx *root, const McxMessageNote *entry)
{
    const char *summary = mcx_items_printable(root, entry->exchange->summary);
    return is_answer(entry) ? wmem_strdup_printf(root->pinfo->pool, "answer to %s", summary) : summary;
}

/* For tshark -e _ws.col.info, and for filters on it. */
static void update_info_field(const McxTreeCtx *root)
{
    static int id;
    if (!id)
        id = proto_registrar_get_id_byname("_ws.col.info");
    const GPtrArray *fields = id > 0 && root->tree ? proto_get_finfo_ptr_array(root->tree, id) : NULL;
    const char *text = fields ? col_get_text(root->pinfo->cinfo, COL_INFO) : NULL;
    MCX_FOREACH (field_info, field, text ? fields : NULL)
        MCX_SET_COLUMN_FIELD(field, text);
}

static void show_columns(const View *view)
{
    packet_info *pinfo = view->root->pinfo;
    wmem_strbuf_t *before = wmem_strbuf_new(pinfo->pool, "");
    for (guint i = 0; i < view->finding_count; i++) {
        const McxRuleInfo *rule = mcx_rule_info(view->findings[i]->finding->rule);
        const char *elsewhere = mcx_finding_tree_elsewhere(view->root, view->findings[i]);
        if (elsewhere)
            wmem_strbuf_append_printf(before, "[%s in %s] ", rule->id, elsewhere);
        else
            wmem_strbuf_append_printf(before, "[%s] ", rule->id);
    }
    for (const McxMessageNote *entry = view->entries; entry; entry = entry->next) {
        if (!entry->exchange)
            continue;
        /* An answer's status says most, but a request's first line says little. */
        const char *title = entry_title(view->root, entry);
        if (is_answer(entry))
            col_append_str(pinfo->cinfo, COL_INFO, mcx_items_shorten(view->root, title, INFO_LENGTH));
        else
            wmem_strbuf_append_printf(before, "%s | ", title);
    }
    if (wmem_strbuf_get_len(before))
        col_prepend_fstr(pinfo->cinfo, COL_INFO, "%s",
                         mcx_items_shorten(view->root, wmem_strbuf_get_str(before), INFO_LENGTH));
    update_info_field(view->root);
}

static void show_bodies(const View *view)
{
    packet_info *pinfo = view->root->pinfo;
    /* Looking for the messages means walking the whole tree, which most frames are not worth. */
    if (!view->root->tree || !mcx_bodies_are_wanted(view->root->tree) ||
        !proto_is_frame_protocol(pinfo->layers, "sip"))
        return;
    wmem_array_t *messages = mcx_pdu_offsets_messages(pinfo, view->root->tree);
    for (guint i = 0; i < wmem_array_get_count(messages); i++) {
        const McxMessageNote *entry = view->entries;
        while (entry && !(entry->message == i && entry->exchange))
            entry = entry->next;
        mcx_bodies_dissect(*(tvbuff_t **)wmem_array_index(messages, i), pinfo, view->root->tree,
                           entry ? entry->exchange->service : MCX_SERVICE_NONE);
    }
}

static gboolean is_about(const McxResult *record, const McxMessageNote *entry, guint32 frame)
{
    if (record->at.frame != frame || !mcx_frame_index_is_here(&record->at))
        return FALSE;
    /* Under another user's message, a finding would read as theirs. */
    const char *user = mcx_frame_index_user_name(mcx_file_state_journal(), entry->exchange);
    return (record->exchange == entry->exchange->id || !entry->next) &&
           g_strcmp0(mcx_file_state_user_of(record), user) == 0;
}

static void show_entry(View *view, const McxMessageNote *entry)
{
    guint32 frame = view->root->pinfo->num;
    gboolean wanted = proto_field_is_referenced(view->root->tree, mcx_ids.protocol);
    McxTreeCtx branch = mcx_message_tree_open(view->root, wanted ? entry_title(view->root, entry) : NULL);
    if (wanted) {
        mcx_message_tree_fill(&branch, entry);
        if (entry == view->entries)
            mcx_finding_tree_add_citations(&branch, mcx_frame_index_findings_citing(view->journal, frame),
                                           entry->time);
    }
    for (guint i = 0; i < view->finding_count; i++)
        if (view->findings[i] && is_about(view->findings[i], entry, frame))
            mcx_finding_tree_add(&branch, g_steal_pointer(&view->findings[i]));
}

/* For one that is about another frame, another user or no MC message. */
static void show_finding_alone(const McxTreeCtx *root, const McxResult *record)
{
    const char *elsewhere = mcx_finding_tree_elsewhere(root, record);
    McxTreeCtx branch = mcx_message_tree_open(
        root, elsewhere ? wmem_strdup_printf(root->pinfo->pool, "finding about %s", elsewhere) : NULL);
    mcx_items_add_text(&branch, MCX_HF_USER, mcx_file_state_user_of(record));
    mcx_items_add_text(&branch, MCX_HF_GROUP, record->group);
    mcx_finding_tree_add(&branch, record);
}

static void show_advice(const McxTreeCtx *root, expert_field *expert, const char *advice)
{
    McxTreeCtx branch = mcx_message_tree_open(root, expert_get_summary(expert));
    mcx_items_add_expert(root, proto_tree_get_parent(branch.tree), expert, advice);
}

gboolean mcx_frame_view_show(const McxTreeCtx *root, guint first_new)
{
    guint32 frame = root->pinfo->num;
    const McxFrameIndex *journal = mcx_file_state_journal();
    View view = {root, journal, mcx_frame_index_entries(journal, frame)};
    const GPtrArray *complaints = frame == 1 ? mcx_file_state_complaints() : NULL;
    const char *hint = mcx_port_hint(root->pinfo, view.entries);
    gather_findings(&view, first_new);

    show_bodies(&view);
    if (!view.entries && !view.finding_count && !mcx_list_length(complaints))
        return FALSE;
    if (root->pinfo->cinfo)
        show_columns(&view);

    for (const McxMessageNote *entry = view.entries; entry; entry = entry->next)
        if (entry->exchange)
            show_entry(&view, entry);
    for (guint i = 0; i < view.finding_count; i++)
        if (view.findings[i])
            show_finding_alone(root, view.findings[i]);
    if (view.omitted) {
        McxTreeCtx branch = mcx_message_tree_open(root, "more findings");
        mcx_items_add_number(&branch, MCX_HF_OMITTED, view.omitted);
    }
    if (hint)
        show_advice(root, &mcx_ids.decode_as, hint);
    MCX_FOREACH (char, complaint, complaints)
        show_advice(root, &mcx_ids.bad_preference, complaint);
    return TRUE;
}
