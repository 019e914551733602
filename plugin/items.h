/* Generated tree items. All memory is the packet's, so an exception leaks nothing. */
#pragma once

#include "fields.h"
#include "mcx/result.h"

/* A node of the tree, and the bytes that its items belong to. The tree may be NULL. */
typedef struct {
    packet_info *pinfo;
    tvbuff_t *tvb;
    proto_tree *tree;
} McxTreeCtx;

McxTreeCtx mcx_items_subtree(const McxTreeCtx *parent, proto_item *item, McxEtt ett);

/* Captured text made printable. NULL stays NULL. */
const char *mcx_items_printable(const McxTreeCtx *ctx, const char *text);

/* The text, or what fits in `room` bytes and an ellipsis. */
const char *mcx_items_shorten(const McxTreeCtx *ctx, const char *text, int room);

/* Appends printable text. proto_item_append_text alone may end a full label within a character. */
void mcx_items_append(proto_item *item, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Adds the text as printable. NULL adds nothing. */
proto_item *mcx_items_add_text(const McxTreeCtx *ctx, McxHf field, const char *text);
proto_item *mcx_items_add_number(const McxTreeCtx *ctx, McxHf field, guint32 number);

/* The same for text that is longer than a label: it goes on in further lines. */
void mcx_items_add_paragraph(const McxTreeCtx *ctx, McxHf field, const char *text);

/* A link to a frame, or the name of a case file's capture and its frame. `role` may be NULL. */
proto_item *mcx_items_add_frame_ref(const McxTreeCtx *ctx, McxHf field, const McxFrameRef *frame_ref,
                                    const char *role);

/* The same, with the time from `now` to there in the field `elapsed`. */
void mcx_items_add_link(const McxTreeCtx *ctx, McxHf field, const McxFrameRef *frame_ref, const char *role,
                        McxTime now, McxHf elapsed);

/* Cuts the text, between characters, to what an expert item holds. */
void mcx_items_add_expert(const McxTreeCtx *ctx, proto_item *item, expert_field *expert, const char *text);
