/* Findings as subtrees and expert items. */
#pragma once

#include "items.h"

/* Adds a FINDING result. Its expert item is raised even with no tree. */
void mcx_finding_tree_add(const McxTreeCtx *ctx, const McxResult *result);

/* Adds a link to each of these findings, which rest on the subtree's frame. `time` is that frame's. */
void mcx_finding_tree_add_citations(const McxTreeCtx *ctx, const GPtrArray *results, McxTime time);

/* "frame 5" or "monday.pcap, frame 5", in the packet's pool; NULL if it is about the subtree's own frame. */
const char *mcx_finding_tree_elsewhere(const McxTreeCtx *ctx, const McxResult *result);
