/* Capture files and streams to events, merged by time. */
#pragma once

#include <signal.h>

#include "mcx/event.h"

typedef struct {
    const char *name; /* a file's path as the user gave it, or "-" for standard input */
    McxTime shift;    /* added to its time stamps */
} McxInput;

typedef struct {
    char **preferences;    /* NAME:VALUE, as for tshark -o; NULL-terminated, or NULL */
    char **decode_as;      /* as for tshark -d */
    gboolean no_shortcuts; /* give every frame to epan */
    gboolean keep_text;    /* fill McxMessage.text */
    /* An input could not be read, or not to its end for another reason than a cut. Reading goes on. */
    void (*on_failure)(const char *name, const char *cause, gpointer data);
    /* Called now and then, if set. */
    void (*on_progress)(guint64 bytes_read, guint64 bytes_in_all, gpointer data);
    gpointer data;
    /* Once a signal handler sets it, every capture ends where it stands. */
    volatile sig_atomic_t *stop;
} McxReadOptions;

/*
 * The capture files in a folder, sorted, or else the name itself: a new NULL-terminated list. The folder's
 * other entries, unless hidden, are added to `passed_over` as new strings.
 */
char **mcx_reader_expand(const char *name, GPtrArray *passed_over, GError **error);

/* Whether an input is standard input or a pipe, whose findings are wanted at once. */
gboolean mcx_reader_is_stream(const char *name);

/* FALSE, before any event, when a preference or Decode As rule is wrong. It may be called many times. */
gboolean mcx_reader_read(const McxInput *inputs, guint count, const McxReadOptions *options,
                         McxEventFunc emit, gpointer data, GError **error);

/* Releases what Wireshark's libraries hold, at exit. */
void mcx_reader_shut_down(void);
