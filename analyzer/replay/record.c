#include "replay/record.h"

static const McxField related_fields[] = {
    MCX_ENUM(1, McxRelated, relation, MCX_RELATION_COUNT),
    MCX_FIELD(2, STRUCT, McxRelated, place, &mcx_place_schema),
};
const McxSchema mcx_related_schema = MCX_SCHEMA(McxRelated, related_fields);

static const McxField finding_fields[] = {
    MCX_ENUM(1, McxFinding, rule, MCX_RULE_COUNT),
    MCX_REQUIRED(2, McxFinding, message),
    MCX_ENUM(3, McxFinding, suspect, MCX_ROLE_COUNT),
    MCX_PLAIN(4, STRING, McxFinding, suspect_address),
    MCX_PLAIN(5, STRING, McxFinding, suspect_agent),
    MCX_FIELD(6, LIST, McxFinding, related, &mcx_related_schema),
    MCX_FIELD(7, POINTER, McxFinding, subject, &mcx_message_schema),
    MCX_PLAIN(8, STRING, McxFinding, mark),
    MCX_PLAIN(9, STRING, McxFinding, once),
    MCX_ENUM(10, McxFinding, clause, MCX_CLAUSE_COUNT),
};
const McxSchema mcx_finding_schema = MCX_SCHEMA(McxFinding, finding_fields);

static const McxField change_fields[] = {
    MCX_ENUM(1, McxChange, aspect, MCX_ASPECT_COUNT),
    MCX_PLAIN(2, STRING, McxChange, from),
    MCX_PLAIN(3, STRING, McxChange, to),
};
static const McxSchema change_schema = MCX_SCHEMA(McxChange, change_fields);

static const McxField step_fields[] = {
    MCX_ENUM(1, McxStep, kind, MCX_STEP_KIND_COUNT),
    MCX_ENUM(2, McxStep, procedure, MCX_PROCEDURE_COUNT),
    MCX_ENUM(3, McxStep, sender, MCX_ROLE_COUNT),
    MCX_REQUIRED(4, McxStep, summary),
    MCX_FIELD(5, POINTER, McxStep, message, &mcx_message_schema),
    MCX_FIELD(6, STRUCT, McxStep, request, &mcx_place_schema),
    MCX_PLAIN(7, INTERNED, McxStep, area_before),
    MCX_PLAIN(8, INTERNED, McxStep, area_after),
};
static const McxSchema step_schema = MCX_SCHEMA(McxStep, step_fields);

static const McxField coverage_fields[] = {
    MCX_FIELD(1, STRUCT, McxCoverage, first, &mcx_place_schema),
    MCX_FIELD(2, STRUCT, McxCoverage, last, &mcx_place_schema),
    MCX_FIELD(3, STRUCT, McxCoverage, tally, &mcx_tally_schema),
};
static const McxSchema coverage_schema = MCX_SCHEMA(McxCoverage, coverage_fields);

static const McxField record_fields[] = {
    MCX_ENUM(1, McxRecord, kind, MCX_RECORD_KIND_COUNT),
    MCX_FIELD(2, STRUCT, McxRecord, at, &mcx_place_schema),
    MCX_PLAIN(3, INT64, McxRecord, exchange),
    MCX_ENUM(4, McxRecord, service, MCX_SERVICE_COUNT),
    MCX_PLAIN(5, STRING, McxRecord, user),
    MCX_PLAIN(6, STRING, McxRecord, identity),
    MCX_PLAIN(7, STRING, McxRecord, group),
    MCX_FIELD(8, POINTER, McxRecord, finding, &mcx_finding_schema),
    MCX_FIELD(9, POINTER, McxRecord, change, &change_schema),
    MCX_FIELD(10, POINTER, McxRecord, step, &step_schema),
    MCX_FIELD(11, POINTER, McxRecord, link, &mcx_related_schema),
    MCX_FIELD(12, POINTER, McxRecord, position, &mcx_position_schema),
    MCX_FIELD(13, POINTER, McxRecord, coverage, &coverage_schema),
};
const McxSchema mcx_record_schema = MCX_SCHEMA(McxRecord, record_fields);

