/* Any call to epan may throw, so no function here holds memory of GLib's across one. */
#include "body_tree.h"

#include "base/text.h"
#include "base/token.h"
#include "body/describe.h"
#include "body/issues.h"
#include "body/ranges.h"
#include "registry.h"

#define ELLIPSIS "..."

typedef struct {
    wmem_allocator_t *pool;
    tvbuff_t *tvb;
    const McxBodyIds *ids;
    GString *scratch;
    gboolean needs_labels;
} TreeCtx;

typedef struct {
    int start;
    int length;
} Bytes;

static Bytes bytes_of(McxRange range)
{
    return (Bytes){(int)range.start, (int)(range.end - range.start)};
}

/* An item must span those below it: PDML takes one that starts before its parent for a relative offset. */
static Bytes bytes_of_node(const McxXmlNode *node)
{
    gboolean is_only_text = node->size == 1 && node->def && node->def->type != MCX_TYPE_NONE && *node->text;
    return bytes_of(is_only_text ? node->content : node->whole);
}

static GString *empty_scratch(const TreeCtx *ctx)
{
    return g_string_truncate(ctx->scratch, 0);
}

/* Sets the label to the scratch text, which Wireshark would cut inside a character. */
static void set_label(const TreeCtx *ctx, proto_item *item)
{
    GString *label = ctx->scratch;
    if (label->len >= ITEM_LABEL_LENGTH) {
        const char *end = g_utf8_prev_char(label->str + ITEM_LABEL_LENGTH - sizeof ELLIPSIS);
        g_string_append(g_string_truncate(label, (gsize)(end - label->str)), ELLIPSIS);
    }
    proto_item_set_text(item, "%s", label->str);
}

static proto_item *add_text(const TreeCtx *ctx, proto_tree *tree, int field, Bytes bytes, const char *text)
{
    mcx_text_append_printable(empty_scratch(ctx), text);
    return proto_tree_add_string(tree, field, ctx->tvb, bytes.start, bytes.length, ctx->scratch->str);
}

static proto_item *add_generated(const TreeCtx *ctx, proto_tree *tree, McxExtra extra, const char *text)
{
    if (!text)
        return NULL;
    proto_item *item = add_text(ctx, tree, ctx->ids->extras[extra], (Bytes){0}, text);
    proto_item_set_generated(item);
    return item;
}

/* Moves a string, which may be NULL, to the packet's memory. */
static const char *in_pool(const TreeCtx *ctx, char *text)
{
    const char *kept = text ? wmem_strdup(ctx->pool, text) : NULL;
    g_free(text);
    return kept;
}

static proto_item *add_number(const TreeCtx *ctx, proto_tree *tree, int field, McxDisplayType type,
                              Bytes bytes, double number)
{
    tvbuff_t *tvb = ctx->tvb;
    if (type == MCX_DISPLAY_DOUBLE)
        return proto_tree_add_double(tree, field, tvb, bytes.start, bytes.length, number);
    if (type == MCX_DISPLAY_INT)
        return proto_tree_add_int(tree, field, tvb, bytes.start, bytes.length, (gint32)number);
    if (type == MCX_DISPLAY_UINT64)
        return proto_tree_add_uint64(tree, field, tvb, bytes.start, bytes.length, (guint64)number);
    return proto_tree_add_uint(tree, field, tvb, bytes.start, bytes.length, (guint32)number);
}

static proto_item *add_time(const TreeCtx *ctx, proto_tree *tree, int field, Bytes bytes, gint64 time)
{
    gint64 fraction = (time % G_USEC_PER_SEC + G_USEC_PER_SEC) % G_USEC_PER_SEC;
    nstime_t value = {(time_t)((time - fraction) / G_USEC_PER_SEC), (int)fraction * 1000};
    return proto_tree_add_time(tree, field, ctx->tvb, bytes.start, bytes.length, &value);
}

static proto_item *add_value(const TreeCtx *ctx, proto_tree *tree, int field, const McxXmlNode *node)
{
    Bytes bytes = bytes_of_node(node);
    McxDisplayType type = mcx_display_type(node->def);
    switch (type) {
    case MCX_DISPLAY_NONE:
        return proto_tree_add_item(tree, field, ctx->tvb, bytes.start, bytes.length, ENC_NA);
    case MCX_DISPLAY_STRING:
        return add_text(ctx, tree, field, bytes, node->value_node->text);
    case MCX_DISPLAY_BOOLEAN:
        return proto_tree_add_boolean(tree, field, ctx->tvb, bytes.start, bytes.length, node->integer != 0);
    case MCX_DISPLAY_TIME:
        return add_time(ctx, tree, field, bytes, node->integer);
    case MCX_DISPLAY_DOUBLE:
        return add_number(ctx, tree, field, type, bytes, node->degrees);
    default:
        return add_number(ctx, tree, field, type, bytes, (double)node->integer);
    }
}

