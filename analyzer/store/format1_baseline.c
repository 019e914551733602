/*
 * Format 1 stored the state as one set of structs, with numbers for rules and procedures. This rewrites the
 * stored form field by field: numbers become names, and what a module now owns moves into that module's slot.
 * The tables describe released files, so they never change.
 */
#include "store/format1_baseline.h"

#include <string.h>

#include "base/struct_desc.h"
#include "mcx/rule.h"

static const char *const rules[] = {"request-uri-is-group",
                                    "request-uri-is-mc-id",
                                    "request-uri-unverified",
                                    "request-uri-other-user",
                                    "request-uri-unbound",
                                    "accept-contact-service-tag",
                                    "accept-contact-icsi",
                                    "asserted-identity",
                                    "service-header",
                                    "service-header-spelling",
                                    "target-missing",
                                    "target-repeated",
                                    "target-is-group",
                                    "group-missing",
                                    "area-repeat",
                                    "ack-missing",
                                    "ack-unseen",
                                    "ack-late",
                                    "ack-rejected",
                                    "ack-not-200",
                                    "request-refused",
                                    "affiliation-missing",
                                    "deaffiliation-missing",
                                    "affiliation-unconfirmed",
                                    "alert-missing",
                                    "alert-wrong-group",
                                    "alert-request-uri",
                                    "alert-client-id-missing",
                                    "alert-location-missing",
                                    "trigger-id-missing",
                                    "trigger-id-duplicate",
                                    "trigger-id-unknown",
                                    "request-id-missing",
                                    "request-id-reused",
                                    "report-missing",
                                    "report-too-soon",
                                    "report-overdue",
                                    "notification-expected",
                                    "notification-unexpected",
                                    "body-malformed",
                                    "body-wrong-type",
                                    "value-invalid",
                                    "body-dialect",
                                    "body-unreadable",
                                    "limit-exceeded",
                                    "capture-damaged",
                                    "nothing-to-check",
                                    "undecided"};
static const char *const procedures[] = {"request",
                                         "alert area notification",
                                         "group area notification",
                                         "location configuration",
                                         "location request",
                                         "location report",
                                         "emergency alert",
                                         "alert cancellation",
                                         "alert delivery",
                                         "alert receipt",
                                         "affiliation request",
                                         "affiliation status",
                                         "affiliation command",
                                         "functional alias request",
                                         "service authorisation",
                                         "log-off",
                                         "registration",
                                         "call"};
static const char *const clauses[] = {NULL,
                                      MCX_CLAUSE("6.3.2.4.1", "6.3.3.1.20", "6.3.7.1.6"),
                                      MCX_CLAUSE("6.3.2.4.2", "6.3.3.1.21", "6.3.7.1.7"),
                                      MCX_CLAUSE("12.1.1.6", "6.3.3.1.20", "16.2.1.5"),
                                      MCX_CLAUSE("12.1.1.4", "6.3.3.1.21", "16.2.1.4"),
                                      MCX_CLAUSE("9.2.1.2", "8.2.1.2", "8.2.2"),
                                      MCX_CLAUSE("12.1.1.1", "11.2.1.1", "16.2.1.1"),
                                      MCX_CLAUSE("7.3", "7.3", "7.3"),
                                      MCX_CLAUSE("13.2.2", "18.2", "17.2"),
                                      MCX_CLAUSE("13.2.3", "18.2", "17.2"),
                                      MCX_CLAUSE("13.3.2", "18.3", "17.3"),
                                      MCX_CLAUSE("13.3.3", "18.3", "17.3"),
                                      MCX_CLAUSE("13.3.4", "18.3", "17.3"),
                                      MCX_CLAUSE("F.1", "F.1", "D.1"),
                                      MCX_CLAUSE("F.3", "F.3", "D.4")};
static const char *const expectation_kinds[] = {"affiliation",     "alert",        "report",
                                                "periodic report", "notification", "position"};

enum {
    CLASSIFICATION_TAG = 12,
    SLOT_TAG = 32
};

/* What becomes of the field with a tag. One that no change names stays as it is. A table ends with tag 0. */
typedef struct Change {
    guint tag;
    guint new_tag;    /* 0 when it is a struct whose fields become the slot's */
    const char *slot; /* that it moves into */
    const struct Change *inner;
    const char *const *names; /* by number */
    guint name_count;
    gboolean is_mask;           /* it has a bit for each name */
    gboolean is_flag;           /* all that counts is that it is there */
    gboolean zero_counts;       /* the stored form leaves zero out, but it has a name too */
    gboolean in_classification; /* the slot is not the exchange's, but its classification's */
} Change;

#define NAMES(list) .names = (list), .name_count = G_N_ELEMENTS(list)

static const Change finding[] = {{1, 1, NAMES(rules), .zero_counts = TRUE}, {10, 10, NAMES(clauses)}, {0}};
static const Change result[] = {{8, 8, .inner = finding}, {0}};
static const Change expectation[] = {
    {2, 2, NAMES(expectation_kinds), .zero_counts = TRUE}, {17, 17, .inner = result}, {0}};

