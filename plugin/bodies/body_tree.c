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
    guint offset;
    const McxFamilyIds *ids;
    GString *scratch;
    gboolean needs_labels;
} Canvas;

typedef struct {
    int start;
    int length;
} Bytes;

static Bytes bytes_of(const Canvas *canvas, McxRange range)
{
    return (Bytes){(int)(canvas->offset + range.start), (int)(range.end - range.start)};
}

/* An item must span those below it: PDML takes one that starts before its parent for a relative offset. */
static Bytes bytes_of_node(const Canvas *canvas, const McxXmlNode *node)
{
    gboolean is_only_text = node->size == 1 && node->row && node->row->type != MCX_TYPE_NONE && *node->text;
    return bytes_of(canvas, is_only_text ? node->content : node->whole);
}

static GString *empty_scratch(const Canvas *canvas)
{
    return g_string_truncate(canvas->scratch, 0);
}

/* Sets the label to the scratch text, which Wireshark would cut inside a character. */
static void set_label(const Canvas *canvas, proto_item *item)
{
    GString *label = canvas->scratch;
    if (label->len >= ITEM_LABEL_LENGTH) {
        const char *end = g_utf8_prev_char(label->str + ITEM_LABEL_LENGTH - sizeof ELLIPSIS);
        g_string_append(g_string_truncate(label, (gsize)(end - label->str)), ELLIPSIS);
    }
    proto_item_set_text(item, "%s", label->str);
}

static proto_item *add_text(const Canvas *canvas, proto_tree *tree, int field, Bytes bytes, const char *text)
{
    mcx_text_append_printable(empty_scratch(canvas), text);
    return proto_tree_add_string(tree, field, canvas->tvb, bytes.start, bytes.length, canvas->scratch->str);
}

static proto_item *add_generated(const Canvas *canvas, proto_tree *tree, McxExtra extra, const char *text)
{
    if (!text)
        return NULL;
    proto_item *item =
        add_text(canvas, tree, canvas->ids->extras[extra], bytes_of(canvas, (McxRange){0}), text);
    proto_item_set_generated(item);
    return item;
}

/* Moves a string, which may be NULL, to the packet's memory. */
static const char *in_pool(const Canvas *canvas, char *text)
{
    const char *kept = text ? wmem_strdup(canvas->pool, text) : NULL;
    g_free(text);
    return kept;
}

static proto_item *add_number(const Canvas *canvas, proto_tree *tree, int field, McxDisplayType type,
                              Bytes bytes, double number)
{
    tvbuff_t *tvb = canvas->tvb;
    if (type == MCX_DISPLAY_DOUBLE)
        return proto_tree_add_double(tree, field, tvb, bytes.start, bytes.length, number);
    if (type == MCX_DISPLAY_INT)
        return proto_tree_add_int(tree, field, tvb, bytes.start, bytes.length, (gint32)number);
    if (type == MCX_DISPLAY_UINT64)
        return proto_tree_add_uint64(tree, field, tvb, bytes.start, bytes.length, (guint64)number);
    return proto_tree_add_uint(tree, field, tvb, bytes.start, bytes.length, (guint32)number);
}

static proto_item *add_time(const Canvas *canvas, proto_tree *tree, int field, Bytes bytes, gint64 time)
{
    gint64 fraction = (time % G_USEC_PER_SEC + G_USEC_PER_SEC) % G_USEC_PER_SEC;
    nstime_t value = {(time_t)((time - fraction) / G_USEC_PER_SEC), (int)fraction * 1000};
    return proto_tree_add_time(tree, field, canvas->tvb, bytes.start, bytes.length, &value);
}

static proto_item *add_value(const Canvas *canvas, proto_tree *tree, int field, const McxXmlNode *node)
{
    Bytes bytes = bytes_of_node(canvas, node);
    McxDisplayType type = mcx_display_type(node->row);
    switch (type) {
    case MCX_DISPLAY_NONE:
        return proto_tree_add_item(tree, field, canvas->tvb, bytes.start, bytes.length, ENC_NA);
    case MCX_DISPLAY_STRING:
        return add_text(canvas, tree, field, bytes, node->holder->text);
    case MCX_DISPLAY_BOOLEAN:
        return proto_tree_add_boolean(tree, field, canvas->tvb, bytes.start, bytes.length,
                                      node->integer != 0);
    case MCX_DISPLAY_TIME:
        return add_time(canvas, tree, field, bytes, node->integer);
    case MCX_DISPLAY_DOUBLE:
        return add_number(canvas, tree, field, type, bytes, node->degrees);
    default:
        return add_number(canvas, tree, field, type, bytes, (double)node->integer);
    }
}

