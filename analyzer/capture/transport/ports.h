/* Opens the layers that have ports. */
#pragma once

#include "capture/transport/parcel.h"

void mcx_ports_open_udp(McxParcel *parcel);
void mcx_ports_open_tcp(McxParcel *parcel);
void mcx_ports_open_sctp(McxParcel *parcel);

/* Takes the next DATA chunk out of SCTP chunks: a MESSAGE, a SHARD, or neither. FALSE when none is left.
 */
gboolean mcx_ports_next_chunk(McxParcel *chunks, McxParcel *chunk);
