/* Prints docs/rules.md. */
#include <stdio.h>

#include "mcx/rule.h"

static const char introduction[] =
    "# Rules\n\n"
    "<!-- Written by docs/generators/rules.c from the rule catalogue. -->\n\n"
    "Every rule applies to MCPTT, MCVideo and MCData. `mcxcheck --explain RULE` prints the same text, and\n"
    "[How captures are judged](analysis.md) defines the terms.\n\n"
    "| Severity | Meaning |\n|---|---|\n"
    "| error | The captures show a requirement being broken, or a procedure failing |\n"
    "| warning | Probably a fault, but something that no capture shows might excuse it |\n"
    "| note | Context, or a check that could not be decided |\n\n"
    "The clause numbers of TS 24.281 and TS 24.282 rest on implementations' citations. For MCVideo's areas,\n"
    "findings about the client cite the server's clause, as the client's could not be confirmed.\n\n"
    "| Rule | Severity | Finding |\n|---|---|---|\n";

static void print_clauses(McxRule rule)
{
    fputs("- **Clauses:**", stdout);
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        const char *clauses = mcx_clause_text(mcx_rule_info(rule)->clauses, service);
        printf(" %s%s", clauses, service + 1 < MCX_SERVICE_COUNT ? ";" : ".\n");
    }
}

int main(void)
{
    fputs(introduction, stdout);
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
        const McxRuleInfo *info = mcx_rule_info(rule);
        printf("| [`%s`](#%s) | %s | %s |\n", info->id, info->id, mcx_severity_name(info->severity),
               info->title);
    }
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
        const McxRuleInfo *info = mcx_rule_info(rule);
        if (rule == 0 || info->topic != mcx_rule_info(rule - 1)->topic)
            printf("\n## %s\n", info->topic);
        printf("\n### %s\n\n%s\n\n- **Usual causes:** %s\n- **Check next:** %s\n", info->id, info->due,
               info->causes, info->next);
        if (info->clauses)
            print_clauses(rule);
    }
    return 0;
}
