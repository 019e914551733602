/* Takes the frames of all captures to the transport: by a shortcut, or through one epan session. */
#pragma once

#include "capture/file.h"
#include "capture/reader.h"
#include "capture/transport/carrier.h"

typedef struct McxDissection McxDissection;

/* NULL when a preference or Decode As rule is wrong. */
McxDissection *mcx_dissection_new(const McxReadOptions *options, GError **error);
void mcx_dissection_free(McxDissection *dissection);

gboolean mcx_dissection_takes_shortcuts(const McxDissection *dissection);

/* After mcx_probe_frame. The carrier and the probe are those of the frame's capture. */
void mcx_dissection_take(McxDissection *dissection, McxCarrier *carrier, McxProbe *probe, McxFrame *frame);
