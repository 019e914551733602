/* The groups that the captures show. A group ID is one group in every service. */
#pragma once

#include "core/users.h"

typedef struct {
    char *uri;
    McxFrameRef first_seen;
    McxSlot *state;
} McxGroup;

extern const McxStructDesc mcx_group_desc;

/* Adds it if need be. NULL for no URI, and beyond the limit. */
McxGroup *mcx_group_get(McxAnalyzer *analyzer, const char *uri);
/* NULL also when a user of the service has that name. `uri` may be NULL. */
McxGroup *mcx_group_find(const McxAnalyzer *analyzer, McxService service, const char *uri);
