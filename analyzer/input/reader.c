#include "input/reader.h"

#include "input/frame_source.h"
#include "wireshark/epan_driver.h"
#include "wireshark/libraries.h"

enum {
    PROGRESS_FRAMES = 8192,
    /* A shorter file is not worth any threads. */
    LOOKAHEAD_FRAMES = 512,
};

typedef struct {
    McxTime shift;
    McxFrameSource supply;
    McxMergeKey key;         /* of what it will do next */
    McxEventSource *probe;   /* NULL until it is needed */
    McxReassembler *carrier; /* NULL unless it is under way */
    guint32 frames;
    McxTime frame_clock; /* of its latest frame */
} Capture;

typedef struct {
    const McxReadOptions *options;
    McxEventFunc emit;
    gpointer data;
    McxEpanDriver *dissection;
    McxReassembler *estate;
    GSequence *waiting;   /* Capture: by key, those that have not begun */
    GSequence *under_way; /* the same for those that have */
    McxTime clock;
    guint64 frames;
    guint64 bytes_in_all;
    guint64 bytes_done; /* of the captures that have ended */
} Reader;

static gboolean is_stopped(const Reader *reader)
{
    return reader->options->stop && *reader->options->stop;
}

static int compare_captures(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return mcx_event_compare(&((const Capture *)a)->key, &((const Capture *)b)->key);
}

static Capture *first_of(GSequence *captures)
{
    return g_sequence_is_empty(captures) ? NULL : g_sequence_get(g_sequence_get_begin_iter(captures));
}

static Capture *earlier(Capture *a, Capture *b)
{
    return !a || (b && compare_captures(b, a, NULL) < 0) ? b : a;
}

static McxTime next_time(const Capture *capture)
{
    return capture->supply.frame->time + capture->shift;
}

static McxEventSource *probe_of(const Reader *reader, Capture *capture)
{
    if (!capture->probe) {
        capture->probe = mcx_event_source_new(capture->key.capture, reader->emit, reader->data);
        mcx_event_source_watch_sip(capture->probe, reader->options->on_sip, reader->options->data);
        if (capture->supply.is_evidence)
            mcx_event_source_expect_holes(capture->probe);
    }
    return capture->probe;
}

static void report_failure(const Reader *reader, const Capture *capture)
{
    const char *message = capture->supply.error->message;
    g_autofree char *cause =
        capture->frames > 0 ? g_strdup_printf("%s; it was read as far as frame %u", message, capture->frames)
                            : g_strdup(message);
    if (reader->options->on_failure)
        reader->options->on_failure(capture->key.capture, cause, reader->options->data);
}

static void report_cut(const Capture *capture)
{
    g_autofree char *detail =
        g_strdup_printf("The capture ends in the middle of frame %u. All that comes before the cut was read.",
                        capture->frames + 1);
    mcx_event_source_damage(capture->probe, detail);
}

/* What a capture leaves unfinished may be finished by the next file of its ring buffer. */
static void bequeath(const Reader *reader, Capture *capture)
{
    Capture *heir = first_of(reader->waiting);
    McxTime clock = mcx_event_source_clock(capture->probe);
    if (!heir || is_stopped(reader))
        return;
    mcx_reassembler_bequeath(capture->carrier, clock);
    if (heir->key.began - clock <= MCX_HANDOVER_TIME)
        mcx_event_source_bequeath(capture->probe, probe_of(reader, heir), heir->key.began);
}

static void drop_capture(Reader *reader, Capture *capture)
{
    reader->bytes_done += capture->supply.size;
    mcx_frame_source_close(&capture->supply);
    g_clear_error(&capture->supply.error);
    g_clear_pointer(&capture->carrier, mcx_reassembler_free);
    mcx_event_source_free(capture->probe);
    g_free(capture);
}

static void end_capture(Reader *reader, Capture *capture)
{
    if (g_error_matches(capture->supply.error, MCX_FILE_ERROR, MCX_FILE_ERROR_CUT) && capture->frames > 0)
        report_cut(capture);
    else if (capture->supply.error)
        report_failure(reader, capture);
    if (capture->frames > 0) {
        bequeath(reader, capture);
        mcx_event_source_end(capture->probe);
    }
    drop_capture(reader, capture);
}

/* A header alone is a capture, of nothing. */
static void end_frameless(Reader *reader, Capture *capture)
{
    McxFrameSource *supply = &capture->supply;
    if (g_error_matches(supply->error, MCX_FILE_ERROR, MCX_FILE_ERROR_CUT)) {
        probe_of(reader, capture);
        report_cut(capture);
        g_clear_error(&supply->error);
    }
    if (supply->ended && !supply->error)
        mcx_event_source_end(probe_of(reader, capture));
    end_capture(reader, capture);
}

/* Finds when the capture begins, and keeps its file open only if it is the last. */
static void line_up(Reader *reader, Capture *capture, gboolean last)
{
    McxFrameSource *supply = &capture->supply;
    while (!supply->frame && !supply->ended && !is_stopped(reader))
        mcx_frame_source_advance(supply);
    reader->bytes_in_all += supply->size;
    if (!supply->frame) {
        end_frameless(reader, capture);
        return;
    }
    capture->key.clock = capture->key.began = CLAMP(next_time(capture), 0, MCX_LATEST_TIME);
    if (!last)
        mcx_frame_source_rewind(supply);
    g_sequence_insert_sorted(reader->waiting, capture, compare_captures, NULL);
}

