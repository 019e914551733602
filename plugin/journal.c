#include "journal.h"

#include <wsutil/wmem/wmem.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/text.h"

struct McxJournal {
    /* Not the file scope, which only the dissecting thread may use. */
    wmem_allocator_t *arena;
    GHashTable *texts;     /* as captured -> printable */
    GHashTable *exchanges; /* id -> McxExchangeNote */
    GHashTable *entries;   /* frame -> its first McxEntry */
    /* These are keyed by the address of a printable text. */
    GHashTable *people[MCX_SERVICE_COUNT]; /* name -> McxPerson */
    GHashTable *owners[MCX_SERVICE_COUNT]; /* public identity -> its latest user's name */
    GHashTable *identities;                /* name -> GPtrArray */

    GPtrArray *findings;
    guint provisional; /* how many at the end of `findings` */
    GHashTable *findings_on;
    GHashTable *findings_citing;

    guint32 frame;
    gboolean feeding; /* a message of that frame */
    guint message;
    McxEntry *current; /* that message's, once it has one */
    McxEntry *last;    /* that frame's */
};

static GHashTable *new_index(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref);
}

static GPtrArray *list_at(GHashTable *index, gconstpointer key)
{
    GPtrArray *list = g_hash_table_lookup(index, key);
    if (!list) {
        list = g_ptr_array_new();
        g_hash_table_insert(index, (gpointer)key, list);
    }
    return list;
}

static void free_record(gpointer record)
{
    mcx_schema_free(&mcx_record_schema, record);
}

McxJournal *mcx_journal_new(void)
{
    McxJournal *journal = g_new0(McxJournal, 1);
    journal->arena = wmem_allocator_new(WMEM_ALLOCATOR_BLOCK_FAST);
    journal->texts = g_hash_table_new(mcx_hash_string, g_str_equal);
    journal->exchanges = g_hash_table_new(g_int64_hash, g_int64_equal);
    journal->entries = g_hash_table_new(NULL, NULL);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        journal->people[service] = g_hash_table_new(NULL, NULL);
        journal->owners[service] = g_hash_table_new(NULL, NULL);
    }
    journal->identities = new_index();
    journal->findings = g_ptr_array_new_with_free_func(free_record);
    journal->findings_on = new_index();
    journal->findings_citing = new_index();
    return journal;
}

void mcx_journal_free(McxJournal *journal)
{
    g_hash_table_unref(journal->findings_citing);
    g_hash_table_unref(journal->findings_on);
    g_ptr_array_unref(journal->findings);
    g_hash_table_unref(journal->identities);
    for (McxService service = 0; service < MCX_SERVICE_COUNT; service++) {
        g_hash_table_unref(journal->people[service]);
        g_hash_table_unref(journal->owners[service]);
    }
    g_hash_table_unref(journal->entries);
    g_hash_table_unref(journal->exchanges);
    g_hash_table_unref(journal->texts);
    wmem_destroy_allocator(journal->arena);
    g_free(journal);
}

gboolean mcx_journal_is_here(const McxPlace *place)
{
    return place->frame && g_strcmp0(place->capture, MCX_OPEN_CAPTURE) == 0;
}

static const char *intern(McxJournal *journal, const char *text)
{
    const char *kept = text ? g_hash_table_lookup(journal->texts, text) : NULL;
    if (kept || !text)
        return kept;
    g_autofree char *printable = mcx_text_printable(text);
    char *key = wmem_strdup(journal->arena, text);
    kept = g_str_equal(text, printable) ? key : wmem_strdup(journal->arena, printable);
    g_hash_table_insert(journal->texts, key, (gpointer)kept);
    return kept;
}

static McxPerson *find_person(McxJournal *journal, McxService service, const char *name)
{
    McxPerson *person = g_hash_table_lookup(journal->people[service], name);
    if (!person) {
        person = wmem_new(journal->arena, McxPerson);
        person->name = name;
        g_hash_table_insert(journal->people[service], (gpointer)name, person);
    }
    return person;
}

static void keep_identity(McxJournal *journal, const McxRecord *record)
{
    const char *user = intern(journal, record->user);
    const char *identity = intern(journal, record->identity);
    GHashTable *people = journal->people[record->service];
    GHashTable *owners = journal->owners[record->service];

    /* Somebody listed under the identity was nameless, unless it is their MC ID too. */
    McxPerson *nameless = g_hash_table_lookup(people, identity);
    if (nameless && user != identity && g_hash_table_lookup(owners, identity) != identity) {
        nameless->name = user;
        g_hash_table_remove(people, identity);
    }
    g_hash_table_insert(owners, (gpointer)identity, (gpointer)user);

    GPtrArray *identities = list_at(journal->identities, user);
    if (identities->len < MCX_MAX_LINKS_SHOWN && !g_ptr_array_find(identities, identity, NULL))
        g_ptr_array_add(identities, (gpointer)identity);
}

