/* Builds records and sends them to the sink. */
#pragma once

#include "core/exchange_table.h"

/* A passing phrase: it lasts until the end of the current event. */
const char *mcx_tmp_printf(McxAnalyzer *analyzer, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "frame 3", or "frame 3 of monday.pcap" when the reader stands in another capture. A passing phrase. */
const char *mcx_frame_ref_text(McxAnalyzer *analyzer, const McxFrameRef *place, const McxFrameRef *from);

/* Counts that a rule had something to judge, and returns whether it is broken. */
gboolean mcx_check(McxAnalyzer *analyzer, McxRule rule, gboolean broken);

/* A finding about a frame, with no user, clause or suspect yet. */
McxResult *mcx_finding_new(McxRule rule, const McxFrameRef *at, const char *message);

void mcx_finding_set_suspect(McxResult *record, McxRole role, const char *address, const char *agent);

/* Does nothing for a place with frame 0. */
void mcx_finding_relate(McxResult *record, McxRelation relation, const McxFrameRef *place);

/* Sends and frees it. */
void mcx_send_finding(McxAnalyzer *analyzer, McxResult *record);

/* A transition at the current frame, unless nothing changes. `cause` may be NULL. */
void mcx_send_change(McxAnalyzer *analyzer, const McxUser *user, const McxExchange *cause,
                     McxStateKind aspect, const char *group, const char *from, const char *to);

/* A link from the current frame back to `place`, unless its frame is 0. */
void mcx_send_link(McxAnalyzer *analyzer, const McxExchange *request, McxRelation relation,
                   const McxFrameRef *place);

/* A record of the current frame, with the request's user and group. It borrows their strings. */
McxResult mcx_result_for(const McxAnalyzer *analyzer, const McxExchange *request, McxResultKind kind);

/* Whether one more fits under a limit. If not, raises limit-exceeded, once for each limit and user. */
gboolean mcx_has_room(McxAnalyzer *analyzer, guint count, guint limit, const char *things,
                      const McxUser *user);

/* A finding on the request's frame, with its user and group and the authorisation that names the user. */
McxResult *mcx_finding_for(McxAnalyzer *analyzer, const McxExchange *request, McxRule rule,
                           const char *message);

/* Relates the request that bound the finding's identity, if one did. */
void mcx_finding_relate_authorisation(const McxAnalyzer *analyzer, McxResult *record);

/* Sets the ids, and sends it if it is wanted. */
void mcx_emit(const McxSink *sink, McxResult *result);
