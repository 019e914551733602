/* The syntax inside a header's value: lists, parameters, numbers and folding (RFC 3261 7.3.1 and 25.1). */
#pragma once

#include "base/slice.h"

/* Pops the next item off a comma list, trimmed. Commas in quotes or angle brackets do not count. */
gboolean mcx_header_value_next_item(McxSlice *list, McxSlice *item);

/* What stands before the first semicolon, trimmed. */
McxSlice mcx_header_value_without_parameters(McxSlice value);

/* A parameter's value without its quotes; absent if there is none. A bracketed URI's own do not count. */
McxSlice mcx_header_value_parameter(McxSlice value, const char *name);

/* Pops the leading digits. A number too large for 32 bits becomes the largest. */
gboolean mcx_header_value_pop_number(McxSlice *value, guint32 *number);

/* A new string on one line, or NULL for an absent value. */
char *mcx_header_value_text(McxSlice value);
