#include "core/classification.h"

#include "base/list.h"
#include "core/identities.h"
#include "core/state.h"

static const McxField reading_fields[] = {
    MCX_ENUM(1, McxClassification, procedure, MCX_PROCEDURE_COUNT),
    MCX_ENUM(2, McxClassification, service, MCX_SERVICE_COUNT),
    MCX_ENUM(3, McxClassification, sender, MCX_ROLE_COUNT),
    MCX_PLAIN(4, INT, McxClassification, relayed),
    MCX_PLAIN(5, INT, McxClassification, secondhand),
    MCX_PLAIN(6, INT, McxClassification, malformed),
    MCX_PLAIN(7, INT, McxClassification, partial),
    MCX_PLAIN(8, STRING, McxClassification, target),
    MCX_PLAIN(9, STRING, McxClassification, group),
    MCX_ENUM(10, McxClassification, area[MCX_AREA_ALERT], MCX_FLAG_COUNT),
    MCX_ENUM(11, McxClassification, area[MCX_AREA_GROUP], MCX_FLAG_COUNT),
    MCX_PLAIN(12, STRING, McxClassification, request_id),
};
const McxStructDesc mcx_reading_desc = MCX_STRUCT_DESC(McxClassification, reading_fields);

/* One reading under way. Its strings are borrowed from the message until the end. */
typedef struct {
    const McxAnalyzer *analyzer;
    const McxMessage *message;
    const McxInfo *info;
    McxClassification result;
} Reader;

const McxInfo *mcx_message_info(const McxMessage *message, McxService service)
{
    static const McxInfo empty;
    MCX_FOREACH (const McxInfo, info, message->bodies.infos)
        if (info->service == service)
            return info;
    return &empty;
}

const McxLocationInfo *mcx_message_location(const McxMessage *message, McxLocationKind kind)
{
    MCX_FOREACH (const McxLocationInfo, location, message->bodies.locations)
        if (location->kind == kind)
            return location;
    return NULL;
}

const McxUri *mcx_message_sender(const McxAnalyzer *analyzer, const McxMessage *message, McxService service)
{
    const GPtrArray *asserted = message->asserted_identities;
    if (mcx_list_length(asserted) > 1)
        MCX_FOREACH (const McxUri, uri, asserted)
            if (mcx_identity_find(analyzer, service, uri))
                return uri;
    if (mcx_list_length(asserted))
        return asserted->pdata[0];
    return message->preferred_identity.bare ? &message->preferred_identity : &message->from;
}

const McxUri *mcx_reading_addressed(const McxClassification *reading, const McxMessage *message)
{
    const McxUri *uri = reading->relayed ? &message->called_party : &message->request_uri;
    return uri->bare ? uri : NULL;
}

static const McxUri *receiver(const McxClassification *reading, const McxMessage *message)
{
    const McxUri *addressed = mcx_reading_addressed(reading, message);
    return addressed ? addressed : &message->to;
}

const McxUri *mcx_reading_party(const McxAnalyzer *analyzer, const McxClassification *reading,
                                const McxMessage *message)
{
    if (message->method == MCX_METHOD_REGISTER)
        return &message->to;
    if (reading->sender == MCX_ROLE_CLIENT)
        return mcx_message_sender(analyzer, message, reading->service);
    return receiver(reading, message);
}

const McxFrameRef *mcx_known_group(const McxAnalyzer *analyzer, McxService service, const char *uri)
{
    const McxNamedPlace *group = uri ? g_hash_table_lookup(analyzer->groups, uri) : NULL;
    const McxUser *user = group ? mcx_user_find(analyzer, service, uri) : NULL;
    return group && !(user && user->has_mc_id) ? &group->at : NULL;
}

gboolean mcx_reading_tells_area(const McxClassification *reading, McxAreaKind kind)
{
    return !reading->malformed && mcx_flag_is_readable(reading->area[kind]) &&
           (reading->group || kind == MCX_AREA_ALERT);
}

static gboolean is_relayed(const McxAnalyzer *analyzer, const McxMessage *message)
{
    const McxUri *uri = &message->request_uri;
    if (message->via_count > 1 || message->called_party.bare)
        return TRUE;
    if (!uri->bare || mcx_uri_equal(uri, &message->to) || message->method == MCX_METHOD_REGISTER)
        return FALSE;
    return mcx_uri_host_is_address(uri) || g_hash_table_contains(analyzer->contacts, uri->bare);
}

