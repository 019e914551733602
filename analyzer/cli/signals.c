#include "cli/signals.h"

#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t stop;
static volatile time_t first_signal;
static const char *volatile temporary_file;

static void on_signal(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!stop)
        first_signal = now.tv_sec;
    stop = 1;
    /* timeout(1) and sudo deliver one signal twice, which is no sign of impatience. */
    if (now.tv_sec - first_signal < 2)
        return;
    if (temporary_file)
        unlink(temporary_file);
    signal(number, SIG_DFL);
    raise(number);
}

volatile sig_atomic_t *mcx_signals_catch(void)
{
    /* Without SA_RESTART, so that a blocked read returns. */
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    return &stop;
}

void mcx_signals_guard_draft(const char *path)
{
    temporary_file = path;
}
