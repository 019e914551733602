#include "body/bind.h"

#include <string.h>

#include "base/token.h"
#include "body/value.h"

typedef struct {
    const McxElementIndex *index;
    McxBodyType family;
    McxService service;
    const char *root_uri;
    const char *other_uri; /* the last other namespace that proved to be the family's */
    McxBindResult binding;
} Binder;

/* What a node inherits. */
typedef struct {
    const McxXmlNode *parent;
    gboolean in_configuration;
    gboolean in_degrees;
} Scope;

/* The parser interns namespaces, so equal ones are the same pointer. */
static gboolean is_own_namespace(Binder *binder, const char *uri)
{
    if (!uri || uri == binder->root_uri || uri == binder->other_uri)
        return TRUE;
    if (mcx_namespace_of(uri).family != binder->family)
        return FALSE;
    binder->other_uri = uri;
    return TRUE;
}

static const McxElementMatch *first_fit(const McxElementMatch *match, const McxXmlNode *node, Scope scope,
                                        gboolean own)
{
    for (; match; match = match->next) {
        guint flags = match->row->flags;
        if (((flags & MCX_ELEMENT_ATTRIBUTE) != 0) == node->is_attribute &&
            (own || flags & MCX_ELEMENT_ANY_NAMESPACE) &&
            (scope.in_configuration || !(flags & MCX_ELEMENT_IN_CONFIGURATION)) &&
            (match->row->role == MCX_ROLE_ROOT) == !scope.parent)
            return match;
    }
    return NULL;
}

/* With no service, only what holds for all. */
static gboolean holds_for(const Binder *binder, guint services)
{
    return binder->service ? (services & MCX_SERVICE_BIT(binder->service)) != 0 : services == MCX_ALL;
}

static void note_form(const Binder *binder, McxXmlNode *node, const McxElementMatch *match, Scope scope)
{
    if (match->row->flags & MCX_ELEMENT_DIALECT)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_NAME);
    if (match->service && match->service != binder->service)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_SERVICE_NAME);
    if (!node->uri && binder->root_uri && !node->is_attribute &&
        !(match->row->flags & MCX_ELEMENT_ANY_NAMESPACE))
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_UNQUALIFIED);
    if (holds_for(binder, match->row->extension) && scope.parent &&
        mcx_xml_node_role(scope.parent) != MCX_ROLE_EXTENSION)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_OUTSIDE_EXTENSION);
}

static void find_row(Binder *binder, McxXmlNode *node, Scope scope)
{
    gboolean own = is_own_namespace(binder, node->uri);
    const McxElementMatch *match =
        first_fit(mcx_element_index_find(binder->index, node->name), node, scope, own);
    if (!match && own && !node->is_attribute) {
        match = first_fit(mcx_element_index_find_similar(binder->index, node->name), node, scope, own);
        node->oddities = match ? MCX_DEVIATION_BIT(MCX_DEVIATION_NAME) : 0;
    }
    if (!match)
        return;
    node->row = match->row;
    note_form(binder, node, match, scope);
}

static gboolean is_secret(const McxXmlNode *node, const McxXmlNode *parent)
{
    const McxElementDef *row = node->row;
    if (row && (row->type == MCX_TYPE_TOKEN || row->type == MCX_TYPE_KEY))
        return TRUE;
    /* How a secret is encrypted is no secret. */
    if (parent && parent->is_secret)
        return !row || (row->role != MCX_ROLE_PROTECTION && row->role != MCX_ROLE_CIPHERTEXT);
    if (!row && (strstr(node->name, "token") || strstr(node->name, "Token")))
        return TRUE;
    return *node->text && mcx_token_is_in(node->text);
}

/* A decimal point in one coordinate, or a sign outside a wrapper, tells how to read the other. */
static gboolean is_in_degrees(const McxXmlNode *point)
{
    MCX_FOREACH_CHILD (const McxXmlNode, child, point) {
        if (strcmp(child->name, "longitude") != 0 && strcmp(child->name, "latitude") != 0)
            continue;
        const McxXmlNode *last = child + child->size - 1;
        if (*child->text == '-' || strchr(child->text, '.') ||
            (!last->is_attribute && strchr(last->text, '.')))
            return TRUE;
    }
    return (point->row->flags & MCX_ELEMENT_DEGREES) != 0;
}

static gboolean is_encrypted(const McxXmlNode *node)
{
    MCX_FOREACH_CHILD (const McxXmlNode, child, node) {
        McxElementRole role = child->row ? child->row->role : MCX_ROLE_NONE;
        if (role == MCX_ROLE_CIPHERTEXT || (role == MCX_ROLE_PROTECTION && *child->text != 'N' &&
                                            g_ascii_strcasecmp(child->text, "Encrypted") == 0))
            return TRUE;
    }
    return FALSE;
}

