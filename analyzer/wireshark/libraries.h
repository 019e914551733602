/* Starts Wireshark's libraries, silent and apart from the user's Wireshark. Each starts once. */
#pragma once

#include <glib.h>

void mcx_wireshark_start_wiretap(void);

/* This takes long, so call it only for a frame or a setting that needs it. */
void mcx_wireshark_start_epan(void);

/* NAME:VALUE, as for tshark -o. */
gboolean mcx_wireshark_set_preferences(char **preferences, GError **error);

/* TABLE==SELECTOR,PROTOCOL, where a number may be a range FIRST-LAST or FIRST:COUNT; or TABLE,PROTOCOL. */
gboolean mcx_wireshark_decode_as(const char *rule, GError **error);

void mcx_wireshark_stop(void);
