#include "core/module.h"

static const McxField group_fields[] = {
    MCX_REQUIRED(1, McxGroup, uri),
    MCX_FIELD(2, STRUCT, McxGroup, first_seen, &mcx_frame_ref_desc),
    MCX_STATE_FIELD(McxGroup),
};
const McxStructDesc mcx_group_desc = MCX_STRUCT_DESC(McxGroup, group_fields);

McxGroup *mcx_group_get(McxAnalyzer *analyzer, const char *uri)
{
    McxGroup *group = uri ? g_hash_table_lookup(analyzer->groups, uri) : NULL;
    if (group || !uri ||
        !mcx_has_room(analyzer, g_hash_table_size(analyzer->groups), MCX_MAX_GROUPS, "groups", NULL))
        return group;
    group = mcx_struct_copy(&mcx_group_desc, &(McxGroup){(char *)uri, analyzer->at});
    g_hash_table_insert(analyzer->groups, group->uri, group);
    return group;
}

McxGroup *mcx_group_find(const McxAnalyzer *analyzer, McxService service, const char *uri)
{
    McxGroup *group = uri ? g_hash_table_lookup(analyzer->groups, uri) : NULL;
    const McxUser *user = group ? mcx_user_find(analyzer, service, uri) : NULL;
    return user && user->has_mc_id ? NULL : group;
}
