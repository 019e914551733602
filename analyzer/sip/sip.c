#include "sip/sip.h"

#include "sip/header_value.h"

#define VERSION "sip/2.0"

static gboolean read_status(McxSip *sip, McxSlice rest)
{

    guint32 status;
    if (!mcx_header_value_pop_number(&rest, &status) || status < 100 || status > 699)
        return FALSE;
    sip->status = status;
    sip->reason = mcx_slice_trim(rest);
    return TRUE;
}

static gboolean is_token_character(char character)
{
    return g_ascii_isalnum(character) || (character && strchr("-.!%*_+`'~", character));
}

static gboolean read_request_line(McxSip *sip, McxSlice line, gboolean cut)
{
    McxSlice rest = line;
    sip->method = mcx_slice_span(&rest, is_token_character);
    if (mcx_slice_is_empty(sip->method) || mcx_slice_is_empty(rest) ||
        (*rest.start != ' ' && *rest.start != '\t'))
        return FALSE;

    const char *version = rest.end - MIN(mcx_slice_length(rest), strlen(VERSION));
    if (mcx_slice_is(mcx_slice_from(rest, version), VERSION) && mcx_is_blank(version[-1])) {
        sip->request_uri = mcx_slice_trim((McxSlice){rest.start, version});
        return TRUE;
    }
    rest = mcx_slice_trim(rest);
    return cut && (mcx_slice_starts_with(rest, "sip:") || mcx_slice_starts_with(rest, "sips:") ||
                   mcx_slice_starts_with(rest, "tel:"));
}

static void read_cseq(McxSip *sip)
{
    McxSlice value = sip->headers.first[MCX_HEADER_CSEQ];
    sip->has_cseq = mcx_header_value_pop_number(&value, &sip->cseq);
    if (sip->status)
        sip->method = mcx_slice_trim(value);
}

gboolean mcx_sip_parse_start_line(McxSip *sip, McxSlice bytes, gboolean cut)
{
    /* Keep-alives may stand before the start line (RFC 3261 7.5). */
    while (bytes.start < bytes.end && (*bytes.start == '\r' || *bytes.start == '\n'))
        bytes.start++;
    const char *second_line = mcx_slice_next_line(bytes);
    McxSlice line = mcx_slice_trim((McxSlice){bytes.start, second_line});

    sip->status = 0;
    sip->request_uri = sip->reason = (McxSlice){0};
    sip->head = (McxSlice){bytes.start, second_line};
    return mcx_slice_skip(&line, VERSION) ? read_status(sip, mcx_slice_trim(line))
                                          : read_request_line(sip, line, cut && second_line == bytes.end);
}

gboolean mcx_sip_parse(McxSip *sip, McxSlice bytes, gboolean cut)
{
    if (!mcx_sip_parse_start_line(sip, bytes, cut))
        return FALSE;
    mcx_headers_read(&sip->headers, mcx_slice_from(bytes, sip->head.end), cut);
    read_cseq(sip);
    sip->head.end = sip->headers.end;
    sip->rest = mcx_slice_from(bytes, sip->headers.end);
    McxSlice length = sip->headers.first[MCX_HEADER_CONTENT_LENGTH];
    sip->has_length = mcx_header_value_pop_number(&length, &sip->length);
    /* A snap length may have cost only what followed the message, such as a tunnel's trailer. */
    sip->cut =
        cut && !(sip->headers.complete && sip->has_length && sip->length <= mcx_slice_length(sip->rest));
    return TRUE;
}

/* Where headers are missing, a From tag or a branch among them would make it another request's. */
gboolean mcx_sip_is_identifiable(const McxSip *sip)
{
    const McxSlice *first = sip->headers.first;
    return sip->has_cseq && !mcx_slice_is_empty(sip->method) &&
           !mcx_slice_is_empty(first[MCX_HEADER_CALL_ID]) &&
           (sip->headers.complete || (first[MCX_HEADER_FROM].start && first[MCX_HEADER_VIA].start));
}
