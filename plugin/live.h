/*
 * Follows a live capture in tshark. Wireshark calls nothing while no frame comes, so a thread lets time pass.
 * It has the file state only between one frame's taps and the next frame's dissection.
 */
#pragma once

#include <epan/packet.h>

/*
 * `notify` is called, from either thread, whenever a live capture may have brought findings. Register tap
 * listeners that it depends on afterwards: the later ones run first.
 */
void mcx_live_watch(GHookFunc notify, gpointer data);

/* Call it before a frame touches the file state. */
void mcx_live_enter(const packet_info *pinfo);

/* Ends the thread, until the next live frame. */
void mcx_live_stop(void);
