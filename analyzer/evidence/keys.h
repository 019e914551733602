/* One number for a frame or an exchange, and tables of them. */
#pragma once

#include "mcx/rule.h"

/* 0 stands for none. */
typedef guint64 McxDepKey;

#define MCX_KEY_EXCHANGE_BIT (G_GUINT64_CONSTANT(1) << 63)

/* `input` counts from 0. */
static inline McxDepKey mcx_key_of_frame(guint input, guint32 number)
{
    return (McxDepKey)input << 32 | number;
}

static inline McxDepKey mcx_key_of_exchange(guint64 exchange)
{
    return exchange ? MCX_KEY_EXCHANGE_BIT | exchange : 0;
}

/* Stands for one rule's finding on one frame, in tables of their own. */
static inline McxDepKey mcx_key_of_finding(McxRule rule, McxDepKey frame)
{
    return frame * mcx_rule_count() + rule;
}

static inline gboolean mcx_key_is_frame(McxDepKey key)
{
    return !(key & MCX_KEY_EXCHANGE_BIT);
}

static inline guint mcx_key_input(McxDepKey frame)
{
    return (guint)(frame >> 32);
}

static inline guint32 mcx_key_number(McxDepKey frame)
{
    return (guint32)frame;
}

/* GLib's own drops or merely folds in the upper half, so the same frame of every input would collide. */
static inline guint mcx_key_hash(gconstpointer key)
{
    return (guint)(*(const McxDepKey *)key * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15) >> 32);
}

/* A table from keys to values; `free_value` may be NULL. A set holds GINT_TO_POINTER(1). */
static inline GHashTable *mcx_keys_new(GDestroyNotify free_value)
{
    return g_hash_table_new_full(mcx_key_hash, g_int64_equal, g_free, free_value);
}

static inline gboolean mcx_keys_put(GHashTable *keys, McxDepKey key, gpointer value)
{
    return g_hash_table_insert(keys, g_memdup2(&key, sizeof key), value);
}

static inline gpointer mcx_keys_get(GHashTable *keys, McxDepKey key)
{
    return g_hash_table_lookup(keys, &key);
}

/* TRUE when it was not there yet. */
static inline gboolean mcx_keys_add(GHashTable *keys, McxDepKey key)
{
    return !mcx_keys_get(keys, key) && mcx_keys_put(keys, key, GINT_TO_POINTER(1));
}

static inline void mcx_keys_add_all(GHashTable *keys, GHashTable *more)
{
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, more);
    for (gpointer key; g_hash_table_iter_next(&iterator, &key, NULL);)
        mcx_keys_add(keys, *(McxDepKey *)key);
}
