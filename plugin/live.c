#include "live.h"

#include <stdio.h>

#include "file_state.h"
#include "stat_table.h"

#define TICK (MCX_SECOND / 10)
/* dumpcap passes frames on in batches, so what looks like silence may not be. */
#define DELIVERY_DELAY MCX_SECOND
/* A frame is live if its time stamp is this near to the present. */
#define LIVE_MARGIN (10 * MCX_SECOND)

static struct {
    GHookList watchers;
    GThread *thread;
    gboolean entered; /* the dissecting thread holds the lock */
    GMutex lock;      /* for the file state, the watchers and what follows */
    GCond wake;
    gboolean stopping;
    gboolean live;
    McxTime silence;
} state;

static gpointer pass_time(gpointer data G_GNUC_UNUSED)
{
    g_mutex_lock(&state.lock);
    while (!state.stopping) {
        g_cond_wait_until(&state.wake, &state.lock, g_get_monotonic_time() + TICK);
        /*
         * Only ticks count, not the clock: while tshark is suspended, or waits for a slow reader of its
         * output as this flush then does, frames pile up unseen.
         */
        fflush(stdout);
        state.silence += TICK;
        if (state.live && !state.stopping && state.silence > DELIVERY_DELAY) {
            mcx_file_state_process_silence(state.silence - DELIVERY_DELAY);
            g_hook_list_invoke(&state.watchers, FALSE);
        }
    }
    g_mutex_unlock(&state.lock);
    return NULL;
}

static void enter(void)
{
    if (!state.entered)
        g_mutex_lock(&state.lock);
    state.entered = TRUE;
}

void mcx_live_enter(const packet_info *pinfo)
{
    if (!state.watchers.is_setup)
        return;
    enter();
    double age = (double)g_get_real_time() - nstime_to_sec(&pinfo->abs_ts) * (double)MCX_SECOND;
    state.live = !PINFO_FD_VISITED(pinfo) && ABS(age) < (double)LIVE_MARGIN;
    state.silence = 0;
}

static void leave(void)
{
    state.entered = FALSE;
    g_mutex_unlock(&state.lock);
}

static tap_packet_status end_frame(void *listener G_GNUC_UNUSED, packet_info *pinfo G_GNUC_UNUSED,
                                   epan_dissect_t *edt G_GNUC_UNUSED, const void *data G_GNUC_UNUSED,
                                   tap_flags_t flags G_GNUC_UNUSED)
{
    if (state.live && !state.thread)
        state.thread = g_thread_new("mcx-live", pass_time, NULL);
    if (state.thread)
        g_hook_list_invoke(&state.watchers, FALSE);
    leave();
    return TAP_PACKET_DONT_REDRAW;
}

void mcx_live_stop(void)
{
    if (!state.thread)
        return;
    enter();
    state.stopping = TRUE;
    g_cond_signal(&state.wake);
    leave();
    g_thread_join(g_steal_pointer(&state.thread));
    state.stopping = FALSE;
}

static void stop_watching(void *listener G_GNUC_UNUSED)
{
    mcx_live_stop();
    g_hook_list_clear(&state.watchers);
}

void mcx_live_watch(GHookFunc notify, gpointer data)
{
    if (!state.watchers.is_setup) {
        g_hook_list_init(&state.watchers, sizeof(GHook));
        g_autoptr(GString) error = register_tap_listener(MCX_TAP, &state, NULL, TL_REQUIRES_ERROR_PACKETS,
                                                         NULL, end_frame, NULL, stop_watching);
        g_return_if_fail(!error);
    }
    GHook *hook = g_hook_alloc(&state.watchers);
    hook->func = (gpointer)notify;
    hook->data = data;
    g_hook_append(&state.watchers, hook);
}
