#include "body/bind.h"

#include <string.h>

#include "body/token.h"
#include "body/value.h"

typedef struct {
    const McxRowIndex *index;
    McxFamily family;
    McxService service;
    const char *root_uri;
    const char *other_uri; /* the last other namespace that proved to be the family's */
    McxTally tally;
} Binder;

/* What a node inherits. */
typedef struct {
    const McxNode *parent;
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

static const McxRowMatch *first_fit(const McxRowMatch *match, const McxNode *node, Scope scope, gboolean own)
{
    for (; match; match = match->next) {
        guint flags = match->row->flags;
        if (((flags & MCX_ROW_ATTRIBUTE) != 0) == node->is_attribute &&
            (own || flags & MCX_ROW_ANY_NAMESPACE) &&
            (scope.in_configuration || !(flags & MCX_ROW_IN_CONFIGURATION)) &&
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

static void note_form(const Binder *binder, McxNode *node, const McxRowMatch *match, Scope scope)
{
    if (match->row->flags & MCX_ROW_DIALECT)
        node->oddities |= MCX_ODD_BIT(MCX_ODD_NAME);
    if (match->service && match->service != binder->service)
        node->oddities |= MCX_ODD_BIT(MCX_ODD_SERVICE_NAME);
    if (!node->uri && binder->root_uri && !node->is_attribute && !(match->row->flags & MCX_ROW_ANY_NAMESPACE))
        node->oddities |= MCX_ODD_BIT(MCX_ODD_UNQUALIFIED);
    if (holds_for(binder, match->row->extension) && scope.parent &&
        mcx_node_role(scope.parent) != MCX_ROLE_EXTENSION)
        node->oddities |= MCX_ODD_BIT(MCX_ODD_OUTSIDE_EXTENSION);
}

static void find_row(Binder *binder, McxNode *node, Scope scope)
{
    gboolean own = is_own_namespace(binder, node->uri);
    const McxRowMatch *match = first_fit(mcx_row_index_find(binder->index, node->name), node, scope, own);
    if (!match && own && !node->is_attribute) {
        match = first_fit(mcx_row_index_find_similar(binder->index, node->name), node, scope, own);
        node->oddities = match ? MCX_ODD_BIT(MCX_ODD_NAME) : 0;
    }
    if (!match)
        return;
    node->row = match->row;
    note_form(binder, node, match, scope);
}

static gboolean is_secret(const McxNode *node, const McxNode *parent)
{
    const McxRow *row = node->row;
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
static gboolean is_in_degrees(const McxNode *point)
{
    MCX_FOREACH_CHILD (const McxNode, child, point) {
        if (strcmp(child->name, "longitude") != 0 && strcmp(child->name, "latitude") != 0)
            continue;
        const McxNode *last = child + child->size - 1;
        if (*child->text == '-' || strchr(child->text, '.') ||
            (!last->is_attribute && strchr(last->text, '.')))
            return TRUE;
    }
    return (point->row->flags & MCX_ROW_DEGREES) != 0;
}

static gboolean is_encrypted(const McxNode *node)
{
    MCX_FOREACH_CHILD (const McxNode, child, node) {
        McxRole role = child->row ? child->row->role : MCX_ROLE_NONE;
        if (role == MCX_ROLE_CIPHERTEXT || (role == MCX_ROLE_PROTECTION && *child->text != 'N' &&
                                            g_ascii_strcasecmp(child->text, "Encrypted") == 0))
            return TRUE;
    }
    return FALSE;
}

/* The descendant that holds the value: one made for it, or else any other element. NULL when it has none. */
static const McxNode *find_holder(const McxNode *node)
{
    const McxNode *other = NULL;
    for (const McxNode *inner = node + 1; inner < node + node->size; inner++) {
        McxRole role = inner->row ? inner->row->role : MCX_ROLE_NONE;
        if (role == MCX_ROLE_HOLDER)
            return inner;
        if (!other && !inner->is_attribute && role != MCX_ROLE_EXTENSION)
            other = inner;
    }
    return *node->text ? NULL : other;
}

static void note_wrapping(const Binder *binder, McxNode *node)
{
    const McxRow *row = node->row;
    if (row->flags & MCX_ROW_EITHER_FORM)
        return;
    const McxNode *holder = node->holder;
    gboolean wrapped = holds_for(binder, row->wrapped);
    if (holder == node && wrapped)
        node->oddities |= MCX_ODD_BIT(MCX_ODD_NO_WRAPPER);
    else if (holder != node && (!wrapped || !holder->row || holder->row->role != MCX_ROLE_HOLDER))
        node->oddities |= MCX_ODD_BIT(MCX_ODD_WRAPPER);
}

/* The schema allows an empty wrapper. Other empty values are errors only where the analysis needs them. */
static void excuse_empty(const Binder *binder, McxNode *node)
{
    gboolean is_empty_wrapper = node->holder == node && holds_for(binder, node->row->wrapped);
    if (node->state == MCX_VALUE_READ ||
        (node->state == MCX_VALUE_INVALID && node->row->role && !is_empty_wrapper))
        return;
    node->state = MCX_VALUE_NONE;
    if (!is_empty_wrapper)
        node->oddities |= MCX_ODD_BIT(MCX_ODD_EMPTY);
}

static void read_value(Binder *binder, McxNode *node, Scope scope)
{
    if (is_encrypted(node)) {
        node->state = MCX_VALUE_ENCRYPTED;
        return;
    }
    if (node->row->type == MCX_TYPE_NONE || node->row->type == MCX_TYPE_KEY)
        return;
    const McxNode *holder = find_holder(node);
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
        node->oddities |= MCX_ODD_BIT(MCX_ODD_OPAQUE);
}

/* A holder is read only to be shown: its value is judged as its wrapper's. */
static void read_holder(McxNode *node)
{
    if (node->is_secret || !node->is_complete)
        return;
    guint oddities = node->oddities;
    mcx_value_read(node, FALSE);
    if (node->state != MCX_VALUE_READ || node->oddities & MCX_ODD_BIT(MCX_ODD_FRACTION))
        node->state = MCX_VALUE_NONE;
    node->oddities = oddities;
}

static gboolean has_needed_name(const Binder *binder, const McxNode *node)
{
    const McxRowMatch *match = node->is_attribute ? NULL : mcx_row_index_find(binder->index, node->name);
    return match && match->row->role >= MCX_FIRST_FACT_ROLE && !(match->row->flags & MCX_ROW_ATTRIBUTE);
}

static void count(Binder *binder, const McxNode *node)
{
    McxTally *tally = &binder->tally;
    if (node->is_stray) {
        if (!tally->passed_over && has_needed_name(binder, node))
            tally->passed_over = node;
        return;
    }
    tally->oddities |= node->oddities;
    tally->invalid_count += node->state == MCX_VALUE_INVALID;
    tally->encrypted_count += node->state == MCX_VALUE_ENCRYPTED;
}

static void bind_node(Binder *binder, McxNode *node, Scope scope)
{
    const McxNode *parent = scope.parent;
    find_row(binder, node, scope);
    node->holder = node;
    node->is_secret = is_secret(node, parent);
    node->is_stray = !node->row || (parent && parent->is_stray);

    McxRole role = node->row ? node->row->role : MCX_ROLE_NONE;
    Scope inner = {node, scope.in_configuration || role == MCX_ROLE_CONFIGURATION,
                   role == MCX_ROLE_POINT && is_in_degrees(node)};
    MCX_FOREACH_CHILD (McxNode, child, node)
        bind_node(binder, child, inner);
    if (role == MCX_ROLE_HOLDER)
        read_holder(node);
    else if (node->row)
        read_value(binder, node, scope);
    count(binder, node);
}

McxTally mcx_bind(McxNode *root, const McxRowIndex *index, McxFamily family, McxService service)
{
    Binder binder = {index, family, service, root->uri};
    bind_node(&binder, root, (Scope){0});
    return binder.tally;
}
