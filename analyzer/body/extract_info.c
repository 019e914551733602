#include "base/list.h"
#include "base/token.h"
#include "body/extract.h"

#define TEXT(role, member, hidden) [MCX_ELEM_##role] = {G_STRUCT_OFFSET(McxInfo, member), FALSE, hidden}
#define FLAG(role, member) [MCX_ELEM_##role] = {G_STRUCT_OFFSET(McxInfo, member), TRUE}

typedef struct {
    gsize offset; /* 0 for a role that fills no single member */
    gboolean is_flag;
    McxHidden hidden;
} Member;

static const Member members[MCX_ELEM_COUNT] = {
    TEXT(CALLING_USER, calling_user, MCX_HIDDEN_CALLING_USER),
    TEXT(CALLING_GROUP, calling_group, MCX_HIDDEN_CALLING_GROUP),
    TEXT(ASSOCIATED_GROUP, associated_group, MCX_HIDDEN_ASSOCIATED_GROUP),
    TEXT(ORIGINATED_BY, originated_by, MCX_HIDDEN_ORIGINATED_BY),
    TEXT(CLIENT_ID, client_id, MCX_HIDDEN_CLIENT_ID),
    TEXT(ALIAS, functional_alias, 0),
    TEXT(SESSION_TYPE, session_type, 0),
    TEXT(REQUEST_TYPE, request_type, 0),
    FLAG(ALERT_AREA, alert_area),
    FLAG(GROUP_AREA, group_area),
    FLAG(ALERT, alert),
    FLAG(ALERT_RECEIVED, alert_received),
    FLAG(EMERGENCY, emergency),
    FLAG(IMMINENT_PERIL, imminent_peril),
};

static McxFlag flag_of(const McxXmlNode *node)
{
    if (node->state == MCX_VALUE_READ)
        return node->integer ? MCX_FLAG_TRUE : MCX_FLAG_FALSE;
    return node->state == MCX_VALUE_NONE && node->is_complete ? MCX_FLAG_ABSENT : MCX_FLAG_UNREADABLE;
}

/* Of a repeated element, the first counts. */
static void set_member(McxInfo *info, const Member *member, const McxXmlNode *node)
{
    if (member->is_flag) {
        McxFlag *flag = G_STRUCT_MEMBER_P(info, member->offset);
        *flag = *flag ? *flag : flag_of(node);
        return;
    }
    char **text = G_STRUCT_MEMBER_P(info, member->offset);
    *text = *text ? *text : mcx_extract_text(node);
    if (node->state == MCX_VALUE_ENCRYPTED || node->is_secret)
        info->hidden |= member->hidden;
}

static void add_request_uri(McxInfo *info, const McxXmlNode *node)
{
    if (node->state == MCX_VALUE_ENCRYPTED || node->is_secret)
        info->hidden |= MCX_HIDDEN_REQUEST_URI;
    else if (node->state == MCX_VALUE_READ)
        mcx_list_add(&info->request_uris, mcx_uri_bare(node->value_node->text));
}

static void set_token(McxInfo *info, const McxXmlNode *node)
{
    const char *token = mcx_xml_node_text(node);
    info->has_token |= token || node->state != MCX_VALUE_READ;
    g_autofree char *claim = token && !info->token_id ? mcx_token_claim(token, info->service) : NULL;
    if (claim)
        info->token_id = mcx_uri_bare(claim);
}

/* Returns whether ciphertext stands in place of whole elements. */
static gboolean extract_children(McxInfo *info, const McxXmlNode *parent)
{
    gboolean has_ciphertext = parent->state == MCX_VALUE_ENCRYPTED;
    MCX_FOREACH_CHILD (const McxXmlNode, node, parent) {
        McxElementRole role = mcx_xml_node_role(node);
        if (members[role].offset)
            set_member(info, &members[role], node);
        else if (role == MCX_ELEM_REQUEST_URI)
            add_request_uri(info, node);
        else if (role == MCX_ELEM_TOKEN)
            set_token(info, node);
        else if (role == MCX_ELEM_PARAMETERS || role == MCX_ELEM_EXTENSION)
            has_ciphertext |= extract_children(info, node);
    }
    return has_ciphertext;
}

/* What seems to be missing may be in the ciphertext. */
static void hide_missing(McxInfo *info)
{
    if (!info->request_uris)
        info->hidden |= MCX_HIDDEN_REQUEST_URI;
    for (const Member *member = members; member < members + MCX_ELEM_COUNT; member++)
        if (member->hidden && !G_STRUCT_MEMBER(char *, info, member->offset))
            info->hidden |= member->hidden;
}

void mcx_extract_info(const McxDocument *document, McxBodyData *bodies)
{
    McxInfo *info = mcx_struct_new(&mcx_info_desc);
    info->service = document->service;
    if (extract_children(info, document->root))
        hide_missing(info);
    mcx_list_add(&bodies->infos, info);
}
