/* What the headers say about the MC services. */
#pragma once

#include "mcx/service.h"
#include "sip/headers.h"

/* Sets of MCX_SERVICE_BITs. */
typedef struct {
    guint named;
    guint required_tags;  /* feature tags in a value that has both require and explicit */
    guint required_icsis; /* the same for g.3gpp.icsi-ref */
} McxAcceptContact;

/* Reads Accept-Contact (RFC 3841). */
McxAcceptContact mcx_mc_headers_accept_contact(const McxHeaders *headers);

/* The MCX_SERVICE_BIT of each service that P-Asserted-Service or P-Preferred-Service names. */
guint mcx_mc_headers_services(const McxHeaders *headers);

/* The first MC code in a Warning, with that value. Otherwise 0, with the first value or an absent one. */
guint mcx_mc_headers_warning(const McxHeaders *headers, McxSlice *value);