static const Change classification[] = {
    {1, 1, NAMES(procedures), .zero_counts = TRUE},
    {10, 1, "area-sides/1"},
    {11, 2, "area-sides/1"},
    {0},
};

static const Change exchange[] = {
    {CLASSIFICATION_TAG, CLASSIFICATION_TAG, .inner = classification, .zero_counts = TRUE},
    {17, 1, "late-response/1"},
    {18, 1, "checked-response/1"},
    {20, 20, .inner = result},
    {21, 21, .inner = result},
    {22, 30, NAMES(rules), .is_mask = TRUE},
    {23, 1, "addressing/1", .in_classification = TRUE},
    {24, 2, "addressing/1", .in_classification = TRUE},
    {25, 3, "area-sides/1"},
    {26, 1, "area-sides/1"},
    {27, 2, "area-sides/1"},
    {0},
};

static const Change reporting[] = {{7, 0, "last-report/1"}, {0}};

static const Change user[] = {
    {5, 2, "areas/1"},
    {8, 1, "areas/1"},
    {9, 0, "affiliation/1"},
    {9, 21, .is_flag = TRUE},
    {10, 1, "emergency/1"},
    {11, 2, "emergency/1"},
    {12, 3, "emergency/1"},
    {13, 1, "alias/1"},
    {14, 2, "alias/1"},
    {15, 3, "alias/1"},
    {16, 0, "location-configuration/1"},
    {16, 0, "last-position/1"},
    {16, 0, .inner = reporting},
    {17, 17, .inner = expectation},
    {0},
};

static const Change identity[] = {
    {11, 1, "request-ids/1"}, {12, 1, "registration/1"}, {13, 2, "registration/1"}, {0}};

static const Change analyzer[] = {
    {1, 1}, {1, 15}, {8, 8, .inner = exchange}, {9, 9, .inner = user}, {10, 10, .inner = identity}, {0},
};

static McxStoredField field_of(guint tag, const void *data, gsize size)
{
    return (McxStoredField){tag, size, data};
}

static void append_in_slot(GString *out, const Change *change, McxStoredField field)
{
    g_autoptr(GString) slot = g_string_new_len(change->slot, (gssize)strlen(change->slot) + 1);
    if (field.tag)
        mcx_stored_field_append(slot, field);
    else if (field.data)
        g_string_append_len(slot, (const char *)field.data, (gssize)field.number);
    g_autoptr(GString) holder = g_string_new(NULL);
    mcx_stored_field_append(change->in_classification ? holder : out,
                            field_of(SLOT_TAG, slot->str, slot->len));
    if (change->in_classification)
        mcx_stored_field_append(out, field_of(CLASSIFICATION_TAG, holder->str, holder->len));
}

static gboolean append_names(GString *out, const Change *change, guint64 number)
{
    for (guint i = 0; i < change->name_count; i++)
        if (change->names[i] && (change->is_mask ? number >> i & 1 : number == i))
            mcx_stored_field_append(out,
                                    field_of(change->new_tag, change->names[i], strlen(change->names[i])));
    return change->is_mask || number < change->name_count;
}

static gboolean convert(GString *out, const Change *changes, const guint8 *at, gsize size,
                        gboolean keeps_others);

static gboolean apply(GString *out, const Change *change, McxStoredField field)
{
    field.tag = change->new_tag;
    if (change->names)
        return append_names(out, change, field.number);
    if (change->inner) {
        /* Without a tag of its own, only its changed fields are kept, and they go to its holder. */
        g_autoptr(GString) inner = g_string_new(NULL);
        if (!convert(field.tag ? inner : out, change->inner, field.data, field.data ? field.number : 0,
                     field.tag != 0))
            return FALSE;
        if (field.tag)
            mcx_stored_field_append(out, field_of(change->new_tag, inner->str, inner->len));
    } else if (change->slot) {
        append_in_slot(out, change, field);
    } else {
        mcx_stored_field_append(out, change->is_flag ? (McxStoredField){field.tag, TRUE} : field);
    }
    return TRUE;
}

static gboolean convert(GString *out, const Change *changes, const guint8 *at, gsize size,
                        gboolean keeps_others)
{
    for (const Change *change = changes; change->tag; change++)
        if (change->zero_counts)
            apply(out, change, (McxStoredField){0});
    for (const guint8 *end = size ? at + size : at; at < end;) {
        McxStoredField field;
        if (!mcx_stored_field_pop(&at, end, &field))
            return FALSE;
        gboolean stays = keeps_others;
        for (const Change *change = changes; change->tag; change++) {
            if (change->tag == field.tag && !apply(out, change, field))
                return FALSE;
            stays = stays && change->tag != field.tag;
        }
        if (stays)
            mcx_stored_field_append(out, field);
    }
    return TRUE;
}

GBytes *mcx_format1_convert_baseline(GBytes *state)
{
    g_autoptr(GString) out = g_string_new(NULL);
    if (!convert(out, analyzer, g_bytes_get_data(state, NULL), g_bytes_get_size(state), TRUE))
        return NULL;
    return g_string_free_to_bytes(g_steal_pointer(&out));
}
