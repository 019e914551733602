#include "base/hash.h"

#include <string.h>

static inline guint64 rotate(guint64 word, guint bits)
{
    return word << bits | word >> (64 - bits);
}

static inline void sip_round(guint64 v[4])
{
    v[0] += v[1];
    v[2] += v[3];
    v[1] = rotate(v[1], 13) ^ v[0];
    v[3] = rotate(v[3], 16) ^ v[2];
    v[0] = rotate(v[0], 32) + v[3];
    v[2] += v[1];
    v[1] = rotate(v[1], 17) ^ v[2];
    v[3] = rotate(v[3], 21) ^ v[0];
    v[2] = rotate(v[2], 32);
}

static inline void compress(guint64 v[4], guint64 word)
{
    v[3] ^= word;
    sip_round(v);
    v[0] ^= word;
}

static guint64 siphash(guint64 key0, guint64 key1, const guint8 *data, gsize size)
{
    guint64 v[4] = {key0 ^ 0x736f6d6570736575, key1 ^ 0x646f72616e646f6d, key0 ^ 0x6c7967656e657261,
                    key1 ^ 0x7465646279746573};
    guint64 word;
    gsize at = 0;
    for (; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, data + at, sizeof word);
        compress(v, GUINT64_FROM_LE(word));
    }
    word = (guint64)size << 56;
    for (guint shift = 0; at < size; at++, shift += 8)
        word |= (guint64)data[at] << shift;
    compress(v, word);
    v[2] ^= 0xFF;
    for (int round = 0; round < 3; round++)
        sip_round(v);
    return v[0] ^ v[1] ^ v[2] ^ v[3];
}

guint64 mcx_hash_stable(guint64 seed, const void *data, gsize size)
{
    return siphash(seed, 0, data, size);
}

static const guint64 *random_key(void)
{
    static guint64 key[2];
    static gsize keyed;
    if (g_once_init_enter(&keyed)) {
        for (gsize i = 0; i < G_N_ELEMENTS(key); i++)
            key[i] = (guint64)g_random_int() << 32 | g_random_int();
        g_once_init_leave(&keyed, 1);
    }
    return key;
}

guint mcx_hash_string(gconstpointer text)
{
    const guint64 *key = random_key();
    return (guint)siphash(key[0], key[1], text, strlen(text));
}

guint mcx_hash_int64(gconstpointer number)
{
    return (guint)(*(const guint64 *)number * (random_key()[0] | 1) >> 32);
}
