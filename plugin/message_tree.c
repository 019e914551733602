#include "message_tree.h"

#include "file_state.h"

/* A copy nearer the sender may have come to light since. */
static McxMessageKind kind_of(const McxIndexedMessage *message, guint32 frame)
{
    gboolean superseded = message->kind == MCX_MESSAGE_REQUEST && message->exchange->request.frame != frame;
    return superseded ? MCX_MESSAGE_COPY : message->kind;
}

static const char *or_unknown(const char *value)
{
    return value ? value : "unknown";
}

static void add_subject(const McxTreeCtx *ctx, const McxIndexedMessage *message, McxMessageKind kind)
{
    static const char *const kind_names[MCX_MESSAGE_KIND_COUNT] = {
        [MCX_MESSAGE_REQUEST] = "request",
        [MCX_MESSAGE_COPY] = "copy",
        [MCX_MESSAGE_RETRANSMISSION] = "retransmission",
        [MCX_MESSAGE_RESPONSE] = "answer",
        [MCX_MESSAGE_OTHER_RESPONSE] = "other answer",
    };
    const McxIndexedExchange *exchange = message->exchange;
    mcx_items_add_text(ctx, MCX_HF_SERVICE, mcx_service_names(exchange->service)->id);
    mcx_items_add_text(ctx, MCX_HF_PROCEDURE, exchange->procedure);
    mcx_items_add_text(ctx, MCX_HF_STEP, kind_names[kind]);
    mcx_items_add_text(ctx, MCX_HF_USER, mcx_frame_index_user_name(mcx_file_state.frames, exchange));
    mcx_items_add_text(ctx, MCX_HF_IDENTITY, exchange->identity);
    mcx_items_add_text(ctx, MCX_HF_GROUP, exchange->group);
    if (mcx_is_area_notification(exchange->procedure)) {
        mcx_items_add_text(ctx, MCX_HF_AREA_STATE_BEFORE, or_unknown(message->area_before));
        mcx_items_add_text(ctx, MCX_HF_AREA_STATE, or_unknown(message->area_after));
    }
}

static void add_change(const McxTreeCtx *ctx, const McxIndexedChange *change)
{
    proto_item *item = mcx_items_add_text(ctx, MCX_HF_CHANGE, mcx_state_kind_name(change->kind));
    if (change->group)
        mcx_items_append(item, " %s", change->group);
    mcx_items_append(item, ", from %s to %s", or_unknown(change->from), or_unknown(change->to));
    McxTreeCtx details = mcx_items_subtree(ctx, item, MCX_ETT_CHANGE);
    mcx_items_add_text(&details, MCX_HF_CHANGE_FROM, or_unknown(change->from));
    mcx_items_add_text(&details, MCX_HF_CHANGE_TO, or_unknown(change->to));
}

static void add_exchange_link(const McxTreeCtx *ctx, const McxIndexedMessage *message, McxMessageKind kind)
{
    const McxIndexedExchange *exchange = message->exchange;
    if (kind != MCX_MESSAGE_REQUEST) {
        mcx_items_add_link(ctx, MCX_HF_REQUEST_IN, &exchange->request, NULL, message->time,
                           kind == MCX_MESSAGE_RESPONSE ? MCX_HF_ANSWER_TIME : MCX_HF_ELAPSED);
    }
    if (kind != MCX_MESSAGE_RESPONSE) {
        const char *status = wmem_strdup_printf(ctx->pinfo->pool, "%u", exchange->status);
        mcx_items_add_link(ctx, MCX_HF_ANSWER_IN, &exchange->response, status, message->time,
                           kind == MCX_MESSAGE_REQUEST ? MCX_HF_ANSWER_TIME : MCX_HF_ELAPSED);
    }
}

static McxHf link_field(const McxIndexedLink *link)
{
    if (link->to.relation == MCX_RELATION_REQUEST)
        return link->forward ? MCX_HF_REACTION_IN : MCX_HF_REACTION_TO;
    if (link->forward)
        return MCX_HF_USED_IN;
    if (link->to.relation == MCX_RELATION_CONFIGURATION)
        return MCX_HF_CONFIGURATION_IN;
    return link->to.relation == MCX_RELATION_AUTHORISATION ? MCX_HF_AUTHORISATION_IN : MCX_HF_STATE_IN;
}

void mcx_message_tree_fill(const McxTreeCtx *ctx, const McxIndexedMessage *message)
{
    McxMessageKind kind = kind_of(message, ctx->pinfo->num);
    add_subject(ctx, message, kind);
    for (const McxIndexedChange *change = message->changes; change; change = change->next)
        add_change(ctx, change);

    add_exchange_link(ctx, message, kind);
    for (const McxIndexedLink *link = message->links; link; link = link->next) {
        gboolean reaction = link->to.relation == MCX_RELATION_REQUEST;
        mcx_items_add_link(ctx, link_field(link), &link->to.at, NULL, message->time,
                           reaction ? MCX_HF_REACTION_TIME : MCX_HF_ELAPSED);
    }
    if (message->forward_links > MCX_MAX_LINKS_SHOWN)
        mcx_items_add_number(ctx, MCX_HF_OMITTED, message->forward_links - MCX_MAX_LINKS_SHOWN);
}
