/* SipHash-1-3. GLib's string hash is easy to collide, and our keys come from the network. */
#pragma once

#include <glib.h>

/* The same in every run and on every machine, so it may be stored. Chain calls through `seed`. */
guint64 mcx_hash_stable(guint64 seed, const void *data, gsize size);

/* A GHashFunc for strings with a random key: no result may depend on a table's order. */
guint mcx_hash_string(gconstpointer text);

/* The same for pointers to 64-bit integers. */
guint mcx_hash_int64(gconstpointer number);
