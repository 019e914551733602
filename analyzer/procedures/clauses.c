/* Where each service's specification describes a procedure. */
#include <string.h>

#include "base/list.h"
#include "mcx/rule.h"

#define CLAUSES(mcptt, mcvideo, mcdata)                                                                      \
    {                                                                                                        \
        NULL, "TS 24.379 " mcptt, "TS 24.281 " mcvideo, "TS 24.282 " mcdata                                  \
    }

/* MCVideo's client clauses for areas could not be confirmed, so its findings cite the server's. */
static const char *const clauses[MCX_CLAUSE_COUNT][MCX_SERVICE_COUNT] = {
    [MCX_CLAUSE_ALERT_AREA] = CLAUSES("6.3.2.4.1", "6.3.3.1.20", "6.3.7.1.6"),
    [MCX_CLAUSE_GROUP_AREA] = CLAUSES("6.3.2.4.2", "6.3.3.1.21", "6.3.7.1.7"),
    [MCX_CLAUSE_ALERT_AREA_CLIENT] = CLAUSES("12.1.1.6", "6.3.3.1.20", "16.2.1.5"),
    [MCX_CLAUSE_GROUP_AREA_CLIENT] = CLAUSES("12.1.1.4", "6.3.3.1.21", "16.2.1.4"),
    [MCX_CLAUSE_AFFILIATION] = CLAUSES("9.2.1.2", "8.2.1.2", "8.2.2"),
    [MCX_CLAUSE_ALERT] = CLAUSES("12.1.1.1", "11.2.1.1", "16.2.1.1"),
    [MCX_CLAUSE_AUTHORISATION] = CLAUSES("7.3", "7.3", "7.3"),
    [MCX_CLAUSE_CONFIGURATION] = CLAUSES("13.2.2", "18.2", "17.2"),
    [MCX_CLAUSE_LOCATION_REQUEST] = CLAUSES("13.2.3", "18.2", "17.2"),
    [MCX_CLAUSE_CONFIGURATION_CLIENT] = CLAUSES("13.3.2", "18.3", "17.3"),
    [MCX_CLAUSE_LOCATION_REQUEST_CLIENT] = CLAUSES("13.3.3", "18.3", "17.3"),
    [MCX_CLAUSE_REPORT] = CLAUSES("13.3.4", "18.3", "17.3"),
    [MCX_CLAUSE_INFO_BODY] = CLAUSES("F.1", "F.1", "D.1"),
    [MCX_CLAUSE_LOCATION_BODY] = CLAUSES("F.3", "F.3", "D.4"),
};

const char *mcx_clause_text(McxClause clause, McxService service)
{
    return clauses[clause][service];
}

char *mcx_rule_clauses(McxRule rule, McxService service)
{
    guint cited = mcx_rule_info(rule)->clauses;
    if (!cited || service == MCX_SERVICE_NONE)
        return NULL;
    g_autoptr(GPtrArray) numbers = g_ptr_array_new();
    for (McxClause clause = MCX_CLAUSE_NONE + 1; clause < MCX_CLAUSE_COUNT; clause++) {
        const char *number = strrchr(clauses[clause][service], ' ') + 1;
        if ((cited & 1U << clause) && !mcx_list_has_string(numbers, number))
            g_ptr_array_add(numbers, (gpointer)number);
    }
    g_ptr_array_add(numbers, NULL);
    g_autofree char *list = g_strjoinv(", ", (char **)numbers->pdata);
    return g_strconcat(mcx_service_names(service)->specification, " ", list, NULL);
}
