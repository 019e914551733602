#include "body/bind.h"

#include "base/token.h"
#include "body/value.h"

typedef struct {
    McxDocument *document;
    const McxElementIndex *index;
    const char *other_uri; /* the last other namespace that proved to be the body type's */
} Binder;

/* What a node inherits. */
typedef struct {
    const McxXmlNode *parent;
    gboolean in_configuration;
    gboolean in_degrees;
} Scope;

/* Unlike mcx_xml_node_role, also inside an unknown element. */
static McxElementRole role_of(const McxXmlNode *node)
{
    return node->def ? node->def->role : MCX_ELEM_NONE;
}

/* The parser interns namespaces, so equal ones are the same pointer. */
static gboolean is_own_namespace(Binder *binder, const char *uri)
{
    if (!uri || uri == binder->document->root->uri || uri == binder->other_uri)
        return TRUE;
    if (mcx_body_type_of_namespace(uri).body_type != binder->document->body_type)
        return FALSE;
    binder->other_uri = uri;
    return TRUE;
}

static const McxElementMatch *first_match(const McxElementMatch *match, const McxXmlNode *node, Scope scope,
                                          gboolean own)
{
    for (; match; match = match->next) {
        guint flags = match->def->flags;
        if (((flags & MCX_DEF_ATTRIBUTE) != 0) == node->is_attribute &&
            (own || flags & MCX_DEF_ANY_NAMESPACE) &&
            (scope.in_configuration || !(flags & MCX_DEF_IN_CONFIGURATION)) &&
            (match->def->role == MCX_ELEM_ROOT) == !scope.parent)
            return match;
    }
    return NULL;
}

/* With no service, only what holds for all. */
static gboolean applies_to(const Binder *binder, guint services)
{
    McxService service = binder->document->service;
    return service ? (services & MCX_SERVICE_BIT(service)) != 0 : services == MCX_ALL;
}

static void check_form(const Binder *binder, McxXmlNode *node, const McxElementMatch *match, Scope scope)
{
    if (match->def->flags & MCX_DEF_DIALECT)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_NAME);
    if (match->service && match->service != binder->document->service)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_SERVICE_NAME);
    if (!node->uri && binder->document->root->uri && !node->is_attribute &&
        !(match->def->flags & MCX_DEF_ANY_NAMESPACE))
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_UNQUALIFIED);
    if (applies_to(binder, match->def->extension) && scope.parent &&
        mcx_xml_node_role(scope.parent) != MCX_ELEM_EXTENSION)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_OUTSIDE_EXTENSION);
}

static void find_def(Binder *binder, McxXmlNode *node, Scope scope)
{
    gboolean own = is_own_namespace(binder, node->uri);
    const McxElementMatch *match =
        first_match(mcx_element_index_find(binder->index, node->name), node, scope, own);
    if (!match && own && !node->is_attribute) {
        match = first_match(mcx_element_index_find_similar(binder->index, node->name), node, scope, own);
        node->deviations = match ? MCX_DEVIATION_BIT(MCX_DEVIATION_NAME) : 0;
    }
    if (!match)
        return;
    node->def = match->def;
    check_form(binder, node, match, scope);
}

static gboolean is_secret(const McxXmlNode *node, const McxXmlNode *parent)
{
    const McxElementDef *def = node->def;
    if (def && (def->type == MCX_TYPE_TOKEN || def->type == MCX_TYPE_KEY))
        return TRUE;
    /* How a secret is encrypted is no secret. */
    if (parent && parent->is_secret)
        return role_of(node) != MCX_ELEM_PROTECTION && role_of(node) != MCX_ELEM_CIPHERTEXT;
    if (!def && (strstr(node->name, "token") || strstr(node->name, "Token")))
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
    return (point->def->flags & MCX_DEF_DEGREES) != 0;
}

static gboolean is_encrypted(const McxXmlNode *node)
{
    MCX_FOREACH_CHILD (const McxXmlNode, child, node) {
        McxElementRole role = role_of(child);
        if (role == MCX_ELEM_CIPHERTEXT || (role == MCX_ELEM_PROTECTION && *child->text != 'N' &&
                                            g_ascii_strcasecmp(child->text, "Encrypted") == 0))
            return TRUE;
    }
    return FALSE;
}

/* The descendant that holds the value: one made for it, or else any other element. NULL when it has none. */
static const McxXmlNode *find_value_node(const McxXmlNode *node)
{
    const McxXmlNode *other = NULL;
    for (const McxXmlNode *inner = node + 1; inner < node + node->size; inner++) {
        McxElementRole role = role_of(inner);
        if (role == MCX_ELEM_VALUE)
            return inner;
        if (!other && !inner->is_attribute && role != MCX_ELEM_EXTENSION)
            other = inner;
    }
    return *node->text ? NULL : other;
}