static void line_up_all(Reader *reader, const McxInput *inputs, guint count)
{
    /* All streams are opened first, since one writer may open them in any order. */
    GQueue captures = G_QUEUE_INIT;
    for (guint i = 0; i < count; i++) {
        Capture *capture = g_new(Capture, 1);
        *capture = (Capture){inputs[i].shift, .key.capture = inputs[i].name};
        mcx_frame_source_init(&capture->supply, inputs[i].name);
        g_queue_push_tail(&captures, capture);
    }
    for (Capture *capture; (capture = g_queue_pop_head(&captures));)
        line_up(reader, capture, g_queue_is_empty(&captures));
}

static void begin_capture(Reader *reader, Capture *capture)
{
    g_sequence_remove(g_sequence_get_begin_iter(reader->waiting));
    if (!capture->supply.frame)
        mcx_frame_source_advance(&capture->supply);
    if (!capture->supply.frame) {
        end_capture(reader, capture);
        return;
    }
    probe_of(reader, capture);
    capture->carrier = mcx_reassembler_new(reader->estate, capture->key.began);
    g_sequence_insert_sorted(reader->under_way, capture, compare_captures, NULL);
}

static void add_bytes_read(gpointer capture, gpointer sum)
{
    *(guint64 *)sum += mcx_frame_source_bytes_read(&((Capture *)capture)->supply);
}

static void report_progress(const Reader *reader)
{
    guint64 bytes = reader->bytes_done;
    g_sequence_foreach(reader->under_way, add_bytes_read, &bytes);
    reader->options->on_progress(bytes, reader->bytes_in_all, reader->options->data);
}

static void take_frame(Reader *reader, Capture *capture)
{
    capture->frame_clock = mcx_event_source_clock_for(capture->probe, next_time(capture));
    mcx_event_source_frame(capture->probe, ++capture->frames, next_time(capture));
    mcx_epan_driver_take(reader->dissection, capture->carrier, capture->probe, capture->supply.frame);
    if (capture->frames == LOOKAHEAD_FRAMES && mcx_epan_driver_takes_shortcuts(reader->dissection))
        mcx_frame_source_look_ahead(&capture->supply, reader->options->keep_text);
    if (++reader->frames % PROGRESS_FRAMES == 0 && reader->options->on_progress)
        report_progress(reader);
}

static McxTime next_clock(const Capture *capture)
{
    const McxFrameSource *supply = &capture->supply;
    McxTime now = mcx_event_source_clock(capture->probe);
    if (supply->frame)
        return MAX(now, mcx_event_source_clock_for(capture->probe, next_time(capture)));
    return supply->ended ? now : MAX(now, capture->frame_clock + supply->silence);
}

/* Does what the capture's key stands for, and finds the next key. */
static void step(Reader *reader, Capture *capture)
{
    McxFrameSource *supply = &capture->supply;
    reader->clock = capture->key.clock;
    if (capture->frames > 0 && capture->key.clock < next_clock(capture)) {
        mcx_event_source_report_due(capture->probe, capture->key.clock + 1);
    } else {
        if (supply->frame)
            take_frame(reader, capture);
        else if (supply->silence > 0)
            mcx_event_source_silence(capture->probe, supply->silence);
        mcx_frame_source_advance(supply);
    }
    McxTime clock = next_clock(capture), due = mcx_event_source_next_due(capture->probe);
    capture->key.clock = MIN(clock, due);
}

/* Runs the first capture for as long as it stays the first. */
static void run(Reader *reader, Capture *capture)
{
    GSequenceIter *place = g_sequence_get_begin_iter(reader->under_way);
    GSequenceIter *second = g_sequence_iter_next(place);
    const Capture *rival =
        earlier(first_of(reader->waiting), g_sequence_iter_is_end(second) ? NULL : g_sequence_get(second));
    while (!capture->supply.ended && !is_stopped(reader) &&
           (!rival || compare_captures(capture, rival, NULL) <= 0))
        step(reader, capture);
    if (capture->supply.ended && (!rival || compare_captures(capture, rival, NULL) <= 0)) {
        g_sequence_remove(place);
        end_capture(reader, capture);
    } else {
        g_sequence_sort_changed(place, compare_captures, NULL);
    }
}

static void merge(Reader *reader)
{
    Capture *capture = NULL;
    while (!is_stopped(reader) &&
           (capture = earlier(first_of(reader->under_way), first_of(reader->waiting)))) {
        if (capture->carrier)
            run(reader, capture);
        else
            begin_capture(reader, capture);
    }
}

/* After a stop. A capture that is under way has covered the time until now. */
static void cut_short(gpointer data, gpointer self)
{
    Capture *capture = data;
    Reader *reader = self;
    if (capture->frames == 0) {
        drop_capture(reader, capture);
        return;
    }
    mcx_event_source_silence(capture->probe, MAX(reader->clock - capture->frame_clock, 0));
    g_clear_error(&capture->supply.error);
    end_capture(reader, capture);
}

gboolean mcx_reader_read(const McxInput *inputs, guint count, const McxReadOptions *options,
                         McxEventFunc emit, gpointer data, GError **error)
{
    McxEpanDriver *dissection =
        mcx_epan_driver_new(options->preferences, options->decode_as, options->no_shortcuts, error);
    if (!dissection)
        return FALSE;
    Reader reader = {options,
                     emit,
                     data,
                     dissection,
                     mcx_reassembler_new(NULL, 0),
                     g_sequence_new(NULL),
                     g_sequence_new(NULL)};

    line_up_all(&reader, inputs, count);
    merge(&reader);

    g_sequence_foreach(reader.under_way, cut_short, &reader);
    g_sequence_foreach(reader.waiting, cut_short, &reader);
    g_sequence_free(reader.under_way);
    g_sequence_free(reader.waiting);
    mcx_reassembler_free(reader.estate);
    mcx_epan_driver_free(dissection);
    return TRUE;
}

void mcx_reader_shut_down(void)
{
    mcx_wireshark_stop();
}
