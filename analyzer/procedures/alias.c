/* The functional alias that a user was last seen with. */
#include "procedures/checks.h"

static void set_alias(const McxRuleCtx *matter, const char *alias)
{
    McxUser *user = matter->user;
    if (g_strcmp0(user->alias, alias) == 0)
        return;
    mcx_send_change(matter->analyzer, user, matter->request, MCX_STATE_FUNCTIONAL_ALIAS, NULL, user->alias,
                    alias);
    mcx_set_string(&user->alias, alias);
    user->alias_since = matter->analyzer->at;
}

void mcx_alias_note(const McxRuleCtx *matter, const char *alias)
{
    if (alias)
        set_alias(matter, alias);
}

void mcx_alias_conclude(const McxRuleCtx *matter, const McxTransaction *hop)
{
    const McxMessage *message = matter->message;
    const McxPresence *presence = message->bodies.presence;
    if (!matter->user || !mcx_is_accepted(hop))
        return;
    gboolean published = message->method == MCX_METHOD_PUBLISH;
    if (published)
        mcx_set_string(&matter->user->alias_entity_tag, hop->answer->entity_tag);
    if (published && mcx_message_ends_now(message))
        set_alias(matter, NULL);
    else if (presence && !mcx_list_has_string(presence->aliases, matter->user->alias))
        set_alias(matter, mcx_list_first(presence->aliases));
}
