#include "mcx/message.h"

#include "base/limit.h"
#include "base/list.h"
#include "base/uri.h"
#include "body/reader.h"
#include "sip/display_text.h"
#include "sip/header_value.h"
#include "sip/mc_headers.h"
#include "sip/mime.h"
#include "sip/secrets.h"

struct McxDecoder {
    McxBodyReader *body_reader;
    gboolean keep_text;
};

/* One message being read. It stays on the stack until it proves to be needed. */
typedef struct {
    McxBodyReader *body_reader;
    const McxSip *sip;
    McxMessage message;
    McxBodyData near_misses; /* in its MIME framing: worth a note only around an MC body */
} Reading;

McxDecoder *mcx_decoder_new(gboolean keep_text)
{
    McxDecoder *decoder = g_new(McxDecoder, 1);
    *decoder = (McxDecoder){mcx_body_reader_new(), keep_text};
    return decoder;
}

void mcx_decoder_free(McxDecoder *decoder)
{
    if (!decoder)
        return;
    mcx_body_reader_free(decoder->body_reader);
    g_free(decoder);
}

static McxMethod method_of(McxSlice name)
{
    static const char *const names[MCX_METHOD_COUNT] = {
        [MCX_METHOD_MESSAGE] = "message",   [MCX_METHOD_PUBLISH] = "publish",
        [MCX_METHOD_REGISTER] = "register", [MCX_METHOD_INVITE] = "invite",
        [MCX_METHOD_NOTIFY] = "notify",     [MCX_METHOD_SUBSCRIBE] = "subscribe",
        [MCX_METHOD_ACK] = "ack",
    };
    for (McxMethod method = MCX_METHOD_OTHER + 1; method < MCX_METHOD_COUNT; method++)
        if (mcx_slice_starts_with(name, names[method]) && mcx_slice_length(name) == strlen(names[method]))
            return method;
    return MCX_METHOD_OTHER;
}

static McxEventPackage package_of(const McxHeaders *headers)
{
    McxSlice name = mcx_header_value_without_parameters(headers->first[MCX_HEADER_EVENT]);
    if (mcx_slice_is(name, "presence"))
        return MCX_PACKAGE_PRESENCE;
    return mcx_slice_is(name, "poc-settings") ? MCX_PACKAGE_POC_SETTINGS : MCX_PACKAGE_OTHER;
}

/* URIs and lists of them */

static McxUri read_uri(McxMessage *message, McxSlice value)
{
    if (!value.start)
        return (McxUri){0};
    if (mcx_uri_is_too_long(value.start, mcx_slice_length(value)))
        mcx_body_data_add_issue(&message->bodies, MCX_ISSUE_LIMIT, MCX_SERVICE_NONE, "uri-length", NULL,
                                "A URI is longer than %d characters, the limit. Only its start was read.",
                                MCX_MAX_URI_LENGTH);
    return mcx_uri_parse(value.start, mcx_slice_length(value));
}

static McxSlice first_value(const McxHeaders *headers, McxHeaderId id)
{
    McxHeaderValues values = mcx_headers_values(headers, id);
    McxSlice value;
    return mcx_headers_next_value(&values, &value) ? value : (McxSlice){0};
}

/* A comma list stands for that many headers. */
static gboolean has_room(McxMessage *message, const GPtrArray *list)
{
    if (mcx_list_length(list) < MCX_MAX_HEADERS)
        return TRUE;
    mcx_body_data_add_issue(&message->bodies, MCX_ISSUE_LIMIT, MCX_SERVICE_NONE, "headers", NULL,
                            "A header has more than %d values, the limit. Not all were read.",
                            MCX_MAX_HEADERS);
    return FALSE;
}

