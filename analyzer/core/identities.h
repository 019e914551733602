/* Public user identities, and the users that they are bound or paired to. */
#pragma once

#include "core/emit.h"

/* One identity in one service. Under MCX_SERVICE_NONE it is the one that registered. */
typedef struct {
    McxService service;
    McxUri uri;
    gboolean has_sent;

    /* Whose it is: enough to attribute its messages. It makes nobody a suspect unless it is `bound`. */
    char *user;
    gboolean bound;
    McxFrameRef authorised_at;
    guint64 authorisation; /* that exchange: identities that share it are one device's */
    guint gap_count;
    /* An authorisation is under way or could not be read, so it may be anybody's. */
    gboolean in_doubt;
    /* Another user whom a server addressed here, or who held it before: a reaction may be theirs. */
    char *other_user;

    McxSlot *state;
} McxIdentity;

extern McxStateKindInfo mcx_binding_state; /* its value is a public user identity */
extern const McxStructDesc mcx_identity_desc;

McxIdentity *mcx_identity_find(const McxAnalyzer *analyzer, McxService service, const McxUri *uri);

/* By McxIdentity.uri.bare, which may be NULL. */
McxIdentity *mcx_identity_named(const McxAnalyzer *analyzer, McxService service, const char *bare);

/* Adds it if need be. NULL for no URI, and beyond the limit. */
McxIdentity *mcx_identity_get(McxAnalyzer *analyzer, McxService service, const McxUri *uri);

/* Lets a tel URI find it. */
void mcx_identity_index_number(McxAnalyzer *analyzer, McxIdentity *identity);

/* The user whose identity or MC ID this is, if any. */
McxUser *mcx_identity_owner(const McxAnalyzer *analyzer, McxService service, const McxUri *uri);

/* The same, listing a user under the identity if there is none. NULL beyond the limit. */
McxUser *mcx_identity_get_owner(McxAnalyzer *analyzer, McxIdentity *identity);

/* Attributes the identity to `user`, unless it is bound. */
void mcx_identity_pair(McxAnalyzer *analyzer, McxIdentity *identity, McxUser *user);

/* Ends any other user's binding to it. */
void mcx_identity_bind(McxAnalyzer *analyzer, McxIdentity *identity, McxUser *user, const McxExchange *cause);

/* Ends its binding, and those that the same authorisation made. They stay paired. */
void mcx_identity_unbind(McxAnalyzer *analyzer, McxIdentity *identity, const McxExchange *cause);

/* FALSE only when two separate authorisations bound the two. */
gboolean mcx_identities_share_device(const McxAnalyzer *analyzer, McxService service, const char *one,
                                     const char *other);

/* Notes a registered contact URI, by which a request to it is known to have passed a proxy. */
void mcx_contact_add(McxAnalyzer *analyzer, const char *uri);
/* Beyond the limit, any URI may be one. */
gboolean mcx_may_be_contact(const McxAnalyzer *analyzer, const char *uri);
