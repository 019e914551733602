/* Puts one capture's IP fragments together, and notices those that stay incomplete. */
#pragma once

#include "capture/transport/layers.h"
#include "replay/probe.h"

typedef struct McxFragments McxFragments;

/* `estate`, if given, is borrowed: a packet that another capture began is looked for there. */
McxFragments *mcx_fragments_new(McxFragments *estate);
void mcx_fragments_free(McxFragments *fragments);

/* Moves the unfinished packets to the estate. */
void mcx_fragments_bequeath(McxFragments *fragments);

/*
 * `pieces` (McxPlace) are the earlier frames that hold the fragment. When it completes a packet: returns its
 * new bytes, makes `parcel` that packet, and adds the frames of the other fragments to `pieces`.
 */
GByteArray *mcx_fragments_add(McxFragments *fragments, McxProbe *probe, McxParcel *parcel, GArray *pieces);
