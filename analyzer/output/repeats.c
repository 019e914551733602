#include "output/repeats.h"

#include <string.h>

#include "base/hash.h"
#include "base/struct_desc.h"
#include "output/format.h"

/* Messages that quote an ID differ each time, so a finding's further texts count as repeats of the last. */
enum {
    MAX_TEXTS = 5
};

/* The findings of one rule for one user, group and suspect. */
typedef struct {
    guint count;
    guint64 text_hashes[MAX_TEXTS];
    McxRepeatedFinding *findings[MAX_TEXTS];
} Bucket;

struct McxRepeats {
    GHashTable *buckets;
    GPtrArray *all;
};

static void free_repeated(gpointer data)
{
    McxRepeatedFinding *repeated = data;
    mcx_struct_clear(&mcx_result_desc, &repeated->first);
    g_free(repeated);
}

McxRepeats *mcx_repeats_new(void)
{
    McxRepeats *repeats = g_new(McxRepeats, 1);
    *repeats = (McxRepeats){g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, g_free),
                            g_ptr_array_new_with_free_func(free_repeated)};
    return repeats;
}

void mcx_repeats_free(McxRepeats *repeats)
{
    g_hash_table_unref(repeats->buckets);
    g_ptr_array_unref(repeats->all);
    g_free(repeats);
}

static Bucket *find_bucket(McxRepeats *repeats, const McxResult *result)
{
    const McxFinding *finding = result->finding;
    g_autofree char *key =
        g_strdup_printf("%u %u %u %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT " %s\n%s", finding->rule,
                        result->service, finding->suspect, result->user_id, result->group_id,
                        finding->suspect_address ? finding->suspect_address : "",
                        !result->user && result->at.capture ? result->at.capture : "");

    Bucket *bucket = g_hash_table_lookup(repeats->buckets, key);
    if (!bucket) {
        bucket = g_new0(Bucket, 1);
        g_hash_table_insert(repeats->buckets, g_steal_pointer(&key), bucket);
    }
    return bucket;
}

/* Hashes a message without the frames, counts and spans that differ in each repeat. A status code stays. */
static guint64 hash_text(const char *message)
{
    g_autoptr(GString) kept = g_string_new(NULL);
    for (const char *at = message; *at;) {
        gsize digits = g_ascii_isdigit(*at) ? strspn(at, "0123456789.") : 0;
        if (!digits || (digits == sizeof "404" - 1 && !memchr(at, '.', digits) &&
                        !g_str_has_suffix(kept->str, "frame ")))
            g_string_append_len(kept, at, (gssize)MAX(digits, 1));
        at += MAX(digits, 1);
    }
    return mcx_hash_stable(0, kept->str, kept->len);
}

static void keep_as_first(McxRepeatedFinding *repeated, const McxResult *result)
{
    McxFinding finding = *result->finding;
    finding.subject = NULL;
    finding.related = NULL;
    McxResult slim = *result;
    slim.finding = &finding;
    mcx_struct_clear(&mcx_result_desc, &repeated->first);
    mcx_struct_copy_into(&mcx_result_desc, &repeated->first, &slim);
}

static void add_repeat(McxRepeatedFinding *repeated, const McxResult *result)
{
    McxFrameRef frame_ref = result->at;
    if (mcx_frame_ref_order(&frame_ref, &repeated->first.at) < 0) {
        frame_ref = repeated->first.at;
        keep_as_first(repeated, result);
    }
    if (repeated->repeats == 0 || mcx_frame_ref_order(&frame_ref, &repeated->last) > 0)
        repeated->last = frame_ref;
    for (guint64 i = 0; i < MCX_REPEAT_FRAMES && i <= repeated->repeats; i++) {
        McxFrameRef held = repeated->next[i];
        if (i == repeated->repeats || mcx_frame_ref_order(&frame_ref, &held) < 0) {
            repeated->next[i] = frame_ref;
            frame_ref = held;
        }
    }
    repeated->repeats++;
}

void mcx_repeats_add(McxRepeats *repeats, const McxResult *finding)
{
    Bucket *bucket = find_bucket(repeats, finding);
    guint64 text_hash = hash_text(finding->finding->message);
    for (guint i = 0; i < bucket->count; i++) {
        if (bucket->text_hashes[i] == text_hash || i == MAX_TEXTS - 1) {
            add_repeat(bucket->findings[i], finding);
            return;
        }
    }
    McxRepeatedFinding *repeated = g_new0(McxRepeatedFinding, 1);
    keep_as_first(repeated, finding);
    g_ptr_array_add(repeats->all, repeated);
    bucket->text_hashes[bucket->count] = text_hash;
    bucket->findings[bucket->count++] = repeated;
}

static int compare_repeated(gconstpointer a, gconstpointer b)
{
    const McxFrameRef *left = &(*(McxRepeatedFinding *const *)a)->first.at;
    const McxFrameRef *right = &(*(McxRepeatedFinding *const *)b)->first.at;
    if (!left->frame != !right->frame)
        return left->frame ? -1 : 1;
    return mcx_frame_ref_order(left, right);
}

const GPtrArray *mcx_repeats_sorted(McxRepeats *repeats)
{
    g_ptr_array_sort(repeats->all, compare_repeated);
    return repeats->all;
}

static void append_repeat(GString *out, const McxFrameRef *frame_ref, const McxFrameRef *before)
{
    if (frame_ref->capture == before->capture)
        g_string_append_printf(out, "frame %u", frame_ref->frame);
    else
        mcx_append_frame_ref(out, frame_ref);
}

static void append_repeats(GString *out, const McxRepeatedFinding *repeated)
{
    g_string_append(out, "    Repeated ");
    mcx_append_count(out, repeated->repeats, "time");
    const McxFrameRef *before = &repeated->first.at;
    for (guint64 i = 0; i < MIN(repeated->repeats, MCX_REPEAT_FRAMES); before = &repeated->next[i++])
        append_repeat(g_string_append(out, i ? ", " : ": "), &repeated->next[i], before);
    if (repeated->repeats > MCX_REPEAT_FRAMES)
        append_repeat(g_string_append(out, repeated->repeats > MCX_REPEAT_FRAMES + 1 ? ", ..., " : ", "),
                      &repeated->last, before);
    g_string_append(out, "; last at ");
    mcx_append_time(out, repeated->last.time);
    g_string_append(out, " UTC.\n");
}

void mcx_repeats_append_details(GString *out, const McxRepeatedFinding *repeated)
{
    const McxResult *result = &repeated->first;
    if (result->at.frame) {
        mcx_append_time(g_string_append(out, "    "), result->at.time);
        g_string_append(out, " UTC");
        if (result->user)
            mcx_append_safe(out, ", %s user %s", mcx_service_names(result->service)->title, result->user);
        if (result->group)
            mcx_append_safe(out, ", group %s", result->group);
        g_string_append_c(out, '\n');
    }
    g_autoptr(GString) advice = g_string_new(NULL);
    mcx_append_suspect_and_clause(advice, result->finding, result->service);
    if (advice->len)
        g_string_append_printf(out, "   %s\n", advice->str);
    if (repeated->repeats)
        append_repeats(out, repeated);
}
