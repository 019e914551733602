/* Splits a multipart body at its delimiter lines (RFC 2046 5.1.1). */
#pragma once

#include "base/slice.h"

typedef struct {
    McxSlice body;
    McxSlice boundary;
    McxSlice delimiter; /* the line before the next part; absent once there is none */
    gboolean closed;    /* that line is the closing delimiter */
} McxMultipart;

/* FALSE when the body has no delimiter, neither with the declared boundary nor with another. */
gboolean mcx_multipart_open(McxMultipart *multipart, McxSlice body, McxSlice boundary);

/* Gives the next part, its headers included, and moves on to the delimiter after it. */
gboolean mcx_multipart_next(McxMultipart *multipart, McxSlice *part);