static McxService service_of(const McxMessage *message)
{
    const McxBodyData *bodies = &message->bodies;
    const McxInfo *info = mcx_list_first(bodies->infos);
    const McxLocationInfo *location = mcx_list_first(bodies->locations);
    if (info && info->service)
        return info->service;
    if (location && location->service)
        return location->service;
    guint named = bodies->services;
    if (!named)
        named = mcx_services_in_icsi_list(message->asserted_service) |
                mcx_services_in_icsi_list(message->preferred_service);
    return mcx_service_first(named ? named : message->required_icsis | message->required_tags);
}

static char *first_target(const McxInfo *info)
{
    char *uri = mcx_list_first(info->request_uris);
    return uri && *uri ? uri : NULL;
}

static McxUser *known_sender(const Reader *reader)
{
    McxService service = reader->result.service;
    return mcx_identity_owner(reader->analyzer, service,
                              mcx_message_sender(reader->analyzer, reader->message, service));
}

static McxUser *known_receiver(const Reader *reader)
{
    return mcx_identity_owner(reader->analyzer, reader->result.service,
                              receiver(&reader->result, reader->message));
}

static gboolean has_calling_user(const McxInfo *info)
{
    return info->calling_user || (info->hidden & MCX_HIDDEN_CALLING_USER);
}

static gboolean has_calling_group(const McxInfo *info)
{
    return info->calling_group || (info->hidden & MCX_HIDDEN_CALLING_GROUP);
}

/* For a request that either side may send, and whose body does not tell. */
static gboolean goes_to_client(const Reader *reader)
{
    if (reader->message->preferred_service || known_sender(reader))
        return FALSE;
    /* One that is known by an identity alone may be a server that we took for a client. */
    const McxUser *user = known_receiver(reader);
    return user && user->has_mc_id;
}

static void classify(Reader *reader, McxProcedure procedure, McxRole sender)
{
    reader->result.procedure = procedure;
    reader->result.sender = sender;
}

static void read_notification(Reader *reader)
{
    McxClassification *result = &reader->result;
    const McxInfo *info = reader->info;
    classify(reader, info->alert_area ? MCX_PROCEDURE_ALERT_AREA : MCX_PROCEDURE_GROUP_AREA, MCX_ROLE_SERVER);
    result->group = info->associated_group;
    result->area[MCX_AREA_ALERT] = info->alert_area;
    result->area[MCX_AREA_GROUP] = info->group_area;
    /* Which alert area it is cannot be told. */
    if (info->alert_area && (info->hidden & MCX_HIDDEN_ASSOCIATED_GROUP))
        result->area[MCX_AREA_ALERT] = MCX_FLAG_UNREADABLE;
    MCX_FOREACH (char, uri, info->request_uris)
        if (!result->target && *uri && g_strcmp0(uri, result->group) != 0 &&
            !mcx_known_group(reader->analyzer, result->service, uri))
            result->target = uri;
}

/* A client's request about a group, or the copy that one server sends to the next. */
static void read_group_request(Reader *reader, McxProcedure procedure)
{
    classify(reader, procedure, MCX_ROLE_CLIENT);
    reader->result.group = first_target(reader->info);
    reader->result.secondhand = has_calling_user(reader->info);
    reader->result.target = reader->info->calling_user;
}

static void read_to_client(Reader *reader, McxProcedure procedure)
{
    classify(reader, procedure, MCX_ROLE_SERVER);
    reader->result.group = reader->info->calling_group;
    reader->result.target = first_target(reader->info);
}

static void read_alert(Reader *reader)
{
    const McxInfo *info = reader->info;
    if (info->alert_received == MCX_FLAG_TRUE || info->alert_received == MCX_FLAG_UNREADABLE)
        read_to_client(reader, MCX_PROCEDURE_ALERT_RECEIPT);
    else if (has_calling_group(info) || goes_to_client(reader))
        read_to_client(reader, MCX_PROCEDURE_ALERT_DELIVERY);
    else if (info->alert == MCX_FLAG_TRUE)
        read_group_request(reader, MCX_PROCEDURE_ALERT);
    else
        read_group_request(reader,
                           info->alert == MCX_FLAG_FALSE ? MCX_PROCEDURE_ALERT_CANCEL : MCX_PROCEDURE_OTHER);
}

