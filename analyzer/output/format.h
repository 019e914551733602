/* What the formats for people share. The phrases are all printable (base/text.h). */
#pragma once

#include "results/index.h"

/* Like printf, for arguments that may come from a capture. The format must hold no line end. */
void mcx_append_safe(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "1 user", "12,000 users". */
void mcx_append_count(GString *out, guint64 count, const char *noun);

/* Adds a new string, "3 users" and `rest`, unless the count is 0. */
void mcx_sentences_add_count(GPtrArray *sentences, guint64 count, const char *noun, const char *rest);

/* "2026-03-02 08:15:00.250", in UTC. */
void mcx_append_time(GString *out, McxTime time);

/* "day.pcap:12", the capture alone, or "mcxcheck" for the input as a whole. */
void mcx_append_frame_ref(GString *out, const McxFrameRef *frame_ref);

/* "the server at 192.0.2.1 (Acme/1.0)". */
void mcx_append_suspect(GString *out, const McxFinding *finding);

/* " Look at the server at 192.0.2.1. See TS 24.379 6.3.2.4.1.", as far as each is known. */
void mcx_append_suspect_and_clause(GString *out, const McxFinding *finding, McxService service);

/* "MCPTT group area sip:yard@example.org". */
void mcx_append_state_kind(GString *out, McxService service, McxStateKind kind, const char *group);

/* Whether a finding has someone to look at. One about the input itself has not. */
gboolean mcx_finding_has_suspect(const McxFinding *finding);

/* Appends `format`, which is markup, with each argument escaped. They must be printable. */
void mcx_html_printf(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Escapes the printable text that `out` holds from `start` on. */
void mcx_html_escape_from(GString *out, gsize start);
