/* One framed SIP message: its start line, headers and body (RFC 3261 7). */
#pragma once

#include "sip/headers.h"

/* All slices point into the message. */
typedef struct {
    guint status;    /* 0 in a request */
    McxSlice method; /* of a response, its CSeq's */
    McxSlice request_uri;
    McxSlice reason;
    gboolean has_cseq;
    guint32 cseq;
    McxHeaders headers;
    McxSlice head; /* the start line and the headers */
    McxSlice rest; /* all that follows them; sip/mime.h finds the body in it */
    gboolean has_length;
    guint32 length; /* Content-Length */
    gboolean cut;   /* the capture lacks its end */
} McxSip;

/* FALSE when the bytes are not SIP. `cut` says that the capture lacks the end of the packet. */
gboolean mcx_sip_parse(McxSip *sip, McxSlice bytes, gboolean cut);
/* The same, but it leaves the headers unread. */
gboolean mcx_sip_parse_start_line(McxSip *sip, McxSlice bytes, gboolean cut);
/* Whether its headers tell which request it belongs to. */
gboolean mcx_sip_is_identifiable(const McxSip *sip);
