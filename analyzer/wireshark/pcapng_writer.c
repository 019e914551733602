#include "wireshark/pcapng_writer.h"

#include <string.h>
#include <wsutil/exported_pdu_tlvs.h>
#include <wsutil/inet_addr.h>

#include "base/list.h"
#include "wireshark/compat.h"
#include "wireshark/libraries.h"

enum {
    NANOSECONDS_PER_MICROSECOND = 1000,
    NANOSECOND_DIGITS = 9,
};

McxPcapngFrame mcx_pcapng_frame_of(const McxFrame *frame, McxTime time)
{
    const wtap_packet_header *header = &frame->record.rec_header.packet_header;
    McxPcapngFrame copy = {time, (guint)frame->record.ts.nsecs % NANOSECONDS_PER_MICROSECOND,
                           WTAP_ENCAP_RAW_IP, .comments = g_ptr_array_new_with_free_func(g_free)};
    if (frame->record.rec_type == REC_TYPE_PACKET &&
        wtap_dump_can_write_encap(wtap_pcapng_file_type_subtype(), header->pkt_encap)) {
        copy.link_type = header->pkt_encap;
        copy.pseudo_header = g_memdup2(&header->pseudo_header, sizeof header->pseudo_header);
        copy.data = g_memdup2(frame->data, header->caplen);
        copy.size = header->caplen;
        copy.wire_size = MAX(header->len, header->caplen);
    }
    return copy;
}

void mcx_pcapng_frame_clear(McxPcapngFrame *frame)
{
    g_free(frame->pseudo_header);
    g_free(frame->data);
    g_ptr_array_unref(frame->comments);
}

static void append_tag(GByteArray *out, guint16 tag, const void *value, guint16 size)
{
    guint16 header[] = {GUINT16_TO_BE(tag), GUINT16_TO_BE(size)};
    g_byte_array_append(out, (const guint8 *)header, sizeof header);
    g_byte_array_append(out, value, size);
}

static void append_number(GByteArray *out, guint16 tag, guint32 number)
{
    append_tag(out, tag, &(guint32){GUINT32_TO_BE(number)}, sizeof number);
}

static void append_address(GByteArray *out, guint16 ipv4_tag, guint16 ipv6_tag, const char *text)
{
    ws_in4_addr ipv4;
    ws_in6_addr ipv6;
    if (ws_inet_pton4(text, &ipv4))
        append_tag(out, ipv4_tag, &ipv4, sizeof ipv4);
    else if (ws_inet_pton6(text, &ipv6))
        append_tag(out, ipv6_tag, &ipv6, sizeof ipv6);
}

McxPcapngFrame mcx_pcapng_frame_of_pdu(const McxPcapngFrame *original, const McxSipPdu *pdu)
{
    GByteArray *out = g_byte_array_new();
    append_tag(out, EXP_PDU_TAG_DISSECTOR_NAME, "sip", sizeof "sip");
    append_address(out, EXP_PDU_TAG_IPV4_SRC, EXP_PDU_TAG_IPV6_SRC, pdu->source);
    append_address(out, EXP_PDU_TAG_IPV4_DST, EXP_PDU_TAG_IPV6_DST, pdu->destination);
    append_number(out, EXP_PDU_TAG_SRC_PORT, pdu->source_port);
    append_number(out, EXP_PDU_TAG_DST_PORT, pdu->destination_port);
    append_tag(out, EXP_PDU_TAG_END_OF_OPT, "", 0);
    g_byte_array_append(out, pdu->data, (guint)pdu->size);

    McxPcapngFrame frame = {original->time, original->nanoseconds, WTAP_ENCAP_WIRESHARK_UPPER_PDU,
                            .comments = g_ptr_array_new_with_free_func(g_free)};
    frame.size = MIN(out->len, WTAP_MAX_PACKET_SIZE_STANDARD);
    frame.wire_size = out->len + (pdu->cut ? 1 : 0);
    frame.data = g_byte_array_free(out, FALSE);
    return frame;
}

