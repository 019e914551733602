#include "frame_view.h"

#include "base/list.h"
#include "bodies/bodies.h"
#include "file_state.h"
#include "finding_tree.h"
#include "message_tree.h"
#include "pdu_offsets.h"
#include "wireshark/compat.h"
#include "wireshark/epan_extract.h"

enum {
    /* Wireshark limits the items and the expert infos of one frame. The findings table has them all. */
    MAX_FINDINGS_SHOWN = 1000,
    INFO_LENGTH = 1000,
};

typedef struct {
    const McxTreeCtx *root;
    const McxIndexedMessage *messages;
    const McxResult **findings; /* each becomes NULL once it is shown */
    guint finding_count;
    guint omitted;
} View;

static void gather_findings(View *view, guint first_new)
{
    packet_info *pinfo = view->root->pinfo;
    gboolean visited = PINFO_FD_VISITED(pinfo);
    const GPtrArray *list = visited ? mcx_frame_index_findings_on(mcx_file_state.frames, pinfo->num)
                                    : mcx_file_state.frames->findings;
    guint first = visited ? 0 : first_new;
    if (first >= mcx_list_length(list))
        return;

    view->findings = wmem_alloc_array(pinfo->pool, const McxResult *, list->len - first);
    for (guint i = first; i < list->len; i++) {
        const McxResult *result = list->pdata[i];
        /* A capture with nothing of ours must look as it does without the plugin. */
        if (!result->at.frame || (!result->service && !mcx_frame_index_has_mc_traffic(mcx_file_state.frames)))
            continue;
        if (view->finding_count < MAX_FINDINGS_SHOWN)
            view->findings[view->finding_count++] = result;
        else
            view->omitted++;
    }
}

static gboolean is_answer(const McxIndexedMessage *message)
{
    return message->kind == MCX_MESSAGE_RESPONSE || message->kind == MCX_MESSAGE_OTHER_RESPONSE;
}

