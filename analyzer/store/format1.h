/* Reads the events of format 1, which kept parsed messages, and only those that its rules needed. */
#pragma once

#include "store/stored_event.h"

/* NULL when the bytes are damaged. */
McxStoredEvent *mcx_format1_decode_event(McxSlice bytes);

/* FALSE for an event of a later format whose absence from a capture of format 1 proves nothing. */
gboolean mcx_format1_would_hold(const McxStoredEvent *stored);
