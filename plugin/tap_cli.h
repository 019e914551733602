/* The tables as tshark -z prints them. Wireshark's own printing cannot wait for the end of a single pass. */
#pragma once

void mcx_tap_cli_register(void);

/* The capture is closing, as at each new file of a ring buffer: collects its rows. */
void mcx_tap_cli_collect(void);
