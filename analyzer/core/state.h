/* The analyzer's state. All that it stores is plain data with a descriptor. */
#pragma once

#include "core/clock_skew.h"
#include "core/coverage.h"
#include "core/groups.h"
#include "core/hosts.h"
#include "core/identities.h"

struct McxAnalyzer {
    McxSettings settings;
    McxSink sink;
    McxSummary summary;
    gboolean *checked; /* by McxRule */
    McxDecoder *decoder;
    GPtrArray *tmp_strings; /* strings that last until the end of the current event */

    McxTime now;
    McxFrameRef at;        /* the current event's frame */
    const McxSipPdu *pdu;  /* its bytes, if it has any */
    McxTime format1_clock; /* exchanges up to then were restored from a case file of format 1 */
    guint64 last_exchange;
    McxCounters seen; /* in its whole life, where the summary counts from the last restore */
    McxTimers timers;
    McxCoverage coverage;
    McxClockSkew skew;
    McxExchangeTable exchanges;

    GHashTable *users[MCX_SERVICE_COUNT];      /* name to McxUser */
    GHashTable *identities[MCX_SERVICE_COUNT]; /* bare URI to McxIdentity */
    GHashTable *numbers[MCX_SERVICE_COUNT];    /* tel URI to the McxIdentity whose SIP URI has that number */
    GHashTable *gap_watchers;                  /* a set of McxUser */
    GHashTable *hosts;                         /* address to McxHost */
    GHashTable *groups;                        /* URI to McxGroup */
    GHashTable *contacts;                      /* the set of registered contact URIs */
    GHashTable *once_keys;                     /* the set of McxFinding.once keys */
};

/* For the descriptor of a struct that has the modules' `state`. */
#define MCX_STATE_FIELD(Type) MCX_REGISTERED(32, SLOTS, Type, state, mcx_state_descs)

/* mcx_analyzer_new and mcx_analyzer_restore, once the modules are registered. */
McxAnalyzer *mcx_analyzer_create(const McxSettings *settings);
gboolean mcx_analyzer_load(McxAnalyzer *analyzer, const void *data, gsize size);

/* Appends a table's values to a list, which it makes if NULL. Their order means nothing. */
GPtrArray *mcx_table_values(GHashTable *table, GPtrArray *list);

/* Replaces an owned string by a copy of `text`, which may be NULL. */
void mcx_set_string(char **member, const char *text);