static void add_details(const Canvas *canvas, proto_tree *tree, const McxXmlNode *node)
{
    McxDetail details[MCX_MAX_DETAILS];
    guint count = mcx_describe_details(node, (guint)mcx_registry.radius_step, details);
    for (const McxDetail *detail = details; detail < details + count; detail++) {
        proto_item *item =
            add_number(canvas, tree, canvas->ids->extras[detail->field], mcx_extra_fields[detail->field].type,
                       bytes_of(canvas, node->holder->content), detail->value);
        proto_item_set_generated(item);
        if (canvas->needs_labels) {
            mcx_describe_detail(empty_scratch(canvas), *detail);
            set_label(canvas, item);
        }
    }
}

/* The claims highlight nothing, since exports copy a field's bytes. */
static void add_claims(const Canvas *canvas, proto_tree *tree, const char *token)
{
    McxClaims claims = mcx_token_claims(token ? token : "");
    const char *ids[MCX_SERVICE_COUNT];
    for (McxService service = MCX_SERVICE_NONE; service < MCX_SERVICE_COUNT; service++)
        ids[service] = in_pool(canvas, claims.ids[service]);
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
        add_generated(canvas, tree, MCX_EXTRA_MCPTT_ID + service - MCX_SERVICE_MCPTT, ids[service]);
}

/* Adds the node's own item, and returns its subtree. */
static proto_tree *add_item(const Canvas *canvas, proto_tree *tree, const McxXmlNode *node)
{
    const McxRowIds *ids = g_hash_table_lookup(canvas->ids->rows, node->row);
    McxExtra substitute = mcx_display_substitute(node);
    Bytes bytes = bytes_of_node(canvas, node);
    if (node->is_secret)
        bytes.length = 0;
    proto_item *item = substitute == MCX_EXTRA_COUNT
                           ? add_value(canvas, tree, ids->field, node)
                           : add_text(canvas, tree, canvas->ids->extras[substitute], bytes, node->name);
    if (canvas->needs_labels && !mcx_describe_is_plain(node)) {
        mcx_describe_node(empty_scratch(canvas), node, (guint)mcx_registry.radius_step);
        set_label(canvas, item);
    }
    return proto_item_add_subtree(item, ids ? ids->subtree : mcx_registry.other_subtree);
}

static void add_node(const Canvas *canvas, proto_tree *tree, const McxXmlNode *node)
{
    if (node->is_secret && node->row && node->row->role == MCX_ROLE_HOLDER)
        return;
    proto_tree *subtree = add_item(canvas, tree, node);
    MCX_FOREACH_CHILD (const McxXmlNode, child, node)
        add_node(canvas, subtree, child);
    if (node->row && node->row->type == MCX_TYPE_TOKEN)
        add_claims(canvas, subtree, mcx_xml_node_text(node));
    else if (node->row)
        add_details(canvas, subtree, node);
    else if (*node->text && !node->is_secret)
        add_text(canvas, subtree, canvas->ids->extras[MCX_EXTRA_UNKNOWN_VALUE],
                 bytes_of(canvas, node->content), node->text);
}

static void add_content(const Canvas *canvas, proto_tree *tree, const McxDocument *document)
{
    mcx_ranges_assign(document);
    if (!document->root->row) {
        add_node(canvas, tree, document->root);
        return;
    }
    /* The body's own item stands for its root. */
    MCX_FOREACH_CHILD (const McxXmlNode, child, document->root)
        add_node(canvas, tree, child);
}

void mcx_body_tree_add(proto_tree *tree, packet_info *pinfo, tvbuff_t *tvb, guint offset,
                       const McxDocument *document, GString *scratch)
{
    const McxFamilyIds *ids = &mcx_registry.families[document->family];
    Canvas canvas = {pinfo->pool, tvb, offset, ids, scratch, PTREE_DATA(tree)->visible};
    const McxServiceNames *service = mcx_service_names(document->service);

    proto_item *item =
        proto_tree_add_item(tree, ids->body_field, tvb, (int)offset, (int)document->part->size, ENC_NA);
    proto_item_set_text(item, "%s %s body", service->title, mcx_body_type_names(document->family)->title);
    proto_tree *subtree = proto_item_add_subtree(item, ids->subtree);
    add_generated(&canvas, subtree, MCX_EXTRA_SERVICE, service->id);
    if (document->root)
        add_content(&canvas, subtree, document);
    if (document->damage) {
        proto_item *damage = add_generated(&canvas, subtree, MCX_EXTRA_DAMAGE,
                                           in_pool(&canvas, mcx_issues_describe_damage(document)));
        set_label(&canvas, damage);
    }
}