static McxExchangeNote *update_exchange(McxJournal *journal, const McxRecord *record)
{
    McxExchangeNote *exchange = g_hash_table_lookup(journal->exchanges, &record->exchange);
    if (!exchange) {
        exchange = wmem_new0(journal->arena, McxExchangeNote);
        exchange->id = record->exchange;
        if (exchange->id)
            g_hash_table_insert(journal->exchanges, &exchange->id, exchange);
    }
    const McxStep *step = record->step;
    exchange->service = record->service;
    exchange->procedure = step->procedure;
    exchange->request = step->request;
    if (record->user)
        exchange->user = find_person(journal, record->service, intern(journal, record->user));
    if (record->identity)
        exchange->identity = intern(journal, record->identity);
    if (record->group)
        exchange->group = intern(journal, record->group);
    if (!exchange->summary || step->kind == MCX_STEP_REQUEST)
        exchange->summary = intern(journal, step->summary);
    if (step->kind == MCX_STEP_ANSWER) {
        exchange->answer = record->at;
        exchange->status = step->message->status;
    }
    return exchange;
}

/* The entry of the message that is being fed. Until its STEP comes it has no exchange, and is not shown. */
static McxEntry *current_entry(McxJournal *journal)
{
    if (journal->current)
        return journal->current;
    McxEntry *entry = wmem_new0(journal->arena, McxEntry);
    entry->message = journal->message;
    if (journal->last)
        journal->last->next = entry;
    else
        g_hash_table_insert(journal->entries, GUINT_TO_POINTER(journal->frame), entry);
    return journal->current = journal->last = entry;
}

/* In a frame of several messages, the one of the given exchange, or else the first. */
static McxEntry *earlier_entry(McxJournal *journal, const McxPlace *place, guint64 exchange)
{
    if (!mcx_journal_is_here(place))
        return NULL;
    McxEntry *first = g_hash_table_lookup(journal->entries, GUINT_TO_POINTER(place->frame));
    for (McxEntry *entry = first; entry; entry = entry->next)
        if (entry->exchange && entry->exchange->id == exchange)
            return entry;
    return first;
}

static McxEntry *find_entry(McxJournal *journal, const McxRecord *record)
{
    gboolean current =
        journal->feeding && record->at.frame == journal->frame && mcx_journal_is_here(&record->at);
    return current ? current_entry(journal) : earlier_entry(journal, &record->at, record->exchange);
}

static void keep_step(McxJournal *journal, const McxRecord *record)
{
    McxEntry *entry = current_entry(journal);
    entry->time = record->at.time;
    entry->exchange = update_exchange(journal, record);
    entry->kind = record->step->kind;
    entry->source_port = record->step->message->source_port;
    entry->area_before = record->step->area_before;
    entry->area_after = record->step->area_after;
}

static void keep_change(McxJournal *journal, const McxRecord *record)
{
    McxEntry *entry = find_entry(journal, record);
    if (!entry)
        return;
    McxChangeNote *note = wmem_new(journal->arena, McxChangeNote);
    *note = (McxChangeNote){NULL, record->change->aspect, intern(journal, record->group),
                            intern(journal, record->change->from), intern(journal, record->change->to)};
    *(entry->changes ? &entry->last_change->next : &entry->changes) = note;
    entry->last_change = note;
}

static void add_link(McxJournal *journal, McxEntry *entry, McxRelated to, gboolean forward)
{
    if (!entry || (forward && ++entry->forward_links > MCX_MAX_LINKS_SHOWN))
        return;
    McxLinkNote *note = wmem_new(journal->arena, McxLinkNote);
    *note = (McxLinkNote){NULL, to, forward};
    *(entry->links ? &entry->last_link->next : &entry->links) = note;
    entry->last_link = note;
}

static void keep_link(McxJournal *journal, const McxRecord *record)
{
    add_link(journal, find_entry(journal, record), *record->link, FALSE);
    add_link(journal, earlier_entry(journal, &record->link->place, 0),
             (McxRelated){record->link->relation, record->at}, TRUE);
}

typedef void (*IndexFunc)(GPtrArray *list, McxRecord *finding);

