/* The tables in the GUI's Telephony menu, which sharkd serves too. */
#pragma once

void mcx_dialogs_register(void);

/* The capture is closing. An open dialog keeps its rows. */
void mcx_dialogs_forget(void);