static void read_uris(McxMessage *message, const McxHeaders *headers, McxHeaderId id, GPtrArray **list)
{
    McxHeaderValues values = mcx_headers_values(headers, id);
    for (McxSlice value; mcx_headers_next_value(&values, &value) && has_room(message, *list);) {
        McxUri uri = read_uri(message, value);
        /* The comma in an unquoted display name leaves a piece that is no URI. */
        if (uri.bare && (strchr(uri.bare, ':') || mcx_slice_is_empty(values.list)))
            mcx_list_add(list, g_memdup2(&uri, sizeof uri));
        else
            mcx_struct_clear(&mcx_uri_desc, &uri);
    }
}

static void read_contacts(McxMessage *message, const McxHeaders *headers)
{
    McxHeaderValues values = mcx_headers_values(headers, MCX_HEADER_CONTACT);
    for (McxSlice value; mcx_headers_next_value(&values, &value) && has_room(message, message->contacts);) {
        McxUri uri = read_uri(message, value);
        if (uri.bare && strchr(uri.bare, ':'))
            mcx_list_add(&message->contacts, g_steal_pointer(&uri.bare));
        mcx_struct_clear(&mcx_uri_desc, &uri);
    }
}

/* The body */

static gboolean is_registration(const McxMessage *message)
{
    return message->method == MCX_METHOD_REGISTER && !message->status;
}

static void take_nested_message(const McxSip *nested, gpointer data)
{
    McxMessage *message = &((Reading *)data)->message;
    if (!is_registration(message))
        return;
    message->third_party = TRUE;
    if (nested->status)
        read_uris(message, &nested->headers, MCX_HEADER_ASSOCIATED_URI, &message->associated_uris);
    else
        read_contacts(message, &nested->headers);
}

static void take_leaf(const McxLeaf *leaf, gpointer data)
{
    Reading *reading = data;
    /* Anywhere but in a REGISTER, a nested message is a quotation and not the sender's own word. */
    if (leaf->readable && (!leaf->nested || is_registration(&reading->message)))
        mcx_body_reader_add_data(reading->body_reader, &leaf->part, &reading->message.bodies);
}

static void take_issue(McxIssueKind kind, const char *topic, const char *detail, gpointer data)
{
    Reading *reading = data;
    McxBodyData *bodies = kind == MCX_ISSUE_DIALECT ? &reading->near_misses : &reading->message.bodies;
    mcx_body_data_add_issue(bodies, kind, MCX_SERVICE_NONE, topic, NULL, "%s", detail);
}

static void read_body(Reading *reading)
{
    static const McxMimeVisitor visitor = {NULL, take_nested_message, take_leaf, take_issue};
    mcx_mime_walk(reading->sip, &visitor, reading);
    if (!reading->near_misses.issues)
        return;
    McxBodyData *bodies = &reading->message.bodies;
    if (bodies->mc_count && !mcx_body_data_has_issue(bodies, MCX_ISSUE_CUT))
        MCX_FOREACH (const McxBodyIssue, issue, reading->near_misses.issues)
            mcx_body_data_add_issue(bodies, issue->kind, mcx_service_first(bodies->services), issue->topic,
                                    NULL, "%s", issue->detail);
    mcx_struct_clear(&mcx_body_data_desc, &reading->near_misses);
}

/* Whether it is needed */

static gboolean is_needed_response(const McxMessage *message)
{
    McxMethod method = message->method;
    return message->status >= 200 &&
           (message->warning_code || method == MCX_METHOD_MESSAGE || method == MCX_METHOD_PUBLISH ||
            method == MCX_METHOD_REGISTER || method == MCX_METHOD_INVITE || method == MCX_METHOD_NOTIFY);
}

static gboolean is_needed_request(const McxMessage *message, const McxHeaders *headers)
{
    McxMethod method = message->method;
    if (method == MCX_METHOD_REGISTER ||
        (method == MCX_METHOD_PUBLISH && message->event != MCX_PACKAGE_OTHER))
        return TRUE;
    if (message->cut && (method == MCX_METHOD_MESSAGE || method == MCX_METHOD_INVITE))
        return TRUE;
    return mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_CUT) || mcx_mc_headers_services(headers);
}

