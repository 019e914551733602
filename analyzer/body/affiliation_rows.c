/* PIDF (RFC 3863) as TS 24.379 9.3.1 and 9A.3.1 extend it, and the affiliation command of F.4. */
#include "body/elements.h"

#define ATTRIBUTE(name, type, ...) MCX_ROW(name, type, __VA_ARGS__, .flags = MCX_ROW_ATTRIBUTE)

const McxRow mcx_presence_rows[] = {
    MCX_ROW("presence", NONE, "Presence body", MCX_ROLE_ROOT),
    ATTRIBUTE("entity", URI, "Entity", MCX_ROLE_ENTITY),
    MCX_ROW("tuple", NONE, "Tuple", MCX_ROLE_TUPLE),
    ATTRIBUTE("id", STRING, "Tuple ID", MCX_ROLE_ID, .field = "tuple_id"),
    MCX_ROW("status", NONE, "Tuple status", .field = "tuple_status"),
    MCX_ROW("basic", STRING, "Basic status"),
    MCX_ROW("contact", URI, "Contact"),
    MCX_ROW("note", STRING, "Note"),
    MCX_ROW("timestamp", TIME, "Time stamp", .flags = MCX_ROW_LENIENT),

    MCX_ROW("affiliation", NONE, "Affiliation", MCX_ROLE_AFFILIATION),
    ATTRIBUTE("group", URI, "Group", MCX_ROLE_GROUP),
    ATTRIBUTE("client", STRING, "Client ID", MCX_ROLE_MEMBER),
    ATTRIBUTE("status", STRING, "Status", MCX_ROLE_STATUS),
    MCX_ROW("expires", TIME, "Expires", .flags = MCX_ROW_ATTRIBUTE | MCX_ROW_LENIENT),
    MCX_ROW("p-id", STRING, "Publication ID", MCX_ROLE_AFFILIATION_MARK),
    MCX_ROW("groupStatus", STRING, "Group status", MCX_ROLE_GROUP_DATA),
    MCX_ROW("additionalData", STRING, "Additional group data", MCX_ROLE_GROUP_DATA),

    MCX_ROW("functionalAlias", NONE, "Functional alias", MCX_ROLE_ALIAS),
    ATTRIBUTE("functionalAliasID", URI, "Functional alias ID", MCX_ROLE_ID),
    ATTRIBUTE("user", URI, "User of the alias", MCX_ROLE_MEMBER),
    MCX_ROW("p-id-fa", STRING, "Alias publication ID", MCX_ROLE_ALIAS_MARK),
    MCX_ROW("take-over", BOOLEAN, "Take the alias over", MCX_ROLE_ALIAS_MARK, .flags = MCX_ROW_LENIENT),
    {0},
};

const McxRow mcx_command_rows[] = {
    MCX_ROW("command-list", NONE, "Affiliation command", MCX_ROLE_ROOT),
    MCX_ROW("affiliate", NONE, "Affiliate"),
    MCX_ROW("de-affiliate", NONE, "De-affiliate"),
    MCX_ROW("group", URI, "Group"),
    {0},
};
