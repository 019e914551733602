/* Each user in one service. */
#pragma once

#include "base/list.h"
#include "mcx/analyzer.h"

/* The name never changes, so mcx_user_id gives the id. One who gets an MC ID is merged into that user. */
typedef struct {
    McxService service;
    char *name; /* the MC ID or, while that is unknown, a public identity */
    gboolean has_mc_id;
    GPtrArray *bindings;   /* char *: the URIs of its bound identities */
    gboolean bindings_cut; /* the capture lacks part of its registration, which may list more */
    char *address;         /* of its client, where a capture saw it directly */
    char *agent;
    char *server_address; /* the same for the last request to it */
    char *server_agent;
    GPtrArray *expectations; /* McxExpectation */
    gboolean watches_gaps;
    McxSlot *state;
} McxUser;

extern const McxStructDesc mcx_user_desc;

/* `name` may be NULL. */
McxUser *mcx_user_find(const McxAnalyzer *analyzer, McxService service, const char *name);
/* Adds the user if need be. NULL beyond the limit. */
McxUser *mcx_user_get(McxAnalyzer *analyzer, McxService service, const char *name, gboolean is_mc_id);
/* Gives `user` the state of one that was listed under a public identity, and frees that one. */
void mcx_user_merge(McxAnalyzer *analyzer, McxUser *user, McxUser *other);

/* Has the modules told of the next gap for this user, which spares a gap from visiting all. */
void mcx_user_watch_gaps(McxAnalyzer *analyzer, McxUser *user);
void mcx_users_on_gap(McxAnalyzer *analyzer);

/* For merging: where both know something, the newer holds. Frame 0 stands for unknown. */
static inline gboolean mcx_is_newer(const McxFrameRef *one, const McxFrameRef *other)
{
    return one->frame && (!other->frame || one->time > other->time);
}

#define MCX_SWAP(Type, a, b)                                                                                 \
    do {                                                                                                     \
        Type kept = (a);                                                                                     \
        (a) = (b);                                                                                           \
        (b) = kept;                                                                                          \
    } while (0)