static void index_finding(McxJournal *journal, McxRecord *finding, IndexFunc apply)
{
    if (!finding->at.frame)
        return;
    guint32 frame = mcx_journal_is_here(&finding->at) ? finding->at.frame : journal->frame;
    apply(list_at(journal->findings_on, GUINT_TO_POINTER(frame)), finding);
    MCX_FOREACH (McxRelated, related, finding->finding->related)
        if (related->relation != MCX_RELATION_COVERAGE && mcx_journal_is_here(&related->place) &&
            related->place.frame != frame)
            apply(list_at(journal->findings_citing, GUINT_TO_POINTER(related->place.frame)), finding);
}

static void push_finding(GPtrArray *list, McxRecord *finding)
{
    if (!list->len || list->pdata[list->len - 1] != finding)
        g_ptr_array_add(list, finding);
}

static void pop_finding(GPtrArray *list, McxRecord *finding)
{
    if (list->len && list->pdata[list->len - 1] == finding)
        g_ptr_array_remove_index(list, list->len - 1);
}

static void drop_provisional(McxJournal *journal)
{
    for (; journal->provisional; journal->provisional--) {
        McxRecord *last = journal->findings->pdata[journal->findings->len - 1];
        index_finding(journal, last, pop_finding);
        pop_finding(journal->findings, last);
    }
}

static void keep_finding(McxJournal *journal, const McxRecord *record)
{
    McxRecord *copy = mcx_schema_copy(&mcx_record_schema, record);
    g_clear_pointer(&copy->finding->subject, mcx_message_unref);
    g_ptr_array_add(journal->findings, copy);
    index_finding(journal, copy, push_finding);
}

static void receive(const McxRecord *record, gpointer data)
{
    McxJournal *journal = data;
    if (record->kind == MCX_RECORD_FINDING) {
        drop_provisional(journal);
        keep_finding(journal, record);
    } else if (record->service == MCX_SERVICE_NONE) {
        return; /* plain SIP, which must look as it does without the plugin */
    } else if (record->kind == MCX_RECORD_STEP) {
        keep_step(journal, record);
    } else if (record->kind == MCX_RECORD_TRANSITION) {
        keep_change(journal, record);
    } else if (record->kind == MCX_RECORD_LINK) {
        keep_link(journal, record);
    } else {
        keep_identity(journal, record);
    }
}

McxSink mcx_journal_sink(McxJournal *journal)
{
    drop_provisional(journal);
    return (McxSink){receive, journal,
                     MCX_WANTS(MCX_RECORD_FINDING) | MCX_WANTS(MCX_RECORD_STEP) |
                         MCX_WANTS(MCX_RECORD_TRANSITION) | MCX_WANTS(MCX_RECORD_LINK) |
                         MCX_WANTS(MCX_RECORD_IDENTITY)};
}

static void receive_provisional(const McxRecord *record, gpointer data)
{
    McxJournal *journal = data;
    keep_finding(journal, record);
    journal->provisional++;
}

McxSink mcx_journal_provisional_sink(McxJournal *journal)
{
    drop_provisional(journal);
    return (McxSink){receive_provisional, journal, MCX_WANTS(MCX_RECORD_FINDING)};
}

void mcx_journal_begin_frame(McxJournal *journal, guint32 frame)
{
    drop_provisional(journal);
    /* A frame that a read filter drops leaves its number to the next. */
    if (frame == journal->frame) {
        g_hash_table_remove(journal->entries, GUINT_TO_POINTER(frame));
        g_hash_table_remove(journal->findings_on, GUINT_TO_POINTER(frame));
    }
    journal->frame = frame;
    journal->last = NULL;
}

void mcx_journal_begin_event(McxJournal *journal, const McxEvent *event, guint message)
{
    journal->feeding = event->kind == MCX_EVENT_MESSAGE;
    journal->message = message;
    journal->current = NULL;
}

gboolean mcx_journal_has_mc_traffic(const McxJournal *journal)
{
    return g_hash_table_size(journal->entries) > 0;
}

const McxEntry *mcx_journal_entries(const McxJournal *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->entries, GUINT_TO_POINTER(frame));
}

const GPtrArray *mcx_journal_identities(const McxJournal *journal, const char *user)
{
    return g_hash_table_lookup(journal->identities, user);
}

const GPtrArray *mcx_journal_findings(const McxJournal *journal)
{
    return journal->findings;
}

const GPtrArray *mcx_journal_findings_citing(const McxJournal *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->findings_citing, GUINT_TO_POINTER(frame));
}

const GPtrArray *mcx_journal_findings_on(const McxJournal *journal, guint32 frame)
{
    return g_hash_table_lookup(journal->findings_on, GUINT_TO_POINTER(frame));
}
