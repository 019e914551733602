#include "store/case.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>

#include "store/query.h"

#define APPLICATION_ID 0x4D435843 /* "MCXC" */
#define FORMAT_VERSION 2
#define OWNER_ONLY 0600
#define COMMAND_BUSY_TIMEOUT 15
/* Wireshark's window stands still while the plugin waits. */
#define PLUGIN_BUSY_TIMEOUT 3

/* Offsets in SQLite's file header. */
enum {
    HEADER_READ_VERSION = 19, /* 1 with a rollback journal */
    HEADER_USER_VERSION = 60,
    HEADER_APPLICATION_ID = 68,
    HEADER_SIZE = 100,
};

#define CHUNK_COLUMNS                                                                                        \
    "(capture INTEGER NOT NULL, number INTEGER NOT NULL, last_clock INTEGER NOT NULL, "                      \
    "events BLOB NOT NULL, PRIMARY KEY (capture, number))"

/* A file is only used if its schema is exactly this text, which is the same in formats 1 and 2. */
static const char *const schema[] = {
    "CREATE TABLE capture (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, began INTEGER NOT NULL, "
    "ended INTEGER NOT NULL, shift INTEGER NOT NULL, tally BLOB NOT NULL)",
    "CREATE INDEX capture_by_beginning ON capture (began)",
    "CREATE INDEX capture_by_end ON capture (ended + shift)",
    "CREATE TABLE chunk " CHUNK_COLUMNS,
    "CREATE TABLE checkpoint (id INTEGER PRIMARY KEY, clock INTEGER NOT NULL, settings TEXT NOT NULL, "
    "state BLOB NOT NULL)",
    "CREATE TABLE ending (checkpoint INTEGER PRIMARY KEY, records BLOB NOT NULL)",
    "CREATE TABLE baseline (clock INTEGER NOT NULL, state BLOB NOT NULL)",
};

G_GNUC_PRINTF(2, 3) static void fail(McxCase *file, const char *format, ...)
{
    if (file->error)
        return;
    va_list values;
    va_start(values, format);
    file->error = g_error_new_valist(G_FILE_ERROR, G_FILE_ERROR_FAILED, format, values);
    va_end(values);
    g_prefix_error(&file->error, "%s: ", file->path);
}

void mcx_case_fail_as_damaged(McxCase *file, const char *what)
{
    fail(file, "the case file is damaged: %s", what);
}

void mcx_case_fail_in_sqlite(McxCase *file, int status)
{
    int primary = status & 0xFF;
    int system_error = sqlite3_system_errno(file->database);
    if (primary == SQLITE_BUSY)
        fail(file, "the case is busy: another command is using it; try again when that has ended");
    else if (status == SQLITE_READONLY_ROLLBACK)
        fail(file, "a command on this case was interrupted; run mcxcheck --case on it once, with permission "
                   "to write, to tidy up");
    else if (primary == SQLITE_READONLY)
        fail(file, "no permission to write the case file or its folder");
    else if (primary == SQLITE_FULL)
        fail(file, "no space left on the disk of the case file or of temporary files; nothing was changed");
    else if ((primary == SQLITE_IOERR || primary == SQLITE_CANTOPEN) && system_error)
        fail(file, "%s: %s", sqlite3_errstr(status), g_strerror(system_error));
    else if (primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB || primary == SQLITE_CONSTRAINT ||
             primary == SQLITE_ERROR)
        mcx_case_fail_as_damaged(file, sqlite3_errstr(status));
    else
        fail(file, "%s", sqlite3_errstr(status));
}

gboolean mcx_case_check(const McxCase *file, GError **error)
{
    if (file->error)
        g_propagate_error(error, g_error_copy(file->error));
    return !file->error;
}

static guint32 header_word(const guint8 *header, gsize offset)
{
    guint32 word;
    memcpy(&word, header + offset, sizeof word);
    return GUINT32_FROM_BE(word);
}

/* Before SQLite sees the file, since merely opening another program's database can change it. */
static void check_header(McxCase *file)
{
    static const char magic[] = "SQLite format 3";
    FILE *stream = g_fopen(file->path, "rb");
    if (!stream) {
        fail(file, "%s", g_strerror(errno));
        return;
    }
    guint8 header[HEADER_SIZE] = {0};
    gsize size = fread(header, 1, sizeof header, stream);
    fclose(stream);
    if (size == 0)
        return;

    guint32 version = header_word(header, HEADER_USER_VERSION);
    if (memcmp(header, magic, sizeof magic) != 0 ||
        header_word(header, HEADER_APPLICATION_ID) != APPLICATION_ID)
        fail(file, "not a case file");
    else if (version > FORMAT_VERSION)
        fail(file, "the case file has format version %u, which is newer than this release reads (%d)",
             version, FORMAT_VERSION);
    else if (version == 0 || header[HEADER_READ_VERSION] != 1)
        mcx_case_fail_as_damaged(file, "its header was changed");
}

static void check_file(McxCase *file, McxCaseAccess access)
{
    if (access == MCX_CASE_CREATE && !g_file_test(file->path, G_FILE_TEST_EXISTS)) {
        int descriptor = g_open(file->path, O_WRONLY | O_CREAT, OWNER_ONLY);
        if (descriptor < 0)
            fail(file, "cannot create the case file: %s", g_strerror(errno));
        else
            g_close(descriptor, NULL);
    }
    if (g_file_test(file->path, G_FILE_TEST_EXISTS) && !g_file_test(file->path, G_FILE_TEST_IS_REGULAR))
        fail(file, "not a case file, nor a regular file");
    if (!file->error)
        check_header(file);
}

