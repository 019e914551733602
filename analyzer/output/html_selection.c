#include "output/html_selection.h"

#include "base/list.h"

enum {
    MAX_EARLIER_STATES = 32
};

/* The sorts are stable, so ties stay in the order of the histories. */
static int compare_turns(gconstpointer a, gconstpointer b)
{
    guint left = ((const McxSelectedFinding *)a)->turn;
    guint right = ((const McxSelectedFinding *)b)->turn;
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
    guint *turns = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < history->entries->len; i++) {
        const McxHistoryEntry *entry = mcx_history_entry(history, i);
        if (entry->kind != MCX_ENTRY_FINDING)
            continue;
        McxRule rule = entry->finding.details->rule;
        g_array_append_vals(candidates, &(McxSelectedFinding){number, i, rule, turns[rule]++}, 1);
    }
    g_free(turns);
}

static GArray *select_findings(const McxUserHistories *all, guint user_count)
{
    GArray *candidates = g_array_new(FALSE, FALSE, sizeof(McxSelectedFinding));
    for (guint i = 0; i < user_count; i++)
        add_candidates(candidates, all->histories->pdata[i], i);
    g_array_sort(candidates, compare_turns);
    guint *turns = g_new0(guint, mcx_rule_count());
    for (guint i = 0; i < candidates->len; i++) {
        McxSelectedFinding *candidate = &g_array_index(candidates, McxSelectedFinding, i);
        candidate->turn = turns[candidate->rule]++;
    }
    g_free(turns);
    g_array_sort(candidates, compare_turns);

    g_array_set_size(candidates, MIN(candidates->len, MCX_HTML_MAX_FINDINGS));
    for (guint i = 0; i < MIN(candidates->len, MCX_HTML_MAX_DETAILED_FINDINGS); i++)
        g_array_index(candidates, McxSelectedFinding, i).detailed = TRUE;
    g_array_sort(candidates, compare_selected);
    return candidates;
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

/* Ladder diagrams */

enum {
    MAX_EXCHANGES = 8,
    EXCHANGES_BEFORE = 1,
    EXCHANGES_AFTER = 2,
    MAX_OWN_MESSAGES = 40,
    MAX_OTHER_MESSAGES = 8,
    REACH = 500, /* entries on either side of a message, among which the rest of its exchange is sought */
};

typedef struct {
    const McxHistory *history;
    GPtrArray *messages;
    guint64 exchanges[MAX_EXCHANGES];
    guint count;
} Ladder;

/* Adds the exchange of the entry at `index`. Returns whether it was new. */
static gboolean add_exchange(Ladder *ladder, guint index, gboolean is_own)
{
    guint64 exchange = mcx_history_entry(ladder->history, index)->exchange;
    for (guint i = 0; i < ladder->count; i++)
        if (ladder->exchanges[i] == exchange)
            return FALSE;
    if (!exchange || ladder->count == MAX_EXCHANGES)
        return FALSE;
    ladder->exchanges[ladder->count++] = exchange;

    guint room = is_own ? MAX_OWN_MESSAGES : MAX_OTHER_MESSAGES;
    guint end = MIN(index + REACH, ladder->history->entries->len);
    for (guint i = index - MIN(index, REACH); i < end && room; i++) {
        McxHistoryEntry *entry = &g_array_index(ladder->history->entries, McxHistoryEntry, i);
        if (entry->kind != MCX_ENTRY_MESSAGE || entry->exchange != exchange ||
            (!is_own && entry->message.kind == MCX_MESSAGE_RETRANSMISSION))
            continue;
        g_ptr_array_add(ladder->messages, entry);
        room--;
    }
    return TRUE;
}

static void add_exchange_at(Ladder *ladder, const McxFrameRef *frame_ref)
{
    guint low = 0;
    guint count = ladder->history->entries->len;
    for (guint high = count; low < high;) {
        guint middle = low + (high - low) / 2;
        if (mcx_frame_ref_order(&mcx_history_entry(ladder->history, middle)->at, frame_ref) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < count && mcx_frame_ref_order(&mcx_history_entry(ladder->history, low)->at, frame_ref) == 0)
        add_exchange(ladder, low, FALSE);
}

static void add_neighbours(Ladder *ladder, guint index, int direction, guint wanted)
{
    for (guint distance = 1; wanted && distance <= REACH; distance++) {
        guint at = direction < 0 ? index - distance : index + distance;
        if (at >= ladder->history->entries->len)
            return;
        const McxHistoryEntry *entry = mcx_history_entry(ladder->history, at);
        if (entry->kind == MCX_ENTRY_MESSAGE && entry->message.kind == MCX_MESSAGE_REQUEST &&
            add_exchange(ladder, at, FALSE))
            wanted--;
    }
}

static int compare_addresses(gconstpointer a, gconstpointer b)
{
    const McxHistoryEntry *left = *(McxHistoryEntry *const *)a;
    const McxHistoryEntry *right = *(McxHistoryEntry *const *)b;
    return (left > right) - (left < right);
}

GPtrArray *mcx_selection_ladder(const McxHistory *history, guint index)
{
    const McxHistoryEntry *entry = mcx_history_entry(history, index);
    Ladder ladder = {history, g_ptr_array_new()};
    add_exchange(&ladder, index, TRUE);
    add_exchange_at(&ladder, &entry->at);
    MCX_FOREACH (const McxRelated, related, entry->finding.details->related)
        add_exchange_at(&ladder, &related->at);
    /* What belongs to no user has no neighbours. */
    if (history->user) {
        add_neighbours(&ladder, index, -1, EXCHANGES_BEFORE);
        add_neighbours(&ladder, index, 1, EXCHANGES_AFTER);
    }
    g_ptr_array_sort(ladder.messages, compare_addresses);
    return ladder.messages;
}
