/* PIDF (RFC 3863) as TS 24.379 9.3.1 and 9A.3.1 extend it, and the affiliation command of F.4. */
#include "body/elements.h"

const McxElementDef mcx_presence_elements[] = {
    MCX_ELEMENT("presence", NONE, "Presence body", MCX_ELEM_ROOT),
    MCX_ATTRIBUTE("entity", URI, "Entity", MCX_ELEM_ENTITY),
    MCX_ELEMENT("tuple", NONE, "Tuple", MCX_ELEM_TUPLE),
    MCX_ATTRIBUTE("id", STRING, "Tuple ID", MCX_ELEM_ID, .field = "tuple_id"),
    MCX_ELEMENT("status", NONE, "Tuple status", .field = "tuple_status"),
    MCX_ELEMENT("basic", STRING, "Basic status"),
    MCX_ELEMENT("contact", URI, "Contact"),
    MCX_ELEMENT("note", STRING, "Note"),
    MCX_ELEMENT("timestamp", TIME, "Time stamp", .flags = MCX_DEF_LENIENT),

    MCX_ELEMENT("affiliation", NONE, "Affiliation", MCX_ELEM_AFFILIATION),
    MCX_ATTRIBUTE("group", URI, "Group", MCX_ELEM_GROUP),
    MCX_ATTRIBUTE("client", STRING, "Client ID", MCX_ELEM_MEMBER),
    MCX_ATTRIBUTE("status", STRING, "Status", MCX_ELEM_STATUS),
    MCX_ELEMENT("expires", TIME, "Expires", .flags = MCX_DEF_ATTRIBUTE | MCX_DEF_LENIENT),
    MCX_ELEMENT("p-id", STRING, "Publication ID", MCX_ELEM_AFFILIATION_MARK),
    MCX_ELEMENT("groupStatus", STRING, "Group status", MCX_ELEM_GROUP_DATA),
    MCX_ELEMENT("additionalData", STRING, "Additional group data", MCX_ELEM_GROUP_DATA),

    MCX_ELEMENT("functionalAlias", NONE, "Functional alias", MCX_ELEM_ALIAS),
    MCX_ATTRIBUTE("functionalAliasID", URI, "Functional alias ID", MCX_ELEM_ID),
    MCX_ATTRIBUTE("user", URI, "User of the alias", MCX_ELEM_MEMBER),
    MCX_ELEMENT("p-id-fa", STRING, "Alias publication ID", MCX_ELEM_ALIAS_MARK),
    MCX_ELEMENT("take-over", BOOLEAN, "Take the alias over", MCX_ELEM_ALIAS_MARK, .flags = MCX_DEF_LENIENT),
    {0},
};

const McxElementDef mcx_command_elements[] = {
    MCX_ELEMENT("command-list", NONE, "Affiliation command", MCX_ELEM_ROOT),
    MCX_ELEMENT("affiliate", NONE, "Affiliate"),
    MCX_ELEMENT("de-affiliate", NONE, "De-affiliate"),
    MCX_ELEMENT("group", URI, "Group"),
    {0},
};
