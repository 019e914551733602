#include "procedures/affiliation.h"

#include "procedures/alias.h"

/* clang-format off */
static McxRuleInfo affiliation_missing = {"affiliation-missing", MCX_SEVERITY_ERROR, "The client's reaction",
    "The client did not join the group on entering its area",
    "A client that is not affiliated and accepts the entry to a group's area sends a PUBLISH that lists "
    "the group, by --reaction-timeout after its answer.",
    "The client answers 200 to any MESSAGE without knowing group-geo-area-ind, or does not know the group.",
    "See whether the group is in the user's profile, and whether a PUBLISH came later.",
    MCX_AFFILIATION_REACTION_CLAUSE};
static McxRuleInfo deaffiliation_missing = {"deaffiliation-missing", MCX_SEVERITY_ERROR, "The client's reaction",
    "The client stayed in the group on leaving its area",
    "A client that is affiliated and accepts the exit from a group's area sends a PUBLISH without the "
    "group, or with Expires: 0, by --reaction-timeout after its answer.",
    "The client acts on entries only, or waits for a call on the group to end.",
    "See whether a PUBLISH came later, and whether a call was going on.",
    MCX_AFFILIATION_REACTION_CLAUSE};
static McxRuleInfo affiliation_unconfirmed = {"affiliation-unconfirmed", MCX_SEVERITY_WARNING, "The client's reaction",
    "No affiliation change followed, and the earlier state is unknown",
    "A client joins or leaves the group when it accepts a group area notification. No such PUBLISH "
    "followed, but the captures do not show whether it had anything to change.",
    "The capture began after the user's last affiliation, or has a gap since.",
    "Add a capture of the user's last affiliation PUBLISH or NOTIFY.",
    MCX_AFFILIATION_REACTION_CLAUSE};
/* clang-format on */

static gboolean leaves_all(const McxMessage *message)
{
    return message->method == MCX_METHOD_PUBLISH && mcx_message_ends_now(message);
}

/* A refresh has no PIDF and changes nothing. */
static gboolean states_groups(const McxMessage *message)
{
    return leaves_all(message) || message->bodies.presence;
}

static const McxPresence *wanted_groups(const McxMessage *message)
{
    return leaves_all(message) ? NULL : message->bodies.presence;
}

static gboolean hides_groups(const McxMessage *message)
{
    return wanted_groups(message) && message->bodies.presence->groups_hidden;
}

static gboolean brings_about(const McxMessage *publish, const char *group, gboolean joined)
{
    return hides_groups(publish) || (mcx_presence_count(wanted_groups(publish), group) > 0) == joined;
}

void mcx_affiliation_expect(const McxRuleCtx *notification, gboolean inside)
{
    McxAnalyzer *analyzer = notification->analyzer;
    McxUser *user = notification->user;
    const char *group = notification->request->group;
    const McxMessage *publishing = mcx_affiliation_peek(user)->publishing;
    McxFrameRef since;
    McxFlag affiliated = mcx_affiliation_of(user, group, &since);
    if (affiliated == (inside ? MCX_FLAG_TRUE : MCX_FLAG_FALSE) ||
        (publishing && brings_about(publishing, group, inside)))
        return;

    const McxRuleInfo *missing = inside ? &affiliation_missing : &deaffiliation_missing;
    mcx_rule_mark_checked(analyzer, affiliated ? missing : &affiliation_unconfirmed);
    McxExpectation *expected = mcx_expect(analyzer, user, &mcx_affiliation_expected, notification->exchange);
    if (!expected)
        return;
    expected->value = inside;
    /* Affiliation is per client, so another device's PUBLISH proves nothing about this one. */
    if (affiliated &&
        mcx_identities_share_device(analyzer, user->service, mcx_affiliation_peek(user)->published_by,
                                    notification->exchange->identity))
        expected->basis = since;
}

/* A dispatcher may publish for somebody else. */
static McxUser *subject_of(const McxRuleCtx *ctx)
{
    const McxClassification *request = ctx->request;
    return request->target ? mcx_user_get(ctx->analyzer, request->service, request->target, TRUE) : ctx->user;
}

