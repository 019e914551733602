#include "procedures/emergency.h"

#include "procedures/affiliation.h"

/* The client's MEA states. Stored in case files: only append. */
typedef enum {
    ALERT_UNKNOWN,
    ALERT_NONE,
    ALERT_CONFIRM_PENDING,
    ALERT_INITIATED,
    ALERT_CANCEL_PENDING,
    ALERT_STATE_COUNT,
} AlertState;

static const char *const alert_names[ALERT_STATE_COUNT] = {
    [ALERT_NONE] = "no-alert",
    [ALERT_CONFIRM_PENDING] = "confirm-pending",
    [ALERT_INITIATED] = "initiated",
    [ALERT_CANCEL_PENDING] = "cancel-pending",
};

McxStateKindInfo mcx_emergency_state = {"emergency"}, mcx_alert_state = {"alert"};

/* Frame 0 means that the state is unknown. */
typedef struct {
    McxFrameRef since;
    AlertState alert;
    McxFrameRef alert_since;
} Emergency;

static const McxField emergency_fields[] = {
    MCX_FIELD(1, STRUCT, Emergency, since, &mcx_frame_ref_desc),
    MCX_ENUM(2, Emergency, alert, ALERT_STATE_COUNT),
    MCX_FIELD(3, STRUCT, Emergency, alert_since, &mcx_frame_ref_desc),
};
const McxStructDesc mcx_emergency_desc = MCX_SLOT_DESC("emergency/1", Emergency, emergency_fields);

static const Emergency *peek(const McxUser *user)
{
    return mcx_state_peek(user->state, &mcx_emergency_desc);
}

static Emergency *get(McxUser *user)
{
    return mcx_state_get(&user->state, &mcx_emergency_desc);
}

gboolean mcx_emergency_is_set(const McxUser *user)
{
    return peek(user)->since.frame != 0;
}

void mcx_emergency_set(const McxRuleCtx *ctx, McxUser *user, gboolean set)
{
    if (!user || set == mcx_emergency_is_set(user))
        return;
    get(user)->since = set ? ctx->analyzer->at : (McxFrameRef){0};
    mcx_emit_change(ctx->analyzer, user, ctx->exchange, &mcx_emergency_state, NULL, set ? NULL : "set",
                    set ? "set" : NULL);
}

static void set_alert(const McxRuleCtx *ctx, McxUser *user, AlertState state)
{
    if (!user || peek(user)->alert == state)
        return;
    mcx_emit_change(ctx->analyzer, user, ctx->exchange, &mcx_alert_state, ctx->request->group,
                    alert_names[peek(user)->alert], alert_names[state]);
    get(user)->alert = state;
    get(user)->alert_since = ctx->analyzer->at;
}

gboolean mcx_emergency_has_alert(const McxUser *user)
{
    return peek(user)->alert == ALERT_CONFIRM_PENDING || peek(user)->alert == ALERT_INITIATED;
}

void mcx_emergency_on_alert(const McxRuleCtx *ctx)
{
    McxUser *user = ctx->user;
    mcx_emergency_set(ctx, user, TRUE);
    if (!ctx->request->forwarded || !mcx_emergency_has_alert(user))
        set_alert(ctx, user, ALERT_CONFIRM_PENDING);
}

void mcx_emergency_on_alert_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxUser *user = ctx->user;
    const char *group = ctx->request->group;
    if (!user)
        return;
    if (hop && peek(user)->alert == ALERT_CONFIRM_PENDING)
        set_alert(ctx, user, mcx_is_accepted(hop) ? ALERT_INITIATED : ALERT_NONE);
    /* Unanswered, it may have taken effect unseen. */
    if (!hop)
        mcx_affiliation_may_be_implicit(ctx);
    if (!mcx_is_accepted(hop) || !group)
        return;
    /* A private call names a user there, and so may a faulty alert whose sender's MC ID we cannot compare. */
    if (ctx->message->method == MCX_METHOD_MESSAGE && user->has_mc_id)
        mcx_group_get(ctx->analyzer, group);
    mcx_affiliation_set(ctx->analyzer, user, group, MCX_FLAG_TRUE, ctx->exchange);
    mcx_affiliation_review(ctx->analyzer, user);
}

static McxUser *alert_owner(const McxRuleCtx *ctx)
{
    const char *owner = ctx->info->originated_by;
    return owner ? mcx_user_find(ctx->analyzer, ctx->request->service, owner) : ctx->user;
}

void mcx_emergency_on_cancellation(const McxRuleCtx *ctx)
{
    McxUser *user = ctx->user;
    if (user && alert_owner(ctx) == user && (!ctx->request->forwarded || mcx_emergency_has_alert(user)))
        set_alert(ctx, user, ALERT_CANCEL_PENDING);
}

void mcx_emergency_on_cancellation_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxUser *owner = alert_owner(ctx);
    if (owner && mcx_is_refused(hop) && peek(owner)->alert == ALERT_CANCEL_PENDING)
        set_alert(ctx, owner, ALERT_INITIATED);
    if (mcx_is_refused(hop))
        return;
    mcx_emergency_set(ctx, owner, FALSE);
    /* One's own cancellation by MESSAGE ends with its receipt, not with the 200. */
    if (hop && (owner != ctx->user || ctx->message->method == MCX_METHOD_INVITE))
        set_alert(ctx, owner, ALERT_NONE);
}

void mcx_emergency_on_delivery(const McxRuleCtx *ctx)
{
    McxUser *user = ctx->user;
    if (!user || ctx->info->alert != MCX_FLAG_FALSE)
        return;
    gboolean is_receipt = mcx_is_alert_receipt(ctx->info);
    gboolean is_theirs = g_strcmp0(ctx->info->originated_by, user->name) == 0;
    if (is_theirs)
        mcx_emergency_set(ctx, user, FALSE);
    if (is_theirs || (is_receipt && !ctx->info->originated_by))
        set_alert(ctx, user, ALERT_NONE);
}

void mcx_emergency_merge(G_GNUC_UNUSED McxAnalyzer *analyzer, McxUser *user, McxUser *other)
{
    if (mcx_is_newer(&peek(other)->since, &peek(user)->since))
        get(user)->since = peek(other)->since;
    if (mcx_is_newer(&peek(other)->alert_since, &peek(user)->alert_since))
        *get(user) = (Emergency){peek(user)->since, peek(other)->alert, peek(other)->alert_since};
}

void mcx_emergency_report_state(McxAnalyzer *analyzer, const McxUser *user)
{
    const Emergency *emergency = peek(user);
    mcx_emit_state(analyzer, user, &mcx_emergency_state, NULL, "set", &emergency->since);
    mcx_emit_state(analyzer, user, &mcx_alert_state, NULL, alert_names[emergency->alert],
                   &emergency->alert_since);
}
