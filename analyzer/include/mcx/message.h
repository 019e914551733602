/* One copy of a SIP message, reduced to what the analysis needs. It holds no token and no key. */
#pragma once

#include "mcx/body.h"

/* A URI in the form in which it is compared. */
typedef struct {
    /* No display name, brackets, password, default port or parameters; scheme and host in lower case; the
     * user part unescaped; a telephone number without its separators. NULL when there is no URI. */
    char *bare;
    /* "tel:+1555" for a SIP URI with user=phone, else NULL. */
    char *phone;
} McxUri;

/* Stored in case files: only append. */
typedef enum {
    MCX_METHOD_OTHER,
    MCX_METHOD_MESSAGE,
    MCX_METHOD_PUBLISH,
    MCX_METHOD_REGISTER,
    MCX_METHOD_INVITE,
    MCX_METHOD_NOTIFY,
    MCX_METHOD_SUBSCRIBE,
    MCX_METHOD_ACK,
    MCX_METHOD_COUNT,
} McxMethod;

/* Stored in case files: only append. */
typedef enum {
    MCX_PACKAGE_OTHER,
    MCX_PACKAGE_PRESENCE,
    MCX_PACKAGE_POC_SETTINGS,
    MCX_PACKAGE_COUNT,
} McxEventPackage;

/*
 * The addresses, method_name and call_id are always set; any other string or URI is NULL when its header is
 * absent. Strings are as captured: escape them on output.
 */
typedef struct {
    grefcount references;
    /* It comes from a case file of format 1, which kept the members of that release and not the bytes. */
    gboolean lacks_bytes;

    char *source; /* IP addresses of the innermost layer, as text; "" when the capture has none */
    char *destination;
    guint source_port;
    guint destination_port;
    GPtrArray *pieces;    /* McxFrameRef: earlier frames that hold fragments or segments of it */
    gboolean cut;         /* the capture lacks its end */
    gboolean headers_cut; /* even some headers, so that an absent one proves nothing */

    McxMethod method; /* of a response, its CSeq's */
    char *method_name;
    guint status; /* 0 in a request */
    char *reason;
    char *call_id;
    guint32 cseq;
    char *from_tag;
    gboolean has_to_tag;
    guint via_count;
    char *branch; /* of the top Via */
    char *agent;  /* User-Agent or Server */
    gboolean has_expires;
    guint32 expires; /* in a REGISTER, the longest of its contacts', with the header as their default */

    /* Requests only. */
    McxUri request_uri;
    McxUri from;
    McxUri to;
    McxUri called_party;
    GPtrArray *asserted_identities; /* McxUri */
    McxUri preferred_identity;
    char *asserted_service; /* or else P-Asserted-Service-Id */
    char *preferred_service;
    guint required_tags;  /* MCX_SERVICE_BIT of each feature tag with both require and explicit */
    guint required_icsis; /* the same for g.3gpp.icsi-ref */
    McxEventPackage event;
    gboolean has_body;

    char *entity_tag; /* SIP-If-Match in a request, SIP-ETag in a response */

    /* In a third-party REGISTER these two, and the bodies, come from the messages nested in it. */
    gboolean third_party;
    GPtrArray *contacts;        /* char *, bare: of a REGISTER */
    GPtrArray *associated_uris; /* McxUri: P-Associated-URI */

    guint warning_code; /* the MC code inside a Warning header's text, or 0 */
    char *warning;      /* that header's value, or the first Warning's */

    McxBodyData bodies;

    /* The message for a person, if asked for: valid UTF-8 with LF line ends and decoded bodies, with tokens,
     * keys and binary parts left out. */
    char *text;
} McxMessage;

extern const McxStructDesc mcx_message_desc;

McxMessage *mcx_message_ref(const McxMessage *message);
void mcx_message_unref(McxMessage *message);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxMessage, mcx_message_unref)

/* One framed SIP message, as the transport delivered it. All is borrowed. */
typedef struct {
    const guint8 *data;
    gsize size;
    gboolean cut; /* by the snap length */
    const char *source;
    const char *destination;
    guint source_port;
    guint destination_port;
    const McxFrameRef *pieces; /* earlier frames that hold parts of it */
    guint piece_count;
    /* Of a message that a case file redacted: what the original gave, where these bytes give something else.
     */
    guint64 fingerprint;
    const char *text;
} McxSipPdu;

typedef enum {
    MCX_DECODE_NOT_SIP,
    MCX_DECODE_UNREADABLE, /* SIP, but without enough to tell which request it belongs to */
    MCX_DECODE_PLAIN,      /* SIP that no rule needs */
    MCX_DECODE_MESSAGE,
} McxDecodeResult;

/* An analyzer has its own. Others serve to decode ahead of it, or without one. */
typedef struct McxDecoder McxDecoder;

/* `keep_text` fills McxMessage.text. */
McxDecoder *mcx_decoder_new(gboolean keep_text);
void mcx_decoder_free(McxDecoder *decoder);

/*
 * Sets `*message` to a new reference when it returns MCX_DECODE_MESSAGE, which depends on this PDU alone:
 * - any message with an MC body, or whose body was too large or deep to tell;
 * - a REGISTER, and a PUBLISH of poc-settings or presence;
 * - a request whose service header or Accept-Contact names an MC service;
 * - a MESSAGE or INVITE request that is cut, and any request where an MC body may be cut off or undecodable;
 * - a final response to MESSAGE, PUBLISH, REGISTER, INVITE or NOTIFY, or with an MC Warning code.
 */
McxDecodeResult mcx_decoder_read(McxDecoder *decoder, const McxSipPdu *pdu, McxMessage **message);
