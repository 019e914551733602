/* Builds results and sends them to the sink. */
#pragma once

#include "core/exchange_table.h"

typedef struct {
    const char *name; /* as outputs show it */
    McxStateKind number;
} McxStateKindInfo;

extern McxRuleInfo mcx_limit_exceeded, mcx_capture_damaged, mcx_nothing_to_check, mcx_undecided;

/* A temporary string: it lasts until the end of the current event. */
const char *mcx_tmp_printf(McxAnalyzer *analyzer, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "frame 3", or "frame 3 of monday.pcap" when the reader stands in another capture. A temporary string. */
const char *mcx_frame_ref_text(McxAnalyzer *analyzer, const McxFrameRef *ref, const McxFrameRef *from);

/* Notes that a rule had something to check, and returns whether it is broken. */
gboolean mcx_rule_check(McxAnalyzer *analyzer, const McxRuleInfo *rule, gboolean broken);
void mcx_rule_mark_checked(McxAnalyzer *analyzer, const McxRuleInfo *rule);

/* A finding about a frame, with no user, clause or suspect yet. */
McxResult *mcx_finding_new(const McxRuleInfo *rule, const McxFrameRef *at, const char *message);

void mcx_finding_set_suspect(McxResult *result, McxRole role, const char *address, const char *agent);

/* Does nothing for a reference to frame 0. */
void mcx_finding_relate(McxResult *result, McxRelation relation, const McxFrameRef *ref);

/* Sends and frees it. */
void mcx_emit_finding(McxAnalyzer *analyzer, McxResult *result);

/* A transition at the current frame, unless nothing changes. `cause` may be NULL. */
void mcx_emit_change(McxAnalyzer *analyzer, const McxUser *user, const McxExchange *cause,
                     const McxStateKindInfo *kind, const char *group, const char *from, const char *to);

/* For McxModule.report_state. An unknown value, or one without its frame, is left out. */
void mcx_emit_state(McxAnalyzer *analyzer, const McxUser *user, const McxStateKindInfo *kind,
                    const char *group, const char *value, const McxFrameRef *since);
/* A link from the current frame back to `ref`, unless its frame is 0. */
void mcx_emit_link(McxAnalyzer *analyzer, const McxExchange *exchange, McxRelation relation,
                   const McxFrameRef *ref);

/* A result of the current frame, with the request's user and group. It borrows their strings. */
McxResult mcx_result_for(const McxAnalyzer *analyzer, const McxExchange *exchange, McxResultKind kind);

/* Whether one more fits under a limit. If not, raises limit-exceeded, once for each limit and user. */
gboolean mcx_has_room(McxAnalyzer *analyzer, guint count, guint limit, const char *things,
                      const McxUser *user);

/* A finding on the request's frame, with its user and group and the authorisation that names the user. */
McxResult *mcx_finding_for(McxAnalyzer *analyzer, const McxExchange *exchange, const McxRuleInfo *rule,
                           const char *message);

/* Relates the request that bound the finding's identity, if one did. */
void mcx_finding_relate_authorisation(const McxAnalyzer *analyzer, McxResult *result);

/* Sets the ids, and sends it if it is wanted. */
void mcx_emit(McxAnalyzer *analyzer, McxResult *result);

/* A MESSAGE result. Call it before the message changes any state. */
void mcx_emit_message(McxAnalyzer *analyzer, McxExchange *exchange, McxMessageKind kind, McxMessage *message);
/* For McxProcedure.describe: the procedure's name, and its group or else what a location body says. */
void mcx_describe_request(GString *text, const McxClassification *request, const McxMessage *message);
/* Appends `lead` and the first few items, if there are any. */
void mcx_describe_list(GString *text, const char *lead, const GPtrArray *items);
