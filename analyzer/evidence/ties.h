/* Which frames belong together. It takes 16 bytes for each tie, and holds no message. */
#pragma once

#include <glib.h>

/* Stands for a frame, an exchange or a user. */
typedef guint64 McxKey;

/* `input` counts from 0. */
McxKey mcx_key_of_frame(guint input, guint32 number);
McxKey mcx_key_of_exchange(guint64 exchange);
McxKey mcx_key_of_name(const char *name);

gboolean mcx_key_is_frame(McxKey key);
guint mcx_key_input(McxKey frame);
guint32 mcx_key_number(McxKey frame);

/* A table from keys to values; `free_value` may be NULL. A set holds GINT_TO_POINTER(1). */
GHashTable *mcx_keys_new(GDestroyNotify free_value);
gboolean mcx_keys_put(GHashTable *keys, McxKey key, gpointer value);
gpointer mcx_keys_get(GHashTable *keys, McxKey key);

/* TRUE when it was not there yet. */
gboolean mcx_keys_add(GHashTable *keys, McxKey key);
void mcx_keys_add_all(GHashTable *keys, GHashTable *more);

typedef struct McxTies McxTies;

McxTies *mcx_ties_new(void);
void mcx_ties_free(McxTies *ties);

/* Neither makes sense without the other. */
void mcx_ties_join(McxTies *ties, McxKey one, McxKey other);

/* Whoever chooses the first needs the second. */
void mcx_ties_add_need(McxTies *ties, McxKey key, McxKey needed);

/* Adds to a set the exchanges that the frames in it belong to. */
void mcx_ties_add_exchanges(const McxTies *ties, GHashTable *keys);

/* Adds to `users` those whom the exchanges in a set belong to. TRUE if it grew. */
gboolean mcx_ties_add_users(const McxTies *ties, GHashTable *exchanges, GHashTable *users);

/* Adds to `chosen` all that its keys are tied to, directly or not, short of what is barred. TRUE if it grew.
 */
gboolean mcx_ties_complete(const McxTies *ties, GHashTable *chosen, GHashTable *barred);
