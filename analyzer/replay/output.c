#include "replay/output.h"

#include "base/list.h"
#include "replay/identities.h"
#include "replay/state.h"

const char *mcx_phrase(McxEngine *engine, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *phrase = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(engine->phrases, phrase);
    return phrase;
}

const char *mcx_cite(McxEngine *engine, const McxPlace *place, const McxPlace *from)
{
    if (place->capture == from->capture || !place->capture)
        return mcx_phrase(engine, "frame %u", place->frame);
    return mcx_phrase(engine, "frame %u of %s", place->frame, place->capture);
}

gboolean mcx_check(McxEngine *engine, McxRule rule, gboolean broken)
{
    engine->summary.checked[rule]++;
    return broken;
}

McxRecord *mcx_finding_new(McxRule rule, const McxPlace *at, const char *message)
{
    McxRecord *record = mcx_schema_new(&mcx_record_schema);
    record->kind = MCX_RECORD_FINDING;
    record->at = *at;
    record->finding = mcx_schema_new(&mcx_finding_schema);
    record->finding->rule = rule;
    record->finding->message = g_strdup(message);
    return record;
}

void mcx_finding_blame(McxRecord *record, McxRole role, const char *address, const char *agent)
{
    record->finding->suspect = role;
    mcx_set_string(&record->finding->suspect_address, address && *address ? address : NULL);
    mcx_set_string(&record->finding->suspect_agent, agent);
}

void mcx_finding_relate(McxRecord *record, McxRelation relation, const McxPlace *place)
{
    if (place->frame)
        mcx_list_add(&record->finding->related,
                     mcx_schema_copy(&mcx_related_schema, &(McxRelated){relation, *place}));
}

void mcx_send_finding(McxEngine *engine, McxRecord *record)
{
    const McxFinding *finding = record->finding;
    if (!finding->once || mcx_set_remember(engine->said_once, finding->once)) {
        guint64 *checked = &engine->summary.checked[finding->rule];
        *checked = MAX(*checked, 1);
        mcx_sink_send(&engine->sink, record);
    }
    mcx_schema_free(&mcx_record_schema, record);
}

void mcx_send_change(McxEngine *engine, const McxUser *user, const McxRequest *cause, McxAspect aspect,
                     const char *group, const char *from, const char *to)
{
    if (g_strcmp0(from, to) == 0)
        return;
    McxChange change = {aspect, (char *)from, (char *)to};
    mcx_sink_send(&engine->sink,
                  &(McxRecord){MCX_RECORD_TRANSITION, engine->at, cause ? cause->number : 0, user->service,
                               user->name, cause ? cause->identity : NULL, (char *)group, .change = &change});
}

McxRecord mcx_record_for(const McxEngine *engine, const McxRequest *request, McxRecordKind kind)
{
    return (McxRecord){kind,          engine->at,        request->number,       request->reading.service,
                       request->user, request->identity, request->reading.group};
}

void mcx_send_link(McxEngine *engine, const McxRequest *request, McxRelation relation, const McxPlace *place)
{
    McxRecord record = mcx_record_for(engine, request, MCX_RECORD_LINK);
    record.link = &(McxRelated){relation, *place};
    if (place->frame)
        mcx_sink_send(&engine->sink, &record);
}

gboolean mcx_has_room(McxEngine *engine, guint count, guint limit, const char *things, const McxUser *user)
{
    if (!mcx_check(engine, MCX_RULE_LIMIT_EXCEEDED, count >= limit))
        return TRUE;
    McxRecord *record = mcx_finding_new(
        MCX_RULE_LIMIT_EXCEEDED, &engine->at,
        mcx_phrase(engine, "%s more than %u %s, which is the limit. The others are not checked.",
                   user ? "This user has" : "There are", limit, things));
    record->service = user ? user->service : MCX_SERVICE_NONE;
    record->user = user ? g_strdup(user->name) : NULL;
    record->finding->once = g_strconcat("limit ", things, " ", record->user, NULL);
    mcx_send_finding(engine, record);
    return FALSE;
}

void mcx_finding_relate_authorisation(const McxEngine *engine, McxRecord *record)
{
    const McxIdentity *identity = mcx_identity_named(engine, record->service, record->identity);
    if (identity && identity->bound)
        mcx_finding_relate(record, MCX_RELATION_AUTHORISATION, &identity->authorised_at);
}

McxRecord *mcx_finding_for(McxEngine *engine, const McxRequest *request, McxRule rule, const char *message)
{
    const McxUser *user = mcx_request_user(engine, request);
    McxRecord *record = mcx_finding_new(rule, &request->at, message);
    record->exchange = request->number;
    record->service = request->reading.service;
    record->user = g_strdup(user ? user->name : request->user);
    record->identity = g_strdup(request->identity);
    record->group = g_strdup(request->reading.group);
    mcx_finding_relate_authorisation(engine, record);
    return record;
}
