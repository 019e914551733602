/* The registry of modules, and of all that they define. */
#include "core/module.h"

enum {
    LARGEST_STATE = 512
};

GPtrArray *mcx_modules, *mcx_procedures, *mcx_rules, *mcx_state_kinds, *mcx_state_descs,
    *mcx_expectation_kinds;

static void add_all(GPtrArray **registry, const void *const *list)
{
    for (; list && *list; list++) {
        g_assert(!mcx_registry_find(*registry, *(const char *const *)*list, NULL));
        mcx_list_add(registry, (gpointer)*list);
    }
}

/* A shared rule cites the clauses of whichever procedures it applies to. */
static void complete_rule(McxRuleInfo *rule, McxRule number)
{
    g_autoptr(GString) clauses = g_string_new(rule->clauses);
    MCX_FOREACH (const McxProcedure, procedure, mcx_procedures) {
        if (procedure->flags & rule->binds_senders)
            g_string_append(clauses, procedure->clause);
        if (procedure->flags & rule->binds_receivers)
            g_string_append(clauses, procedure->response_clause);
    }
    rule->clauses = clauses->len ? g_intern_string(clauses->str) : NULL;
    rule->topic = g_intern_string(rule->topic);
    rule->number = number;
}

void mcx_modules_register(const void *const *modules)
{
    for (const McxModule *module; (module = *modules); modules++) {
        mcx_list_add(&mcx_modules, (gpointer)module);
        add_all(&mcx_procedures, module->procedures);
        add_all(&mcx_rules, module->rules);
        add_all(&mcx_state_kinds, module->state_kinds);
        add_all(&mcx_state_descs, module->states);
        add_all(&mcx_expectation_kinds, module->expectation_kinds);
    }
    MCX_FOREACH (McxRuleInfo, rule, mcx_rules)
        complete_rule(rule, rule_index);
    MCX_FOREACH (McxStateKindInfo, kind, mcx_state_kinds)
        kind->number = kind_index;
    MCX_FOREACH (const McxStructDesc, desc, mcx_state_descs)
        g_assert(desc->size <= LARGEST_STATE);
}

void mcx_modules_release(void)
{
    GPtrArray **registries[] = {&mcx_modules,     &mcx_procedures,  &mcx_rules,
                                &mcx_state_kinds, &mcx_state_descs, &mcx_expectation_kinds};
    for (gsize i = 0; i < G_N_ELEMENTS(registries); i++)
        g_clear_pointer(registries[i], g_ptr_array_unref);
}

gpointer mcx_state_get(McxSlot **state, const McxStructDesc *desc)
{
    gpointer found = mcx_slot_find(*state, desc);
    /* Unregistered, it would be saved but could not be restored. */
    g_assert(found || g_ptr_array_find(mcx_state_descs, desc, NULL));
    return found ? found : mcx_slot_add(state, desc);
}

gconstpointer mcx_state_peek(const McxSlot *state, const McxStructDesc *desc)
{
    static const guint64 zero[LARGEST_STATE / sizeof(guint64)];
    gconstpointer found = mcx_slot_find(state, desc);
    return found ? found : zero;
}
