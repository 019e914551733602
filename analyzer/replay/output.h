/* Builds records and sends them to the sink. */
#pragma once

#include "replay/requests.h"

/* A passing phrase: it lasts until the end of the current event. */
const char *mcx_phrase(McxEngine *engine, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "frame 3", or "frame 3 of monday.pcap" when the reader stands in another capture. A passing phrase. */
const char *mcx_cite(McxEngine *engine, const McxPlace *place, const McxPlace *from);

/* Counts that a rule had something to judge, and returns whether it is broken. */
gboolean mcx_check(McxEngine *engine, McxRule rule, gboolean broken);

/* A finding about a frame, with no user, clause or suspect yet. */
McxRecord *mcx_finding_new(McxRule rule, const McxPlace *at, const char *message);

void mcx_finding_blame(McxRecord *record, McxRole role, const char *address, const char *agent);

/* Does nothing for a place with frame 0. */
void mcx_finding_relate(McxRecord *record, McxRelation relation, const McxPlace *place);

/* Sends and frees it. */
void mcx_send_finding(McxEngine *engine, McxRecord *record);

/* A transition at the current frame, unless nothing changes. `cause` may be NULL. */
void mcx_send_change(McxEngine *engine, const McxUser *user, const McxRequest *cause, McxAspect aspect,
                     const char *group, const char *from, const char *to);

/* A link from the current frame back to `place`, unless its frame is 0. */
void mcx_send_link(McxEngine *engine, const McxRequest *request, McxRelation relation, const McxPlace *place);

/* A record of the current frame, with the request's user and group. It borrows their strings. */
McxRecord mcx_record_for(const McxEngine *engine, const McxRequest *request, McxRecordKind kind);

/* Whether one more fits under a limit. If not, raises limit-exceeded, once for each limit and user. */
gboolean mcx_has_room(McxEngine *engine, guint count, guint limit, const char *things, const McxUser *user);

/* A finding on the request's frame, with its user and group and the authorisation that names the user. */
McxRecord *mcx_finding_for(McxEngine *engine, const McxRequest *request, McxRule rule, const char *message);

/* Relates the request that bound the finding's identity, if one did. */
void mcx_finding_relate_authorisation(const McxEngine *engine, McxRecord *record);
