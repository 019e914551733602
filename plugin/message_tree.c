#include "message_tree.h"

#include "file_state.h"

McxTreeCtx mcx_message_tree_open(const McxTreeCtx *root, const char *title)
{
    proto_item *item = proto_tree_add_item(root->tree, mcx_ids.protocol, root->tvb, 0, 0, ENC_NA);
    if (title)
        mcx_items_append(item, ", %s", title);
    return mcx_items_branch(root, item, MCX_ETT_ANALYSIS);
}

/* A copy nearer the sender may have come to light since. */
static McxMessageKind step_of(const McxMessageNote *entry, guint32 frame)
{
    gboolean outranked = entry->kind == MCX_MESSAGE_REQUEST && entry->exchange->request.frame != frame;
    return outranked ? MCX_MESSAGE_COPY : entry->kind;
}

static const char *or_unknown(const char *value)
{
    return value ? value : "unknown";
}

static void add_subject(const McxTreeCtx *branch, const McxMessageNote *entry, McxMessageKind step)
{
    static const char *const step_names[MCX_MESSAGE_KIND_COUNT] = {
        [MCX_MESSAGE_REQUEST] = "request",
        [MCX_MESSAGE_COPY] = "copy",
        [MCX_MESSAGE_RETRANSMISSION] = "retransmission",
        [MCX_MESSAGE_ANSWER] = "answer",
        [MCX_MESSAGE_OTHER_ANSWER] = "other answer",
    };
    const McxExchangeNote *exchange = entry->exchange;
    mcx_items_add_text(branch, MCX_HF_SERVICE, mcx_service_names(exchange->service)->id);
    mcx_items_add_text(branch, MCX_HF_PROCEDURE, exchange->procedure);
    mcx_items_add_text(branch, MCX_HF_STEP, step_names[step]);
    mcx_items_add_text(branch, MCX_HF_USER, mcx_frame_index_user_name(mcx_file_state_journal(), exchange));
    mcx_items_add_text(branch, MCX_HF_IDENTITY, exchange->identity);
    mcx_items_add_text(branch, MCX_HF_GROUP, exchange->group);
    if (mcx_is_area_notification(exchange->procedure)) {
        mcx_items_add_text(branch, MCX_HF_AREA_STATE_BEFORE, or_unknown(entry->area_before));
        mcx_items_add_text(branch, MCX_HF_AREA_STATE, or_unknown(entry->area_after));
    }
}

static void add_change(const McxTreeCtx *branch, const McxChangeNote *change)
{
    proto_item *item = mcx_items_add_text(branch, MCX_HF_CHANGE, mcx_state_kind_name(change->aspect));
    if (change->group)
        mcx_items_append(item, " %s", change->group);
    mcx_items_append(item, ", from %s to %s", or_unknown(change->from), or_unknown(change->to));
    McxTreeCtx details = mcx_items_branch(branch, item, MCX_ETT_CHANGE);
    mcx_items_add_text(&details, MCX_HF_CHANGE_FROM, or_unknown(change->from));
    mcx_items_add_text(&details, MCX_HF_CHANGE_TO, or_unknown(change->to));
}

static void add_exchange_link(const McxTreeCtx *branch, const McxMessageNote *entry, McxMessageKind step)
{
    const McxExchangeNote *exchange = entry->exchange;
    if (step != MCX_MESSAGE_REQUEST) {
        mcx_items_add_link(branch, MCX_HF_REQUEST_IN, &exchange->request, NULL, entry->time,
                           step == MCX_MESSAGE_ANSWER ? MCX_HF_ANSWER_TIME : MCX_HF_ELAPSED);
    }
    if (step != MCX_MESSAGE_ANSWER) {
        const char *status = wmem_strdup_printf(branch->pinfo->pool, "%u", exchange->status);
        mcx_items_add_link(branch, MCX_HF_ANSWER_IN, &exchange->answer, status, entry->time,
                           step == MCX_MESSAGE_REQUEST ? MCX_HF_ANSWER_TIME : MCX_HF_ELAPSED);
    }
}

static McxHf link_field(const McxLinkNote *link)
{
    if (link->to.relation == MCX_RELATION_REQUEST)
        return link->forward ? MCX_HF_REACTION_IN : MCX_HF_REACTION_TO;
    if (link->forward)
        return MCX_HF_USED_IN;
    if (link->to.relation == MCX_RELATION_CONFIGURATION)
        return MCX_HF_CONFIGURATION_IN;
    return link->to.relation == MCX_RELATION_AUTHORISATION ? MCX_HF_AUTHORISATION_IN : MCX_HF_STATE_IN;
}

void mcx_message_tree_fill(const McxTreeCtx *branch, const McxMessageNote *entry)
{
    McxMessageKind step = step_of(entry, branch->pinfo->num);
    add_subject(branch, entry, step);
    for (const McxChangeNote *change = entry->changes; change; change = change->next)
        add_change(branch, change);

    add_exchange_link(branch, entry, step);
    for (const McxLinkNote *link = entry->links; link; link = link->next) {
        gboolean reaction = link->to.relation == MCX_RELATION_REQUEST;
        mcx_items_add_link(branch, link_field(link), &link->to.place, NULL, entry->time,
                           reaction ? MCX_HF_REACTION_TIME : MCX_HF_ELAPSED);
    }
    if (entry->forward_links > MCX_MAX_LINKS_SHOWN)
        mcx_items_add_number(branch, MCX_HF_OMITTED, entry->forward_links - MCX_MAX_LINKS_SHOWN);
}