static void check_wrapping(const Binder *binder, McxXmlNode *node)
{
    const McxElementDef *def = node->def;
    if (def->flags & MCX_DEF_EITHER_FORM)
        return;
    const McxXmlNode *value_node = node->value_node;
    gboolean wrapped = applies_to(binder, def->wrapped);
    if (value_node == node && wrapped)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_NO_WRAPPER);
    else if (value_node != node && (!wrapped || role_of(value_node) != MCX_ELEM_VALUE))
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_WRAPPER);
}

/* The schema allows an empty wrapper. Other empty values are errors only where the analysis needs them. */
static void check_empty(const Binder *binder, McxXmlNode *node)
{
    gboolean is_empty_wrapper = node->value_node == node && applies_to(binder, node->def->wrapped);
    if (node->state == MCX_VALUE_READ ||
        (node->state == MCX_VALUE_INVALID && node->def->role && !is_empty_wrapper))
        return;
    node->state = MCX_VALUE_NONE;
    if (!is_empty_wrapper)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_EMPTY);
}

static void read_value(Binder *binder, McxXmlNode *node, Scope scope)
{
    if (is_encrypted(node)) {
        node->state = MCX_VALUE_ENCRYPTED;
        return;
    }
    if (node->def->type == MCX_TYPE_NONE || node->def->type == MCX_TYPE_KEY)
        return;
    const McxXmlNode *value_node = find_value_node(node);
    /* A foreign element in place of the value is how the schema makes room for ciphertext. */
    if (value_node && !value_node->def &&
        (!is_own_namespace(binder, value_node->uri) || !*value_node->text)) {
        node->state = MCX_VALUE_ENCRYPTED;
        return;
    }
    node->value_node = value_node ? value_node : node;
    node->is_secret |= node->value_node->is_secret;
    if (!node->value_node->is_complete || (node->is_secret && node->def->type != MCX_TYPE_TOKEN))
        return;

    mcx_value_read(node, scope.in_degrees);
    if (*node->value_node->text)
        check_wrapping(binder, node);
    else
        check_empty(binder, node);
    if (node->state == MCX_VALUE_UNDECODED)
        node->deviations |= MCX_DEVIATION_BIT(MCX_DEVIATION_UNDECODED);
}

/* A value element is read only to be shown: its value is checked as its wrapper's. */
static void read_value_node(McxXmlNode *node)
{
    if (node->is_secret || !node->is_complete)
        return;
    guint deviations = node->deviations;
    mcx_value_read(node, FALSE);
    if (node->state != MCX_VALUE_READ || node->deviations & MCX_DEVIATION_BIT(MCX_DEVIATION_FRACTION))
        node->state = MCX_VALUE_NONE;
    node->deviations = deviations;
}

static gboolean has_needed_name(const Binder *binder, const McxXmlNode *node)
{
    const McxElementMatch *match =
        node->is_attribute ? NULL : mcx_element_index_find(binder->index, node->name);
    return match && match->def->role >= MCX_ELEM_FIRST_DATA && !(match->def->flags & MCX_DEF_ATTRIBUTE);
}

static void count(const Binder *binder, const McxXmlNode *node)
{
    McxDocument *document = binder->document;
    if (node->is_unknown) {
        if (!document->skipped && has_needed_name(binder, node))
            document->skipped = node;
        return;
    }
    document->deviations |= node->deviations;
    document->invalid_count += node->state == MCX_VALUE_INVALID;
    document->encrypted_count += node->state == MCX_VALUE_ENCRYPTED;
}

static void bind_node(Binder *binder, McxXmlNode *node, Scope scope)
{
    const McxXmlNode *parent = scope.parent;
    find_def(binder, node, scope);
    node->value_node = node;
    node->is_secret = is_secret(node, parent);
    node->is_unknown = !node->def || (parent && parent->is_unknown);

    McxElementRole role = role_of(node);
    Scope inner = {node, scope.in_configuration || role == MCX_ELEM_CONFIGURATION,
                   role == MCX_ELEM_POINT && is_in_degrees(node)};
    MCX_FOREACH_CHILD (McxXmlNode, child, node)
        bind_node(binder, child, inner);
    if (role == MCX_ELEM_VALUE)
        read_value_node(node);
    else if (node->def)
        read_value(binder, node, scope);
    count(binder, node);
}

void mcx_bind(McxDocument *document, const McxElementIndex *index)
{
    bind_node(&(Binder){document, index}, document->root, (Scope){0});
}
