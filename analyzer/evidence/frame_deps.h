/* Which frames belong together. It takes 16 bytes for each edge, and holds no message. */
#pragma once

#include <glib.h>

/* Stands for a frame, an exchange or a user. */
typedef guint64 McxDepKey;

/* `input` counts from 0. */
McxDepKey mcx_key_of_frame(guint input, guint32 number);
McxDepKey mcx_key_of_exchange(guint64 exchange);
McxDepKey mcx_key_of_name(const char *name);

gboolean mcx_key_is_frame(McxDepKey key);
guint mcx_key_input(McxDepKey frame);
guint32 mcx_key_number(McxDepKey frame);

/* A table from keys to values; `free_value` may be NULL. A set holds GINT_TO_POINTER(1). */
GHashTable *mcx_keys_new(GDestroyNotify free_value);
gboolean mcx_keys_put(GHashTable *keys, McxDepKey key, gpointer value);
gpointer mcx_keys_get(GHashTable *keys, McxDepKey key);

/* TRUE when it was not there yet. */
gboolean mcx_keys_add(GHashTable *keys, McxDepKey key);
void mcx_keys_add_all(GHashTable *keys, GHashTable *more);

typedef struct McxFrameDeps McxFrameDeps;

McxFrameDeps *mcx_frame_deps_new(void);
void mcx_frame_deps_free(McxFrameDeps *deps);

/* Neither makes sense without the other. */
void mcx_frame_deps_join(McxFrameDeps *deps, McxDepKey one, McxDepKey other);

/* Whoever chooses the first needs the second. */
void mcx_frame_deps_add_need(McxFrameDeps *deps, McxDepKey key, McxDepKey needed);

/* Adds to a set the exchanges that the frames in it belong to. */
void mcx_frame_deps_add_exchanges(const McxFrameDeps *deps, GHashTable *keys);

/* Adds to `users` those whom the exchanges in a set belong to. TRUE if it grew. */
gboolean mcx_frame_deps_add_users(const McxFrameDeps *deps, GHashTable *exchanges, GHashTable *users);

/* Adds to `chosen` all that its keys need, directly or not, short of what is excluded. TRUE if it grew. */
gboolean mcx_frame_deps_complete(const McxFrameDeps *deps, GHashTable *chosen, GHashTable *excluded);
