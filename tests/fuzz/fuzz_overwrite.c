/* Any frame's headers are found within its bytes, and overwriting its payload stays within them too. */
#include <string.h>

#include "evidence/overwrite.h"
#include "target.h"

static void overwrite_payload(McxExportFrame *frame)
{
    McxPacketOffsets offsets = mcx_export_frame_offsets(frame);
    g_assert_true(offsets.payload <= offsets.payload_end &&
                  MAX(offsets.link_end, offsets.payload_end) <= frame->out.size);
    gsize size = offsets.payload_end - offsets.payload;
    if (!size)
        return;
    g_autofree guint8 *original = g_memdup2(frame->out.data + offsets.payload, size);
    g_autofree guint8 *redacted = (guint8 *)g_strnfill(size, 'x');
    g_autoptr(GPtrArray) frames = g_ptr_array_new();
    g_ptr_array_add(frames, frame);
    g_assert_true(mcx_overwrite_message(frames, original, redacted, size));
    g_assert_cmpuint(frame->searched, ==, offsets.payload_end);
    mcx_overwrite_is_complete(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Whole, and cut by a snap length. */
    for (guint missing = 0; missing <= 100; missing += 100) {
        g_autofree guint8 *copy = g_memdup2(data, size);
        overwrite_payload(&(McxExportFrame){
            {.link_type = WTAP_ENCAP_ETHERNET, .data = copy, (guint)size, (guint)size + missing}});
    }
    return 0;
}
