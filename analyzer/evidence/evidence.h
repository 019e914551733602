/* A small pcapng of the frames behind the findings. */
#pragma once

#include "input/reader.h"
#include "mcx/analyzer.h"

typedef struct McxEvidence McxEvidence;

/* All arguments are borrowed. */
McxEvidence *mcx_evidence_new(const McxInput *inputs, guint count, const McxReadOptions *read_options,
                              const McxSettings *settings);
void mcx_evidence_free(McxEvidence *evidence);

/* Receives all the analyzer's results, even the findings that are not to be shown. */
McxSink mcx_evidence_context_sink(McxEvidence *evidence);

/* Receives the findings to show. */
McxSink mcx_evidence_finding_sink(McxEvidence *evidence);

/* Writes the file whole or not at all. Adds a new string to `remarks` for each thing that it left out. */
gboolean mcx_evidence_write(McxEvidence *evidence, const char *path, GPtrArray *remarks, GError **error);
