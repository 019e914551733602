#include "core/module.h"

static const McxField classification_fields[] = {
    MCX_REGISTERED(1, NAMED, McxClassification, procedure, mcx_procedures),
    MCX_ENUM(2, McxClassification, service, MCX_SERVICE_COUNT),
    MCX_ENUM(3, McxClassification, sender, MCX_ROLE_COUNT),
    MCX_PLAIN(4, INT, McxClassification, proxied),
    MCX_PLAIN(5, INT, McxClassification, forwarded),
    MCX_PLAIN(6, INT, McxClassification, malformed),
    MCX_PLAIN(7, INT, McxClassification, partial),
    MCX_PLAIN(8, STRING, McxClassification, target),
    MCX_PLAIN(9, STRING, McxClassification, group),
    MCX_PLAIN(12, STRING, McxClassification, id),
    MCX_STATE_FIELD(McxClassification),
};
const McxStructDesc mcx_classification_desc = MCX_STRUCT_DESC(McxClassification, classification_fields);

const McxProcedure mcx_other_procedure = {"request"};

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

const McxUri *mcx_request_addressee(const McxClassification *request, const McxMessage *message)
{
    const McxUri *uri = request->proxied ? &message->called_party : &message->request_uri;
    return uri->bare ? uri : NULL;
}

const McxUri *mcx_request_receiver(const McxClassification *request, const McxMessage *message)
{
    const McxUri *addressed = mcx_request_addressee(request, message);
    return addressed ? addressed : &message->to;
}

const McxUri *mcx_request_party(const McxAnalyzer *analyzer, const McxClassification *request,
                                const McxMessage *message)
{
    if (message->method == MCX_METHOD_REGISTER)
        return &message->to;
    if (request->sender == MCX_ROLE_CLIENT)
        return mcx_message_sender(analyzer, message, request->service);
    return mcx_request_receiver(request, message);
}

static gboolean is_proxied(const McxAnalyzer *analyzer, const McxMessage *message)
{
    const McxUri *uri = &message->request_uri;
    if (message->via_count > 1 || message->called_party.bare)
        return TRUE;
    if (!uri->bare || mcx_uri_equal(uri, &message->to) || message->method == MCX_METHOD_REGISTER)
        return FALSE;
    return mcx_uri_host_is_address(uri) || mcx_may_be_contact(analyzer, uri->bare);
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

McxUser *mcx_known_sender(const McxClassifier *classifier)
{
    McxService service = classifier->result.service;
    return mcx_identity_owner(classifier->analyzer, service,
                              mcx_message_sender(classifier->analyzer, classifier->message, service));
}

McxUser *mcx_known_receiver(const McxClassifier *classifier)
{
    return mcx_identity_owner(classifier->analyzer, classifier->result.service,
                              mcx_request_receiver(&classifier->result, classifier->message));
}

gboolean mcx_goes_to_client(const McxClassifier *classifier)
{
    if (classifier->info->calling_group || (classifier->info->hidden & MCX_HIDDEN_CALLING_GROUP))
        return TRUE;
    if (classifier->message->preferred_service || mcx_known_sender(classifier))
        return FALSE;
    /* One that is known by an identity alone may be a server that we took for a client. */
    const McxUser *user = mcx_known_receiver(classifier);
    return user && user->has_mc_id;
}

static gboolean carries_own_report(const McxClassifier *classifier)
{
    const McxLocationInfo *report = mcx_message_location(classifier->message, MCX_LOCATION_REPORT);
    return report && !report->reporting_uri && !mcx_info_has_calling_user(classifier->info);
}

/* A proxy asserts the service for a client too, but then it adds a Via. */
static gboolean has_server_headers(const McxClassifier *classifier)
{
    const McxMessage *message = classifier->message;
    return message->called_party.bare ||
           (message->via_count <= 1 && (message->asserted_service || classifier->result.proxied));
}

gboolean mcx_classify(McxClassifier *classifier, const McxProcedure *procedure, McxRole sender)
{
    classifier->result.procedure = procedure;
    classifier->result.sender = sender;
    return TRUE;
}

gboolean mcx_classify_to_group(McxClassifier *classifier, const McxProcedure *procedure)
{
    classifier->result.group = mcx_info_target(classifier->info);
    classifier->result.forwarded = mcx_info_has_calling_user(classifier->info);
    classifier->result.target = classifier->info->calling_user;
    return mcx_classify(classifier, procedure, MCX_ROLE_CLIENT);
}

gboolean mcx_classify_to_client(McxClassifier *classifier, const McxProcedure *procedure)
{
    classifier->result.group = classifier->info->calling_group;
    classifier->result.target = mcx_info_target(classifier->info);
    return mcx_classify(classifier, procedure, MCX_ROLE_SERVER);
}

gboolean mcx_classify_by_headers(McxClassifier *classifier, const McxProcedure *procedure)
{
    gboolean from_client = classifier->message->preferred_service || mcx_known_sender(classifier) ||
                           carries_own_report(classifier);
    if (mcx_goes_to_client(classifier) || (!from_client && has_server_headers(classifier)))
        return mcx_classify_to_client(classifier, procedure);
    return mcx_classify(classifier, procedure, from_client ? MCX_ROLE_CLIENT : MCX_ROLE_NETWORK);
}

McxClassification mcx_classify_request(const McxAnalyzer *analyzer, const McxMessage *message)
{
    const McxBodyData *bodies = &message->bodies;
    McxService service = service_of(message);
    McxClassifier classifier = {analyzer, message, mcx_message_info(message, service), {.service = service}};
    McxClassification *result = &classifier.result;
    result->proxied = is_proxied(analyzer, message);
    result->malformed = mcx_body_data_has_issue(bodies, MCX_ISSUE_MALFORMED);
    result->partial = message->cut || mcx_body_data_has_issue(bodies, MCX_ISSUE_CUT) ||
                      mcx_body_data_has_issue(bodies, MCX_ISSUE_LIMIT);
    MCX_FOREACH (const McxModule, module, mcx_modules)
        if (module->classify && module->classify(&classifier))
            break;
    if (!result->procedure)
        mcx_classify_by_headers(&classifier, &mcx_other_procedure);
    result->target = g_strdup(result->target);
    result->group = g_strdup(result->group);
    result->id = g_strdup(result->id);
    return *result;
}
