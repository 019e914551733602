/* All that the evidence asks of libwiretap, whose calls differ between Wireshark's versions. */
#pragma once

#include "base/output_file.h"
#include "evidence/export_frame.h"
#include "input/reader.h"
#include "mcx/message.h"

/* Puts into `frames` each frame of the input that is in `wanted`, as far as it can be read, up to `last`. */
void mcx_pcapng_load(const McxInput *input, guint index, GHashTable *wanted, guint32 last,
                     GHashTable *frames);

/* A new frame that holds only the message, with its addresses, as Wireshark's "Export PDUs" writes one. */
McxExportFrame *mcx_pcapng_export(const McxExportFrame *original, const McxSipPdu *message);

/* Writes a list of McxExportFrame to `path` as pcapng. Errors name `file`. */
gboolean mcx_pcapng_write(const char *path, const GPtrArray *frames, const char *comment,
                          const McxOutputFile *file, GError **error);
