/* The MC codes in Warning headers. */
#pragma once

#include "mcx/service.h"

/* NULL for a code that the service does not define. With no service, only a meaning that all share. */
const char *mcx_warning_meaning(McxService service, guint code);
