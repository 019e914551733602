#include "output/ladder.h"

#include "base/list.h"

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

GPtrArray *mcx_ladder_around(const McxHistory *history, guint index)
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
