#include "core/module.h"

const char *mcx_tmp_printf(McxAnalyzer *analyzer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(analyzer->tmp_strings, text);
    return text;
}

const char *mcx_frame_ref_text(McxAnalyzer *analyzer, const McxFrameRef *ref, const McxFrameRef *from)
{
    if (ref->capture == from->capture || !ref->capture)
        return mcx_tmp_printf(analyzer, "frame %u", ref->frame);
    return mcx_tmp_printf(analyzer, "frame %u of %s", ref->frame, ref->capture);
}

void mcx_rule_mark_checked(McxAnalyzer *analyzer, const McxRuleInfo *rule)
{
    analyzer->checked[rule->number] = TRUE;
}

gboolean mcx_rule_check(McxAnalyzer *analyzer, const McxRuleInfo *rule, gboolean broken)
{
    mcx_rule_mark_checked(analyzer, rule);
    return broken;
}

McxResult *mcx_finding_new(const McxRuleInfo *rule, const McxFrameRef *at, const char *message)
{
    g_assert(mcx_rule_info(rule->number) == rule); /* its module lists it */
    McxResult *result = mcx_struct_new(&mcx_result_desc);
    result->kind = MCX_RESULT_FINDING;
    result->at = *at;
    result->finding = mcx_struct_new(&mcx_finding_desc);
    result->finding->rule = rule->number;
    result->finding->message = g_strdup(message);
    return result;
}

void mcx_finding_set_suspect(McxResult *result, McxRole role, const char *address, const char *agent)
{
    result->finding->suspect = role;
    mcx_set_string(&result->finding->suspect_address, address && *address ? address : NULL);
    mcx_set_string(&result->finding->suspect_agent, agent);
}

void mcx_finding_relate(McxResult *result, McxRelation relation, const McxFrameRef *ref)
{
    if (ref->frame)
        mcx_list_add(&result->finding->related,
                     mcx_struct_copy(&mcx_related_desc, &(McxRelated){relation, *ref}));
}

static void report_limit(McxAnalyzer *analyzer, guint limit, const char *things, const McxUser *user,
                         const char *consequence)
{
    McxResult *result =
        mcx_finding_new(&mcx_limit_exceeded, &analyzer->at,
                        mcx_tmp_printf(analyzer, "%s more than %u %s, which is the limit. The others %s.",
                                       user ? "This user has" : "There are", limit, things, consequence));
    result->service = user ? user->service : MCX_SERVICE_NONE;
    result->user = user ? g_strdup(user->name) : NULL;
    result->finding->once = g_strconcat("limit ", things, " ", result->user, NULL);
    mcx_emit_finding(analyzer, result);
}

/* The keys of limits are always kept: there are only a few for each user. */
static gboolean is_first(McxAnalyzer *analyzer, const McxFinding *finding)
{
    if (g_hash_table_contains(analyzer->once_keys, finding->once))
        return FALSE;
    if (g_hash_table_size(analyzer->once_keys) < MCX_MAX_ONCE_KEYS ||
        finding->rule == mcx_limit_exceeded.number)
        g_hash_table_add(analyzer->once_keys, g_strdup(finding->once));
    else
        report_limit(analyzer, MCX_MAX_ONCE_KEYS, "findings that are raised once", NULL,
                     "are raised each time");
    return TRUE;
}

void mcx_emit_finding(McxAnalyzer *analyzer, McxResult *result)
{
    const McxFinding *finding = result->finding;
    if (!finding->once || is_first(analyzer, finding)) {
        analyzer->checked[finding->rule] = TRUE;
        mcx_emit(analyzer, result);
    }
    mcx_struct_free(&mcx_result_desc, result);
}

void mcx_emit_change(McxAnalyzer *analyzer, const McxUser *user, const McxExchange *cause,
                     const McxStateKindInfo *kind, const char *group, const char *from, const char *to)
{
    if (g_strcmp0(from, to) == 0)
        return;
    McxChange change = {kind->number, (char *)from, (char *)to};
    mcx_emit(analyzer,
             &(McxResult){MCX_RESULT_TRANSITION, analyzer->at, cause ? cause->number : 0, user->service,
                          user->name, cause ? cause->identity : NULL, (char *)group, .change = &change});
}

void mcx_emit_state(McxAnalyzer *analyzer, const McxUser *user, const McxStateKindInfo *kind,
                    const char *group, const char *value, const McxFrameRef *since)
{
    McxChange change = {kind->number, NULL, (char *)value};
    if (value && since->frame)
        mcx_emit(analyzer, &(McxResult){MCX_RESULT_STATE, *since, 0, user->service, user->name,
                                        mcx_list_first(user->bindings), (char *)group, .change = &change});
}

McxResult mcx_result_for(const McxAnalyzer *analyzer, const McxExchange *exchange, McxResultKind kind)
{
    return (McxResult){kind,           analyzer->at,       exchange->number,       exchange->request.service,
                       exchange->user, exchange->identity, exchange->request.group};
}

void mcx_emit_link(McxAnalyzer *analyzer, const McxExchange *exchange, McxRelation relation,
                   const McxFrameRef *ref)
{
    McxResult result = mcx_result_for(analyzer, exchange, MCX_RESULT_LINK);
    result.link = &(McxRelated){relation, *ref};
    if (ref->frame)
        mcx_emit(analyzer, &result);
}

gboolean mcx_has_room(McxAnalyzer *analyzer, guint count, guint limit, const char *things,
                      const McxUser *user)
{
    if (mcx_rule_check(analyzer, &mcx_limit_exceeded, count >= limit))
        report_limit(analyzer, limit, things, user, "are not checked");
    return count < limit;
}

void mcx_finding_relate_authorisation(const McxAnalyzer *analyzer, McxResult *result)
{
    const McxIdentity *identity = mcx_identity_named(analyzer, result->service, result->identity);
    if (identity && identity->bound)
        mcx_finding_relate(result, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
}

McxResult *mcx_finding_for(McxAnalyzer *analyzer, const McxExchange *exchange, const McxRuleInfo *rule,
                           const char *message)
{
    const McxUser *user = mcx_exchange_user(analyzer, exchange);
    McxResult *result = mcx_finding_new(rule, &exchange->at, message);
    result->exchange = exchange->number;
    result->service = exchange->request.service;
    result->user = g_strdup(user ? user->name : exchange->user);
    result->identity = g_strdup(exchange->identity);
    result->group = g_strdup(exchange->request.group);
    mcx_finding_relate_authorisation(analyzer, result);
    return result;
}

void mcx_emit(McxAnalyzer *analyzer, McxResult *result)
{
    const McxSink *sink = &analyzer->sink;
    if (!(sink->wants & MCX_WANTS(result->kind)))
        return;
    result->user_id = mcx_user_id(result->service, result->user);
    result->group_id = mcx_user_id(MCX_SERVICE_COUNT, result->group);
    sink->receive(result, sink->data);
}
