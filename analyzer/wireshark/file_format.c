#include "wireshark/file_format.h"

#include <string.h>

#include <glib/gstdio.h>

#include "wireshark/compat.h"

enum {
    HEAD_SIZE = 1024,
    SAMPLE_RECORDS = 64,
    LONGEST_SAMPLE_SECONDS = 31 * 24 * 3600,
};

/* Wireshark also opens pictures, films, JSON, XML, system logs and the like. */
static gboolean is_document(wtap *wiretap)
{
    switch (wtap_file_encap(wiretap)) {
    case WTAP_ENCAP_BER:
    case WTAP_ENCAP_JPEG_JFIF:
    case WTAP_ENCAP_JSON:
    case WTAP_ENCAP_LOGCAT:
    case WTAP_ENCAP_LOGCAT_BRIEF:
    case WTAP_ENCAP_LOGCAT_LONG:
    case WTAP_ENCAP_LOGCAT_PROCESS:
    case WTAP_ENCAP_LOGCAT_TAG:
    case WTAP_ENCAP_LOGCAT_THREAD:
    case WTAP_ENCAP_LOGCAT_THREADTIME:
    case WTAP_ENCAP_LOGCAT_TIME:
    case WTAP_ENCAP_MIME:
    case WTAP_ENCAP_MP4:
    case WTAP_ENCAP_MPEG:
    case WTAP_ENCAP_RFC7468:
    case WTAP_ENCAP_RUBY_MARSHAL:
    case WTAP_ENCAP_SYSTEMD_JOURNAL:
    case WTAP_ENCAP_TNEF:
        return TRUE;
    default:
        return FALSE;
    }
}

static wtap *open_as(const char *path, const struct open_info *reader, int *code, char **detail)
{
    guint type = reader ? (guint)(reader - open_routines) + 1 : WTAP_TYPE_AUTO;
    wtap *wiretap = wtap_open_offline(path, type, code, detail, FALSE);
    if (wiretap && is_document(wiretap)) {
        g_clear_pointer(&wiretap, wtap_close);
        *code = WTAP_ERR_FILE_UNKNOWN_FORMAT;
    }
    return wiretap;
}

static gboolean owns_extension(const struct open_info *reader, const char *path)
{
    if (!reader->extensions || !*reader->extensions)
        return FALSE;
    g_autofree char *extensions = g_strdelimit(g_strdup(reader->extensions), ";", '|');
    g_autofree char *pattern = g_strdup_printf("\\.(%s)(\\.(gz|zst|lz4))?$", extensions);
    return g_regex_match_simple(pattern, path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static gboolean is_text(const char *path)
{
    char head[HEAD_SIZE];
    FILE *file = g_fopen(path, "rb");
    if (!file)
        return FALSE;
    gsize size = fread(head, 1, sizeof head, file);
    fclose(file);
    return !memchr(head, 0, size);
}

/* Bytes that are misread as records soon give an impossible length or time. */
static gboolean has_plausible_records(wtap *wiretap)
{
    wtap_rec record;
    Buffer buffer;
    MCX_RECORD_INIT(&record);
    ws_buffer_init(&buffer, 0);
    int code = 0;
    g_autofree char *detail = NULL;
    gint64 offset = 0;
    guint count = 0;
    double earliest = G_MAXDOUBLE, latest = -G_MAXDOUBLE;
    for (; count < SAMPLE_RECORDS && MCX_RECORD_READ(wiretap, &record, &buffer, &code, &detail, &offset);
         count++) {
        if (record.presence_flags & WTAP_HAS_TS) {
            earliest = MIN(earliest, (double)record.ts.secs);
            latest = MAX(latest, (double)record.ts.secs);
        }
        wtap_rec_reset(&record);
    }
    wtap_rec_cleanup(&record);
    ws_buffer_free(&buffer);
    return (code ? code == WTAP_ERR_SHORT_READ && count > 1 : count > 0) &&
           latest <= earliest + LONGEST_SAMPLE_SECONDS;
}

static wtap *open_certain(const char *path, int *code, char **detail)
{
    for (const struct open_info *reader = open_routines; reader->name; reader++) {
        gboolean has_magic = reader->type == OPEN_INFO_MAGIC;
        if (!has_magic && !owns_extension(reader, path))
            continue;
        wtap *wiretap = open_as(path, reader, code, detail);
        if (wiretap || (has_magic && *code != WTAP_ERR_FILE_UNKNOWN_FORMAT))
            return wiretap;
        g_clear_pointer(detail, g_free);
    }
    *code = WTAP_ERR_FILE_UNKNOWN_FORMAT;
    return NULL;
}

static const struct open_info *guess(const char *path)
{
    gboolean text = is_text(path);
    for (const struct open_info *reader = open_routines; reader->name; reader++) {
        if (reader->type == OPEN_INFO_MAGIC || (text && !owns_extension(reader, ".txt")))
            continue;
        int code = 0;
        g_autofree char *detail = NULL;
        wtap *wiretap = open_as(path, reader, &code, &detail);
        gboolean plausible = wiretap && has_plausible_records(wiretap);
        g_clear_pointer(&wiretap, wtap_close);
        if (plausible)
            return reader;
    }
    return NULL;
}

wtap *mcx_file_format_open(const char *path, McxFormats formats, int *code, char **detail)
{
    /* A pipe can be opened only once. */
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return open_as(path, NULL, code, detail);
    wtap *wiretap = open_certain(path, code, detail);
    if (wiretap || *code != WTAP_ERR_FILE_UNKNOWN_FORMAT || formats == MCX_FORMATS_CERTAIN)
        return wiretap;
    const struct open_info *reader = guess(path);
    return reader ? open_as(path, reader, code, detail) : NULL;
}
