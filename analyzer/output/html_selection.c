#include "output/html_selection.h"

#include "output/format.h"

enum {
    MAX_EARLIER_STATES = 32
};

typedef struct {
    McxSelectedFinding selected;
    McxRule rule;
    guint turn; /* how many come before it: first of its user's for the rule, then of all for the rule */
} Candidate;

/* The sorts are stable, so ties stay in the order of the histories. */
static int compare_turns(gconstpointer a, gconstpointer b)
{
    guint left = ((const Candidate *)a)->turn;
    guint right = ((const Candidate *)b)->turn;
    return (left > right) - (left < right);
}

static int compare_selected(gconstpointer a, gconstpointer b)
{
    const McxSelectedFinding *left = a;
    const McxSelectedFinding *right = b;
    if (left->history != right->history)
        return left->history < right->history ? -1 : 1;
    return (left->entry > right->entry) - (left->entry < right->entry);
}

static void add_candidates(GArray *candidates, const McxHistory *history, guint number)
{
    g_autofree guint *turns = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < history->entries->len; i++) {
        const McxHistoryEntry *entry = mcx_history_entry(history, i);
        if (entry->kind != MCX_ENTRY_FINDING)
            continue;
        McxRule rule = entry->finding.details->rule;
        g_array_append_vals(candidates, &(Candidate){{number, i}, rule, turns[rule]++}, 1);
    }
}

static GArray *select_findings(const McxUserHistories *all, guint user_count)
{
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    for (guint i = 0; i < user_count; i++)
        add_candidates(candidates, all->histories->pdata[i], i);
    g_array_sort(candidates, compare_turns);
    g_autofree guint *turns = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < candidates->len; i++) {
        Candidate *candidate = &g_array_index(candidates, Candidate, i);
        candidate->turn = turns[candidate->rule]++;
    }
    g_array_sort(candidates, compare_turns);

    GArray *selection = g_array_new(FALSE, FALSE, sizeof(McxSelectedFinding));
    for (guint i = 0; i < MIN(candidates->len, MCX_HTML_MAX_FINDINGS); i++) {
        McxSelectedFinding selected = g_array_index(candidates, Candidate, i).selected;
        selected.detailed = i < MCX_HTML_MAX_DETAILED_FINDINGS;
        g_array_append_val(selection, selected);
    }
    g_array_sort(selection, compare_selected);
    return selection;
}

gboolean mcx_entry_is_event(const McxHistoryEntry *entry)
{
    return entry->kind == MCX_ENTRY_POSITION ||
           (entry->kind == MCX_ENTRY_CHANGE && !entry->change.is_final) || mcx_entry_is_notification(entry);
}

McxWindow mcx_selection_window(const McxSelection *selection, const McxHistory *history)
{
    guint total = 0;
    guint focus = 0;
    int worst = -1;
    for (guint i = 0; i < history->entries->len; i++) {
        const McxHistoryEntry *entry = mcx_history_entry(history, i);
        total += mcx_entry_is_event(entry);
        if (entry->kind == MCX_ENTRY_FINDING && (int)mcx_finding_severity(entry->finding.details) > worst) {
            worst = (int)mcx_finding_severity(entry->finding.details);
            focus = total;
        }
    }
    guint shown = MIN(total, selection->events_per_user);
    return (McxWindow){total, MIN(focus - MIN(focus, shown / 2), total - shown), shown};
}

static gboolean is_same_state(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = a;
    const McxHistoryEntry *right = b;
    return left->service == right->service && left->change.kind == right->change.kind &&
           left->group == right->group;
}

GPtrArray *mcx_window_earlier_states(const McxWindow *window, const McxHistory *history, McxTime start)
{
    GPtrArray *states = g_ptr_array_new();
    for (guint i = 0, seen = 0; i < history->entries->len; i++) {
        McxHistoryEntry *entry = &g_array_index(history->entries, McxHistoryEntry, i);
        if (mcx_entry_is_event(entry) && seen++ == window->skipped)
            break;
        if (entry->kind != MCX_ENTRY_CHANGE || (entry->change.is_final && entry->at.time >= start))
            continue;
        guint outdated = 0; /* the oldest, unless this state is there already */
        if (g_ptr_array_find_with_equal_func(states, entry, is_same_state, &outdated) ||
            states->len == MAX_EARLIER_STATES)
            g_ptr_array_remove_index(states, outdated);
        g_ptr_array_add(states, entry);
    }
    return states;
}

static guint64 events_shown(const guint *totals, guint count, guint per_user)
{
    guint64 sum = 0;
    for (guint i = 0; i < count; i++)
        sum += MIN(totals[i], per_user);
    return sum;
}

static void share_events(McxSelection *selection, const McxUserHistories *all)
{
    guint count = selection->user_count;
    g_autofree guint *totals = g_new(guint, count);
    for (guint i = 0; i < count; i++)
        totals[i] = mcx_selection_window(selection, all->histories->pdata[i]).total;

    guint fits = 0;
    for (guint too_many = MCX_HTML_MAX_EVENTS_PER_USER + 1; too_many - fits > 1;) {
        guint middle = (fits + too_many) / 2;
        if (events_shown(totals, count, middle) <= MCX_HTML_MAX_EVENTS)
            fits = middle;
        else
            too_many = middle;
    }
    selection->events_per_user = fits;
    selection->events_left_out = events_shown(totals, count, G_MAXUINT) - events_shown(totals, count, fits);
}

McxSelection mcx_selection_make(const McxUserHistories *all)
{
    McxSelection selection = {.user_count = MIN(all->histories->len, MCX_HTML_MAX_USERS)};
    selection.findings = select_findings(all, selection.user_count);
    share_events(&selection, all);
    return selection;
}
