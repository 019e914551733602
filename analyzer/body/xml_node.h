/* An element or attribute of a body. Nodes lie in one array in document order, attributes first. */
#pragma once

#include "body/elements.h"
#include "body/utf8_text.h"

typedef enum {
    MCX_VALUE_NONE, /* it takes none, an empty one is no fault, or the body breaks off in it */
    MCX_VALUE_READ,
    MCX_VALUE_ENCRYPTED,
    MCX_VALUE_INVALID,
    MCX_VALUE_UNDECODED, /* unreadable, but not certainly wrong */
} McxValueState;

/* Ways of being off the schema that do not keep a node from being read. */
typedef enum {
    MCX_DEVIATION_NAME,
    MCX_DEVIATION_SERVICE_NAME,
    MCX_DEVIATION_UNQUALIFIED,
    MCX_DEVIATION_OUTSIDE_EXTENSION,
    MCX_DEVIATION_NO_WRAPPER,
    MCX_DEVIATION_WRAPPER,
    MCX_DEVIATION_CASE,
    MCX_DEVIATION_DEGREES,
    MCX_DEVIATION_FRACTION,
    MCX_DEVIATION_EMPTY,
    MCX_DEVIATION_UNDECODED,
    MCX_DEVIATION_COUNT,
} McxDeviation;

#define MCX_DEVIATION_BIT(deviation) (1U << (deviation))

typedef struct McxXmlNode {
    /* From the XML parser */
    const char *name; /* without its prefix */
    const char *uri;  /* of its namespace, or NULL */
    const char *text; /* up to its first child, without surrounding white space */
    guint size;       /* of its subtree in nodes, itself included */
    guint is_attribute : 1;
    guint is_complete : 1; /* the body does not break off inside it */

    /* From the element tables */
    guint is_secret : 1;  /* a token or a key, or part of one: `text` must go nowhere */
    guint is_unknown : 1; /* unknown, or inside an unknown element: shown, but not checked */
    McxValueState state;
    const McxElementDef *def;            /* NULL when unknown */
    const struct McxXmlNode *value_node; /* whose text is its value: itself or a descendant */
    guint deviations;                    /* MCX_DEVIATION_BIT */
    union {
        gint64 integer; /* also a boolean, a choice's index, a velocity's octets, microseconds since 1970 */
        double degrees;
    };

    /* From mcx_ranges_assign */
    McxRange whole;
    McxRange content; /* what `text` was read from */
} McxXmlNode;

/* Runs its body for each attribute and child element. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses
#define MCX_FOREACH_CHILD(Type, child, node)                                                                 \
    for (Type *child = (node) + 1; child < (node) + (node)->size; child += child->size)
// NOLINTEND(bugprone-macro-parentheses)

static inline McxElementRole mcx_xml_node_role(const McxXmlNode *node)
{
    return node->def && !node->is_unknown ? node->def->role : MCX_ELEM_NONE;
}

/* The first descendant with this role, or NULL. `node` may be NULL. */
static inline const McxXmlNode *mcx_xml_node_find(const McxXmlNode *node, McxElementRole role)
{
    for (guint i = 1; node && i < node->size; i++)
        if (mcx_xml_node_role(&node[i]) == role)
            return &node[i];
    return NULL;
}

/* The same among its own attributes. */
static inline const McxXmlNode *mcx_xml_node_attribute(const McxXmlNode *node, McxElementRole role)
{
    for (guint i = 1; i < node->size && node[i].is_attribute; i++)
        if (mcx_xml_node_role(&node[i]) == role)
            return &node[i];
    return NULL;
}

static inline gboolean mcx_xml_node_is_read(const McxXmlNode *node)
{
    return node && node->state == MCX_VALUE_READ;
}

/* The text of a readable value that is not empty, else NULL. `node` may be NULL. */
static inline const char *mcx_xml_node_text(const McxXmlNode *node)
{
    return node && mcx_xml_node_is_read(node) && *node->value_node->text ? node->value_node->text : NULL;
}
