/* Passes the frames of all captures to reassembly: by a shortcut, or through one epan session. */
#pragma once

#include "net/reassembler.h"
#include "wireshark/capture_file.h"

typedef struct McxEpanDriver McxEpanDriver;

/* NULL when a preference or Decode As rule is wrong. */
McxEpanDriver *mcx_epan_driver_new(char **preferences, char **decode_as, gboolean no_shortcuts,
                                   GError **error);
void mcx_epan_driver_free(McxEpanDriver *driver);

gboolean mcx_epan_driver_uses_shortcuts(const McxEpanDriver *driver);

/* After mcx_event_source_frame. The reassembler and the event source are those of the frame's capture. */
void mcx_epan_driver_process(McxEpanDriver *driver, McxReassembler *reassembler, McxEventSource *events,
                             const McxFrame *frame);
