/* PIDF (RFC 3863) as TS 24.379 9.3.1 and 9A.3.1 extend it, and the affiliation command of F.4. */
#include "body/elements.h"

#define ATTRIBUTE(name, type, ...) MCX_ELEMENT(name, type, __VA_ARGS__, .flags = MCX_ELEMENT_ATTRIBUTE)

const McxElementDef mcx_presence_elements[] = {
    MCX_ELEMENT("presence", NONE, "Presence body", MCX_ROLE_ROOT),
    ATTRIBUTE("entity", URI, "Entity", MCX_ROLE_ENTITY),
    MCX_ELEMENT("tuple", NONE, "Tuple", MCX_ROLE_TUPLE),
    ATTRIBUTE("id", STRING, "Tuple ID", MCX_ROLE_ID, .field = "tuple_id"),
    MCX_ELEMENT("status", NONE, "Tuple status", .field = "tuple_status"),
    MCX_ELEMENT("basic", STRING, "Basic status"),
    MCX_ELEMENT("contact", URI, "Contact"),
    MCX_ELEMENT("note", STRING, "Note"),
    MCX_ELEMENT("timestamp", TIME, "Time stamp", .flags = MCX_ELEMENT_LENIENT),

    MCX_ELEMENT("affiliation", NONE, "Affiliation", MCX_ROLE_AFFILIATION),
    ATTRIBUTE("group", URI, "Group", MCX_ROLE_GROUP),
    ATTRIBUTE("client", STRING, "Client ID", MCX_ROLE_MEMBER),
    ATTRIBUTE("status", STRING, "Status", MCX_ROLE_STATUS),
    MCX_ELEMENT("expires", TIME, "Expires", .flags = MCX_ELEMENT_ATTRIBUTE | MCX_ELEMENT_LENIENT),
    MCX_ELEMENT("p-id", STRING, "Publication ID", MCX_ROLE_AFFILIATION_MARK),
    MCX_ELEMENT("groupStatus", STRING, "Group status", MCX_ROLE_GROUP_DATA),
    MCX_ELEMENT("additionalData", STRING, "Additional group data", MCX_ROLE_GROUP_DATA),

    MCX_ELEMENT("functionalAlias", NONE, "Functional alias", MCX_ROLE_ALIAS),
    ATTRIBUTE("functionalAliasID", URI, "Functional alias ID", MCX_ROLE_ID),
    ATTRIBUTE("user", URI, "User of the alias", MCX_ROLE_MEMBER),
    MCX_ELEMENT("p-id-fa", STRING, "Alias publication ID", MCX_ROLE_ALIAS_MARK),
    MCX_ELEMENT("take-over", BOOLEAN, "Take the alias over", MCX_ROLE_ALIAS_MARK,
                .flags = MCX_ELEMENT_LENIENT),
    {0},
};

const McxElementDef mcx_command_elements[] = {
    MCX_ELEMENT("command-list", NONE, "Affiliation command", MCX_ROLE_ROOT),
    MCX_ELEMENT("affiliate", NONE, "Affiliate"),
    MCX_ELEMENT("de-affiliate", NONE, "De-affiliate"),
    MCX_ELEMENT("group", URI, "Group"),
    {0},
};
