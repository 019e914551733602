#include "capture/source.h"

#include <sys/resource.h>

#include <glib/gstdio.h>

#include "capture/feed.h"
#include "capture/reader.h"

enum {
    SPARE_DESCRIPTORS = 24,
    BATCH_BYTES = 256 * 1024
};

static guint open_files;

static gboolean may_stay_open(void)
{
    struct rlimit limit;
    return open_files == 1 || getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
           open_files + SPARE_DESCRIPTORS <= limit.rlim_cur;
}

static void close_file(McxSource *source)
{
    if (!source->file)
        return;
    source->bytes_read = mcx_file_bytes_read(source->file);
    g_clear_pointer(&source->file, mcx_file_close);
    open_files--;
}

void mcx_source_init(McxSource *source, const char *name)
{
    *source = (McxSource){.name = name};
    GStatBuf status;
    if (mcx_reader_is_stream(name)) {
        source->feed = mcx_feed_new(name, &source->error);
        source->ended = !source->feed;
    } else if (g_stat(name, &status) == 0) {
        source->size = (guint64)status.st_size;
    }
}

void mcx_source_close(McxSource *source)
{
    source->frame = NULL;
    close_file(source);
    g_clear_pointer(&source->feed, mcx_feed_free);
    g_clear_pointer(&source->copy, mcx_frame_free);
    g_queue_clear_full(&source->batch, (GDestroyNotify)mcx_frame_free);
}

static void advance_stream(McxSource *source)
{
    source->frame = source->copy = mcx_feed_take(source->feed, &source->ended, &source->error);
    if (!source->frame && !source->ended) {
        source->silence = mcx_feed_silence(source->feed);
        return;
    }
    source->is_evidence = mcx_feed_is_evidence(source->feed);
}

/* When more files overlap in time than may be open, the others are read a batch at a time. */
static void read_batch(McxSource *source)
{
    const McxFrame *frame = NULL;
    for (gsize bytes = 0; bytes < BATCH_BYTES && (frame = mcx_file_read(source->file, NULL));) {
        g_queue_push_tail(&source->batch, mcx_frame_copy(frame));
        bytes += sizeof *frame + mcx_frame_size(frame);
    }
    close_file(source);
}

static const McxFrame *reopen(McxSource *source)
{
    source->file = mcx_file_open(source->name, &source->error);
    if (!source->file)
        return NULL;
    open_files++;
    source->is_evidence = mcx_file_is_evidence(source->file);
    const McxFrame *frame = NULL;
    for (guint64 i = 0; i <= source->frames_read && (frame = mcx_file_read(source->file, &source->error));
         i++)
        continue;
    if (!frame || may_stay_open())
        return frame;
    source->copy = mcx_frame_copy(frame);
    read_batch(source);
    return source->copy;
}

void mcx_source_advance(McxSource *source)
{
    g_clear_pointer(&source->copy, mcx_frame_free);
    if (source->feed) {
        advance_stream(source);
        return;
    }
    if (source->file)
        source->frame = mcx_file_read(source->file, &source->error);
    else if (source->batch.head)
        source->frame = source->copy = g_queue_pop_head(&source->batch);
    else
        source->frame = reopen(source);
    source->frames_read++;
    source->ended = !source->frame;
}

void mcx_source_rewind(McxSource *source)
{
    if (source->feed)
        return;
    mcx_source_close(source);
    source->frames_read = source->bytes_read = 0;
}

guint64 mcx_source_bytes_read(const McxSource *source)
{
    return MIN(source->file ? mcx_file_bytes_read(source->file) : source->bytes_read, source->size);
}
