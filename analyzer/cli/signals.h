/* Ctrl-C and its kin. */
#pragma once

#include <signal.h>

/*
 * The first signal to end sets the returned flag, so that the run can sum up. A later one ends it at once.
 * A closed pipe and a file size limit become write errors.
 */
volatile sig_atomic_t *mcx_signals_catch(void);

/* A file to remove if the run is ended at once, or NULL. The path is borrowed. */
void mcx_signals_guard_draft(const char *path);
