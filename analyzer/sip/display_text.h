/* A SIP message as text for a person. */
#pragma once

#include "sip/sip.h"

/* Beyond this many bytes the text ends with a line that says so. */
enum {
    MCX_DISPLAY_TEXT_SIZE = 32 * 1024
};

/* A new string: valid UTF-8 with LF line ends and decoded bodies, less all secrets and binary parts. */
char *mcx_display_text_new(const McxSip *sip);
