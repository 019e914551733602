/*
 * Appends JSON to a string, putting in the commas. Jansson would build a tree for each line and refuse the
 * invalid UTF-8 that captures hold.
 *
 * Each value takes the key that it stands under, or NULL in an array. Keys are written as they are.
 */
#pragma once

#include <glib.h>

/* `bracket` is '{' or '[', and '}' or ']'. */
void mcx_json_open(GString *out, const char *key, char bracket);
void mcx_json_close(GString *out, char bracket);

/*
 * NULL gives null. A byte that is not UTF-8 becomes the text \xNN. Controls, direction overrides and "<" are
 * escaped, so the result is inert in a terminal and inside a page's script element.
 */
void mcx_json_string(GString *out, const char *key, const char *text);

void mcx_json_integer(GString *out, const char *key, gint64 number);

/* Rounded to `decimals`, without trailing zeros. What is not finite gives null. */
void mcx_json_real(GString *out, const char *key, double number, int decimals);

void mcx_json_boolean(GString *out, const char *key, gboolean value);
void mcx_json_null(GString *out, const char *key);
