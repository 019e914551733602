/* --list-rules and --explain. */
#include "cli/jobs.h"

#include <jansson.h>
#include <string.h>

enum {
    LINE_WIDTH = 78
};

static void write_json(FILE *out, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    json_t *clauses = json_object();
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        const char *text = mcx_clause_text(info->clauses, service);
        json_object_set_new(clauses, mcx_service_names(service)->id, text ? json_string(text) : json_null());
    }
    json_t *line =
        json_pack("{ss ss ss ss ss ss ss ss so}", "type", "rule", "rule", info->id, "severity",
                  mcx_severity_name(info->severity), "topic", info->topic, "title", info->title, "due",
                  info->due, "causes", info->causes, "next", info->next, "clauses", clauses);
    json_dumpf(line, out, JSON_COMPACT);
    fputc('\n', out);
    json_decref(line);
}

void mcx_rule_help_list(FILE *out, McxFormat format)
{
    for (McxRule rule = 0; rule < mcx_rule_count(); rule++) {
        const McxRuleInfo *info = mcx_rule_info(rule);
        if (format == MCX_FORMAT_JSONL)
            write_json(out, rule);
        else
            fprintf(out, "%-27s %-8s %s\n", info->id, mcx_severity_name(info->severity), info->title);
    }
}

static void write_paragraph(FILE *out, const char *heading, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    gsize column = LINE_WIDTH;
    fprintf(out, "\n%s", heading);
    for (char **word = words; *word; word++) {
        if (column + 1 + strlen(*word) > LINE_WIDTH) {
            fputs("\n ", out);
            column = 1;
        }
        fprintf(out, " %s", *word);
        column += 1 + strlen(*word);
    }
    fputc('\n', out);
}

void mcx_rule_help_explain(FILE *out, McxRule rule)
{
    const McxRuleInfo *info = mcx_rule_info(rule);
    fprintf(out, "%s (%s): %s\n", info->id, mcx_severity_name(info->severity), info->title);
    write_paragraph(out, "What was due", info->due);
    if (info->clauses)
        fputs("\nClauses\n", out);
    for (McxService service = MCX_SERVICE_MCPTT; info->clauses && service < MCX_SERVICE_COUNT; service++) {
        const char *clauses = mcx_clause_text(info->clauses, service);
        fprintf(out, "  %-8s %s\n", mcx_service_names(service)->title, clauses);
    }
    write_paragraph(out, "Usual causes", info->causes);
    write_paragraph(out, "What to check next", info->next);
}
