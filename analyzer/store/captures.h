/* The captures that a case holds. */
#pragma once

#include "mcx/event.h"
#include "store/case.h"

typedef struct {
    gint64 id;        /* negative while it is in the table `incoming` */
    const char *name; /* interned; no two in a case share one */
    McxTime began;    /* the clocks of its BEGIN and END, without the shift */
    McxTime ended;
    McxTime shift;
    McxCounters counters;
} McxCaseCapture;

/* One of the capture's own times on the case's clock. */
static inline McxTime mcx_case_capture_time(const McxCaseCapture *capture, McxTime time)
{
    return CLAMP(time + capture->shift, 0, MCX_LATEST_TIME);
}

static inline McxTime mcx_case_capture_start(const McxCaseCapture *capture)
{
    return mcx_case_capture_time(capture, capture->began);
}

static inline McxTime mcx_case_capture_end(const McxCaseCapture *capture)
{
    return mcx_case_capture_time(capture, capture->ended);
}

/* A stored frame as the case shows it. Without a name, it is one of the capture's own. */
static inline McxFrameRef mcx_case_capture_frame(const McxCaseCapture *capture, McxFrameRef at)
{
    return (McxFrameRef){at.capture ? at.capture : capture->name, at.frame,
                         mcx_case_capture_time(capture, at.time)};
}

/* New arrays of McxCaseCapture, in the order in which they begin. */
GArray *mcx_case_capture_lasting_until(McxCase *file, McxTime clock);
GArray *mcx_case_capture_beginning_at(McxCase *file, McxTime began);

/* The clock of the last event; negative in an empty case. */
McxTime mcx_case_capture_last_clock(McxCase *file);

/* `name`, or "name (2)" and so on when another capture has it. Interned. */
const char *mcx_case_capture_unused_name(McxCase *file, const char *name);

/* Moves a capture from `incoming` into the case, and sets its id. */
void mcx_case_capture_insert(McxCase *file, McxCaseCapture *capture);
void mcx_case_capture_delete(McxCase *file, const McxCaseCapture *capture);
void mcx_case_capture_set_shift(McxCase *file, const McxCaseCapture *capture);