static gboolean is_dispatchers(const Reader *reader)
{
    if (reader->message->preferred_service || reader->message->bodies.has_resource_list)
        return TRUE;
    const McxUser *sender = known_sender(reader);
    const char *target = first_target(reader->info);
    if (!sender)
        return FALSE;
    return target ? sender->has_mc_id && g_strcmp0(sender->name, target) != 0
                  : sender->has_mc_id && sender != known_receiver(reader);
}

static void read_location_order(Reader *reader, McxProcedure procedure)
{
    reader->result.secondhand = is_dispatchers(reader);
    if (reader->result.secondhand)
        classify(reader, procedure, MCX_ROLE_CLIENT);
    else
        read_to_client(reader, procedure);
}

static void read_report(Reader *reader, const McxLocationInfo *report)
{
    reader->result.secondhand = report->reporting_uri || has_calling_user(reader->info);
    if (reader->result.secondhand)
        read_to_client(reader, MCX_PROCEDURE_REPORT);
    else
        classify(reader, MCX_PROCEDURE_REPORT, MCX_ROLE_CLIENT);
}

static gboolean carries_own_report(const Reader *reader)
{
    const McxLocationInfo *report = mcx_message_location(reader->message, MCX_LOCATION_REPORT);
    return report && !report->reporting_uri && !has_calling_user(reader->info);
}

/* A proxy asserts the service for a client too, but then it adds a Via. */
static gboolean has_server_headers(const Reader *reader)
{
    const McxMessage *message = reader->message;
    return message->called_party.bare ||
           (message->via_count <= 1 && (message->asserted_service || reader->result.relayed));
}

static void read_other(Reader *reader, McxProcedure procedure)
{
    const McxInfo *info = reader->info;
    gboolean from_client =
        reader->message->preferred_service || known_sender(reader) || carries_own_report(reader);
    gboolean is_call = procedure == MCX_PROCEDURE_CALL;
    if (has_calling_group(info) || goes_to_client(reader) ||
        (!is_call && !from_client && has_server_headers(reader)))
        read_to_client(reader, procedure);
    else if (is_call)
        read_group_request(reader, procedure);
    else
        classify(reader, procedure, from_client ? MCX_ROLE_CLIENT : MCX_ROLE_NETWORK);
    /* A private call names the callee there. */
    if (reader->result.sender == MCX_ROLE_CLIENT && info->session_type &&
        (g_str_equal(info->session_type, "private") || g_str_has_prefix(info->session_type, "one-to-one")))
        reader->result.group = NULL;
}

static void read_message(Reader *reader)
{
    const McxMessage *message = reader->message;
    const McxInfo *info = reader->info;
    const McxLocationInfo *report = mcx_message_location(message, MCX_LOCATION_REPORT);
    if (info->alert_area || info->group_area)
        read_notification(reader);
    else if (info->alert || info->alert_received == MCX_FLAG_TRUE)
        read_alert(reader);
    else if (mcx_message_location(message, MCX_LOCATION_CONFIGURATION))
        read_location_order(reader, MCX_PROCEDURE_CONFIGURATION);
    else if (mcx_message_location(message, MCX_LOCATION_REQUEST))
        read_location_order(reader, MCX_PROCEDURE_LOCATION_REQUEST);
    else if (report)
        read_report(reader, report);
    else
        read_other(reader, message->bodies.has_affiliation_command ? MCX_PROCEDURE_AFFILIATION_COMMAND
                                                                   : MCX_PROCEDURE_OTHER);
}

/* It need not name a service: then it is shown under the first one that knows the identity. */
static void read_log_off(Reader *reader)
{
    McxClassification *result = &reader->result;
    result->procedure = MCX_PROCEDURE_LOG_OFF;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT && !result->service; service++)
        if (mcx_identity_find(reader->analyzer, service,
                              mcx_reading_party(reader->analyzer, result, reader->message)))
            result->service = service;
}

/* The MC ID in the token, or else the one that it names. */
static void read_authorisation(Reader *reader, McxProcedure without_credentials)
{
    const McxInfo *info = reader->info;
    gboolean asks = info->has_token || first_target(info) || (info->hidden & MCX_HIDDEN_REQUEST_URI) ||
                    (reader->result.service && reader->result.partial);
    classify(reader, asks ? MCX_PROCEDURE_AUTHORISATION : without_credentials, MCX_ROLE_CLIENT);
    if (mcx_message_ends_now(reader->message))
        read_log_off(reader);
    else
        reader->result.target = info->token_id ? info->token_id : first_target(info);
}

