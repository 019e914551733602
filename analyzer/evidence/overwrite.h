/* Puts a redacted message in the original's place, in the segments and fragments that carry it. */
#pragma once

#include "evidence/export_frame.h"

/*
 * `frames` is a list of McxExportFrame. Checksums are mended. FALSE when the original's bytes are not found
 * in the frames, as under TLS. Where frames hold several messages, call it for each in order.
 */
gboolean mcx_overwrite_message(GPtrArray *frames, const guint8 *original, const guint8 *redacted, gsize size);

/* Whether the frame holds nothing but headers, trailers and overwritten messages. */
gboolean mcx_overwrite_is_complete(const McxExportFrame *frame);
