#include "input/reader.h"

#include "input/frame_source.h"
#include "input/lookahead.h"
#include "wireshark/epan_driver.h"
#include "wireshark/libraries.h"

enum {
    PROGRESS_FRAMES = 8192,
    /* A shorter file is not worth any threads. */
    LOOKAHEAD_FRAMES = 512,
};

typedef struct {
    McxTime shift;
    McxFrameSource input;
    McxMergeKey key;             /* of what it will do next */
    McxEventSource *events;      /* NULL until it is needed */
    McxReassembler *reassembler; /* NULL unless it is under way */
    guint32 frames;
    McxTime frame_clock;  /* of its latest frame */
    gboolean gap_is_next; /* its key stands for a pending gap, and not for a frame */
} Capture;

typedef struct {
    const McxReadOptions *options;
    McxEventFunc emit;
    gpointer data;
    McxEpanDriver *driver;
    McxReassembler *carry_over;
    GSequence *waiting;            /* Capture: by key, those that have not begun */
    GSequence *under_way;          /* the same for those that have */
    const McxLookahead *lookahead; /* that read the frame in hand, or NULL */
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
    return capture->input.frame->time + capture->shift;
}

static void on_event(const McxInputEvent *event, gpointer data)
{
    const Reader *reader = data;
    McxInputEvent copy = *event;
    if (event->kind == MCX_EVENT_MESSAGE && reader->lookahead)
        mcx_lookahead_lend_message(reader->lookahead, &copy);
    reader->emit(&copy, reader->data);
}

static McxEventSource *events_of(Reader *reader, Capture *capture)
{
    if (!capture->events)
        capture->events = mcx_event_source_new(capture->key.capture, on_event, reader);
    return capture->events;
}

static void report_failure(const Reader *reader, const Capture *capture)
{
    g_autofree char *cause =
        g_strdup_printf(capture->frames > 0 ? "%s; it was read as far as frame %u" : "%s",
                        capture->input.error->message, capture->frames);
    if (reader->options->on_failure)
        reader->options->on_failure(capture->key.capture, cause, reader->options->data);
}

static void report_cut(Reader *reader, Capture *capture)
{
    g_autofree char *detail =
        g_strdup_printf("The capture ends in the middle of frame %u. All that comes before the cut was read.",
                        capture->frames + 1);
    mcx_event_source_damage(events_of(reader, capture), detail);
}

/* What a capture leaves unfinished may be finished by the next file of its ring buffer. */
static void hand_over(Reader *reader, Capture *capture)
{
    Capture *next = first_of(reader->waiting);
    McxTime clock = mcx_event_source_clock(capture->events);
    if (!next || is_stopped(reader))
        return;
    mcx_reassembler_hand_over(capture->reassembler, capture->events);
    if (next->key.began - clock <= MCX_HANDOVER_TIME)
        mcx_event_source_hand_over(capture->events, events_of(reader, next), next->key.began);
}

static void drop_capture(Reader *reader, Capture *capture)
{
    reader->bytes_done += capture->input.size;
    mcx_frame_source_close(&capture->input);
    g_clear_error(&capture->input.error);
    g_clear_pointer(&capture->reassembler, mcx_reassembler_free);
    mcx_event_source_free(capture->events);
    g_free(capture);
}

/* A header alone is a capture, of nothing. */
static void end_capture(Reader *reader, Capture *capture)
{
    const McxFrameSource *input = &capture->input;
    gboolean is_cut = g_error_matches(input->error, MCX_FILE_ERROR, MCX_FILE_ERROR_CUT);
    if (is_cut)
        report_cut(reader, capture);
    else if (input->error)
        report_failure(reader, capture);
    if (capture->frames > 0)
        hand_over(reader, capture);
    if (capture->frames > 0 || is_cut || (input->ended && !input->error))
        mcx_event_source_end(events_of(reader, capture));
    drop_capture(reader, capture);
}

/* Finds when the capture begins, and keeps its file open only if it is the last. */
static void enqueue(Reader *reader, Capture *capture, gboolean last)
{
    McxFrameSource *input = &capture->input;
    while (!input->frame && !input->ended && !is_stopped(reader))
        mcx_frame_source_advance(input);
    reader->bytes_in_all += input->size;
    if (!input->frame) {
        end_capture(reader, capture);
        return;
    }
    capture->key.clock = capture->key.began = CLAMP(next_time(capture), 0, MCX_LATEST_TIME);
    if (!last)
        mcx_frame_source_rewind(input);
    g_sequence_insert_sorted(reader->waiting, capture, compare_captures, NULL);
}

static void enqueue_all(Reader *reader, const McxInput *inputs, guint count)
{
    /* All streams are opened first, since one writer may open them in any order. */
    GQueue captures = G_QUEUE_INIT;
    for (guint i = 0; i < count; i++) {
        Capture *capture = g_new(Capture, 1);
        *capture = (Capture){inputs[i].shift, .key.capture = inputs[i].name};
        mcx_frame_source_init(&capture->input, inputs[i].name);
        g_queue_push_tail(&captures, capture);
    }
    for (Capture *capture; (capture = g_queue_pop_head(&captures));)
        enqueue(reader, capture, g_queue_is_empty(&captures));
}