static gboolean is_needed(const McxMessage *message, const McxHeaders *headers)
{
    if (message->bodies.mc_count || mcx_body_data_has_issue(&message->bodies, MCX_ISSUE_LIMIT))
        return TRUE;
    return message->status ? is_needed_response(message) : is_needed_request(message, headers);
}

/* The headers */

static void read_vias(McxMessage *message, const McxHeaders *headers)
{
    McxHeaderValues values = mcx_headers_values(headers, MCX_HEADER_VIA);
    for (McxSlice value; mcx_headers_next_value(&values, &value);)
        if (message->via_count++ == 0)
            message->branch = mcx_header_value_text(mcx_header_value_parameter(value, "branch"));
}

static void read_expiry(McxMessage *message, const McxHeaders *headers)
{
    McxSlice header = headers->first[MCX_HEADER_EXPIRES];
    message->has_expires = mcx_header_value_pop_number(&header, &message->expires);
    if (message->method != MCX_METHOD_REGISTER || !first_value(headers, MCX_HEADER_CONTACT).start)
        return;

    guint32 longest = 0;
    gboolean all_stated = TRUE;
    McxHeaderValues contacts = mcx_headers_values(headers, MCX_HEADER_CONTACT);
    for (McxSlice contact; mcx_headers_next_value(&contacts, &contact);) {
        McxSlice parameter = mcx_header_value_parameter(contact, "expires");
        guint32 seconds;
        if (!mcx_header_value_pop_number(&parameter, &seconds)) {
            seconds = message->expires;
            all_stated = all_stated && message->has_expires;
        }
        longest = MAX(longest, seconds);
    }
    /* A contact with no stated expiry lives on, so zero for the others is no log-off. */
    message->has_expires = all_stated || longest > 0;
    message->expires = longest;
}

static void read_common_headers(McxMessage *message, const McxSip *sip)
{
    const McxSlice *first = sip->headers.first;
    message->method_name = mcx_header_value_text(sip->method);
    message->call_id = mcx_header_value_text(first[MCX_HEADER_CALL_ID]);
    message->cseq = sip->cseq;
    message->from_tag = mcx_header_value_text(mcx_header_value_parameter(first[MCX_HEADER_FROM], "tag"));
    message->has_to_tag = !mcx_slice_is_empty(mcx_header_value_parameter(first[MCX_HEADER_TO], "tag"));
    /* A proxy that answers may echo the request's User-Agent beside its own Server. */
    gboolean by_server =
        first[MCX_HEADER_SERVER].start && (sip->status || !first[MCX_HEADER_USER_AGENT].start);
    message->agent = mcx_header_value_text(first[by_server ? MCX_HEADER_SERVER : MCX_HEADER_USER_AGENT]);
    message->entity_tag = mcx_header_value_text(first[sip->status ? MCX_HEADER_ETAG : MCX_HEADER_IF_MATCH]);
    read_vias(message, &sip->headers);
    read_expiry(message, &sip->headers);
}

static void read_request_headers(McxMessage *message, const McxSip *sip)
{
    const McxHeaders *headers = &sip->headers;
    message->request_uri = read_uri(message, sip->request_uri);
    message->from = read_uri(message, headers->first[MCX_HEADER_FROM]);
    message->to = read_uri(message, headers->first[MCX_HEADER_TO]);
    message->called_party = read_uri(message, headers->first[MCX_HEADER_CALLED_PARTY]);
    /* Of two identities this reads the first in brackets, and passes over a comma in a display name. */
    McxSlice preferred = headers->first[MCX_HEADER_PREFERRED_IDENTITY];
    McxSlice first = first_value(headers, MCX_HEADER_PREFERRED_IDENTITY);
    message->preferred_identity =
        read_uri(message, mcx_slice_find(first, ':') < first.end ? first : preferred);
    read_uris(message, headers, MCX_HEADER_ASSERTED_IDENTITY, &message->asserted_identities);

    gboolean misspelt = !headers->first[MCX_HEADER_ASSERTED_SERVICE].start;
    message->asserted_service =
        mcx_headers_join(headers, misspelt ? MCX_HEADER_ASSERTED_SERVICE_ID : MCX_HEADER_ASSERTED_SERVICE);
    message->preferred_service = mcx_headers_join(headers, MCX_HEADER_PREFERRED_SERVICE);
    message->has_body = sip->length > 0 || mcx_slice_skip_blanks(sip->rest) < sip->rest.end;
}

