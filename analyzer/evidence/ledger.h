/* What the evidence remembers of the analysis: the findings to prove, and how the frames hang together. */
#pragma once

#include "capture/reader.h"
#include "evidence/ties.h"
#include "replay/record.h"

/* Errors are all kept. Of the other findings the file shows the first so many. */
enum {
    MCX_EVIDENCE_LESSER_FINDINGS = 1000
};

/* A finding to prove. */
typedef struct {
    McxRule rule;
    McxKey frame;
    McxTime time;
    char *comment;
    GArray *needs;     /* McxKey: its exchange and the frames that it rests on */
    GArray *witnesses; /* McxKey: frames that matter only for their time */
    GArray *names;     /* McxKey: its user and identity */
} McxClaim;

typedef struct {
    GArray *inputs;      /* McxInput: those that can be read again. Frame keys count them */
    GHashTable *numbers; /* interned name to index in `inputs` + 1 */
    McxTies *ties;
    GPtrArray *claims;       /* McxClaim */
    GHashTable *accusations; /* mcx_ledger_verdict of every error and warning, shown or not */
    GHashTable *doubtful;    /* frames of requests whose outcome the captures could not show */
    GPtrArray *lost;         /* interned names of captures with findings that cannot be read again */
    guint lesser_findings;
} McxLedger;

McxLedger *mcx_ledger_new(const McxInput *inputs, guint count);
void mcx_ledger_free(McxLedger *ledger);

/* Receivers for a McxSink. */
void mcx_ledger_take_context(const McxRecord *record, gpointer ledger);
void mcx_ledger_take_finding(const McxRecord *record, gpointer ledger);

/* 0 for a place that cannot be read again. */
McxKey mcx_ledger_key(const McxLedger *ledger, const McxPlace *place);

const char *mcx_ledger_capture(const McxLedger *ledger, McxKey frame);

/* Stands for one rule's finding on one frame. */
McxKey mcx_ledger_verdict(McxRule rule, McxKey frame);

static inline gboolean mcx_rule_is_error(McxRule rule)
{
    return mcx_rule_info(rule)->severity == MCX_SEVERITY_ERROR;
}

static inline gboolean mcx_rule_accuses(McxRule rule)
{
    return mcx_rule_info(rule)->severity >= MCX_SEVERITY_WARNING;
}
