#include "core/timers.h"

static const McxField timer_fields[] = {
    MCX_PLAIN(1, TIME, McxTimer, due),
    MCX_PLAIN(2, INT64, McxTimer, order),
};
const McxStructDesc mcx_timer_desc = MCX_STRUCT_DESC(McxTimer, timer_fields);

static gboolean precedes(const McxTimer *a, const McxTimer *b)
{
    return a->due != b->due ? a->due < b->due : a->order < b->order;
}

static McxTimer *in_slot(const McxTimers *timers, guint slot)
{
    return timers->heap->pdata[slot - 1];
}

static void put(McxTimers *timers, McxTimer *timer, guint slot)
{
    timers->heap->pdata[slot - 1] = timer;
    timer->slot = slot;
}

/* Finds the timer its place, up or down from an empty slot. */
static void sift(McxTimers *timers, McxTimer *timer, guint slot)
{
    for (; slot > 1 && precedes(timer, in_slot(timers, slot / 2)); slot /= 2)
        put(timers, in_slot(timers, slot / 2), slot);
    for (guint child; (child = slot * 2) <= timers->heap->len; slot = child) {
        if (child < timers->heap->len && precedes(in_slot(timers, child + 1), in_slot(timers, child)))
            child++;
        if (!precedes(in_slot(timers, child), timer))
            break;
        put(timers, in_slot(timers, child), slot);
    }
    put(timers, timer, slot);
}

void mcx_timers_resume(McxTimers *timers, McxTimer *timer, McxTimerFunc fire)
{
    if (!timer->order)
        return;
    timer->fire = fire;
    if (!timer->slot)
        g_ptr_array_add(timers->heap, timer);
    sift(timers, timer, timer->slot ? timer->slot : timers->heap->len);
}

void mcx_timers_set(McxTimers *timers, McxTimer *timer, McxTime due, McxTimerFunc fire)
{
    timer->due = due;
    timer->order = ++timers->last_order;
    mcx_timers_resume(timers, timer, fire);
}

void mcx_timers_cancel(McxTimers *timers, McxTimer *timer)
{
    if (!timer->slot)
        return;
    McxTimer *last = g_ptr_array_steal_index_fast(timers->heap, timers->heap->len - 1);
    if (last != timer)
        sift(timers, last, timer->slot);
    timer->slot = 0;
    timer->order = 0;
}

McxTimer *mcx_timers_pop_due(McxTimers *timers, McxTime time)
{
    McxTimer *first = timers->heap->len ? in_slot(timers, 1) : NULL;
    if (!first || first->due > time)
        return NULL;
    mcx_timers_cancel(timers, first);
    return first;
}
