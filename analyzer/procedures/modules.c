/* The modules, and the public functions that need them registered. */
#include "core/module.h"

/* In the order in which they are called, and in which their rules are listed. */
#define MODULES(X)                                                                                           \
    X(authorisation)                                                                                         \
    X(addressing)                                                                                            \
    X(request_headers)                                                                                       \
    X(target)                                                                                                \
    X(area_notifications)                                                                                    \
    X(responses)                                                                                             \
    X(affiliation)                                                                                           \
    X(alerts)                                                                                                \
    X(calls)                                                                                                 \
    X(location_config)                                                                                       \
    X(location_reports)                                                                                      \
    X(alias)                                                                                                 \
    X(position)                                                                                              \
    X(bodies)

#define DECLARE(name) extern const McxModule mcx_##name##_module;
#define ADDRESS(name) &mcx_##name##_module,
MODULES(DECLARE)

static void register_once(void)
{
    static const void *const modules[] = {MODULES(ADDRESS) & mcx_core_module, NULL};
    static gsize done;
    if (g_once_init_enter(&done)) {
        mcx_modules_register(modules);
        g_once_init_leave(&done, 1);
    }
}

McxAnalyzer *mcx_analyzer_new(const McxSettings *settings)
{
    register_once();
    return mcx_analyzer_create(settings);
}

McxAnalyzer *mcx_analyzer_restore(const McxSettings *settings, const void *data, gsize size)
{
    g_autoptr(McxAnalyzer) analyzer = mcx_analyzer_new(settings);
    return mcx_analyzer_load(analyzer, data, size) ? g_steal_pointer(&analyzer) : NULL;
}

guint mcx_rule_count(void)
{
    register_once();
    return mcx_rules->len;
}

McxRule mcx_rule_from_id(const char *id)
{
    McxRule rule;
    register_once();
    return mcx_registry_find(mcx_rules, id, &rule) ? rule : MCX_NO_RULE;
}

guint mcx_state_kind_count(void)
{
    register_once();
    return mcx_state_kinds->len;
}