/* A PUBLISH with no telling body is about aliases if it continues the alias publication. */
static gboolean is_about_aliases(const Reader *reader)
{
    const McxPresence *presence = reader->message->bodies.presence;
    if (presence && presence->kind != MCX_PRESENCE_PLAIN)
        return presence->kind == MCX_PRESENCE_ALIAS;
    const McxUser *user = known_sender(reader);
    const char *tag = reader->message->entity_tag;
    return user && tag && g_strcmp0(user->alias_entity_tag, tag) == 0;
}

static void read_presence(Reader *reader)
{
    const McxPresence *presence = reader->message->bodies.presence;
    const McxInfo *info = reader->info;
    if (presence && presence->kind == MCX_PRESENCE_GROUP) {
        classify(reader, MCX_PROCEDURE_OTHER, MCX_ROLE_NETWORK);
        return;
    }
    char *entity = presence ? presence->entity : NULL;
    if (reader->message->method == MCX_METHOD_NOTIFY) {
        classify(reader, is_about_aliases(reader) ? MCX_PROCEDURE_ALIAS : MCX_PROCEDURE_AFFILIATION_STATUS,
                 MCX_ROLE_SERVER);
        reader->result.target = entity;
    } else {
        classify(reader, is_about_aliases(reader) ? MCX_PROCEDURE_ALIAS : MCX_PROCEDURE_AFFILIATION,
                 MCX_ROLE_CLIENT);
        reader->result.target = first_target(info) ? first_target(info) : entity;
        reader->result.secondhand = has_calling_user(info);
    }
    /* Between servers, the subject is the group. */
    if (mcx_known_group(reader->analyzer, reader->result.service, reader->result.target)) {
        classify(reader, MCX_PROCEDURE_OTHER, MCX_ROLE_NETWORK);
        reader->result.target = NULL;
    }
}

static void read_by_method(Reader *reader)
{
    const McxMessage *message = reader->message;
    gboolean is_presence = message->event == MCX_PACKAGE_PRESENCE || message->bodies.presence;
    if (message->method == MCX_METHOD_REGISTER)
        read_authorisation(reader, MCX_PROCEDURE_REGISTRATION);
    else if (message->method == MCX_METHOD_PUBLISH && message->event == MCX_PACKAGE_POC_SETTINGS)
        read_authorisation(reader, MCX_PROCEDURE_OTHER);
    else if ((message->method == MCX_METHOD_PUBLISH || message->method == MCX_METHOD_NOTIFY) && is_presence &&
             reader->result.service)
        read_presence(reader);
    else if (message->method == MCX_METHOD_MESSAGE)
        read_message(reader);
    else
        read_other(reader, message->method == MCX_METHOD_INVITE ? MCX_PROCEDURE_CALL : MCX_PROCEDURE_OTHER);
}

McxClassification mcx_reading_of(const McxAnalyzer *analyzer, const McxMessage *message)
{
    const McxBodyData *bodies = &message->bodies;
    Reader reader = {analyzer, message};
    reader.result.service = service_of(message);
    reader.result.relayed = is_relayed(analyzer, message);
    reader.result.malformed = mcx_body_data_has_issue(bodies, MCX_ISSUE_MALFORMED);
    reader.result.partial = message->cut || mcx_body_data_has_issue(bodies, MCX_ISSUE_CUT) ||
                            mcx_body_data_has_issue(bodies, MCX_ISSUE_LIMIT);
    /* With its service header stripped, the end of an MC publication looks like any other's. */
    reader.result.partial |= !reader.result.service && message->method == MCX_METHOD_PUBLISH &&
                             message->event == MCX_PACKAGE_PRESENCE && mcx_message_ends_now(message) &&
                             !message->has_body;
    reader.info = mcx_message_info(message, reader.result.service);
    read_by_method(&reader);

    const McxLocationInfo *request = mcx_message_location(message, MCX_LOCATION_REQUEST);
    reader.result.request_id = g_strdup(request ? request->id : NULL);
    reader.result.target = g_strdup(reader.result.target);
    reader.result.group = g_strdup(reader.result.group);
    return reader.result;
}
