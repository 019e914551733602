/* Opens the common layers of a packet, one at a time, without state. All others are Wireshark's. */
#pragma once

#include "capture/transport/parcel.h"

void mcx_layers_open(McxParcel *parcel);
void mcx_layers_open_all(McxParcel *parcel);

/* Opens a packet as far as its first fragment goes. */
void mcx_layers_open_first_fragment(McxParcel *parcel);