static void read_registration(McxMessage *message, const McxHeaders *headers)
{
    /* The core registers in its own name and with its own Contact, even when it nests no message. */
    if (!message->status && message->from.bare && message->to.bare &&
        !mcx_uri_equal(&message->from, &message->to) && !strchr(message->from.bare, '@'))
        message->third_party = TRUE;
    if (!message->third_party)
        read_contacts(message, headers);
    read_uris(message, headers, MCX_HEADER_ASSOCIATED_URI, &message->associated_uris);
}

static void read_transport(McxMessage *message, const McxSipPdu *packet)
{
    message->source = g_strdup(packet->source ? packet->source : "");
    message->destination = g_strdup(packet->destination ? packet->destination : "");
    message->source_port = packet->source_port;
    message->destination_port = packet->destination_port;
    for (guint i = 0; i < packet->piece_count; i++)
        mcx_list_add(&message->pieces, g_memdup2(&packet->pieces[i], sizeof(McxFrameRef)));
}

/* Reads just enough to tell whether the message is needed. */
static McxDecodeResult classify(Reading *reading, McxSlice *warning)
{
    const McxSip *sip = reading->sip;
    McxMessage *message = &reading->message;
    message->status = sip->status;
    message->method = method_of(sip->method);
    message->cut = sip->cut;
    message->headers_cut = !sip->headers.complete || sip->headers.too_many;
    message->warning_code = mcx_mc_headers_warning(&sip->headers, warning);
    McxAcceptContact preferences = {0};
    if (!sip->status) {
        message->event = package_of(&sip->headers);
        preferences = mcx_mc_headers_accept_contact(&sip->headers);
        message->required_tags = preferences.required_tags;
        message->required_icsis = preferences.required_icsis;
    }
    read_body(reading);

    gboolean needed = preferences.named || is_needed(message, &sip->headers);
    if (mcx_sip_is_identifiable(sip))
        return needed ? MCX_DECODE_MESSAGE : MCX_DECODE_PLAIN;
    return sip->status && sip->status < 200 ? MCX_DECODE_PLAIN : MCX_DECODE_UNREADABLE;
}

McxDecodeResult mcx_decoder_read(McxDecoder *decoder, const McxSipPdu *packet, McxMessage **message)
{
    McxSip sip;
    if (!mcx_sip_parse(&sip, mcx_slice_of(packet->data, packet->size), packet->cut))
        return MCX_DECODE_NOT_SIP;
    Reading reading = {decoder->body_reader, &sip};
    McxSlice warning;
    McxDecodeResult result = classify(&reading, &warning);
    if (result != MCX_DECODE_MESSAGE) {
        mcx_struct_clear(&mcx_message_desc, &reading.message);
        return result;
    }

    McxMessage *kept = g_memdup2(&reading.message, sizeof(McxMessage));
    g_ref_count_init(&kept->references);
    read_transport(kept, packet);
    read_common_headers(kept, &sip);
    if (!sip.status)
        read_request_headers(kept, &sip);
    if (kept->method == MCX_METHOD_REGISTER)
        read_registration(kept, &sip.headers);
    /* A refusal may quote the token that it refuses. */
    kept->reason = mcx_secrets_strike_tokens(mcx_header_value_text(sip.reason));
    kept->warning = mcx_secrets_strike_tokens(mcx_header_value_text(warning));
    if (decoder->keep_text)
        kept->text = packet->text ? g_strdup(packet->text) : mcx_display_text_new(&sip);
    if (packet->fingerprint)
        kept->bodies.fingerprint = packet->fingerprint;
    *message = kept;
    return MCX_DECODE_MESSAGE;
}