static void add_details(const TreeCtx *ctx, proto_tree *tree, const McxXmlNode *node)
{
    McxDetail details[MCX_MAX_DETAILS];
    guint count = mcx_describe_details(node, (guint)mcx_registry.radius_step, details);
    for (const McxDetail *detail = details; detail < details + count; detail++) {
        proto_item *item =
            add_number(ctx, tree, ctx->ids->extras[detail->field], mcx_display_extras[detail->field].type,
                       bytes_of(node->value_node->content), detail->value);
        proto_item_set_generated(item);
        if (ctx->needs_labels) {
            mcx_describe_detail(empty_scratch(ctx), *detail);
            set_label(ctx, item);
        }
    }
}

/* The claims highlight nothing, since exports copy a field's bytes. */
static void add_claims(const TreeCtx *ctx, proto_tree *tree, const char *token)
{
    for (McxService service = MCX_SERVICE_MCPTT; token && service < MCX_SERVICE_COUNT; service++)
        add_generated(ctx, tree, MCX_EXTRA_MCPTT_ID + service - MCX_SERVICE_MCPTT,
                      in_pool(ctx, mcx_token_claim(token, service)));
}

/* Adds the node's own item, and returns its subtree. */
static proto_tree *add_item(const TreeCtx *ctx, proto_tree *tree, const McxXmlNode *node)
{
    const McxElementIds *ids = wmem_map_lookup(ctx->ids->defs, node->def);
    McxExtra substitute = mcx_display_substitute(node);
    Bytes bytes = bytes_of_node(node);
    if (node->is_secret)
        bytes.length = 0;
    proto_item *item = substitute == MCX_EXTRA_COUNT
                           ? add_value(ctx, tree, ids->field, node)
                           : add_text(ctx, tree, ctx->ids->extras[substitute], bytes, node->name);
    if (ctx->needs_labels && !mcx_describe_is_plain(node)) {
        mcx_describe_node(empty_scratch(ctx), node, (guint)mcx_registry.radius_step);
        set_label(ctx, item);
    }
    return proto_item_add_subtree(item, ids ? ids->subtree : mcx_registry.other_subtree);
}

static void add_node(const TreeCtx *ctx, proto_tree *tree, const McxXmlNode *node)
{
    if (node->is_secret && node->def && node->def->role == MCX_ELEM_VALUE)
        return;
    proto_tree *subtree = add_item(ctx, tree, node);
    MCX_FOREACH_CHILD (const McxXmlNode, child, node)
        add_node(ctx, subtree, child);
    if (node->def && node->def->type == MCX_TYPE_TOKEN)
        add_claims(ctx, subtree, mcx_xml_node_text(node));
    else if (node->def)
        add_details(ctx, subtree, node);
    else if (*node->text && !node->is_secret)
        add_text(ctx, subtree, ctx->ids->extras[MCX_EXTRA_UNKNOWN_VALUE], bytes_of(node->content),
                 node->text);
}

static void add_content(const TreeCtx *ctx, proto_tree *tree, const McxDocument *document)
{
    mcx_ranges_assign(document);
    if (!document->root->def) {
        add_node(ctx, tree, document->root);
        return;
    }
    /* The body's own item stands for its root. */
    MCX_FOREACH_CHILD (const McxXmlNode, child, document->root)
        add_node(ctx, tree, child);
}

void mcx_body_tree_add(proto_tree *tree, packet_info *pinfo, tvbuff_t *tvb, const McxDocument *document,
                       GString *scratch)
{
    const McxBodyIds *ids = &mcx_registry.body_types[document->body_type];
    TreeCtx ctx = {pinfo->pool, tvb, ids, scratch, PTREE_DATA(tree)->visible};
    const McxServiceNames *service = mcx_service_names(document->service);

    proto_item *item = proto_tree_add_item(tree, ids->body_field, tvb, 0, (int)document->part->size, ENC_NA);
    proto_item_set_text(item, "%s %s body", service->title, mcx_body_type_names(document->body_type)->title);
    proto_tree *subtree = proto_item_add_subtree(item, ids->subtree);
    add_generated(&ctx, subtree, MCX_EXTRA_SERVICE, service->id);
    if (document->root)
        add_content(&ctx, subtree, document);
    if (document->damage) {
        proto_item *damage = add_generated(&ctx, subtree, MCX_EXTRA_DAMAGE,
                                           in_pool(&ctx, mcx_issues_describe_damage(document)));
        set_label(&ctx, damage);
    }
}
