/* IP addresses. */
#pragma once

#include <glib.h>

typedef struct {
    guint8 size; /* 4 or 16; 0 before the first IP layer */
    guint8 bytes[16];
} McxAddress;

typedef struct {
    McxAddress address;
    guint8 padding; /* zero, since endpoints are compared and hashed whole */
    guint16 port;
} McxEndpoint;

typedef struct {
    char text[46];
} McxAddressText;

McxAddressText mcx_address_text(const McxAddress *address);

/* Appends the header of an IP packet with `length` bytes of payload. */
void mcx_address_append_header(GByteArray *packet, const McxAddress *source, const McxAddress *destination,
                               guint8 protocol, gsize length);

/* A hash with a random key, for a table whose keys are made of addresses. */
guint mcx_address_hash(const void *key, gsize size);
