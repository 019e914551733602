/* The analysis subtree of one MC message. */
#pragma once

#include "items.h"
#include "results/frame_index.h"

/* Adds who and what the message is about, what it changed, and its links. */
void mcx_message_tree_fill(const McxTreeCtx *ctx, const McxIndexedMessage *message);
