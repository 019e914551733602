#include "base/list.h"
#include "body/extract.h"

static gboolean has_status(const McxXmlNode *node, const char *status)
{
    const char *text = mcx_xml_node_text(mcx_xml_node_attribute(node, MCX_ELEM_STATUS));
    return text && g_ascii_strcasecmp(text, status) == 0;
}

static GPtrArray **list_for(McxTuple *tuple, const McxXmlNode *affiliation)
{
    if (!mcx_xml_node_text(mcx_xml_node_attribute(affiliation, MCX_ELEM_STATUS)) ||
        has_status(affiliation, "affiliated"))
        return &tuple->groups;
    if (has_status(affiliation, "affiliating"))
        return &tuple->groups_joining;
    if (has_status(affiliation, "deaffiliating") || has_status(affiliation, "de-affiliating"))
        return &tuple->groups_leaving;
    return NULL;
}

static McxTuple *add_tuple(McxPresence *presence, const McxXmlNode *id)
{
    McxTuple *tuple = mcx_struct_new(&mcx_tuple_desc);
    tuple->client_id = mcx_extract_text(id);
    mcx_list_add(&presence->tuples, tuple);
    return tuple;
}

static void add_affiliation(McxPresence *presence, const McxXmlNode *node, gboolean *uses)
{
    const McxXmlNode *group = mcx_xml_node_attribute(node, MCX_ELEM_GROUP);
    if (!group && mcx_xml_node_attribute(node, MCX_ELEM_MEMBER)) {
        uses[MCX_PRESENCE_GROUP] = TRUE;
        return;
    }
    uses[MCX_PRESENCE_AFFILIATION] = TRUE;
    McxTuple *tuple =
        presence->tuples ? presence->tuples->pdata[presence->tuples->len - 1] : add_tuple(presence, NULL);
    GPtrArray **list = list_for(tuple, node);
    /* Without this group, or its meaning, the set is not known in full. */
    if (list && mcx_xml_node_text(group))
        mcx_list_add(list, mcx_extract_text(group));
    else if (!list || !mcx_xml_node_is_read(group))
        presence->groups_hidden = TRUE;
}

static void add_alias(McxPresence *presence, const McxXmlNode *node, gboolean *uses)
{
    const McxXmlNode *id = mcx_xml_node_attribute(node, MCX_ELEM_ID);
    McxNamespace namespace = mcx_body_type_of_namespace(node->uri);
    /* A group's dynamic data lists its members' aliases in the affiliation namespace. */
    if (!id && ((namespace.is_mc && !namespace.is_alias) || mcx_xml_node_attribute(node, MCX_ELEM_MEMBER))) {
        uses[MCX_PRESENCE_GROUP] = TRUE;
        return;
    }
    uses[MCX_PRESENCE_ALIAS] = TRUE;
    if (mcx_xml_node_text(id) && !has_status(node, "deactivating") && !has_status(node, "take-over-possible"))
        mcx_list_add(&presence->aliases, mcx_extract_text(id));
}

/* Sets `uses` for each McxPresenceKind that an element points to. */
static void extract_nodes(McxPresence *presence, const McxXmlNode *root, gboolean *uses)
{
    presence->entity = mcx_extract_text(mcx_xml_node_attribute(root, MCX_ELEM_ENTITY));
    for (const McxXmlNode *node = root; node < root + root->size; node++) {
        McxElementRole role = mcx_xml_node_role(node);
        if (role == MCX_ELEM_TUPLE)
            add_tuple(presence, mcx_xml_node_attribute(node, MCX_ELEM_ID));
        else if (role == MCX_ELEM_AFFILIATION)
            add_affiliation(presence, node, uses);
        else if (role == MCX_ELEM_ALIAS)
            add_alias(presence, node, uses);
        uses[MCX_PRESENCE_AFFILIATION] |= role == MCX_ELEM_AFFILIATION_MARK;
        uses[MCX_PRESENCE_ALIAS] |= role == MCX_ELEM_ALIAS_MARK;
        uses[MCX_PRESENCE_GROUP] |= role == MCX_ELEM_GROUP_DATA;
        presence->groups_hidden |= role == MCX_ELEM_CIPHERTEXT;
    }
}

/* What a body uses outranks what it only declares. */
static McxPresenceKind kind_of(const McxDocument *document, const gboolean *uses)
{
    if (uses[MCX_PRESENCE_GROUP])
        return MCX_PRESENCE_GROUP;
    if (uses[MCX_PRESENCE_AFFILIATION] || (document->declares_affiliation && !uses[MCX_PRESENCE_ALIAS]))
        return MCX_PRESENCE_AFFILIATION;
    return uses[MCX_PRESENCE_ALIAS] || document->declares_alias ? MCX_PRESENCE_ALIAS : MCX_PRESENCE_PLAIN;
}

void mcx_extract_presence(const McxDocument *document, McxBodyData *bodies)
{
    if (bodies->presence && bodies->presence->kind != MCX_PRESENCE_PLAIN)
        return;
    McxPresence *presence = mcx_struct_new(&mcx_presence_desc);
    presence->service = document->service;
    presence->groups_hidden = document->damage || document->skipped;
    if (mcx_document_has_known_root(document)) {
        gboolean uses[MCX_PRESENCE_KIND_COUNT] = {0};
        extract_nodes(presence, document->root, uses);
        presence->kind = kind_of(document, uses);
    }
    mcx_struct_free(&mcx_presence_desc, bodies->presence);
    bodies->presence = presence;
}
