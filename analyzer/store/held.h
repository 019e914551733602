/* The captures that a case holds. */
#pragma once

#include "replay/event.h"
#include "store/case.h"

typedef struct {
    gint64 id;        /* negative while it waits in the spool */
    const char *name; /* interned; no two in a case share one */
    McxTime began;    /* the clocks of its BEGIN and END, without the shift */
    McxTime ended;
    McxTime shift;
    McxTally tally;
} McxHeld;

/* One of the capture's own times on the case's clock. */
static inline McxTime mcx_held_time(const McxHeld *capture, McxTime time)
{
    return CLAMP(time + capture->shift, 0, MCX_LATEST_TIME);
}

/* New arrays of McxHeld, in the order in which they begin. */
GArray *mcx_held_lasting_until(McxCase *file, McxTime clock);
GArray *mcx_held_beginning_like(McxCase *file, const McxHeld *capture);

/* The clock of the last event; negative in an empty case. */
McxTime mcx_held_last_clock(McxCase *file);

/* `name`, or "name (2)" and so on when another capture has it. Interned. */
const char *mcx_held_unused_name(McxCase *file, const char *name);

/* Moves a capture from the spool into the case, and sets its id. */
void mcx_held_insert(McxCase *file, McxHeld *capture);
void mcx_held_delete(McxCase *file, const McxHeld *capture);
void mcx_held_set_shift(McxCase *file, const McxHeld *capture);
