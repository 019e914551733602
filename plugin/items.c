#include "items.h"

#include "base/text.h"
#include "results/frame_index.h"

enum {
    LINE_LENGTH = 110
};

McxTreeCtx mcx_items_subtree(const McxTreeCtx *parent, proto_item *item, McxEtt ett)
{
    return (McxTreeCtx){parent->pinfo, parent->tvb, proto_item_add_subtree(item, mcx_ids.ett[ett])};
}

const char *mcx_items_printable(const McxTreeCtx *ctx, const char *text)
{
    if (!text)
        return NULL;
    g_autofree char *printable = mcx_text_printable(text);
    return wmem_strdup(ctx->pinfo->pool, printable);
}

static proto_item *generated(proto_item *item)
{
    proto_item_set_generated(item);
    return item;
}

proto_item *mcx_items_add_text(const McxTreeCtx *ctx, McxHf field, const char *text)
{
    if (!text || !ctx->tree)
        return NULL;
    text = mcx_items_printable(ctx, text);
    return generated(proto_tree_add_string(ctx->tree, mcx_ids.hf[field], ctx->tvb, 0, 0, text));
}

proto_item *mcx_items_add_number(const McxTreeCtx *ctx, McxHf field, guint32 number)
{
    return generated(proto_tree_add_uint(ctx->tree, mcx_ids.hf[field], ctx->tvb, 0, 0, number));
}

/* How many bytes of the text fit: whole words if possible, and always whole characters. */
static int fitting_length(const char *text, int room)
{
    int length = 0;
    while (length <= room && text[length])
        length++;
    if (length <= room)
        return length;
    const char *space = g_strrstr_len(text, length, " ");
    return (int)((space && space > text ? space : g_utf8_prev_char(text + length)) - text);
}

const char *mcx_items_shorten(const McxTreeCtx *ctx, const char *text, int room)
{
    int length = fitting_length(text, room);
    return text[length] ? wmem_strdup_printf(ctx->pinfo->pool, "%.*s ...", length, text) : text;
}

void mcx_items_append(proto_item *item, const char *format, ...)
{
    if (!item || !PTREE_DATA(item)->visible)
        return;
    char text[ITEM_LABEL_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    g_autofree char *printable = mcx_text_printable(text);
    proto_item_append_text(item, "%s", printable);

    item_label_t *label = PITEM_FINFO(item) ? PITEM_FINFO(item)->rep : NULL;
    const char *end = NULL;
    if (label && !g_utf8_validate(label->representation, -1, &end))
        label->representation[end - label->representation] = '\0';
}

void mcx_items_add_paragraph(const McxTreeCtx *ctx, McxHf field, const char *text)
{
    int length = fitting_length(text, LINE_LENGTH);
    proto_tree_add_string_format(ctx->tree, mcx_ids.hf[field], ctx->tvb, 0, 0, text, "%.*s", length, text);
    for (text += length; *text; text += length) {
        text += *text == ' ';
        length = fitting_length(text, LINE_LENGTH);
        proto_tree_add_subtree_format(ctx->tree, ctx->tvb, 0, 0, mcx_ids.ett[MCX_ETT_LINK], NULL, "%.*s",
                                      length, text);
    }
}

static proto_item *add_earlier_frame(const McxTreeCtx *ctx, McxHf field, const McxFrameRef *frame_ref)
{
    const char *capture = mcx_items_printable(ctx, frame_ref->capture ? frame_ref->capture : "");
    const char *title = proto_registrar_get_name(mcx_ids.hf[field]);
    proto_item *item =
        proto_tree_add_string_format(ctx->tree, mcx_ids.hf[MCX_HF_EARLIER_CAPTURE], ctx->tvb, 0, 0, capture,
                                     "%s: %s, frame %u", title, capture, frame_ref->frame);
    McxTreeCtx details = mcx_items_subtree(ctx, item, MCX_ETT_LINK);
    mcx_items_add_number(&details, MCX_HF_EARLIER_FRAME, frame_ref->frame);
    return generated(item);
}

proto_item *mcx_items_add_frame_ref(const McxTreeCtx *ctx, McxHf field, const McxFrameRef *frame_ref,
                                    const char *role)
{
    proto_item *item = mcx_frame_index_is_here(frame_ref) ? mcx_items_add_number(ctx, field, frame_ref->frame)
                                                          : add_earlier_frame(ctx, field, frame_ref);
    if (role)
        mcx_items_append(item, " (%s)", role);
    return item;
}

void mcx_items_add_link(const McxTreeCtx *ctx, McxHf field, const McxFrameRef *frame_ref, const char *role,
                        McxTime now, McxHf elapsed)
{
    if (!frame_ref->frame)
        return;
    proto_item *item = mcx_items_add_frame_ref(ctx, field, frame_ref, role);
    McxTime span = ABS(frame_ref->time - now);
    const char *direction = frame_ref->time < now ? "earlier" : "later";
    if (span < MCX_SECOND)
        mcx_items_append(item, ", %.1f ms %s", (double)span / 1000, direction);
    else
        mcx_items_append(item, ", %s %s", mcx_span_text(span).text, direction);

    nstime_t value = {(time_t)(span / MCX_SECOND), (int)(span % MCX_SECOND) * 1000};
    McxTreeCtx details = mcx_items_subtree(ctx, item, MCX_ETT_LINK);
    generated(proto_tree_add_time(details.tree, mcx_ids.hf[elapsed], ctx->tvb, 0, 0, &value));
}

void mcx_items_add_expert(const McxTreeCtx *ctx, proto_item *item, expert_field *expert, const char *text)
{
    /* Wireshark puts "Expert Info (Warning/Undecoded): " before it in one label. */
    expert_add_info_format(ctx->pinfo, item, expert, "%s",
                           mcx_items_shorten(ctx, text, ITEM_LABEL_LENGTH - 40));
}
