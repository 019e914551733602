#include "store/query.h"

#include "mcx/frame_ref.h"

static int bind_compressed(McxQuery *query, int index, GBytes *bytes)
{
    gsize size;
    gpointer blob = mcx_blob_compress(mcx_blob_slice(bytes), &size);
    return blob ? sqlite3_bind_blob64(query, index, blob, size, g_free) : SQLITE_TOOBIG;
}

McxQuery *mcx_query_new(McxCase *file, const char *sql, const char *types, ...)
{
    if (file->error)
        return NULL;
    g_autoptr(McxQuery) query = NULL;
    int status = sqlite3_prepare_v2(file->database, sql, -1, &query, NULL);

    va_list values;
    va_start(values, types);
    for (int i = 0; types[i] && status == SQLITE_OK; i++) {
        if (types[i] == 'i')
            status = sqlite3_bind_int64(query, i + 1, va_arg(values, gint64));
        else if (types[i] == 's')
            status = sqlite3_bind_text(query, i + 1, va_arg(values, const char *), -1, SQLITE_TRANSIENT);
        else
            status = bind_compressed(query, i + 1, va_arg(values, GBytes *));
    }
    va_end(values);

    if (status == SQLITE_OK)
        return g_steal_pointer(&query);
    mcx_case_fail_in_sqlite(file, status);
    return NULL;
}

gboolean mcx_query_next(McxCase *file, McxQuery *query)
{
    if (file->error)
        return FALSE;
    int status = sqlite3_step(query);
    if (status != SQLITE_ROW && status != SQLITE_DONE)
        mcx_case_fail_in_sqlite(file, status);
    return status == SQLITE_ROW;
}

gint64 mcx_query_finish(McxCase *file, McxQuery *query)
{
    gint64 first = 0;
    for (guint rows = 0; mcx_query_next(file, query); rows++)
        if (rows == 0)
            first = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    return first;
}

gint64 mcx_query_time(McxCase *file, McxQuery *query, int column)
{
    gint64 time = sqlite3_column_int64(query, column);
    if (time >= -2 * MCX_LATEST_TIME && time <= 2 * MCX_LATEST_TIME)
        return time;
    mcx_case_fail_as_damaged(file, "a time is out of range");
    return 0;
}

GBytes *mcx_query_bytes(McxQuery *query, int column)
{
    const void *blob = sqlite3_column_blob(query, column);
    return mcx_blob_decompress(mcx_slice_of(blob, (gsize)sqlite3_column_bytes(query, column)));
}

gpointer mcx_query_decode(McxQuery *query, int column, const McxStructDesc *desc)
{
    g_autoptr(GBytes) bytes = mcx_query_bytes(query, column);
    return bytes ? mcx_struct_decode(desc, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)) : NULL;
}