static void meet_expectations(const McxRuleCtx *ctx, McxUser *user)
{
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == &mcx_affiliation_expected &&
            brings_about(ctx->message, expected->group, expected->value))
            mcx_expectation_meet(ctx->analyzer, expected, ctx->exchange);
}

static void on_publish(const McxRuleCtx *ctx)
{
    McxUser *subject = subject_of(ctx);
    if (!subject || !states_groups(ctx->message))
        return;
    meet_expectations(ctx, subject);
    if (!ctx->request->target) {
        g_autoptr(GPtrArray) candidates = mcx_attribution_candidates(ctx->analyzer, ctx->exchange);
        MCX_FOREACH (McxUser, user, candidates)
            meet_expectations(ctx, user);
    }
    McxAffiliation *affiliation = mcx_affiliation_get(subject);
    mcx_message_unref(affiliation->publishing);
    affiliation->publishing = mcx_message_ref(ctx->message);
    affiliation->publishing_exchange = ctx->exchange->number;
}

void mcx_affiliation_may_be_implicit(const McxRuleCtx *ctx)
{
    const char *group = ctx->request->group;
    if (group && mcx_affiliation_of(ctx->user, group, NULL) == MCX_FLAG_FALSE)
        mcx_affiliation_set(ctx->analyzer, ctx->user, group, MCX_FLAG_ABSENT, ctx->exchange);
}

void mcx_affiliation_review(McxAnalyzer *analyzer, McxUser *user)
{
    MCX_FOREACH_EXPECTATION (expected, user)
        if (expected->kind == &mcx_affiliation_expected && expected->group &&
            mcx_affiliation_of(user, expected->group, NULL) ==
                (expected->value ? MCX_FLAG_TRUE : MCX_FLAG_FALSE))
            mcx_expectation_remove(analyzer, expected);
}

/* With no affiliation namespace in it, it may as well be about the aliases of a user who has some. */
static gboolean is_certain(const McxRuleCtx *ctx, const McxUser *user)
{
    const McxPresence *presence = ctx->message->bodies.presence;
    if (ctx->request->partial || hides_groups(ctx->message))
        return FALSE;
    return (presence && presence->kind == MCX_PRESENCE_AFFILIATION) || !mcx_alias_of(user)->uri ||
           (mcx_alias_of(user)->entity_tag && ctx->message->entity_tag);
}

static void set_groups(const McxRuleCtx *ctx, McxUser *user, gboolean took_effect)
{
    if (took_effect && is_certain(ctx, user))
        mcx_affiliation_replace(ctx->analyzer, user, wanted_groups(ctx->message), ctx->exchange);
    else
        mcx_affiliation_forget(ctx->analyzer, user, ctx->exchange);
    gboolean is_own = ctx->request->sender == MCX_ROLE_CLIENT && user == ctx->user;
    mcx_set_string(&mcx_affiliation_get(user)->published_by, is_own ? ctx->exchange->identity : NULL);
    mcx_affiliation_review(ctx->analyzer, user);
}

/* A NOTIFY that overtakes the 200 may show that the server dropped a group. */
static gboolean is_confirmed(const McxRuleCtx *ctx, const McxUser *user)
{
    const McxPresence *wanted = wanted_groups(ctx->message);
    MCX_FOREACH (const McxTuple, tuple, wanted ? wanted->tuples : NULL)
        MCX_FOREACH (const char, group, tuple->groups)
            if (mcx_affiliation_of(user, group, NULL) != MCX_FLAG_TRUE)
                return FALSE;
    MCX_FOREACH (const McxMembership, membership, mcx_affiliation_peek(user)->groups)
        if (!mcx_presence_count(wanted, membership->group))
            return FALSE;
    return TRUE;
}

