/* What the HTML report has room for. Its counts always cover everything. */
#pragma once

#include "results/user_history.h"

enum {
    MCX_HTML_MAX_USERS = 20000,
    MCX_HTML_MAX_FINDINGS = 20000,
    MCX_HTML_MAX_DETAILED_FINDINGS = 1000, /* with the message's text and a ladder */
    MCX_HTML_MAX_EVENTS = 150000,
    MCX_HTML_MAX_EVENTS_PER_USER = 20000,
    MCX_HTML_MAX_TEXT_LENGTH = 16000,
    MCX_HTML_MAX_CORNERS = 200000,
};

typedef struct {
    guint history; /* indexes */
    guint entry;
    McxRule rule;
    guint turn; /* how many come before it: first of its user's for the rule, then of all for the rule */
    gboolean detailed;
} McxSelectedFinding;

typedef struct {
    guint user_count; /* the first so many histories */
    GArray *findings; /* McxSelectedFinding, by history and entry */
    guint events_per_user;
    guint64 events_left_out;
} McxSelection;

/* Rules get equal shares, and within a rule so do users. Unref its `findings`. */
McxSelection mcx_selection_make(const McxUserHistories *all);

/* Whether it goes on a user's timeline or track. */
gboolean mcx_entry_is_event(const McxHistoryEntry *entry);

/* A history's events that are shown: a run around its first finding of the worst severity. */
typedef struct {
    guint total;
    guint skipped; /* before the run */
    guint shown;
} McxWindow;

McxWindow mcx_selection_window(const McxSelection *selection, const McxHistory *history);

/*
 * A new list of the last change of each state before the window: among the skipped events, or brought by a
 * case file from before the captures' `start`.
 */
GPtrArray *mcx_window_earlier_states(const McxWindow *window, const McxHistory *history, McxTime start);

/*
 * A new list of the messages of a finding's ladder diagram, in time order: its own exchange, those of its
 * related frames, the one before and the two after. `index` is the finding's entry.
 */
GPtrArray *mcx_selection_ladder(const McxHistory *history, guint index);
