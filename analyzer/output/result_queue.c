#include "output/result_queue.h"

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
struct McxResultQueue {
    GString *block;
    GArray *written; /* gsize: of each block in the file */
    int file;        /* -1 until the first block is full */
    gboolean no_room;
};

McxResultQueue *mcx_result_queue_new(void)
{
    McxResultQueue *queue = g_new(McxResultQueue, 1);
    *queue = (McxResultQueue){g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(gsize)), -1};
    return queue;
}

void mcx_result_queue_free(McxResultQueue *queue)
{
    if (queue->file >= 0)
        g_close(queue->file, NULL);
    g_string_free(queue->block, TRUE);
    g_array_unref(queue->written);
    g_free(queue);
}

static int open_nameless_file(void)
{
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("mcxcheck-XXXXXX", &path, NULL);
    if (file >= 0)
        g_unlink(path);
    return file;
}

static void write_block(McxResultQueue *queue)
{
    GString *block = queue->block;
    if (queue->file < 0)
        queue->file = open_nameless_file();
    queue->no_room = queue->file < 0 || write(queue->file, block->str, block->len) != (gssize)block->len;
    if (queue->no_room)
        return;
    g_array_append_val(queue->written, block->len);
    g_string_truncate(block, 0);
}

static void encode_message(const McxResult *result, GString *out)
{
    const McxMessage *whole = result->sip->message;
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
    if (g_str_equal(result->sip->procedure, MCX_LOCATION_CONFIGURATION_REQUEST))
        message.bodies.locations = whole->bodies.locations;
    McxExchangeMessage sent = *result->sip;
    sent.message = &message;
    McxResult slim = *result;
    slim.sip = &sent;
    mcx_struct_encode(&mcx_result_desc, &slim, out);
}

void mcx_result_queue_add(McxResultQueue *queue, const McxResult *result, guint64 label)
{
    GString *block = queue->block;
    gsize start = block->len + sizeof(Header);
    g_string_set_size(block, start);
    if (result->sip && result->sip->message)
        encode_message(result, block);
    else
        mcx_struct_encode(&mcx_result_desc, result, block);
    memcpy(block->str + start - sizeof(Header), &(Header){label, block->len - start}, sizeof(Header));

    if (block->len >= BLOCK_SIZE && !queue->no_room)
        write_block(queue);
}

static gboolean send_block(const GString *block, McxLabelFilter choose, const McxSink *sink)
{
    for (const char *at = block->str; at < block->str + block->len;) {
        Header header;
        memcpy(&header, at, sizeof header);
        at += sizeof header + header.size;
        if (!choose(header.label, sink->data))
            continue;
        McxResult *result = mcx_struct_decode(&mcx_result_desc, at - header.size, header.size);
        if (!result)
            return FALSE;
        mcx_sink_send(sink, result);
        mcx_struct_free(&mcx_result_desc, result);
    }
    return TRUE;
}

gboolean mcx_result_queue_send(McxResultQueue *queue, McxLabelFilter choose, const McxSink *sink)
{
    g_autoptr(GString) block = g_string_new(NULL);
    off_t offset = 0;
    for (guint i = 0; i < queue->written->len; i++) {
        g_string_set_size(block, g_array_index(queue->written, gsize, i));
        if (pread(queue->file, block->str, block->len, offset) != (gssize)block->len ||
            !send_block(block, choose, sink))
            return FALSE;
        offset += (off_t)block->len;
    }
    return send_block(queue->block, choose, sink);
}
