/*
 * Whose each result is: the users and groups of one run, by their ids. It grows with them, and not with the
 * results. frame_index.h and user_history.h keep the results themselves on top of it.
 */
#pragma once

#include "base/struct_desc.h"
#include "mcx/result.h"

/* A user of one service whose MC ID is known. */
typedef struct {
    guint64 id;
    const char *name;
    GPtrArray *identities; /* const char *: the first of the public identities that they have held */
} McxKnownUser;

typedef struct McxResultIndex McxResultIndex;

McxResultIndex *mcx_result_index_new(void);
void mcx_result_index_free(McxResultIndex *index);

/* It needs every IDENTITY result, and ignores the other kinds. */
void mcx_result_index_add(McxResultIndex *index, const McxResult *result);

/* The user with this id, or the one that they turned out to be. NULL while only an identity is known. */
const McxKnownUser *mcx_result_index_user(const McxResultIndex *index, guint64 user_id);

/* That user's MC ID or, failing that, `listed_as`, which is the result's own `user`. */
const char *mcx_result_index_user_name(const McxResultIndex *index, guint64 user_id, const char *listed_as);

/* The name of a result's group, or NULL: one pointer for each group_id. */
const char *mcx_result_index_group(McxResultIndex *index, const McxResult *result);

/* A copy that lasts as long as the index, as its names do. Equal strings are one pointer; NULL stays NULL. */
const char *mcx_result_index_intern(McxResultIndex *index, const char *text);

/* By time, then capture and frame. */
int mcx_frame_ref_order(const McxFrameRef *a, const McxFrameRef *b);

static inline McxSeverity mcx_finding_severity(const McxFinding *finding)
{
    return mcx_rule_info(finding->rule)->severity;
}

static inline gboolean mcx_state_kind_is_area(McxStateKind kind)
{
    const char *name = mcx_state_kind_name(kind);
    return g_str_equal(name, "alert-area") || g_str_equal(name, "group-area");
}

static inline void mcx_result_free(gpointer result)
{
    mcx_struct_free(&mcx_result_desc, result);
}
