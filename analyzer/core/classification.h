/* What a request is, who sent it and for whom: read from one copy, changing no state. */
#pragma once

#include "base/uri.h"
#include "core/users.h"

typedef struct McxProcedure McxProcedure;
/* Of a request that no module recognises. */
extern const McxProcedure mcx_other_procedure;

typedef struct {
    const McxProcedure *procedure;
    McxService service;
    McxRole sender;
    gboolean proxied;   /* proxies have edited it */
    gboolean forwarded; /* one client's request as a server passes it on, or a dispatcher's order */
    gboolean malformed; /* no rule but the bodies' checks it, and it changes no state */
    gboolean partial;   /* cut or beyond a limit: what it lacks proves nothing */
    char *target;       /* the MC ID that it names as its user, or NULL */
    char *group;
    char *id;       /* its own in the body, if a reaction must repeat that */
    McxSlot *state; /* about this copy: it goes when a nearer one comes */
} McxClassification;

extern const McxStructDesc mcx_classification_desc;

/* Clear the result with its descriptor. */
McxClassification mcx_classify_request(const McxAnalyzer *analyzer, const McxMessage *message);

/* A classification under way. The result's strings are borrowed from the message until the end. */
typedef struct {
    const McxAnalyzer *analyzer;
    const McxMessage *message;
    const McxInfo *info;
    McxClassification result;
} McxClassifier;

/* Each of these sets the result and returns TRUE. */
gboolean mcx_classify(McxClassifier *classifier, const McxProcedure *procedure, McxRole sender);
/* A client's request about a group, or the copy that one server sends to the next. */
gboolean mcx_classify_to_group(McxClassifier *classifier, const McxProcedure *procedure);
gboolean mcx_classify_to_client(McxClassifier *classifier, const McxProcedure *procedure);
/* Either side may send it, and its headers must tell. */
gboolean mcx_classify_by_headers(McxClassifier *classifier, const McxProcedure *procedure);

McxUser *mcx_known_sender(const McxClassifier *classifier);
McxUser *mcx_known_receiver(const McxClassifier *classifier);
/* Whether its body names a calling group, or its ends show that a server sends it to a client. */
gboolean mcx_goes_to_client(const McxClassifier *classifier);

/* The message's first info body for a service, or an empty one. */
const McxInfo *mcx_message_info(const McxMessage *message, McxService service);
/* Its first location item of a kind, or NULL. */
const McxLocationInfo *mcx_message_location(const McxMessage *message, McxLocationKind kind);
/* P-Asserted-Identity, else P-Preferred-Identity, else From; of several, one that is known. */
const McxUri *mcx_message_sender(const McxAnalyzer *analyzer, const McxMessage *message, McxService service);

/* The identity that a request to a client was addressed to. NULL when only To is left to tell. */
const McxUri *mcx_request_addressee(const McxClassification *request, const McxMessage *message);
/* The same, or else To. */
const McxUri *mcx_request_receiver(const McxClassification *request, const McxMessage *message);
/* The client's identity: the sender of its own request, or else whom the request is for. */
const McxUri *mcx_request_party(const McxAnalyzer *analyzer, const McxClassification *request,
                                const McxMessage *message);

/* Its first request-uri, unless that is empty. */
static inline char *mcx_info_target(const McxInfo *info)
{
    char *uri = mcx_list_first(info->request_uris);
    return uri && *uri ? uri : NULL;
}

static inline gboolean mcx_info_has_calling_user(const McxInfo *info)
{
    return info->calling_user || (info->hidden & MCX_HIDDEN_CALLING_USER);
}

/* Expires: 0, which ends a registration or a publication. */
static inline gboolean mcx_message_ends_now(const McxMessage *message)
{
    return message->has_expires && message->expires == 0;
}
