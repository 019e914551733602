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

static void close_file(McxFrameSource *source)
{
    if (!source->file)
        return;
    g_clear_pointer(&source->lookahead, mcx_lookahead_free);
    g_clear_pointer(&source->file, mcx_capture_file_close);
    open_files--;
}

void mcx_frame_source_init(McxFrameSource *source, const char *name)
{
    *source = (McxFrameSource){.name = name};
    GStatBuf status;
    if (mcx_reader_is_stream(name)) {
        source->stream = mcx_stream_reader_new(name, &source->error);
        source->ended = !source->stream;
    } else if (g_stat(name, &status) == 0) {
        source->size = (guint64)status.st_size;
    }
}

void mcx_frame_source_close(McxFrameSource *source)
{
    source->frame = NULL;
    close_file(source);
    g_clear_pointer(&source->stream, mcx_stream_reader_free);
    g_clear_pointer(&source->copy, mcx_frame_free);
    g_queue_clear_full(&source->batch, (GDestroyNotify)mcx_frame_free);
}

/* When more files overlap in time than may be open, the others are read a batch at a time. */
static void read_batch(McxFrameSource *source)
{
    const McxFrame *frame = NULL;
    for (gsize bytes = 0; bytes < BATCH_BYTES && (frame = mcx_capture_file_read(source->file, NULL));) {
        g_queue_push_tail(&source->batch, mcx_frame_copy(frame));
        bytes += sizeof *frame + mcx_frame_size(frame);
    }
    close_file(source);
}

static McxFrame *reopen(McxFrameSource *source)
{
    source->file = mcx_capture_file_open(source->name, &source->error);
    if (!source->file)
        return NULL;
    open_files++;
    McxFrame *frame = NULL;
    for (guint64 i = 0;
         i <= source->frames_read && (frame = mcx_capture_file_read(source->file, &source->error)); i++)
        continue;
    if (!frame || may_stay_open() || !mcx_frame_can_be_kept(frame))
        return frame;
    source->copy = mcx_frame_copy(frame);
    read_batch(source);
    return source->copy;
}

void mcx_frame_source_advance(McxFrameSource *source)
{
    g_clear_pointer(&source->copy, mcx_frame_free);
    if (source->stream)
        source->frame = source->copy = mcx_stream_reader_pop(source->stream, &source->ended, &source->error);
    else if (source->lookahead)
        source->frame = mcx_lookahead_read(source->lookahead, &source->error);
    else if (source->file)
        source->frame = mcx_capture_file_read(source->file, &source->error);
    else if (source->batch.head)
        source->frame = source->copy = g_queue_pop_head(&source->batch);
    else
        source->frame = reopen(source);

    if (source->frame) {
        source->frames_read++;
    } else if (!source->stream) {
        source->ended = TRUE;
    } else if (!source->ended) {
        source->silence = mcx_stream_reader_silence(source->stream);
    }
}

void mcx_frame_source_look_ahead(McxFrameSource *source, gboolean keep_text)
{
    if (source->file && mcx_frame_can_be_kept(source->frame))
        source->lookahead = mcx_lookahead_new(source->file, keep_text);
}

void mcx_frame_source_rewind(McxFrameSource *source)
{
    if (source->stream)
        return;
    mcx_frame_source_close(source);
    source->frames_read = 0;
}
