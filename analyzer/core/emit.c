#include "core/emit.h"

#include "base/list.h"
#include "core/identities.h"
#include "core/state.h"

const char *mcx_tmp_printf(McxAnalyzer *analyzer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *phrase = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(analyzer->phrases, phrase);
    return phrase;
}

const char *mcx_frame_ref_text(McxAnalyzer *analyzer, const McxFrameRef *place, const McxFrameRef *from)
{
    if (place->capture == from->capture || !place->capture)
        return mcx_tmp_printf(analyzer, "frame %u", place->frame);
    return mcx_tmp_printf(analyzer, "frame %u of %s", place->frame, place->capture);
}

gboolean mcx_check(McxAnalyzer *analyzer, McxRule rule, gboolean broken)
{
    analyzer->checked[rule] = TRUE;
    return broken;
}

McxResult *mcx_finding_new(McxRule rule, const McxFrameRef *at, const char *message)
{
    McxResult *record = mcx_struct_new(&mcx_result_desc);
    record->kind = MCX_RESULT_FINDING;
    record->at = *at;
    record->finding = mcx_struct_new(&mcx_finding_desc);
    record->finding->rule = rule;
    record->finding->message = g_strdup(message);
    return record;
}

void mcx_finding_set_suspect(McxResult *record, McxRole role, const char *address, const char *agent)
{
    record->finding->suspect = role;
    mcx_set_string(&record->finding->suspect_address, address && *address ? address : NULL);
    mcx_set_string(&record->finding->suspect_agent, agent);
}

void mcx_finding_relate(McxResult *record, McxRelation relation, const McxFrameRef *place)
{
    if (place->frame)
        mcx_list_add(&record->finding->related,
                     mcx_struct_copy(&mcx_related_desc, &(McxRelated){relation, *place}));
}

void mcx_send_finding(McxAnalyzer *analyzer, McxResult *record)
{
    const McxFinding *finding = record->finding;
    if (!finding->once || mcx_set_remember(analyzer->said_once, finding->once)) {
        analyzer->checked[finding->rule] = TRUE;
        mcx_emit(&analyzer->sink, record);
    }
    mcx_struct_free(&mcx_result_desc, record);
}

void mcx_send_change(McxAnalyzer *analyzer, const McxUser *user, const McxExchange *cause,
                     McxStateKind aspect, const char *group, const char *from, const char *to)
{
    if (g_strcmp0(from, to) == 0)
        return;
    McxChange change = {aspect, (char *)from, (char *)to};
    mcx_emit(&analyzer->sink,
             &(McxResult){MCX_RESULT_TRANSITION, analyzer->at, cause ? cause->number : 0, user->service,
                          user->name, cause ? cause->identity : NULL, (char *)group, .change = &change});
}

McxResult mcx_result_for(const McxAnalyzer *analyzer, const McxExchange *request, McxResultKind kind)
{
    return (McxResult){kind,          analyzer->at,      request->number,       request->reading.service,
                       request->user, request->identity, request->reading.group};
}

void mcx_send_link(McxAnalyzer *analyzer, const McxExchange *request, McxRelation relation,
                   const McxFrameRef *place)
{
    McxResult record = mcx_result_for(analyzer, request, MCX_RESULT_LINK);
    record.link = &(McxRelated){relation, *place};
    if (place->frame)
        mcx_emit(&analyzer->sink, &record);
}

gboolean mcx_has_room(McxAnalyzer *analyzer, guint count, guint limit, const char *things,
                      const McxUser *user)
{
    if (!mcx_check(analyzer, MCX_RULE_LIMIT_EXCEEDED, count >= limit))
        return TRUE;
    McxResult *record = mcx_finding_new(
        MCX_RULE_LIMIT_EXCEEDED, &analyzer->at,
        mcx_tmp_printf(analyzer, "%s more than %u %s, which is the limit. The others are not checked.",
                       user ? "This user has" : "There are", limit, things));
    record->service = user ? user->service : MCX_SERVICE_NONE;
    record->user = user ? g_strdup(user->name) : NULL;
    record->finding->once = g_strconcat("limit ", things, " ", record->user, NULL);
    mcx_send_finding(analyzer, record);
    return FALSE;
}

void mcx_finding_relate_authorisation(const McxAnalyzer *analyzer, McxResult *record)
{
    const McxIdentity *identity = mcx_identity_named(analyzer, record->service, record->identity);
    if (identity && identity->bound)
        mcx_finding_relate(record, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
}

McxResult *mcx_finding_for(McxAnalyzer *analyzer, const McxExchange *request, McxRule rule,
                           const char *message)
{
    const McxUser *user = mcx_exchange_user(analyzer, request);
    McxResult *record = mcx_finding_new(rule, &request->at, message);
    record->exchange = request->number;
    record->service = request->reading.service;
    record->user = g_strdup(user ? user->name : request->user);
    record->identity = g_strdup(request->identity);
    record->group = g_strdup(request->reading.group);
    mcx_finding_relate_authorisation(analyzer, record);
    return record;
}

void mcx_emit(const McxSink *sink, McxResult *result)
{
    if (!(sink->wants & MCX_WANTS(result->kind)))
        return;
    result->user_id = mcx_user_id(result->service, result->user);
    result->group_id = mcx_user_id(MCX_SERVICE_COUNT, result->group);
    sink->receive(result, sink->data);
}
