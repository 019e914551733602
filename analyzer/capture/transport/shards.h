/* Puts one capture's SCTP fragments together, and notices those that stay incomplete. */
#pragma once

#include "capture/transport/courier.h"

typedef struct McxShards McxShards;

/* `estate`, if given, is borrowed: it has the fragments that other captures left. */
McxShards *mcx_shards_new(McxShards *estate);
void mcx_shards_free(McxShards *shards);

/* Moves all fragments to the estate. */
void mcx_shards_bequeath(McxShards *shards);

/* Delivers the message that the chunk completes, if it is SIP. */
void mcx_shards_take(McxShards *shards, const McxCourier *courier, const McxParcel *chunk);
