#include "pdu_offsets.h"

#include <epan/proto_data.h>

#include "fields.h"
#include "sip/framing.h"
#include "wireshark/compat.h"
#include "wireshark/epan_extract.h"

typedef struct {
    guint source_length; /* tells the data source: their number and order can change between visits */
    int start;
    int size; /* 0 ends the list */
    int length;
} PduOffset;

void mcx_pdu_offsets_save(packet_info *pinfo, proto_tree *tree)
{
    if (!MCX_REVISITS_LACK_PROTOCOLS || !proto_is_frame_protocol(pinfo->layers, "sip"))
        return;
    wmem_array_t *messages = mcx_epan_extract_messages(pinfo, tree);
    guint count = wmem_array_get_count(messages);
    PduOffset *offsets = wmem_alloc0_array(wmem_file_scope(), PduOffset, count + 1);
    for (guint i = 0; i < count; i++) {
        tvbuff_t *message = *(tvbuff_t **)wmem_array_index(messages, i);
        offsets[i] = (PduOffset){tvb_captured_length(tvb_get_ds_tvb(message)), (int)tvb_raw_offset(message),
                                 (int)tvb_captured_length(message), (int)tvb_reported_length(message)};
    }
    p_add_proto_data(wmem_file_scope(), pinfo, mcx_ids.protocol, 0, offsets);
}

static tvbuff_t *find_message(const packet_info *pinfo, const PduOffset *offset, const GSList **from)
{
    for (const GSList *link = *from ? *from : pinfo->data_src; link; link = link->next) {
        tvbuff_t *source = get_data_source_tvb(link->data);
        if (tvb_captured_length(source) != offset->source_length ||
            !tvb_bytes_exist(source, offset->start, offset->size) ||
            !mcx_framing_is_sip(tvb_get_ptr(source, offset->start, offset->size), (gsize)offset->size,
                                offset->size < offset->length))
            continue;
        /* The next message lies in a later source if it does not lie further on in this one. */
        *from = offset[1].size && offset[1].source_length == offset->source_length &&
                        offset[1].start <= offset->start
                    ? link->next
                    : NULL;
        return tvb_new_subset_length_caplen(source, offset->start, offset->size, offset->length);
    }
    return NULL;
}

wmem_array_t *mcx_pdu_offsets_messages(packet_info *pinfo, proto_tree *tree)
{
    const PduOffset *offset = p_get_proto_data(wmem_file_scope(), pinfo, mcx_ids.protocol, 0);
    if (!offset)
        return mcx_epan_extract_messages(pinfo, tree);
    wmem_array_t *messages = wmem_array_new(pinfo->pool, sizeof(tvbuff_t *));
    for (const GSList *from = NULL; offset->size; offset++) {
        tvbuff_t *message = find_message(pinfo, offset, &from);
        if (message)
            wmem_array_append_one(messages, message);
    }
    return messages;
}
