/* Any frame's headers are found within its bytes, and overwriting its payload stays within them too. */
#include <string.h>

#include "evidence/header_offsets.h"
#include "evidence/overwrite.h"
#include "target.h"

static void overwrite_payload(McxExportFrame *frame)
{
    McxHeaderOffsets anatomy = mcx_header_offsets_of(frame);
    g_assert_true(anatomy.link_end <= anatomy.payload_end && anatomy.payload <= anatomy.payload_end &&
                  anatomy.payload_end <= frame->size);
    gsize size = anatomy.payload_end - anatomy.payload;
    if (!size)
        return;
    g_autofree guint8 *original = g_memdup2(frame->data + anatomy.payload, size);
    g_autofree guint8 *redacted = (guint8 *)g_strnfill(size, 'x');
    g_autoptr(GPtrArray) frames = g_ptr_array_new();
    g_ptr_array_add(frames, frame);
    g_assert_true(mcx_overwrite_message(frames, original, redacted, size));
    g_assert_cmpuint(frame->searched, ==, anatomy.payload_end);
    mcx_overwrite_is_complete(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Whole, and cut by a snap length. */
    for (guint missing = 0; missing <= 100; missing += 100) {
        McxExportFrame *frame = mcx_export_frame_new((McxExportFrame){
            .data = g_memdup2(data, size), .size = (guint)size, .wire_size = (guint)size + missing});
        overwrite_payload(frame);
        mcx_export_frame_free(frame);
    }
    return 0;
}
