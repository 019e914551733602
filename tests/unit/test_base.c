/* Stored forms, timers and texts. */
#include "base/text.h"
#include "core/timers.h"
#include "mcx/result.h"

static void test_stored_form_never_changes(void)
{
    static const guint8 stored[] = {0x03, 1, 'a', 0x04, 7, 0x06, 0xAC, 0x02};
    g_autoptr(GString) bytes = g_string_new(NULL);
    mcx_struct_encode(&mcx_frame_ref_desc, &(McxFrameRef){g_intern_string("a"), 7, 300}, bytes);
    g_assert_cmpmem(bytes->str, bytes->len, stored, sizeof stored);
}

static void test_unknown_tags_are_skipped(void)
{
    static const guint8 stored[] = {0x21, 2, 'x', 'y', 0x04, 7, 0x22, 1};
    McxFrameRef *at = mcx_struct_decode(&mcx_frame_ref_desc, stored, sizeof stored);
    g_assert_cmpuint(at->frame, ==, 7);
    mcx_struct_free(&mcx_frame_ref_desc, at);
}

static void test_bad_stored_forms_are_refused(void)
{
    static const guint8 too_short[] = {0x03, 5, 'a'};
    static const guint8 no_such_relation[] = {0x02, MCX_RELATION_COUNT};
    static const guint8 lacks_its_message[] = {0x02, 1};
    g_assert_null(mcx_struct_decode(&mcx_frame_ref_desc, too_short, sizeof too_short));
    g_assert_null(mcx_struct_decode(&mcx_related_desc, no_such_relation, sizeof no_such_relation));
    g_assert_null(mcx_struct_decode(&mcx_finding_desc, lacks_its_message, sizeof lacks_its_message));
}

static void test_timers_fire_in_order(void)
{
    enum {
        COUNT = 200,
        LATEST = 50
    };
    McxTimer timers[COUNT] = {{0}};
    McxTimers queue = {g_ptr_array_new()};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint round = 0; round < 5 * COUNT; round++) {
        McxTimer *timer = &timers[g_rand_int_range(random, 0, COUNT)];
        if (g_rand_int_range(random, 0, 4))
            mcx_timers_set(&queue, timer, g_rand_int_range(random, 1, LATEST), NULL);
        else
            mcx_timers_cancel(&queue, timer);
    }
    guint64 orders[COUNT];
    guint waiting = 0;
    for (guint i = 0; i < COUNT; i++)
        waiting += (orders[i] = timers[i].order) != 0;

    g_assert_null(mcx_timers_pop_due(&queue, 0));
    const McxTimer *last = NULL;
    for (const McxTimer *timer; (timer = mcx_timers_pop_due(&queue, LATEST)); last = timer, waiting--)
        g_assert_true(!last || last->due < timer->due ||
                      (last->due == timer->due && orders[last - timers] < orders[timer - timers]));
    g_assert_nonnull(last);
    g_assert_cmpuint(waiting, ==, 0);
    g_ptr_array_unref(queue.heap);
}

static void test_times_read_well(void)
{
    g_assert_cmpstr(mcx_time_text(951827696 * MCX_SECOND + 7).text, ==, "2000-02-29T12:34:56.000007Z");
    g_assert_cmpstr(mcx_time_text(G_MAXINT64).text, ==, "9999-12-31T23:59:59.000000Z");
    g_assert_cmpstr(mcx_span_text(20000).text, ==, "0.02 s");
    g_assert_cmpstr(mcx_span_text(32 * MCX_SECOND + 1).text, ==, "32 s");
    g_assert_cmpstr(mcx_span_text(-320 * MCX_SECOND).text, ==, "5 min 20 s");
    g_assert_cmpstr(mcx_span_text(86400 * MCX_SECOND).text, ==, "1 d");
}

static void test_captured_text_stays_text(void)
{
    g_autofree char *printable = mcx_text_printable("Z\xC3\xBCrich\x1B[2J\n\xFF");
    g_assert_cmpstr(printable, ==, "Z\xC3\xBCrich\\x1b[2J\\x0a\\xff");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/struct/stored-form-never-changes", test_stored_form_never_changes);
    g_test_add_func("/struct/unknown-tags-are-skipped", test_unknown_tags_are_skipped);
    g_test_add_func("/struct/bad-stored-forms-are-refused", test_bad_stored_forms_are_refused);
    g_test_add_func("/timers/fire-in-order", test_timers_fire_in_order);
    g_test_add_func("/text/times-read-well", test_times_read_well);
    g_test_add_func("/text/captured-text-stays-text", test_captured_text_stays_text);
    return g_test_run();
}