const char *mcx_procedure_name(McxProcedure procedure)
{
    static const char *const names[MCX_PROCEDURE_COUNT] = {
        [MCX_PROCEDURE_OTHER] = "request",
        [MCX_PROCEDURE_ALERT_AREA] = "alert area notification",
        [MCX_PROCEDURE_GROUP_AREA] = "group area notification",
        [MCX_PROCEDURE_CONFIGURATION] = "location configuration",
        [MCX_PROCEDURE_LOCATION_REQUEST] = "location request",
        [MCX_PROCEDURE_REPORT] = "location report",
        [MCX_PROCEDURE_ALERT] = "emergency alert",
        [MCX_PROCEDURE_ALERT_CANCEL] = "alert cancellation",
        [MCX_PROCEDURE_ALERT_DELIVERY] = "alert delivery",
        [MCX_PROCEDURE_ALERT_RECEIPT] = "alert receipt",
        [MCX_PROCEDURE_AFFILIATION] = "affiliation request",
        [MCX_PROCEDURE_AFFILIATION_STATUS] = "affiliation status",
        [MCX_PROCEDURE_AFFILIATION_COMMAND] = "affiliation command",
        [MCX_PROCEDURE_ALIAS] = "functional alias request",
        [MCX_PROCEDURE_AUTHORISATION] = "service authorisation",
        [MCX_PROCEDURE_LOG_OFF] = "log-off",
        [MCX_PROCEDURE_REGISTRATION] = "registration",
        [MCX_PROCEDURE_CALL] = "call",
    };
    return names[procedure];
}

const char *mcx_aspect_name(McxAspect aspect)
{
    static const char *const names[MCX_ASPECT_COUNT] = {
        [MCX_ASPECT_ALERT_AREA] = "alert-area",
        [MCX_ASPECT_GROUP_AREA] = "group-area",
        [MCX_ASPECT_AFFILIATION] = "affiliation",
        [MCX_ASPECT_EMERGENCY] = "emergency",
        [MCX_ASPECT_ALERT] = "alert",
        [MCX_ASPECT_LOCATION_CONFIGURATION] = "location-configuration",
        [MCX_ASPECT_FUNCTIONAL_ALIAS] = "functional-alias",
        [MCX_ASPECT_BINDING] = "binding",
    };
    return names[aspect];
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
        [MCX_RELATION_ANSWER] = "answer",
        [MCX_RELATION_COPY] = "copy",
        [MCX_RELATION_REACTION] = "reaction",
        [MCX_RELATION_CONFIGURATION] = "configuration",
        [MCX_RELATION_AUTHORISATION] = "authorisation",
        [MCX_RELATION_STATE] = "state",
        [MCX_RELATION_COVERAGE] = "coverage",
    };
    return names[relation];
}

char *mcx_opacity_advice(const McxTally *tally, McxOpacity opacity)
{
    static const struct {
        const char *thing;
        const char *advice;
    } texts[MCX_OPAQUE_COUNT] = {
        [MCX_OPAQUE_ESP] = {"encrypted ESP packet", "give the keys with -o esp.enable_encryption_decode:TRUE "
                                                    "and -o uat:esp_sa:..."},
        [MCX_OPAQUE_TLS] = {"encrypted TLS packet", "give a key log with -o tls.keylog_file:FILE"},
        [MCX_OPAQUE_TCP_HOLE] = {"TCP stream hole", "the capture lost packets, so check the probe's drops"},
        [MCX_OPAQUE_FRAGMENT] = {"incomplete IP datagram",
                                 "fragments are missing, as when a capture filter selects by port"},
        [MCX_OPAQUE_CUT] = {"cut packet", "capture again with the full snap length (-s 0)"},
    };
    guint64 count = tally->opaque[opacity];
    if (count == 0)
        return NULL;
    return g_strdup_printf("%" G_GUINT64_FORMAT " %s%s could not be read: %s", count, texts[opacity].thing,
                           count == 1 ? "" : "s", texts[opacity].advice);
}
