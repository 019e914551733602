/* Building a zone. Its readers need only areas.h. */
#pragma once

#include "geo/areas.h"

McxZone *mcx_zone_new(McxAreaKind kind, const char *group);
void mcx_zone_free(McxZone *zone);

/* Takes the part's polygon. */
void mcx_zone_add_part(McxZone *zone, McxZonePart part);

/* Call once, after adding at least one part. */
void mcx_zone_build_index(McxZone *zone);