static void connect_database(McxCase *file, const char *name, McxCaseAccess access)
{
    if (file->error)
        return;
    sqlite3_close(file->database);
    int flags = access == MCX_CASE_READ_ONLY ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE;
    int status = sqlite3_open_v2(name, &file->database, flags, NULL);
    if (status != SQLITE_OK) {
        mcx_case_fail_in_sqlite(file, status);
        return;
    }
    sqlite3_extended_result_codes(file->database, TRUE);
    mcx_case_set_busy_timeout(file,
                              access == MCX_CASE_READ_ONLY ? PLUGIN_BUSY_TIMEOUT : COMMAND_BUSY_TIMEOUT);

    /* A case file may come from anyone: it is data, never code. */
    sqlite3_db_config(file->database, SQLITE_DBCONFIG_DEFENSIVE, TRUE, NULL);
    sqlite3_db_config(file->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, FALSE, NULL);
    sqlite3_db_config(file->database, SQLITE_DBCONFIG_ENABLE_TRIGGER, FALSE, NULL);
    sqlite3_db_config(file->database, SQLITE_DBCONFIG_ENABLE_VIEW, FALSE, NULL);
    mcx_query_run(file, "PRAGMA cell_size_check = ON", "");
    mcx_query_run(file, "PRAGMA secure_delete = ON", "");
}

static gboolean is_blank(McxCase *file)
{
    return mcx_query_run(file, "PRAGMA application_id", "") == 0;
}

/* In a transaction of its own, so that a kill leaves an empty file or one with its header. */
static void create_schema(McxCase *file)
{
    mcx_case_begin_writing(file);
    if (is_blank(file)) {
        mcx_query_run(file, "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID), "");
        mcx_case_upgrade(file);
        for (gsize i = 0; i < G_N_ELEMENTS(schema); i++)
            mcx_query_run(file, schema[i], "");
    }
    mcx_case_commit(file, NULL);
}

/* An empty file, as mktemp or a killed first command leaves it, is an empty case. */
static void set_up(McxCase *file, McxCaseAccess access)
{
    if (access != MCX_CASE_CREATE)
        connect_database(file, ":memory:", MCX_CASE_UPDATE);
    /* SQLite gives the journal the same permissions. */
    else if (g_chmod(file->path, OWNER_ONLY) != 0)
        fail(file, "cannot make the case file private: %s", g_strerror(errno));
    create_schema(file);
}

static void check_schema(McxCase *file)
{
    /* ANALYZE in a database browser adds tables of SQLite's own, which do no harm. */
    gint64 entries = mcx_query_run(
        file, "SELECT count(*) FROM sqlite_schema WHERE sql NOT LIKE 'CREATE TABLE sqlite_stat_(%'", "");
    gboolean same = entries == G_N_ELEMENTS(schema);
    for (gsize i = 0; i < G_N_ELEMENTS(schema); i++)
        same = same && mcx_query_run(file, "SELECT 1 FROM sqlite_schema WHERE sql = ?", "s", schema[i]);
    if (!same)
        mcx_case_fail_as_damaged(file, "its tables are not those of a case");
}

McxCase *mcx_case_open(const char *path, McxCaseAccess access, GError **error)
{
    g_autoptr(McxCase) file = g_new0(McxCase, 1);
    file->path = g_strdup(path);
    check_file(file, access);
    /* SQLite gives names such as ":memory:" and "file:x" a meaning of its own. */
    g_autofree char *name = g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(".", path, NULL);
    connect_database(file, name, access);
    if (is_blank(file) && !file->error)
        set_up(file, access);
    check_schema(file);
    if (access == MCX_CASE_CREATE)
        mcx_query_run(file, "CREATE TEMP TABLE incoming " CHUNK_COLUMNS, "");
    return mcx_case_check(file, error) ? g_steal_pointer(&file) : NULL;
}

/* After a write has failed, SQLite leaves the undoing to the next read, which the plugin's cannot do. */
static void tidy_up(McxCase *file)
{
    mcx_case_set_busy_timeout(file, 0);
    sqlite3_exec(file->database, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_exec(file->database, "PRAGMA application_id", NULL, NULL, NULL);
}

void mcx_case_close(McxCase *file)
{
    if (!file)
        return;
    if (file->error && file->database)
        tidy_up(file);
    sqlite3_close(file->database);
    g_clear_error(&file->error);
    g_free(file->path);
    g_free(file);
}

void mcx_case_set_busy_timeout(McxCase *file, guint seconds)
{
    sqlite3_busy_timeout(file->database, (int)seconds * 1000);
}

void mcx_case_begin_reading(McxCase *file)
{
    mcx_query_run(file, "BEGIN", "");
}

void mcx_case_begin_writing(McxCase *file)
{
    /* Not IMMEDIATE: a reader would then hold up each page that is written, for the whole timeout. */
    mcx_query_run(file, "BEGIN EXCLUSIVE", "");
}

void mcx_case_upgrade(McxCase *file)
{
    mcx_query_run(file, "PRAGMA user_version = " G_STRINGIFY(FORMAT_VERSION), "");
}

void mcx_case_flush(McxCase *file)
{
    int status = file->error ? SQLITE_OK : sqlite3_db_cacheflush(file->database);
    if (status != SQLITE_OK)
        mcx_case_fail_in_sqlite(file, status);
}

gboolean mcx_case_commit(McxCase *file, GError **error)
{
    if (!sqlite3_get_autocommit(file->database))
        mcx_query_run(file, "COMMIT", "");
    return mcx_case_check(file, error);
}
