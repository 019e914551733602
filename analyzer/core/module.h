/*
 * How a module plugs into the analyzer, and all of the core that it may use. docs/development.md shows how to
 * write one. Every member that is not a name may be left out.
 */
#pragma once

#include "base/limit.h"
#include "core/attribution.h"
#include "core/exchange.h"
#include "core/findings.h"
#include "core/state.h"

/* What the core and the shared rules need to know of a procedure. */
typedef enum {
    MCX_FROM_CLIENT = 1 << 0, /* who may send a request whose response is checked */
    MCX_FROM_SERVER = 1 << 1,
    MCX_ONLY_TO_CLIENT = 1 << 2, /* it never passes between servers, so it is addressed to its user */
    MCX_ABOUT_ANY_USER = 1 << 3, /* its target need not be its receiver */
    MCX_BINDS_IDENTITY = 1 << 4, /* its target need not be who held the sender's identity so far */
    MCX_NEEDS_SERVICE_HEADERS = 1 << 5,
    MCX_NEEDS_FEATURE_TAG = 1 << 6,
    MCX_NEEDS_ASSERTED_IDENTITY = 1 << 7,
    MCX_NEEDS_TARGET = 1 << 8,
    MCX_NEEDS_200 = 1 << 9, /* the server records it on a 200, and on no other 2xx */
} McxProcedureFlag;

/*
 * One purpose that a request can have. Its callbacks never see a malformed request. Where one takes a `hop`,
 * that holds the final response, and NULL stands for none in time.
 */
struct McxProcedure {
    const char *name;            /* as outputs show it and case files store it */
    guint flags;                 /* McxProcedureFlag */
    const char *clause;          /* that binds the sender: see mcx_clause_text */
    const char *response_clause; /* that binds the receiver; without one, the response is not checked */

    /* For each copy that is the nearest to the sender so far, unless it is forwarded. It changes no state. */
    void (*check_request)(const McxRuleCtx *ctx);
    /* Once: what sending it changes, meets or makes due. */
    void (*on_request)(const McxRuleCtx *ctx);
    void (*on_response)(const McxRuleCtx *ctx, const McxTransaction *hop);
    /* Appends to the service's title what `ctx->message`, request or response, is, in place of
     * mcx_describe_request. */
    void (*describe)(const McxRuleCtx *ctx, McxExchangeMessage *sip, GString *text);
};

/* A list of pointers that ends with NULL. */
#define MCX_LIST(...) ((const void *const[]){__VA_ARGS__, NULL})

/* Modules are called in the order of their registration. */
typedef struct {
    /* Each is an MCX_LIST. */
    const void *const *procedures;        /* McxProcedure */
    const void *const *rules;             /* McxRuleInfo, not const: registration completes it */
    const void *const *state_kinds;       /* McxStateKindInfo, likewise */
    const void *const *states;            /* McxStructDesc of what it keeps with mcx_state_get */
    const void *const *expectation_kinds; /* McxExpectationKind */

    /* Returns TRUE once it has recognised a request as its own. */
    gboolean (*classify)(McxClassifier *classifier);

    /* As in McxProcedure, but for every request, malformed ones too. */
    void (*check_any_request)(const McxRuleCtx *ctx);
    void (*on_any_request)(const McxRuleCtx *ctx);                             /* after the procedure's */
    void (*on_any_response)(const McxRuleCtx *ctx, const McxTransaction *hop); /* before the procedure's */
    /* The request was seen on another hop, while its findings are still held. */
    void (*on_request_copy)(const McxRuleCtx *ctx);
    /* Each response as it is captured, even before its request. */
    void (*on_response_copy)(McxAnalyzer *analyzer, McxExchange *exchange, McxMessage *response);
    void (*on_late_response)(McxAnalyzer *analyzer, McxExchange *exchange, const McxTransaction *hop);

    /* The user sent, as a client, or was sent a request that cannot be read whole: it may be anything. */
    void (*on_unreadable)(const McxRuleCtx *ctx, gboolean is_sender);
    /* The captures have a gap. Only for users given to mcx_user_watch_gaps since the last one. */
    void (*on_gap)(McxAnalyzer *analyzer, McxUser *user);
    /* `other` turns out to be `user`, and is about to be freed. */
    void (*on_merge)(McxAnalyzer *analyzer, McxUser *user, McxUser *other);
    /* Calls mcx_emit_state for all that it knows of the user. */
    void (*report_state)(McxAnalyzer *analyzer, const McxUser *user);
} McxModule;

/* Takes an MCX_LIST of McxModule. Call it once, before the first analyzer is made. */
void mcx_modules_register(const void *const *modules);

/* What is registered. */
extern GPtrArray *mcx_modules, *mcx_procedures, *mcx_rules, *mcx_state_kinds, *mcx_state_descs,
    *mcx_expectation_kinds;

#define MCX_CALL_MODULES(callback, ...)                                                                      \
    MCX_FOREACH (const McxModule, module, mcx_modules)                                                       \
        if (module->callback)                                                                                \
    module->callback(__VA_ARGS__)

/* A module's own state in the `state` of a user, identity, group, exchange or classification; zeroed at
 * first. */
gpointer mcx_state_get(McxSlot **state, const McxStructDesc *desc);
/* The same, but it adds nothing: until there is such state, it gives one that is all zero. */
gconstpointer mcx_state_peek(const McxSlot *state, const McxStructDesc *desc);

/* Tells the modules that this request cannot be read whole. The core does it for a cut or malformed one. */
void mcx_request_is_unreadable(const McxRuleCtx *ctx);

/* The core's own rules and kinds of state. */
extern const McxModule mcx_core_module;
