#include "net/address.h"

#include <string.h>

#include "base/hash.h"

/* By hand, since it runs twice for every message and printf would show in the profile. */
static char *put_ipv4(char *out, const guint8 *bytes)
{
    for (guint i = 0; i < 4; i++) {
        if (i > 0)
            *out++ = '.';
        if (bytes[i] >= 100)
            *out++ = (char)('0' + bytes[i] / 100);
        if (bytes[i] >= 10)
            *out++ = (char)('0' + bytes[i] / 10 % 10);
        *out++ = (char)('0' + bytes[i] % 10);
    }
    return out;
}

static char *put_groups(char *out, const guint8 *bytes, guint from, guint to)
{
    for (guint i = from; i < to; i++) {
        guint group = (guint)bytes[2 * i] << 8 | bytes[2 * i + 1];
        if (i > from)
            *out++ = ':';
        for (int shift = 12; shift >= 0; shift -= 4)
            if (group >> shift || shift == 0)
                *out++ = "0123456789abcdef"[group >> shift & 0x0F];
    }
    return out;
}

/* RFC 5952: "::" stands for the first longest run of two or more zero groups. */
static char *put_ipv6(char *out, const guint8 *bytes)
{
    guint run_end = 8, longest = 0;
    for (guint i = 0, run = 0; i < 8; i++) {
        run = bytes[2 * i] || bytes[2 * i + 1] ? 0 : run + 1;
        if (run > MAX(longest, 1)) {
            longest = run;
            run_end = i + 1;
        }
    }
    out = put_groups(out, bytes, 0, run_end - longest);
    if (longest > 0)
        out = g_stpcpy(out, "::");
    return put_groups(out, bytes, run_end, 8);
}

McxAddressText mcx_address_text(const McxAddress *address)
{
    McxAddressText result;
    char *end = result.text;
    if (address->size > 0)
        end = address->size == 4 ? put_ipv4(end, address->bytes) : put_ipv6(end, address->bytes);
    *end = '\0';
    return result;
}

void mcx_address_append_header(GByteArray *packet, const McxAddress *source, const McxAddress *destination,
                               guint8 protocol, gsize length)
{
    gsize declared = source->size == 4 ? 20 + length : length;
    if (declared > G_MAXUINT16)
        declared = 0;
    guint8 high = (guint8)(declared >> 8), low = (guint8)declared;
    const guint8 ipv4[] = {0x45, 0, high, low, 0, 0, 0, 0, 64, protocol, 0, 0};
    const guint8 ipv6[] = {0x60, 0, 0, 0, high, low, protocol, 64};
    if (source->size == 4)
        g_byte_array_append(packet, ipv4, sizeof ipv4);
    else
        g_byte_array_append(packet, ipv6, sizeof ipv6);
    g_byte_array_append(packet, source->bytes, source->size);
    g_byte_array_append(packet, destination->bytes, destination->size);
}

guint mcx_address_hash(const void *key, gsize size)
{
    return (guint)mcx_hash_stable(mcx_hash_string(""), key, size);
}
