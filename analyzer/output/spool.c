#include "output/spool.h"

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "base/struct_desc.h"

enum {
    BLOCK_SIZE = 256 * 1024
};

typedef struct {
    guint64 label;
    gsize size;
} Header;

/* A block is a run of results in their stored form, each after a Header. */
struct McxSpool {
    GString *block;
    GArray *written; /* gsize: of each block in the file */
    int file;        /* -1 until the first block is full */
    gboolean no_room;
};

McxSpool *mcx_spool_new(void)
{
    McxSpool *spool = g_new(McxSpool, 1);
    *spool = (McxSpool){g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(gsize)), -1};
    return spool;
}

void mcx_spool_free(McxSpool *spool)
{
    if (spool->file >= 0)
        g_close(spool->file, NULL);
    g_string_free(spool->block, TRUE);
    g_array_unref(spool->written);
    g_free(spool);
}

static int open_nameless_file(void)
{
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("mcxcheck-XXXXXX", &path, NULL);
    if (file >= 0)
        g_unlink(path);
    return file;
}

static void write_block(McxSpool *spool)
{
    GString *block = spool->block;
    if (spool->file < 0)
        spool->file = open_nameless_file();
    spool->no_room = spool->file < 0 || write(spool->file, block->str, block->len) != (gssize)block->len;
    if (spool->no_room)
        return;
    g_array_append_val(spool->written, block->len);
    g_string_truncate(block, 0);
}

static void encode_step(const McxResult *record, GString *out)
{
    const McxMessage *whole = record->step->message;
    McxMessage message = {
        .source = whole->source,
        .destination = whole->destination,
        .source_port = whole->source_port,
        .destination_port = whole->destination_port,
        .method_name = whole->method_name,
        .status = whole->status,
        .reason = whole->reason,
        .call_id = "",
        .via_count = whole->via_count,
    };
    if (g_str_equal(record->step->procedure, MCX_LOCATION_CONFIGURATION_REQUEST))
        message.bodies.locations = whole->bodies.locations;
    McxExchangeMessage step = *record->step;
    step.message = &message;
    McxResult slim = *record;
    slim.step = &step;
    mcx_struct_encode(&mcx_result_desc, &slim, out);
}

void mcx_spool_add(McxSpool *spool, const McxResult *record, guint64 label)
{
    GString *block = spool->block;
    gsize start = block->len + sizeof(Header);
    g_string_set_size(block, start);
    if (record->step && record->step->message)
        encode_step(record, block);
    else
        mcx_struct_encode(&mcx_result_desc, record, block);
    memcpy(block->str + start - sizeof(Header), &(Header){label, block->len - start}, sizeof(Header));

    if (block->len >= BLOCK_SIZE && !spool->no_room)
        write_block(spool);
}

static gboolean replay_block(const GString *block, McxSpoolChoice choose, const McxSink *sink)
{
    for (const char *at = block->str; at < block->str + block->len;) {
        Header header;
        memcpy(&header, at, sizeof header);
        at += sizeof header + header.size;
        if (!choose(header.label, sink->data))
            continue;
        McxResult *record = mcx_struct_decode(&mcx_result_desc, at - header.size, header.size);
        if (!record)
            return FALSE;
        mcx_sink_send(sink, record);
        mcx_struct_free(&mcx_result_desc, record);
    }
    return TRUE;
}

gboolean mcx_spool_replay(McxSpool *spool, McxSpoolChoice choose, const McxSink *sink)
{
    g_autoptr(GString) block = g_string_new(NULL);
    off_t offset = 0;
    for (guint i = 0; i < spool->written->len; i++) {
        g_string_set_size(block, g_array_index(spool->written, gsize, i));
        if (pread(spool->file, block->str, block->len, offset) != (gssize)block->len ||
            !replay_block(block, choose, sink))
            return FALSE;
        offset += (off_t)block->len;
    }
    return replay_block(spool->block, choose, sink);
}
