#include "base/hash.h"
#include "core/module.h"

static const McxField related_fields[] = {
    MCX_ENUM(1, McxRelated, relation, MCX_RELATION_COUNT),
    MCX_FIELD(2, STRUCT, McxRelated, at, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_related_desc = MCX_STRUCT_DESC(McxRelated, related_fields);

static const McxField finding_fields[] = {
    MCX_REGISTERED(1, NUMBERED, McxFinding, rule, mcx_rules),
    MCX_REQUIRED(2, McxFinding, message),
    MCX_ENUM(3, McxFinding, suspect, MCX_ROLE_COUNT),
    MCX_PLAIN(4, STRING, McxFinding, suspect_address),
    MCX_PLAIN(5, STRING, McxFinding, suspect_agent),
    MCX_FIELD(6, LIST, McxFinding, related, &mcx_related_desc),
    MCX_FIELD(7, POINTER, McxFinding, subject, &mcx_message_desc),
    MCX_PLAIN(8, STRING, McxFinding, mark),
    MCX_PLAIN(9, STRING, McxFinding, once),
    MCX_PLAIN(10, INTERNED, McxFinding, clause),
};
const McxStructDesc mcx_finding_desc = MCX_STRUCT_DESC(McxFinding, finding_fields);

static const McxField change_fields[] = {
    MCX_REGISTERED(1, NUMBERED, McxChange, kind, mcx_state_kinds),
    MCX_PLAIN(2, STRING, McxChange, from),
    MCX_PLAIN(3, STRING, McxChange, to),
};
static const McxStructDesc change_desc = MCX_STRUCT_DESC(McxChange, change_fields);

static const McxField sip_fields[] = {
    MCX_ENUM(1, McxExchangeMessage, kind, MCX_MESSAGE_KIND_COUNT),
    MCX_PLAIN(2, INTERNED, McxExchangeMessage, procedure),
    MCX_ENUM(3, McxExchangeMessage, sender, MCX_ROLE_COUNT),
    MCX_REQUIRED(4, McxExchangeMessage, summary),
    MCX_FIELD(5, POINTER, McxExchangeMessage, message, &mcx_message_desc),
    MCX_FIELD(6, STRUCT, McxExchangeMessage, request, &mcx_frame_ref_desc),
    MCX_PLAIN(7, INTERNED, McxExchangeMessage, area_before),
    MCX_PLAIN(8, INTERNED, McxExchangeMessage, area_after),
};
static const McxStructDesc sip_desc = MCX_STRUCT_DESC(McxExchangeMessage, sip_fields);

static const McxField coverage_fields[] = {
    MCX_FIELD(1, STRUCT, McxTimeSpan, first, &mcx_frame_ref_desc),
    MCX_FIELD(2, STRUCT, McxTimeSpan, last, &mcx_frame_ref_desc),
    MCX_FIELD(3, STRUCT, McxTimeSpan, counters, &mcx_counters_desc),
};
static const McxStructDesc coverage_desc = MCX_STRUCT_DESC(McxTimeSpan, coverage_fields);

static const McxField result_fields[] = {
    MCX_ENUM(1, McxResult, kind, MCX_RESULT_KIND_COUNT),
    MCX_FIELD(2, STRUCT, McxResult, at, &mcx_frame_ref_desc),
    MCX_PLAIN(3, INT64, McxResult, exchange),
    MCX_ENUM(4, McxResult, service, MCX_SERVICE_COUNT),
    MCX_PLAIN(5, STRING, McxResult, user),
    MCX_PLAIN(6, STRING, McxResult, identity),
    MCX_PLAIN(7, STRING, McxResult, group),
    MCX_FIELD(8, POINTER, McxResult, finding, &mcx_finding_desc),
    MCX_FIELD(9, POINTER, McxResult, change, &change_desc),
    MCX_FIELD(10, POINTER, McxResult, sip, &sip_desc),
    MCX_FIELD(11, POINTER, McxResult, link, &mcx_related_desc),
    MCX_FIELD(12, POINTER, McxResult, position, &mcx_position_desc),
    MCX_FIELD(13, POINTER, McxResult, coverage, &coverage_desc),
    MCX_PLAIN(14, INT64, McxResult, user_id),
    MCX_PLAIN(15, INT64, McxResult, group_id),
    MCX_PLAIN(16, INT64, McxResult, merged_id),
};
const McxStructDesc mcx_result_desc = MCX_STRUCT_DESC(McxResult, result_fields);

/* Without its kind, a result that is decoded is a finding. */
static const McxField held_finding_fields[] = {
    MCX_FIELD(2, STRUCT, McxResult, at, &mcx_frame_ref_desc),
    MCX_PLAIN(3, INT64, McxResult, exchange),
    MCX_ENUM(4, McxResult, service, MCX_SERVICE_COUNT),
    MCX_PLAIN(5, STRING, McxResult, user),
    MCX_PLAIN(6, STRING, McxResult, identity),
    MCX_PLAIN(7, STRING, McxResult, group),
    MCX_FIELD(8, POINTER, McxResult, finding, &mcx_finding_desc, .required = TRUE),
};
const McxStructDesc mcx_held_finding_desc = MCX_STRUCT_DESC(McxResult, held_finding_fields);

const char *mcx_state_kind_name(McxStateKind kind)
{
    return ((const McxStateKindInfo *)mcx_state_kinds->pdata[kind])->name;
}

const char *mcx_role_name(McxRole role)
{
    static const char *const names[MCX_ROLE_COUNT] = {
        [MCX_ROLE_NETWORK] = "network",
        [MCX_ROLE_SERVER] = "server",
        [MCX_ROLE_CLIENT] = "client",
    };
    return names[role];
}

const char *mcx_relation_name(McxRelation relation)
{
    static const char *const names[MCX_RELATION_COUNT] = {
        [MCX_RELATION_REQUEST] = "request",
        [MCX_RELATION_RESPONSE] = "answer",
        [MCX_RELATION_COPY] = "copy",
        [MCX_RELATION_REACTION] = "reaction",
        [MCX_RELATION_CONFIGURATION] = "configuration",
        [MCX_RELATION_AUTHORISATION] = "authorisation",
        [MCX_RELATION_STATE] = "state",
        [MCX_RELATION_COVERAGE] = "coverage",
    };
    return names[relation];
}

guint64 mcx_user_id(McxService service, const char *name)
{
    return name ? mcx_hash_stable(service, name, strlen(name)) | 1 : 0;
}
