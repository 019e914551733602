#include "mcx/message.h"

#include "base/list.h"
#include "base/uri.h"

static const McxField message_fields[] = {
    MCX_REQUIRED(1, McxMessage, source),
    MCX_REQUIRED(2, McxMessage, destination),
    MCX_PLAIN(3, INT, McxMessage, source_port),
    MCX_PLAIN(4, INT, McxMessage, destination_port),
    MCX_FIELD(5, LIST, McxMessage, pieces, &mcx_frame_ref_desc),
    MCX_PLAIN(6, INT, McxMessage, cut),
    MCX_PLAIN(7, INT, McxMessage, headers_cut),
    MCX_ENUM(8, McxMessage, method, MCX_METHOD_COUNT),
    MCX_REQUIRED(9, McxMessage, method_name),
    MCX_PLAIN(10, INT, McxMessage, status),
    MCX_PLAIN(11, STRING, McxMessage, reason),
    MCX_REQUIRED(12, McxMessage, call_id),
    MCX_PLAIN(13, INT, McxMessage, cseq),
    MCX_PLAIN(14, STRING, McxMessage, from_tag),
    MCX_PLAIN(15, INT, McxMessage, has_to_tag),
    MCX_PLAIN(16, INT, McxMessage, via_count),
    MCX_PLAIN(17, STRING, McxMessage, branch),
    MCX_PLAIN(18, STRING, McxMessage, agent),
    MCX_PLAIN(19, INT, McxMessage, has_expires),
    MCX_PLAIN(20, INT, McxMessage, expires),
    MCX_FIELD(21, STRUCT, McxMessage, request_uri, &mcx_uri_desc),
    MCX_FIELD(22, STRUCT, McxMessage, from, &mcx_uri_desc),
    MCX_FIELD(23, STRUCT, McxMessage, to, &mcx_uri_desc),
    MCX_FIELD(24, STRUCT, McxMessage, called_party, &mcx_uri_desc),
    MCX_FIELD(25, LIST, McxMessage, asserted_identities, &mcx_uri_desc),
    MCX_FIELD(26, STRUCT, McxMessage, preferred_identity, &mcx_uri_desc),
    MCX_PLAIN(27, STRING, McxMessage, asserted_service),
    MCX_PLAIN(29, STRING, McxMessage, preferred_service),
    MCX_PLAIN(31, INT, McxMessage, required_tags),
    MCX_PLAIN(32, INT, McxMessage, required_icsis),
    MCX_ENUM(33, McxMessage, event, MCX_PACKAGE_COUNT),
    MCX_PLAIN(34, INT, McxMessage, has_body),
    MCX_PLAIN(35, STRING, McxMessage, entity_tag),
    MCX_PLAIN(36, INT, McxMessage, third_party),
    MCX_PLAIN(37, STRINGS, McxMessage, contacts),
    MCX_FIELD(38, LIST, McxMessage, associated_uris, &mcx_uri_desc),
    MCX_PLAIN(39, INT, McxMessage, warning_code),
    MCX_PLAIN(40, STRING, McxMessage, warning),
    MCX_FIELD(41, STRUCT, McxMessage, bodies, &mcx_body_data_desc),
    MCX_PLAIN(42, STRING, McxMessage, text),
    MCX_PLAIN(43, INT, McxMessage, lacks_bytes),
};
const McxStructDesc mcx_message_desc = {NULL, sizeof(McxMessage), TRUE, message_fields,
                                        G_N_ELEMENTS(message_fields)};

McxMessage *mcx_message_ref(const McxMessage *message)
{
    return mcx_struct_copy(&mcx_message_desc, message);
}

void mcx_message_unref(McxMessage *message)
{
    mcx_struct_free(&mcx_message_desc, message);
}
