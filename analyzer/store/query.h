/* SQL on a case, for the store's own files. */
#pragma once

#include <sqlite3.h>

#include "store/blob.h"
#include "store/case.h"

struct McxCase {
    char *path;
    sqlite3 *database;
    GError *error; /* the first */
};

typedef sqlite3_stmt McxQuery;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxQuery, sqlite3_finalize)

/*
 * `types` has a letter for each parameter: i for a gint64, s for a string, and z for a GBytes that is stored
 * compressed. NULL after a failure, which the functions below accept.
 */
McxQuery *mcx_query_new(McxCase *file, const char *sql, const char *types, ...);

/* Moves to the next row. */
gboolean mcx_query_next(McxCase *file, McxQuery *query);

/* Runs a query and frees it. Returns the first row's first column, or 0. */
gint64 mcx_query_finish(McxCase *file, McxQuery *query);
#define mcx_query_run(file, ...) mcx_query_finish(file, mcx_query_new(file, __VA_ARGS__))

/* A column that holds a time or a span. One that is out of range is damage, and reads as 0. */
gint64 mcx_query_time(McxCase *file, McxQuery *query, int column);

/* A column that was stored with z, as bytes or as a new struct. NULL when it is damaged. */
GBytes *mcx_query_bytes(McxQuery *query, int column);
gpointer mcx_query_decode(McxQuery *query, int column, const McxStructDesc *desc);

/* For query.c and those who find that what they read makes no sense. */
void mcx_case_fail_in_sqlite(McxCase *file, int status);
void mcx_case_fail_as_damaged(McxCase *file, const char *what);
