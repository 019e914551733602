/* The bytes of one SIP message to a McxMessage. */
#pragma once

#include "replay/message.h"

/* One framed SIP message, as the transport delivered it. All is borrowed. */
typedef struct {
    const guint8 *data;
    gsize size;
    gboolean cut; /* by the snap length */
    const char *source;
    const char *destination;
    guint source_port;
    guint destination_port;
    const McxPlace *pieces; /* earlier frames that hold parts of it */
    guint piece_count;
} McxPacket;

typedef enum {
    MCX_DIGEST_NOT_SIP,
    MCX_DIGEST_UNREADABLE, /* SIP, but without enough to tell which request it belongs to */
    MCX_DIGEST_PLAIN,      /* SIP that no rule needs */
    MCX_DIGEST_MESSAGE,
} McxDigestResult;

typedef struct McxDigester McxDigester;

/* `keep_text` fills McxMessage.text. */
McxDigester *mcx_digester_new(gboolean keep_text);
void mcx_digester_free(McxDigester *digester);

/*
 * Sets `*message` to a new reference when it returns MCX_DIGEST_MESSAGE, which depends on this packet alone:
 * - any message with an MC body, or whose body was too large or deep to tell;
 * - a REGISTER, and a PUBLISH of poc-settings or presence;
 * - a request whose service header or Accept-Contact names an MC service;
 * - a MESSAGE or INVITE request that is cut, and any request where an MC body may be cut off or undecodable;
 * - a final response to MESSAGE, PUBLISH, REGISTER, INVITE or NOTIFY, or with an MC Warning code.
 */
McxDigestResult mcx_digester_read(McxDigester *digester, const McxPacket *packet, McxMessage **message);