static void on_publish_response(const McxRuleCtx *ctx, const McxTransaction *hop)
{
    McxUser *subject = subject_of(ctx);
    if (!subject || !states_groups(ctx->message))
        return;
    McxAffiliation *affiliation = mcx_affiliation_get(subject);
    /* The latest PUBLISH decides, however the responses are ordered. */
    if (affiliation->accepted_exchange > ctx->exchange->number)
        return;
    if (affiliation->publishing_exchange == ctx->exchange->number)
        g_clear_pointer(&affiliation->publishing, mcx_message_unref);
    if (mcx_is_accepted(hop))
        affiliation->accepted_exchange = ctx->exchange->number;
    gboolean disputed = affiliation->notified_exchange > ctx->exchange->number && !is_confirmed(ctx, subject);
    if (!mcx_is_refused(hop))
        set_groups(ctx, subject, hop && !disputed);
}

static void on_notify(const McxRuleCtx *ctx)
{
    if (!ctx->user || !states_groups(ctx->message))
        return;
    mcx_affiliation_get(ctx->user)->notified_exchange = ctx->exchange->number;
    set_groups(ctx, ctx->user, TRUE);
}

static void on_timeout(McxAnalyzer *analyzer, McxExpectation *expected)
{
    const char *clause = MCX_AFFILIATION_REACTION_CLAUSE;
    const char *user = expected->user->name;
    const char *verb = expected->value ? "joined" : "left";
    if (!mcx_expectation_is_missed(analyzer, expected, clause, "%s %s %s", user, verb, expected->group))
        return;

    const char *fault = mcx_tmp_printf(
        analyzer, "%s acknowledged %s the area of %s, but within %s sent no PUBLISH that %s the group.", user,
        expected->value ? "entering" : "leaving", expected->group,
        mcx_span_text(analyzer->settings.reaction_timeout).text, expected->value ? "lists" : "drops");
    McxResult *result;
    if (!expected->basis.frame || mcx_host_lost_data_since(analyzer, expected->peer, &expected->basis))
        result = mcx_expectation_finding(analyzer, expected, &affiliation_unconfirmed, clause,
                                         "%s The captures do not show whether the user had already %s it.",
                                         fault, verb);
    else if (expected->value)
        result = mcx_expectation_finding(
            analyzer, expected, &affiliation_missing, clause,
            "%s The user is not affiliated (%s), and so misses the group's calls and alerts.", fault,
            mcx_frame_ref_text(analyzer, &expected->basis, &expected->at));
    else
        result = mcx_expectation_finding(
            analyzer, expected, &deaffiliation_missing, clause,
            "%s The user is affiliated (%s), and so stays in the group outside its area.", fault,
            mcx_frame_ref_text(analyzer, &expected->basis, &expected->at));
    result->finding->mark = g_strdup("group-geo-area-ind");
    mcx_emit_finding(analyzer, result);
}

const McxExpectationKind mcx_affiliation_expected = {"affiliation", on_timeout, TRUE, MCX_RELATION_STATE};

static void describe(const McxRuleCtx *ctx, McxExchangeMessage *sip, GString *text)
{
    const McxPresence *presence = sip->message->status ? NULL : sip->message->bodies.presence;
    const McxTuple *tuple = presence ? mcx_list_first(presence->tuples) : NULL;
    g_string_append(text, ctx->request->procedure->name);
    mcx_describe_list(text, ": ", tuple ? tuple->groups : NULL);
    if (!sip->message->status && mcx_message_ends_now(sip->message))
        g_string_append(text, ": leave all groups");
}

#define CLAUSE MCX_CLAUSE("9.2.1.2", "8.2.1.2", "8.2.2")

static const McxProcedure publication = {
    "affiliation request", MCX_FROM_CLIENT, CLAUSE, CLAUSE, NULL, on_publish, on_publish_response, describe};
static const McxProcedure status = {"affiliation status", MCX_ABOUT_ANY_USER, .on_request = on_notify,
                                    .describe = describe};
static const McxProcedure command = {"affiliation command"};

