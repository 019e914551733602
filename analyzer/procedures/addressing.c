/* Whether a server's request goes to an identity of its target. The first rule that fits is the only one. */
#include "procedures/checks.h"

#define REQUEST_URI "Request-URI"

static const char *header_name(const McxRuleCtx *matter)
{
    return matter->reading->relayed ? "P-Called-Party-ID" : REQUEST_URI;
}

/* NULL also when not all of the user's identities can be known. */
static const McxIdentity *latest_binding(const McxRuleCtx *matter)
{
    const GPtrArray *bindings = matter->user->bindings_cut ? NULL : matter->user->bindings;
    const McxIdentity *latest = NULL;
    MCX_FOREACH (const char, uri, bindings) {
        const McxIdentity *identity = mcx_identity_named(matter->analyzer, matter->user->service, uri);
        if (identity && (!latest || identity->authorisation > latest->authorisation))
            latest = identity;
    }
    return latest;
}

static gboolean has_sent_from(const McxAnalyzer *analyzer, const McxUri *uri)
{
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        const McxIdentity *identity = mcx_identity_find(analyzer, service, uri);
        if (identity && identity->has_sent)
            return TRUE;
    }
    return FALSE;
}

static const McxIdentity *addressed_identity(const McxRuleCtx *matter)
{
    const McxUri *addressed = mcx_reading_addressed(matter->reading, matter->message);
    return addressed ? mcx_identity_find(matter->analyzer, matter->reading->service, addressed) : NULL;
}

gboolean mcx_addressing_misses_target(const McxRuleCtx *matter)
{
    const McxIdentity *identity = addressed_identity(matter);
    return identity && identity->bound && !identity->in_doubt && matter->user &&
           g_strcmp0(identity->user, matter->user->name) != 0 &&
           identity->gap_count == matter->analyzer->watch.gap_count;
}

static void judge_mc_id(const McxRuleCtx *matter, const McxUri *addressed, const McxIdentity *binding)
{
    if (!binding) {
        matter->request->names_mc_id = TRUE;
        matter->request->sender_seen = has_sent_from(matter->analyzer, addressed);
        return;
    }
    McxResult *record =
        mcx_finding_add(matter, MCX_RULE_REQUEST_URI_IS_MC_ID, header_name(matter),
                        "%s is the %s ID %s, not its public user identity %s (authorised in %s).",
                        header_name(matter), matter->service->title, addressed->bare, binding->uri.bare,
                        mcx_ctx_frame_text(matter, &binding->authorised_at));
    mcx_finding_relate(record, MCX_RELATION_AUTHORISATION, &binding->authorised_at);
}

static void judge_identity(const McxRuleCtx *matter, const McxUri *addressed, const McxIdentity *binding)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxIdentity *identity = addressed_identity(matter);
    if (mcx_check(analyzer, MCX_RULE_REQUEST_URI_OTHER_USER, mcx_addressing_misses_target(matter))) {
        mcx_finding_add(
            matter, MCX_RULE_REQUEST_URI_OTHER_USER, header_name(matter),
            "The %s for %s is addressed to %s, which %s has held since %s. It reaches the wrong person.",
            mcx_procedure_name(matter->reading->procedure), matter->user->name, addressed->bare,
            identity->user, mcx_ctx_frame_text(matter, &identity->authorised_at));
    } else if (binding) {
        McxResult *record =
            mcx_finding_add(matter, MCX_RULE_REQUEST_URI_UNBOUND, header_name(matter),
                            "%s is %s, but %s authorised as %s (%s). Unless the user has a device "
                            "whose log-on was not captured, "
                            "the %s misses them.",
                            header_name(matter), addressed->bare, matter->user->name, binding->uri.bare,
                            mcx_ctx_frame_text(matter, &binding->authorised_at),
                            mcx_procedure_name(matter->reading->procedure));
        mcx_finding_relate(record, MCX_RELATION_AUTHORISATION, &binding->authorised_at);
    }
}

void mcx_addressing_judge(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxUri *addressed = mcx_reading_addressed(matter->reading, matter->message);
    if (!addressed || matter->message->headers_cut)
        return;
    if (matter->reading->group &&
        mcx_check(analyzer, MCX_RULE_REQUEST_URI_IS_GROUP, mcx_uri_is(addressed, matter->reading->group))) {
        mcx_finding_add(matter, MCX_RULE_REQUEST_URI_IS_GROUP, header_name(matter),
                        "%s is the group %s, not a public user identity of %s.", header_name(matter),
                        addressed->bare, matter->user ? matter->user->name : "the user");
        return;
    }
    if (!matter->user || !matter->user->has_mc_id)
        return;

    const McxIdentity *binding = latest_binding(matter);
    const McxIdentity *identity = addressed_identity(matter);
    mcx_check(analyzer, MCX_RULE_REQUEST_URI_IS_MC_ID, FALSE);
    mcx_check(analyzer, binding ? MCX_RULE_REQUEST_URI_UNBOUND : MCX_RULE_REQUEST_URI_UNVERIFIED, FALSE);
    if (identity && identity->bound && g_strcmp0(identity->user, matter->user->name) == 0) {
        mcx_check(analyzer, MCX_RULE_REQUEST_URI_OTHER_USER, FALSE);
        return;
    }
    gboolean in_doubt = identity && identity->in_doubt;
    if (mcx_uri_is(addressed, matter->user->name))
        judge_mc_id(matter, addressed, in_doubt ? NULL : binding);
    else if (!in_doubt)
        judge_identity(matter, addressed, binding);
}

static void add_consequence(const McxRuleCtx *matter, const McxTransaction *hop)
{
    MCX_FOREACH (McxResult, record, matter->request->form_findings) {
        McxFinding *finding = record->finding;
        if (finding->rule != MCX_RULE_REQUEST_URI_IS_MC_ID && finding->rule != MCX_RULE_REQUEST_URI_IS_GROUP)
            continue;
        mcx_set_string(&finding->message,
                       mcx_tmp_printf(matter->analyzer, "%s The SIP core could not route it: %u in %s.",
                                      finding->message, hop->status,
                                      mcx_ctx_frame_text(matter, &hop->answer_at)));
        mcx_finding_relate(record, MCX_RELATION_ANSWER, &hop->answer_at);
    }
}

void mcx_addressing_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    gboolean unroutable = hop && (hop->status == 404 || hop->status == 604);
    const McxExchange *request = matter->request;
    if (request->names_mc_id && unroutable) {
        mcx_finding_add(matter, MCX_RULE_REQUEST_URI_IS_MC_ID, header_name(matter),
                        "%s is the %s ID %s, not a public user identity.", header_name(matter),
                        matter->service->title, request->user);
    } else if (request->names_mc_id && !request->sender_seen) {
        McxResult *record = mcx_finding_add(matter, MCX_RULE_REQUEST_URI_UNVERIFIED, header_name(matter),
                                            "%s is the %s ID %s. A public user identity is due there; no "
                                            "authorisation shows whether the two are the "
                                            "same for this user.",
                                            header_name(matter), matter->service->title, request->user);
        record->finding->once = g_strconcat("unverified ", matter->service->id, " ", request->user, NULL);
    }
    if (unroutable && !(matter->user && g_strcmp0(matter->user->address, hop->answer->source) == 0))
        add_consequence(matter, hop);
}
