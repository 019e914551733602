#include "tables.h"

#include "base/list.h"
#include "file_state.h"

enum {
    FRAME,
    SEVERITY,
    RULE,
    USER,
    SUSPECT,
    CLAUSE,
    MESSAGE,
    COLUMN_COUNT
};

/* The spaces leave room for the sort arrow, which the GUI adds after it has sized the column. */
static stat_tap_table_item columns[COLUMN_COUNT] = {
    [FRAME] = {MCX_COUNT_COLUMN("     Frame")}, [SEVERITY] = {MCX_TEXT_COLUMN("Severity")},
    [RULE] = {MCX_TEXT_COLUMN("Rule")},         [USER] = {MCX_TEXT_COLUMN("User")},
    [SUSPECT] = {MCX_TEXT_COLUMN("Suspect")},   [CLAUSE] = {MCX_TEXT_COLUMN("Clause")},
    [MESSAGE] = {MCX_TEXT_COLUMN("Message")},
};

/* With no frame the cell holds 0, since sharkd leaves out a row that begins with a blank. */
static McxCell *add_row(McxStatTable *stats, guint32 frame, McxSeverity severity)
{
    McxCell *row = mcx_stat_table_add_row(stats);
    row[FRAME] = MCX_COUNT_CELL(frame);
    mcx_stat_table_set_text(&row[SEVERITY], mcx_severity_name(severity));
    return row;
}

void mcx_findings_table_add(McxStatTable *stats, const McxResult *result)
{
    if (!mcx_stat_table_is_new(stats, result))
        return;
    const McxFinding *finding = result->finding;
    const McxRuleInfo *rule = mcx_rule_info(finding->rule);
    g_autofree char *suspect =
        g_strjoin(" ", mcx_role_name(finding->suspect), finding->suspect_address, NULL);
    g_autofree char *earlier = NULL;

    gboolean here = mcx_frame_index_is_here(&result->at);
    McxCell *row = add_row(stats, here ? result->at.frame : 0, rule->severity);
    if (!here && result->at.frame)
        earlier =
            g_strdup_printf("In %s, frame %u: %s", result->at.capture, result->at.frame, finding->message);
    mcx_stat_table_set_text(&row[RULE], rule->id);
    mcx_stat_table_set_text(&row[USER], mcx_file_state_user_of(result));
    mcx_stat_table_set_text(&row[SUSPECT], g_strchomp(suspect));
    mcx_stat_table_set_text(&row[CLAUSE], mcx_clause_text(finding->clause, result->service));
    mcx_stat_table_set_text(&row[MESSAGE], earlier ? earlier : finding->message);
}

static void add_frame(McxStatTable *stats, guint32 frame)
{
    const GPtrArray *findings = mcx_frame_index_findings_on(mcx_file_state.frames, frame);
    MCX_FOREACH (McxResult, result, findings)
        mcx_findings_table_add(stats, result);
}

static void add_rest(McxStatTable *stats)
{
    MCX_FOREACH (McxResult, result, mcx_file_state.frames->findings)
        mcx_findings_table_add(stats, result);
    /* An ignored preference belongs here too, or an empty table would look like a pass. */
    MCX_FOREACH (char, problem, mcx_file_state.problems)
        mcx_stat_table_set_text(&add_row(stats, 0, MCX_SEVERITY_WARNING)[MESSAGE], problem);
}

const McxStatTableKind mcx_findings_table = {"MCX Findings", "mcx,findings", columns,
                                             COLUMN_COUNT,   add_frame,      add_rest};
