/* The headers by which the SIP core and the receiver know an MC request. */
#include "procedures/checks.h"

#define ACCEPT_CONTACT "Accept-Contact"
#define ASSERTED_IDENTITY "P-Asserted-Identity"
#define ASSERTED_SERVICE "P-Asserted-Service"
#define PREFERRED_SERVICE "P-Preferred-Service"

/* Proxies strip the P- headers at the edge of their trust. */
static gboolean absence_counts(const McxRuleCtx *matter)
{
    return !matter->reading->relayed && !matter->message->headers_cut;
}

static void judge_accept_contact(const McxRuleCtx *matter, McxRule rule, guint present, const char *due)
{
    const McxMessage *message = matter->message;
    if (message->headers_cut ||
        !mcx_check(matter->analyzer, rule, !(present & MCX_SERVICE_BIT(matter->reading->service))))
        return;
    mcx_finding_add(
        matter, rule, ACCEPT_CONTACT,
        "The %s has no Accept-Contact value with %s%s and both require and explicit, so it may reach "
        "a device "
        "without %s. It has %s%s.",
        mcx_procedure_name(matter->reading->procedure),
        rule == MCX_RULE_ACCEPT_CONTACT_ICSI ? "+g.3gpp.icsi-ref for " : "", due, matter->service->title,
        message->accept_contact ? "only " : "no such header",
        message->accept_contact ? message->accept_contact : "");
}

void mcx_headers_judge_service_tag(const McxRuleCtx *matter)
{
    judge_accept_contact(matter, MCX_RULE_ACCEPT_CONTACT_SERVICE_TAG, matter->message->required_tags,
                         matter->service->feature_tag);
}

/* "the user", "the group", or NULL for any other URI. */
static const char *wrongly_named(const McxRuleCtx *matter, const McxUri *uri)
{
    if (mcx_uri_is(uri, matter->reading->group))
        return "the group";
    const McxUser *user = matter->user;
    if (!user)
        return NULL;
    const McxIdentity *identity = mcx_identity_find(matter->analyzer, user->service, uri);
    gboolean is_theirs = identity && g_strcmp0(identity->user, user->name) == 0 &&
                         (identity->bound || g_strcmp0(identity->uri.bare, matter->request->identity) == 0);
    return is_theirs || mcx_uri_is(uri, user->name) ? "the user" : NULL;
}

void mcx_headers_judge_asserted_identity(const McxRuleCtx *matter)
{
    const GPtrArray *asserted = matter->message->asserted_identities;
    const char *procedure = mcx_procedure_name(matter->reading->procedure);
    if (!mcx_list_length(asserted) && !absence_counts(matter))
        return;
    if (mcx_check(matter->analyzer, MCX_RULE_ASSERTED_IDENTITY, !mcx_list_length(asserted)))
        mcx_finding_add(
            matter, MCX_RULE_ASSERTED_IDENTITY, ASSERTED_IDENTITY,
            "The %s has no P-Asserted-Identity. The participating function's identity is due there, so that "
            "the client knows who sent it.",
            procedure);
    MCX_FOREACH (const McxUri, uri, asserted) {
        const char *whom = wrongly_named(matter, uri);
        if (whom) {
            mcx_finding_add(matter, MCX_RULE_ASSERTED_IDENTITY, ASSERTED_IDENTITY,
                            "P-Asserted-Identity of the %s names %s, %s, not the participating function.",
                            procedure, whom, uri->bare);
            break;
        }
    }
}

void mcx_headers_judge_service(const McxRuleCtx *matter)
{
    McxAnalyzer *analyzer = matter->analyzer;
    const McxMessage *message = matter->message;
    const char *procedure = mcx_procedure_name(matter->reading->procedure);
    judge_accept_contact(matter, MCX_RULE_ACCEPT_CONTACT_ICSI, message->required_icsis,
                         matter->service->icsi);

    gboolean prefers = matter->reading->sender == MCX_ROLE_CLIENT &&
                       (message->preferred_service || !message->asserted_service);
    const char *header = prefers ? PREFERRED_SERVICE : ASSERTED_SERVICE;
    const char *value = prefers ? message->preferred_service : message->asserted_service;
    if (!value) {
        if (absence_counts(matter) && mcx_check(analyzer, MCX_RULE_SERVICE_HEADER, TRUE))
            mcx_finding_add(matter, MCX_RULE_SERVICE_HEADER, header,
                            "The %s has no %s header. It must name the service: %s.", procedure, header,
                            matter->service->icsi);
        return;
    }
    if (!prefers &&
        mcx_check(analyzer, MCX_RULE_SERVICE_HEADER_SPELLING, message->asserted_service_misspelt)) {
        header = ASSERTED_SERVICE "-Id";
        mcx_finding_add(
            matter, MCX_RULE_SERVICE_HEADER_SPELLING, header,
            "The service header is named %s, as the clause misspells it. RFC 6050 calls it " ASSERTED_SERVICE
            ".",
            header);
    }
    if (mcx_check(analyzer, MCX_RULE_SERVICE_HEADER,
                  !(mcx_services_in_icsi_list(value) & MCX_SERVICE_BIT(matter->reading->service))))
        mcx_finding_add(matter, MCX_RULE_SERVICE_HEADER, header, "%s of this %s %s is \"%s\", not %s.",
                        header, matter->service->title, procedure, value, matter->service->icsi);
}
