#include "input/frame_source.h"

#include <sys/resource.h>

#include <glib/gstdio.h>

#include "input/lookahead.h"
#include "input/reader.h"
#include "input/stream_reader.h"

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

static void close_file(McxFrameSource *supply)
{
    if (!supply->file)
        return;
    g_clear_pointer(&supply->lookahead, mcx_lookahead_free);
    supply->bytes_read = mcx_capture_file_bytes_read(supply->file);
    g_clear_pointer(&supply->file, mcx_capture_file_close);
    open_files--;
}

void mcx_frame_source_init(McxFrameSource *supply, const char *name)
{
    *supply = (McxFrameSource){.name = name};
    GStatBuf status;
    if (mcx_reader_is_stream(name)) {
        supply->feed = mcx_stream_reader_new(name, &supply->error);
        supply->ended = !supply->feed;
    } else if (g_stat(name, &status) == 0) {
        supply->size = (guint64)status.st_size;
    }
}

void mcx_frame_source_close(McxFrameSource *supply)
{
    supply->frame = NULL;
    close_file(supply);
    g_clear_pointer(&supply->feed, mcx_stream_reader_free);
    g_clear_pointer(&supply->copy, mcx_frame_free);
    g_queue_clear_full(&supply->batch, (GDestroyNotify)mcx_frame_free);
}

static void advance_stream(McxFrameSource *supply)
{
    supply->frame = supply->copy = mcx_stream_reader_take(supply->feed, &supply->ended, &supply->error);
    if (!supply->frame && !supply->ended) {
        supply->silence = mcx_stream_reader_silence(supply->feed);
        return;
    }
    supply->is_evidence = mcx_stream_reader_is_evidence(supply->feed);
}

/* When more files overlap in time than may be open, the others are read a batch at a time. */
static void read_batch(McxFrameSource *supply)
{
    const McxFrame *frame = NULL;
    for (gsize bytes = 0; bytes < BATCH_BYTES && (frame = mcx_capture_file_read(supply->file, NULL));) {
        g_queue_push_tail(&supply->batch, mcx_frame_copy(frame));
        bytes += sizeof *frame + mcx_frame_size(frame);
    }
    close_file(supply);
}

static McxFrame *reopen(McxFrameSource *supply)
{
    supply->file = mcx_capture_file_open(supply->name, &supply->error);
    if (!supply->file)
        return NULL;
    open_files++;
    supply->is_evidence = mcx_capture_file_is_evidence(supply->file);
    McxFrame *frame = NULL;
    for (guint64 i = 0;
         i <= supply->frames_read && (frame = mcx_capture_file_read(supply->file, &supply->error)); i++)
        continue;
    if (!frame || may_stay_open() || !mcx_frame_can_be_kept(frame))
        return frame;
    supply->copy = mcx_frame_copy(frame);
    read_batch(supply);
    return supply->copy;
}

void mcx_frame_source_advance(McxFrameSource *supply)
{
    g_clear_pointer(&supply->copy, mcx_frame_free);
    if (supply->feed) {
        advance_stream(supply);
        return;
    }
    if (supply->lookahead)
        supply->frame = mcx_lookahead_read(supply->lookahead, &supply->error);
    else if (supply->file)
        supply->frame = mcx_capture_file_read(supply->file, &supply->error);
    else if (supply->batch.head)
        supply->frame = supply->copy = g_queue_pop_head(&supply->batch);
    else
        supply->frame = reopen(supply);
    supply->frames_read++;
    supply->ended = !supply->frame;
}

void mcx_frame_source_look_ahead(McxFrameSource *supply, gboolean keep_text)
{
    if (supply->file && mcx_frame_can_be_kept(supply->frame))
        supply->lookahead = mcx_lookahead_new(supply->file, keep_text);
}

void mcx_frame_source_rewind(McxFrameSource *supply)
{
    if (supply->feed)
        return;
    mcx_frame_source_close(supply);
    supply->frames_read = supply->bytes_read = 0;
}

guint64 mcx_frame_source_bytes_read(const McxFrameSource *supply)
{
    if (supply->lookahead)
        return MIN(mcx_lookahead_bytes_read(supply->lookahead), supply->size);
    return MIN(supply->file ? mcx_capture_file_bytes_read(supply->file) : supply->bytes_read, supply->size);
}
