/* Tells SIP by its content, and where a message ends in a byte stream. */
#pragma once

#include <glib.h>

#define MCX_SIP_PORT 5060

typedef enum {
    MCX_START_NONE,
    MCX_START_PARTIAL, /* more bytes may make it a start line */
    MCX_START_WHOLE,
} McxStart;

/* Whether the bytes begin with a request line or a status line. */
McxStart mcx_framing_start(const guint8 *data, gsize size);

/* How many bytes of keep-alives and padding come first. */
gsize mcx_framing_filler(const guint8 *data, gsize size);

/* Whether a datagram is SIP. Of a cut one, a method and the scheme of its URI are enough. */
gboolean mcx_framing_is_sip(const guint8 *data, gsize size, gboolean cut);

/* Whether the protocol's name and version occur anywhere. */
gboolean mcx_framing_mentions_sip(const guint8 *data, gsize size);

/* The offset of the first start line at or after `from` that is not part of a body, or `size`. */
gsize mcx_framing_hunt(const guint8 *data, gsize size, gsize from);

/*
 * The length of the message that the bytes begin, which may exceed `size`; 0 while its headers are
 * unfinished. Its first `searched` bytes are known not to finish them.
 */
gsize mcx_framing_length(const guint8 *data, gsize size, gsize searched);