static const char *message_title(const McxTreeCtx *root, const McxIndexedMessage *message)
{
    const char *summary = mcx_items_printable(root, message->exchange->summary);
    return is_answer(message) ? wmem_strdup_printf(root->pinfo->pool, "answer to %s", summary) : summary;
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
    for (const McxIndexedMessage *message = view->messages; message; message = message->next) {
        if (!message->exchange)
            continue;
        /* An answer's status says most, but a request's first line says little. */
        const char *title = message_title(view->root, message);
        if (is_answer(message))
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
    wmem_array_t *pdus = mcx_pdu_offsets_messages(pinfo, view->root->tree);
    for (guint i = 0; i < wmem_array_get_count(pdus); i++) {
        const McxIndexedMessage *message = view->messages;
        while (message && !(message->position == i && message->exchange))
            message = message->next;
        mcx_bodies_dissect(*(tvbuff_t **)wmem_array_index(pdus, i), pinfo, view->root->tree,
                           message ? message->exchange->service : MCX_SERVICE_NONE);
    }
}

static gboolean is_about(const McxResult *result, const McxIndexedMessage *message, guint32 frame)
{
    if (result->at.frame != frame || !mcx_frame_index_is_here(&result->at))
        return FALSE;
    /* Under another user's message, a finding would read as theirs. */
    const char *user = mcx_frame_index_user_name(mcx_file_state.frames, message->exchange);
    return (result->exchange == message->exchange->id || !message->next) &&
           g_strcmp0(mcx_file_state_user_of(result), user) == 0;
}

/* Adds the protocol's item, with a title if one is given. */
static McxTreeCtx open_subtree(const McxTreeCtx *root, const char *title)
{
    proto_item *item = proto_tree_add_item(root->tree, mcx_ids.protocol, root->tvb, 0, 0, ENC_NA);
    if (title)
        mcx_items_append(item, ", %s", title);
    return mcx_items_subtree(root, item, MCX_ETT_ANALYSIS);
}

static void show_message(View *view, const McxIndexedMessage *message)
{
    guint32 frame = view->root->pinfo->num;
    gboolean wanted = proto_field_is_referenced(view->root->tree, mcx_ids.protocol);
    McxTreeCtx ctx = open_subtree(view->root, wanted ? message_title(view->root, message) : NULL);
    if (wanted) {
        mcx_message_tree_fill(&ctx, message);
        if (message == view->messages)
            mcx_finding_tree_add_citations(
                &ctx, mcx_frame_index_findings_citing(mcx_file_state.frames, frame), message->time);
    }
    for (guint i = 0; i < view->finding_count; i++)
        if (view->findings[i] && is_about(view->findings[i], message, frame))
            mcx_finding_tree_add(&ctx, g_steal_pointer(&view->findings[i]));
}

/* For one that is about another frame, another user or no MC message. */
static void show_finding_alone(const McxTreeCtx *root, const McxResult *result)
{
    const char *elsewhere = mcx_finding_tree_elsewhere(root, result);
    McxTreeCtx ctx = open_subtree(
        root, elsewhere ? wmem_strdup_printf(root->pinfo->pool, "finding about %s", elsewhere) : NULL);
    mcx_items_add_text(&ctx, MCX_HF_USER, mcx_file_state_user_of(result));
    mcx_items_add_text(&ctx, MCX_HF_GROUP, result->group);
    mcx_finding_tree_add(&ctx, result);
}

static const char *port_owner(const char *table, guint32 port)
{
    dissector_handle_t handle = dissector_get_uint_handle(find_dissector_table(table), port);
    return handle ? dissector_handle_get_protocol_short_name(handle) : NULL;
}

/* How to decode as SIP what Wireshark gave to another protocol because of its port, or NULL. */
static const char *port_hint(packet_info *pinfo, const McxIndexedMessage *message)
{
    /* With other ports, Wireshark stopped at a tunnel around the message. */
    if (!message || message->position != MCX_PDU_UNSHOWN || message->source_port != pinfo->srcport ||
        (pinfo->ptype != PT_UDP && pinfo->ptype != PT_TCP))
        return NULL;

    /* Wireshark tries the lower port first. */
    const char *table = pinfo->ptype == PT_UDP ? "udp.port" : "tcp.port";
    guint32 port = MIN(pinfo->srcport, pinfo->destport);
    if (!port_owner(table, port))
        port = MAX(pinfo->srcport, pinfo->destport);
    const char *owner = port_owner(table, port);
    if (!owner || g_str_equal(owner, "SIP"))
        return NULL;
    return wmem_strdup_printf(
        pinfo->pool,
        "This is SIP, but port %u goes to the %s dissector. To see its headers and bodies, "
        "choose SIP in Analyze > Decode As, or give tshark -d %s==%u,sip",
        port, owner, table, port);
}

static void show_advice(const McxTreeCtx *root, expert_field *expert, const char *advice)
{
    McxTreeCtx ctx = open_subtree(root, expert_get_summary(expert));
    mcx_items_add_expert(root, proto_tree_get_parent(ctx.tree), expert, advice);
}

gboolean mcx_frame_view_show(const McxTreeCtx *root, guint first_new)
{
    guint32 frame = root->pinfo->num;
    View view = {root, mcx_frame_index_messages(mcx_file_state.frames, frame)};
    const GPtrArray *problems = frame == 1 ? mcx_file_state.problems : NULL;
    const char *hint = port_hint(root->pinfo, view.messages);
    gather_findings(&view, first_new);

    show_bodies(&view);
    if (!view.messages && !view.finding_count && !mcx_list_length(problems))
        return FALSE;
    if (root->pinfo->cinfo)
        show_columns(&view);

    for (const McxIndexedMessage *message = view.messages; message; message = message->next)
        if (message->exchange)
            show_message(&view, message);
    for (guint i = 0; i < view.finding_count; i++)
        if (view.findings[i])
            show_finding_alone(root, view.findings[i]);
    if (view.omitted) {
        McxTreeCtx ctx = open_subtree(root, "more findings");
        mcx_items_add_number(&ctx, MCX_HF_OMITTED, view.omitted);
    }
    if (hint)
        show_advice(root, &mcx_ids.decode_as, hint);
    MCX_FOREACH (char, problem, problems)
        show_advice(root, &mcx_ids.bad_preference, problem);
    return TRUE;
}
