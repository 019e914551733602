/* Deadlines in capture time, in a binary heap. */
#pragma once

#include "base/struct_desc.h"
#include "mcx/analyzer.h"

typedef struct McxTimer McxTimer;
typedef void (*McxTimerFunc)(McxAnalyzer *analyzer, McxTimer *timer);

/* Embedded in what it times. */
struct McxTimer {
    McxTime due;
    guint64 order; /* breaks ties: the one set first fires first. 0 while it is not set */
    McxTimerFunc fire;
    guint slot; /* in the heap, from 1 */
};

typedef struct {
    GPtrArray *heap;
    guint64 last_order;
} McxTimers;

extern const McxStructDesc mcx_timer_desc;

void mcx_timers_set(McxTimers *timers, McxTimer *timer, McxTime due, McxTimerFunc fire);
void mcx_timers_cancel(McxTimers *timers, McxTimer *timer);

/* Puts a restored timer back, if it was set. */
void mcx_timers_resume(McxTimers *timers, McxTimer *timer, McxTimerFunc fire);

/* Removes and returns the first timer that is due by `time`, or NULL. */
McxTimer *mcx_timers_pop_due(McxTimers *timers, McxTime time);
