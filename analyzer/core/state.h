/* The analyzer's state, for replay/ and rules/ alone. All that it stores is plain data with a schema. */
#pragma once

#include "core/clock_skew.h"
#include "core/coverage.h"
#include "core/exchange_table.h"
#include "core/timers.h"

typedef struct {
    char *name;
    McxFrameRef at;
} McxNamedPlace;

struct McxAnalyzer {
    McxSettings settings;
    McxSink sink;
    McxSummary summary;
    gboolean checked[MCX_RULE_COUNT];
    McxDecoder *decoder;
    GPtrArray *phrases; /* strings that last until the end of the current event */

    McxTime now;
    McxFrameRef at; /* the current event's frame */
    guint64 last_exchange;
    McxCounters seen; /* in its whole life, where the summary counts from the last restore */
    McxTimers timers;
    McxCoverage watch;
    McxClockSkew clocks;
    McxExchangeTable requests;

    GHashTable *users[MCX_SERVICE_COUNT];      /* name to McxUser */
    GHashTable *identities[MCX_SERVICE_COUNT]; /* bare URI to McxIdentity */
    GHashTable *numbers[MCX_SERVICE_COUNT];    /* tel URI to the McxIdentity whose SIP URI has that number */
    GHashTable *affiliated;                    /* the users of whose affiliation something is known */
    GHashTable *nodes;                         /* address to McxHost */
    GHashTable *groups;                        /* URI to McxNamedPlace: where it was first seen as a group */
    GHashTable *contacts;                      /* the set of registered contact URIs */
    GHashTable *said_once;                     /* the set of McxFinding.once keys */
};

extern const McxStructDesc mcx_named_place_desc;

/* Appends a table's values to a list, which it makes if NULL. Their order means nothing. */
GPtrArray *mcx_table_values(GHashTable *table, GPtrArray *list);

/* Adds a copy to a set of strings, which is emptied when it reaches its limit. TRUE if it is new. */
gboolean mcx_set_remember(GHashTable *set, const char *text);

void mcx_remember_group(McxAnalyzer *analyzer, const char *group);

/* Replaces an owned string by a copy of `text`, which may be NULL. */
void mcx_set_string(char **member, const char *text);