/* One interface for each link type. The first frame of a type adds it. */
static guint interface_for(GArray *interfaces, int link_type)
{
    for (guint i = 0; i < interfaces->len; i++) {
        const wtapng_if_descr_mandatory_t *known =
            wtap_block_get_mandatory_data(g_array_index(interfaces, wtap_block_t, i));
        if (known->wtap_encap == link_type)
            return i;
    }
    wtap_block_t block = wtap_block_create(WTAP_BLOCK_IF_ID_AND_INFO);
    *(wtapng_if_descr_mandatory_t *)wtap_block_get_mandatory_data(block) = (wtapng_if_descr_mandatory_t){
        link_type, MCX_SECOND * NANOSECONDS_PER_MICROSECOND, WTAP_TSPREC_NSEC, WTAP_MAX_PACKET_SIZE_STANDARD};
    wtap_block_add_uint8_option(block, OPT_IDB_TSRESOL, NANOSECOND_DIGITS);
    g_array_append_val(interfaces, block);
    return interfaces->len - 1;
}

static GArray *section_header(const char *comment)
{
    wtap_block_t block = wtap_block_create(WTAP_BLOCK_SECTION);
    wtap_block_add_string_option(block, OPT_SHB_USERAPPL, "mcxcheck evidence", strlen("mcxcheck evidence"));
    wtap_block_add_string_option(block, OPT_COMMENT, comment, strlen(comment));
    return g_array_append_val(g_array_new(FALSE, FALSE, sizeof block), block);
}

static gboolean write_frame(wtap_dumper *dumper, const McxPcapngFrame *frame, guint interface, int *code,
                            char **detail)
{
    wtap_rec record = {
        .rec_type = REC_TYPE_PACKET,
        .presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN | WTAP_HAS_INTERFACE_ID,
        .ts = {frame->time / MCX_SECOND,
               (int)(frame->time % MCX_SECOND * NANOSECONDS_PER_MICROSECOND + frame->nanoseconds)},
        .tsprec = WTAP_TSPREC_NSEC,
        .rec_header.packet_header = {frame->size, frame->wire_size, frame->link_type, interface},
        .block = wtap_block_create(WTAP_BLOCK_PACKET),
    };
    if (frame->pseudo_header)
        record.rec_header.packet_header.pseudo_header = *frame->pseudo_header;
    MCX_FOREACH (const char, comment, frame->comments)
        wtap_block_add_string_option(record.block, OPT_COMMENT, comment, strlen(comment));
    gboolean written =
        MCX_RECORD_WRITE(dumper, &record, frame->data ? frame->data : (const guint8 *)"", code, detail);
    wtap_block_unref(record.block);
    return written;
}

static gboolean write_frames(const char *path, const GPtrArray *frames, const wtap_dump_params *parameters,
                             int *code, char **detail)
{
    wtap_dumper *dumper =
        wtap_dump_open(path, wtap_pcapng_file_type_subtype(), WTAP_UNCOMPRESSED, parameters, code, detail);
    if (!dumper)
        return FALSE;
    MCX_FOREACH (const McxPcapngFrame, frame, frames) {
        guint interface = interface_for(parameters->idb_inf->interface_data, frame->link_type);
        if (!write_frame(dumper, frame, interface, code, detail)) {
            g_autofree char *later_detail = NULL;
            wtap_dump_close(dumper, NULL, &(int){0}, &later_detail);
            return FALSE;
        }
    }
    return wtap_dump_close(dumper, NULL, code, detail);
}

gboolean mcx_pcapng_write(const char *path, const GPtrArray *frames, const char *comment,
                          const McxOutputFile *file, GError **error)
{
    mcx_wireshark_start_wiretap();
    wtapng_iface_descriptions_t interfaces = {g_array_new(FALSE, FALSE, sizeof(wtap_block_t))};
    MCX_FOREACH (const McxPcapngFrame, frame, frames)
        interface_for(interfaces.interface_data, frame->link_type);
    if (!frames->len)
        interface_for(interfaces.interface_data, WTAP_ENCAP_ETHERNET);
    wtap_dump_params parameters = {.encap = WTAP_ENCAP_PER_PACKET,
                                   .tsprec = WTAP_TSPREC_NSEC,
                                   .shb_hdrs = section_header(comment),
                                   .idb_inf = &interfaces};
    int code = 0;
    g_autofree char *detail = NULL;
    gboolean written = write_frames(path, frames, &parameters, &code, &detail);
    wtap_block_array_free(parameters.shb_hdrs);
    wtap_block_array_free(interfaces.interface_data);
    if (written)
        return TRUE;
    /* Wiretap's own codes are negative; the others are errno values. */
    if (code > 0)
        return mcx_output_file_fail(file, code, error);
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_FAILED, "cannot write %s: %s", file->name,
                detail ? detail : wtap_strerror(code));
    return FALSE;
}