/* The descendant that holds the value: one made for it, or else any other element. NULL when it has none. */
static const McxXmlNode *find_holder(const McxXmlNode *node)
{
    const McxXmlNode *other = NULL;
    for (const McxXmlNode *inner = node + 1; inner < node + node->size; inner++) {
        McxElementRole role = inner->row ? inner->row->role : MCX_ROLE_NONE;
        if (role == MCX_ROLE_HOLDER)
            return inner;
        if (!other && !inner->is_attribute && role != MCX_ROLE_EXTENSION)
            other = inner;
    }
    return *node->text ? NULL : other;
}

static void note_wrapping(const Binder *binder, McxXmlNode *node)
{
    const McxElementDef *row = node->row;
    if (row->flags & MCX_ELEMENT_EITHER_FORM)
        return;
    const McxXmlNode *holder = node->holder;
    gboolean wrapped = holds_for(binder, row->wrapped);
    if (holder == node && wrapped)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_NO_WRAPPER);
    else if (holder != node && (!wrapped || !holder->row || holder->row->role != MCX_ROLE_HOLDER))
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_WRAPPER);
}

/* The schema allows an empty wrapper. Other empty values are errors only where the analysis needs them. */
static void excuse_empty(const Binder *binder, McxXmlNode *node)
{
    gboolean is_empty_wrapper = node->holder == node && holds_for(binder, node->row->wrapped);
    if (node->state == MCX_VALUE_READ ||
        (node->state == MCX_VALUE_INVALID && node->row->role && !is_empty_wrapper))
        return;
    node->state = MCX_VALUE_NONE;
    if (!is_empty_wrapper)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_EMPTY);
}

static void read_value(Binder *binder, McxXmlNode *node, Scope scope)
{
    if (is_encrypted(node)) {
        node->state = MCX_VALUE_ENCRYPTED;
        return;
    }
    if (node->row->type == MCX_TYPE_NONE || node->row->type == MCX_TYPE_KEY)
        return;
    const McxXmlNode *holder = find_holder(node);
    /* A foreign element in place of the value is how the schema makes room for ciphertext. */
    if (holder && !holder->row && (!is_own_namespace(binder, holder->uri) || !*holder->text)) {
        node->state = MCX_VALUE_ENCRYPTED;
        return;
    }
    node->holder = holder ? holder : node;
    node->is_secret |= node->holder->is_secret;
    if (!node->holder->is_complete || (node->is_secret && node->row->type != MCX_TYPE_TOKEN))
        return;

    mcx_value_read(node, scope.in_degrees);
    if (*node->holder->text)
        note_wrapping(binder, node);
    else
        excuse_empty(binder, node);
    if (node->state == MCX_VALUE_OPAQUE)
        node->oddities |= MCX_DEVIATION_BIT(MCX_DEVIATION_OPAQUE);
}

/* A holder is read only to be shown: its value is judged as its wrapper's. */
static void read_holder(McxXmlNode *node)
{
    if (node->is_secret || !node->is_complete)
        return;
    guint oddities = node->oddities;
    mcx_value_read(node, FALSE);
    if (node->state != MCX_VALUE_READ || node->oddities & MCX_DEVIATION_BIT(MCX_DEVIATION_FRACTION))
        node->state = MCX_VALUE_NONE;
    node->oddities = oddities;
}

static gboolean has_needed_name(const Binder *binder, const McxXmlNode *node)
{
    const McxElementMatch *match =
        node->is_attribute ? NULL : mcx_element_index_find(binder->index, node->name);
    return match && match->row->role >= MCX_FIRST_DATA_ROLE && !(match->row->flags & MCX_ELEMENT_ATTRIBUTE);
}

static void count(Binder *binder, const McxXmlNode *node)
{
    McxBindResult *binding = &binder->binding;
    if (node->is_stray) {
        if (!binding->passed_over && has_needed_name(binder, node))
            binding->passed_over = node;
        return;
    }
    binding->oddities |= node->oddities;
    binding->invalid_count += node->state == MCX_VALUE_INVALID;
    binding->encrypted_count += node->state == MCX_VALUE_ENCRYPTED;
}

static void bind_node(Binder *binder, McxXmlNode *node, Scope scope)
{
    const McxXmlNode *parent = scope.parent;
    find_row(binder, node, scope);
    node->holder = node;
    node->is_secret = is_secret(node, parent);
    node->is_stray = !node->row || (parent && parent->is_stray);

    McxElementRole role = node->row ? node->row->role : MCX_ROLE_NONE;
    Scope inner = {node, scope.in_configuration || role == MCX_ROLE_CONFIGURATION,
                   role == MCX_ROLE_POINT && is_in_degrees(node)};
    MCX_FOREACH_CHILD (McxXmlNode, child, node)
        bind_node(binder, child, inner);
    if (role == MCX_ROLE_HOLDER)
        read_holder(node);
    else if (node->row)
        read_value(binder, node, scope);
    count(binder, node);
}

McxBindResult mcx_bind(McxXmlNode *root, const McxElementIndex *index, McxBodyType family, McxService service)
{
    Binder binder = {index, family, service, root->uri};
    bind_node(&binder, root, (Scope){0});
    return binder.binding;
}
