#include "output/repeats.h"

#include <string.h>

#include "base/hash.h"
#include "base/struct_desc.h"
#include "output/format.h"

/* Messages that quote an ID differ each time, so further wordings of one finding fold into the last. */
enum {
    MAX_WORDINGS = 5
};

/* The findings of one rule for one user, group and suspect. */
typedef struct {
    guint count;
    guint64 wordings[MAX_WORDINGS];
    McxRepeatedFinding *folds[MAX_WORDINGS];
} Family;

struct McxRepeats {
    GHashTable *families;
    GPtrArray *all;
    GString *scratch;
};

static void free_fold(gpointer data)
{
    McxRepeatedFinding *fold = data;
    mcx_struct_clear(&mcx_result_desc, &fold->first);
    g_free(fold);
}

McxRepeats *mcx_repeats_new(void)
{
    McxRepeats *folds = g_new(McxRepeats, 1);
    *folds = (McxRepeats){g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free),
                          g_ptr_array_new_with_free_func(free_fold), g_string_new(NULL)};
    return folds;
}

void mcx_repeats_free(McxRepeats *folds)
{
    g_hash_table_unref(folds->families);
    g_ptr_array_unref(folds->all);
    g_string_free(folds->scratch, TRUE);
    g_free(folds);
}

static Family *find_family(McxRepeats *folds, const McxResult *record)
{
    const McxFinding *finding = record->finding;
    GString *key = folds->scratch;
    g_string_printf(key, "%u %u %u %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT " %s\n%s", finding->rule,
                    record->service, finding->suspect, record->user_id, record->group_id,
                    finding->suspect_address ? finding->suspect_address : "",
                    !record->user && record->at.capture ? record->at.capture : "");

    Family *family = g_hash_table_lookup(folds->families, key->str);
    if (!family) {
        family = g_new0(Family, 1);
        g_hash_table_insert(folds->families, g_strdup(key->str), family);
    }
    return family;
}

/* Hashes a message without the frames, counts and spans that differ in each repeat. A status code stays. */
static guint64 hash_wording(GString *scratch, const char *message)
{
    g_string_truncate(scratch, 0);
    for (const char *at = message; *at;) {
        gsize digits = g_ascii_isdigit(*at) ? strspn(at, "0123456789.") : 0;
        if (!digits || (digits == sizeof "404" - 1 && !memchr(at, '.', digits) &&
                        !g_str_has_suffix(scratch->str, "frame ")))
            g_string_append_len(scratch, at, (gssize)MAX(digits, 1));
        at += MAX(digits, 1);
    }
    return mcx_hash_stable(0, scratch->str, scratch->len);
}

static void keep_as_first(McxRepeatedFinding *fold, const McxResult *record)
{
    McxFinding finding = *record->finding;
    finding.subject = NULL;
    finding.related = NULL;
    McxResult slim = *record;
    slim.finding = &finding;
    mcx_struct_clear(&mcx_result_desc, &fold->first);
    mcx_struct_copy_into(&mcx_result_desc, &fold->first, &slim);
}

static void add_repeat(McxRepeatedFinding *fold, const McxResult *record)
{
    McxFrameRef place = record->at;
    if (mcx_frame_ref_order(&place, &fold->first.at) < 0) {
        place = fold->first.at;
        keep_as_first(fold, record);
    }
    if (fold->repeats == 0 || mcx_frame_ref_order(&place, &fold->last) > 0)
        fold->last = place;
    for (guint64 i = 0; i < MCX_REPEAT_PLACES && i <= fold->repeats; i++) {
        McxFrameRef held = fold->next[i];
        if (i == fold->repeats || mcx_frame_ref_order(&place, &held) < 0) {
            fold->next[i] = place;
            place = held;
        }
    }
    fold->repeats++;
}

void mcx_repeats_add(McxRepeats *folds, const McxResult *finding)
{
    Family *family = find_family(folds, finding);
    guint64 wording = hash_wording(folds->scratch, finding->finding->message);
    for (guint i = 0; i < family->count; i++) {
        if (family->wordings[i] == wording || i == MAX_WORDINGS - 1) {
            add_repeat(family->folds[i], finding);
            return;
        }
    }
    McxRepeatedFinding *fold = g_new0(McxRepeatedFinding, 1);
    keep_as_first(fold, finding);
    g_ptr_array_add(folds->all, fold);
    family->wordings[family->count] = wording;
    family->folds[family->count++] = fold;
}

static int compare_folds(gconstpointer a, gconstpointer b)
{
    const McxFrameRef *left = &(*(McxRepeatedFinding *const *)a)->first.at;
    const McxFrameRef *right = &(*(McxRepeatedFinding *const *)b)->first.at;
    if (!left->frame != !right->frame)
        return left->frame ? -1 : 1;
    return mcx_frame_ref_order(left, right);
}

const GPtrArray *mcx_repeats_sorted(McxRepeats *folds)
{
    g_ptr_array_sort(folds->all, compare_folds);
    return folds->all;
}

static void word_repeat(GString *out, const McxFrameRef *place, const McxFrameRef *before)
{
    if (place->capture == before->capture)
        g_string_append_printf(out, "frame %u", place->frame);
    else
        mcx_append_frame_ref(out, place);
}

static void word_repeats(GString *out, const McxRepeatedFinding *fold)
{
    g_string_append(out, "    Repeated ");
    mcx_append_count(out, fold->repeats, "time");
    const McxFrameRef *before = &fold->first.at;
    for (guint64 i = 0; i < MIN(fold->repeats, MCX_REPEAT_PLACES); before = &fold->next[i++])
        word_repeat(g_string_append(out, i ? ", " : ": "), &fold->next[i], before);
    if (fold->repeats > MCX_REPEAT_PLACES)
        word_repeat(g_string_append(out, fold->repeats > MCX_REPEAT_PLACES + 1 ? ", ..., " : ", "),
                    &fold->last, before);
    g_string_append(out, "; last at ");
    mcx_append_time(out, fold->last.time);
    g_string_append(out, " UTC.\n");
}

void mcx_repeats_append_details(GString *out, const McxRepeatedFinding *fold)
{
    const McxResult *record = &fold->first;
    if (record->at.frame) {
        mcx_append_time(g_string_append(out, "    "), record->at.time);
        g_string_append(out, " UTC");
        if (record->user)
            mcx_append_safe(out, ", %s user %s", mcx_service_names(record->service)->title, record->user);
        if (record->group)
            mcx_append_safe(out, ", group %s", record->group);
        g_string_append_c(out, '\n');
    }
    g_autoptr(GString) pointers = g_string_new(NULL);
    mcx_append_pointers(pointers, record->finding, record->service);
    if (pointers->len)
        g_string_append_printf(out, "   %s\n", pointers->str);
    if (fold->repeats)
        word_repeats(out, fold);
}
