/* Whether a file is a capture. libwiretap guesses at formats without a magic number, and often wrongly. */
#pragma once

#include <wiretap/wtap.h>

typedef enum {
    MCX_FORMATS_CERTAIN,   /* those with a magic number, and the others under their own extension */
    MCX_FORMATS_PLAUSIBLE, /* also a guess that the first records bear out */
} McxFormats;

/* As wtap_open_offline. Whatever is no capture gives WTAP_ERR_FILE_UNKNOWN_FORMAT. */
wtap *mcx_file_format_open(const char *path, McxFormats formats, int *code, char **detail);
