/* What a request is, who sent it and for whom: read from one copy, changing no state. */
#pragma once

#include "base/uri.h"
#include "geo/areas.h"

/* What a request is for. Stored in case files: only append. */
typedef enum {
    MCX_PROCEDURE_OTHER,
    MCX_PROCEDURE_ALERT_AREA,
    MCX_PROCEDURE_GROUP_AREA,
    MCX_PROCEDURE_CONFIGURATION,
    MCX_PROCEDURE_LOCATION_REQUEST,
    MCX_PROCEDURE_REPORT,
    MCX_PROCEDURE_ALERT,
    MCX_PROCEDURE_ALERT_CANCEL,
    MCX_PROCEDURE_ALERT_DELIVERY,
    MCX_PROCEDURE_ALERT_RECEIPT,
    MCX_PROCEDURE_AFFILIATION,
    MCX_PROCEDURE_AFFILIATION_STATUS,
    MCX_PROCEDURE_AFFILIATION_COMMAND,
    MCX_PROCEDURE_ALIAS,
    MCX_PROCEDURE_AUTHORISATION,
    MCX_PROCEDURE_LOG_OFF,
    MCX_PROCEDURE_REGISTRATION,
    MCX_PROCEDURE_CALL,
    MCX_PROCEDURE_COUNT,
} McxProcedure;

const char *mcx_procedure_name(McxProcedure procedure);

typedef struct {
    McxProcedure procedure;
    McxService service;
    McxRole sender;
    gboolean relayed;    /* proxies have edited it */
    gboolean secondhand; /* one client's request as a server passes it on, or a dispatcher's order */
    gboolean malformed;  /* no rule but the bodies' judges it */
    gboolean partial;    /* cut or beyond a limit: what it lacks proves nothing */
    char *target;        /* the MC ID that it names as its user, or NULL */
    char *group;
    char *request_id; /* of a location Request */
    McxFlag area[MCX_AREA_KIND_COUNT];
} McxClassification;

extern const McxStructDesc mcx_reading_desc;

/* Clear the result with its schema. */
McxClassification mcx_reading_of(const McxAnalyzer *analyzer, const McxMessage *message);

/* The message's first info body for a service, or an empty one. */
const McxInfo *mcx_message_info(const McxMessage *message, McxService service);

/* Its first location item of a kind, or NULL. */
const McxLocationInfo *mcx_message_location(const McxMessage *message, McxLocationKind kind);

/* P-Asserted-Identity, else P-Preferred-Identity, else From; of several, one that is known. */
const McxUri *mcx_message_sender(const McxAnalyzer *analyzer, const McxMessage *message, McxService service);

/* The identity that a request to a client was addressed to. NULL when only To is left to tell. */
const McxUri *mcx_reading_addressed(const McxClassification *reading, const McxMessage *message);

/* The client's identity: the sender of its own request, or else whom the request is for. */
const McxUri *mcx_reading_party(const McxAnalyzer *analyzer, const McxClassification *reading,
                                const McxMessage *message);

/* A group seen earlier, unless a user has that name: the frame that showed it, or NULL. */
const McxFrameRef *mcx_known_group(const McxAnalyzer *analyzer, McxService service, const char *uri);

/* Expires: 0, which ends a registration or a publication. */
static inline gboolean mcx_message_ends_now(const McxMessage *message)
{
    return message->has_expires && message->expires == 0;
}

static inline gboolean mcx_flag_is_readable(McxFlag flag)
{
    return flag == MCX_FLAG_TRUE || flag == MCX_FLAG_FALSE;
}

static inline gboolean mcx_reading_is_notification(const McxClassification *reading)
{
    return reading->procedure == MCX_PROCEDURE_ALERT_AREA || reading->procedure == MCX_PROCEDURE_GROUP_AREA;
}

/* Whether it tells the direction of this kind of area, and the group where one is needed. */
gboolean mcx_reading_tells_area(const McxClassification *reading, McxAreaKind kind);