static void begin_capture(Reader *reader, Capture *capture)
{
    g_sequence_remove(g_sequence_get_begin_iter(reader->waiting));
    if (!capture->input.frame)
        mcx_frame_source_advance(&capture->input);
    if (!capture->input.frame) {
        /* The file has changed since it was first read. */
        if (capture->input.error)
            report_failure(reader, capture);
        drop_capture(reader, capture);
        return;
    }
    events_of(reader, capture);
    capture->reassembler = mcx_reassembler_new(reader->carry_over, capture->key.began);
    g_sequence_insert_sorted(reader->under_way, capture, compare_captures, NULL);
}

static void add_bytes_read(gpointer capture, gpointer sum)
{
    const McxFrameSource *input = &((Capture *)capture)->input;
    *(guint64 *)sum += MIN(input->frame ? input->frame->bytes_read : input->size, input->size);
}

static void report_progress(const Reader *reader)
{
    guint64 bytes = reader->bytes_done;
    g_sequence_foreach(reader->under_way, add_bytes_read, &bytes);
    reader->options->on_progress(bytes, reader->bytes_in_all, reader->options->data);
}

static void process_frame(Reader *reader, Capture *capture)
{
    reader->lookahead = capture->input.lookahead;
    capture->frame_clock = mcx_event_source_frame(capture->events, ++capture->frames, next_time(capture));
    mcx_event_source_expect_holes(capture->events, capture->input.frame->is_evidence);
    mcx_epan_driver_process(reader->driver, capture->reassembler, capture->events, capture->input.frame);
    if (++reader->frames % PROGRESS_FRAMES == 0 && reader->options->on_progress)
        report_progress(reader);
    if (capture->frames == LOOKAHEAD_FRAMES && mcx_epan_driver_uses_shortcuts(reader->driver))
        mcx_frame_source_look_ahead(&capture->input, reader->options->keep_text);
}

static McxTime next_clock(const Capture *capture)
{
    const McxFrameSource *input = &capture->input;
    McxTime now = mcx_event_source_clock(capture->events);
    if (input->frame)
        return MAX(now, mcx_event_source_clock_for(capture->events, next_time(capture)));
    return input->ended ? now : MAX(now, capture->frame_clock + input->silence);
}

/* Does what the capture's key stands for, and finds the next key. */
static void step(Reader *reader, Capture *capture)
{
    McxFrameSource *input = &capture->input;
    reader->clock = capture->key.clock;
    if (capture->frames > 0 && capture->gap_is_next) {
        mcx_event_source_report_due(capture->events, capture->key.clock + 1);
    } else {
        if (input->frame)
            process_frame(reader, capture);
        else if (input->silence > 0)
            mcx_event_source_silence(capture->events, input->silence);
        mcx_frame_source_advance(input);
    }
    McxTime clock = next_clock(capture), due = mcx_event_source_next_due(capture->events);
    capture->key.clock = MIN(clock, due);
    capture->gap_is_next = due < clock;
}

/* Runs the first capture for as long as it stays the first. */
static void run(Reader *reader, Capture *capture)
{
    GSequenceIter *position = g_sequence_get_begin_iter(reader->under_way);
    GSequenceIter *second = g_sequence_iter_next(position);
    const Capture *runner_up =
        earlier(first_of(reader->waiting), g_sequence_iter_is_end(second) ? NULL : g_sequence_get(second));
    while (!capture->input.ended && !is_stopped(reader) &&
           (!runner_up || compare_captures(capture, runner_up, NULL) <= 0))
        step(reader, capture);
    if (capture->input.ended && (!runner_up || compare_captures(capture, runner_up, NULL) <= 0)) {
        g_sequence_remove(position);
        end_capture(reader, capture);
    } else {
        g_sequence_sort_changed(position, compare_captures, NULL);
    }
}

static void merge(Reader *reader)
{
    Capture *capture = NULL;
    while (!is_stopped(reader) &&
           (capture = earlier(first_of(reader->under_way), first_of(reader->waiting)))) {
        if (capture->reassembler)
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
    mcx_event_source_silence(capture->events, MAX(reader->clock - capture->frame_clock, 0));
    g_clear_error(&capture->input.error);
    end_capture(reader, capture);
}

gboolean mcx_reader_read(const McxInput *inputs, guint count, const McxReadOptions *options,
                         McxEventFunc emit, gpointer data, GError **error)
{
    McxEpanDriver *driver =
        mcx_epan_driver_new(options->preferences, options->decode_as, options->no_shortcuts, error);
    if (!driver)
        return FALSE;
    Reader reader = {options,
                     emit,
                     data,
                     driver,
                     mcx_reassembler_new(NULL, 0),
                     .waiting = g_sequence_new(NULL),
                     .under_way = g_sequence_new(NULL)};

    enqueue_all(&reader, inputs, count);
    merge(&reader);

    g_sequence_foreach(reader.under_way, cut_short, &reader);
    g_sequence_foreach(reader.waiting, cut_short, &reader);
    g_sequence_free(reader.under_way);
    g_sequence_free(reader.waiting);
    mcx_reassembler_free(reader.carry_over);
    mcx_epan_driver_free(driver);
    return TRUE;
}

void mcx_reader_shut_down(void)
{
    mcx_wireshark_stop();
}