static gboolean classify_presence(McxClassifier *classifier)
{
    McxClassification *result = &classifier->result;
    const McxPresence *presence = classifier->message->bodies.presence;
    gboolean is_notify = classifier->message->method == MCX_METHOD_NOTIFY;
    if (presence && presence->kind == MCX_PRESENCE_GROUP)
        return mcx_classify(classifier, &mcx_other_procedure, MCX_ROLE_NETWORK);
    char *target = is_notify ? NULL : mcx_info_target(classifier->info);
    target = target || !presence ? target : presence->entity;
    result->forwarded = !is_notify && mcx_info_has_calling_user(classifier->info);
    /* Between servers, the subject is the group. */
    if (mcx_group_find(classifier->analyzer, result->service, target))
        return mcx_classify(classifier, &mcx_other_procedure, MCX_ROLE_NETWORK);
    result->target = target;
    const McxProcedure *procedure = is_notify ? &status : &publication;
    return mcx_classify(classifier, mcx_alias_is_subject(classifier) ? &mcx_alias_procedure : procedure,
                        is_notify ? MCX_ROLE_SERVER : MCX_ROLE_CLIENT);
}

static gboolean classify(McxClassifier *classifier)
{
    const McxMessage *message = classifier->message;
    const McxInfo *info = classifier->info;
    /* An alert or a location body beside a command says more of what the request is. */
    if (message->method == MCX_METHOD_MESSAGE)
        return message->bodies.has_affiliation_command && !message->bodies.locations && !info->alert &&
               info->alert_received != MCX_FLAG_TRUE && mcx_classify_by_headers(classifier, &command);
    if ((message->method != MCX_METHOD_PUBLISH && message->method != MCX_METHOD_NOTIFY) ||
        (message->event != MCX_PACKAGE_PRESENCE && !message->bodies.presence))
        return FALSE;
    /* With its service header stripped, the end of an MC publication looks like any other's. */
    classifier->result.partial |= !classifier->result.service && leaves_all(message) && !message->has_body;
    return classifier->result.service && classify_presence(classifier);
}

static void learn_groups(const McxRuleCtx *ctx)
{
    const McxPresence *presence = ctx->message->bodies.presence;
    MCX_FOREACH (const McxTuple, tuple,
                 presence && presence->kind == MCX_PRESENCE_AFFILIATION ? presence->tuples : NULL)
        MCX_FOREACH (const char, group, tuple->groups)
            mcx_group_get(ctx->analyzer, group);
}

static void on_unreadable(const McxRuleCtx *ctx, gboolean is_sender)
{
    const McxMessage *message = ctx->message;
    gboolean may_publish =
        is_sender && message->method == MCX_METHOD_PUBLISH && message->event != MCX_PACKAGE_POC_SETTINGS;
    gboolean may_notify =
        !is_sender && message->method == MCX_METHOD_NOTIFY && ctx->request->procedure != &mcx_alias_procedure;
    if (may_publish)
        mcx_expectations_drop(ctx->analyzer, ctx->user, &mcx_affiliation_expected);
    if (may_publish || may_notify)
        mcx_affiliation_forget(ctx->analyzer, ctx->user, NULL);
}

static void on_gap(McxAnalyzer *analyzer, McxUser *user)
{
    mcx_affiliation_forget(analyzer, user, NULL);
}

static void report_state(McxAnalyzer *analyzer, const McxUser *user)
{
    MCX_FOREACH (const McxMembership, membership, mcx_affiliation_peek(user)->groups)
        if (membership->affiliated == MCX_FLAG_TRUE)
            mcx_emit_state(analyzer, user, &mcx_affiliation_state, membership->group, "yes",
                           &membership->since);
}

const McxModule mcx_affiliation_module = {
    .procedures = MCX_LIST(&publication, &status, &command),
    .rules = MCX_LIST(&affiliation_missing, &deaffiliation_missing, &affiliation_unconfirmed),
    .state_kinds = MCX_LIST(&mcx_affiliation_state),
    .states = MCX_LIST(&mcx_affiliation_desc),
    .expectation_kinds = MCX_LIST(&mcx_affiliation_expected),
    .classify = classify,
    .on_any_request = learn_groups,
    .on_unreadable = on_unreadable,
    .on_gap = on_gap,
    .on_merge = mcx_affiliation_merge,
    .report_state = report_state,
};
