/* Findings as subtrees and expert items. */
#pragma once

#include "items.h"

/* Adds a FINDING record. Its expert item is raised even with no tree. */
void mcx_finding_tree_add(const McxTreeCtx *branch, const McxResult *record);

/* Adds a link to each of these findings, which rest on the branch's frame. `time` is that frame's. */
void mcx_finding_tree_add_citations(const McxTreeCtx *branch, const GPtrArray *records, McxTime time);

/* "frame 5" or "monday.pcap, frame 5", in the packet's pool; NULL if it is about the branch's own frame. */
const char *mcx_finding_tree_elsewhere(const McxTreeCtx *branch, const McxResult *record);
