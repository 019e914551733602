#include "finding_tree.h"

#include "base/list.h"
#include "results/frame_index.h"

const char *mcx_finding_tree_elsewhere(const McxTreeCtx *ctx, const McxResult *result)
{
    wmem_allocator_t *pool = ctx->pinfo->pool;
    const McxFrameRef *at = &result->at;
    if (!mcx_frame_index_is_here(at))
        return wmem_strdup_printf(pool, "%s, frame %u", mcx_items_printable(ctx, at->capture), at->frame);
    return at->frame == ctx->pinfo->num ? NULL : wmem_strdup_printf(pool, "frame %u", at->frame);
}

static void add_suspect(const McxTreeCtx *ctx, const McxFinding *finding)
{
    const char *address = finding->suspect_address;
    const char *agent = finding->suspect_agent;
    proto_item *item = mcx_items_add_text(ctx, MCX_HF_FINDING_SUSPECT, mcx_role_name(finding->suspect));
    if (address && *address)
        mcx_items_append(item, " at %s", address);
    if (agent)
        mcx_items_append(item, " (%s)", agent);
    McxTreeCtx details = mcx_items_subtree(ctx, item, MCX_ETT_SUSPECT);
    mcx_items_add_text(&details, MCX_HF_FINDING_SUSPECT_ADDRESS, address);
    mcx_items_add_text(&details, MCX_HF_FINDING_SUSPECT_AGENT, agent);
}

void mcx_finding_tree_add(const McxTreeCtx *ctx, const McxResult *result)
{
    const McxFinding *finding = result->finding;
    const McxRuleInfo *rule = mcx_rule_info(finding->rule);
    const char *message = mcx_items_printable(ctx, finding->message);
    const char *elsewhere = mcx_finding_tree_elsewhere(ctx, result);

    proto_item *item = mcx_items_add_text(ctx, MCX_HF_FINDING, rule->id);
    mcx_items_append(item, " (%s)", rule->title);
    McxTreeCtx details = mcx_items_subtree(ctx, item, MCX_ETT_FINDING);
    mcx_items_add_paragraph(&details, MCX_HF_FINDING_MESSAGE, message);
    mcx_items_add_text(&details, MCX_HF_FINDING_SEVERITY, mcx_severity_name(rule->severity));
    mcx_items_add_text(&details, MCX_HF_FINDING_CLAUSE, mcx_clause_text(finding->clause, result->service));
    add_suspect(&details, finding);
    mcx_items_add_frame_ref(&details, MCX_HF_FINDING_FRAME, &result->at, NULL);
    MCX_FOREACH (McxRelated, related, finding->related)
        mcx_items_add_link(&details, MCX_HF_FINDING_RELATED, &related->at,
                           mcx_relation_name(related->relation), result->at.time, MCX_HF_ELAPSED);

    if (elsewhere)
        message = wmem_strdup_printf(ctx->pinfo->pool, "In %s: %s", elsewhere, message);
    mcx_items_add_expert(ctx, item, &mcx_ids.rules[finding->rule], message);
}

void mcx_finding_tree_add_citations(const McxTreeCtx *ctx, const GPtrArray *results, McxTime time)
{
    MCX_FOREACH (McxResult, result, results) {
        if (result_index == MCX_MAX_LINKS_SHOWN) {
            mcx_items_add_number(ctx, MCX_HF_OMITTED, results->len - result_index);
            break;
        }
        mcx_items_add_link(ctx, MCX_HF_CITED_IN, &result->at, mcx_rule_info(result->finding->rule)->id, time,
                           MCX_HF_ELAPSED);
    }
}
