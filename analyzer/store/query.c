#include "store/query.h"

#include <string.h>
#include <zlib.h>

#include "mcx/frame_ref.h"

/* No zlib stream expands more, so a length beyond it is refused before memory is spent on it. */
#define GREATEST_EXPANSION 1032

/* The length in four bytes, most significant first, then a zlib stream, whose checksum shows damage. */
static int bind_compressed(McxQuery *query, int index, GBytes *bytes)
{
    gsize size;
    const Bytef *data = g_bytes_get_data(bytes, &size);
    if (size > G_MAXINT32)
        return SQLITE_TOOBIG;
    guint32 length = GUINT32_TO_BE(size);
    uLongf packed_size = compressBound(size);
    g_autofree Bytef *packed = g_malloc(sizeof length + packed_size);
    memcpy(packed, &length, sizeof length);
    if (compress2(packed + sizeof length, &packed_size, data, size, Z_BEST_SPEED) != Z_OK)
        return SQLITE_NOMEM;
    return sqlite3_bind_blob64(query, index, g_steal_pointer(&packed), sizeof length + packed_size, g_free);
}

static GBytes *decompress(const Bytef *packed, gsize packed_size)
{
    guint32 length;
    if (packed_size < sizeof length)
        return NULL;
    memcpy(&length, packed, sizeof length);
    uLongf size = length = GUINT32_FROM_BE(length);
    Bytef *data = size / GREATEST_EXPANSION < packed_size ? g_try_malloc(MAX(size, 1)) : NULL;
    if (data && uncompress(data, &size, packed + sizeof length, packed_size - sizeof length) == Z_OK &&
        size == length)
        return g_bytes_new_take(data, size);
    g_free(data);
    return NULL;
}

McxQuery *mcx_query_new(McxCase *file, const char *sql, const char *types, ...)
{
    if (!mcx_case_database(file))
        return NULL;
    g_autoptr(McxQuery) query = NULL;
    int status = sqlite3_prepare_v2(mcx_case_database(file), sql, -1, &query, NULL);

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
    if (!mcx_case_database(file))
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

GBytes *mcx_query_bytes(McxCase *file, McxQuery *query, int column)
{
    const Bytef *packed = sqlite3_column_blob(query, column);
    GBytes *bytes = decompress(packed, (gsize)sqlite3_column_bytes(query, column));
    if (!bytes)
        mcx_case_fail_as_damaged(file, "compressed data does not match its checksum");
    return bytes;
}

GBytes *mcx_query_encode(const McxStructDesc *desc, gconstpointer value)
{
    GString *encoded = g_string_new(NULL);
    mcx_struct_encode(desc, value, encoded);
    return g_string_free_to_bytes(encoded);
}

gpointer mcx_query_decode(McxCase *file, McxQuery *query, int column, const McxStructDesc *desc)
{
    g_autoptr(GBytes) bytes = mcx_query_bytes(file, query, column);
    gpointer value =
        bytes ? mcx_struct_decode(desc, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)) : NULL;
    if (!value)
        mcx_case_fail_as_damaged(file, "a stored value makes no sense");
    return value;
}
