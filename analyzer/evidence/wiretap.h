/* All that the evidence asks of libwiretap, whose calls differ between Wireshark's versions. */
#pragma once

#include "base/output_file.h"
#include "capture/reader.h"
#include "evidence/clip.h"
#include "replay/digest.h"

/* Puts into `frames` each frame of the input that is in `wanted`, as far as it can be read, up to `last`. */
void mcx_wiretap_load(const McxInput *input, guint index, GHashTable *wanted, guint32 last,
                      GHashTable *frames);

/* A new frame that holds only the message, with its addresses, as Wireshark's "Export PDUs" writes one. */
McxClip *mcx_wiretap_export(const McxClip *original, const McxPacket *message);

/* Writes a list of McxClip to `path` as pcapng. Errors name `file`. */
gboolean mcx_wiretap_write(const char *path, const GPtrArray *frames, const char *comment,
                           const McxOutputFile *file, GError **error);
