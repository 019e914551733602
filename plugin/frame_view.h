/* Shows one frame: its bodies, its analysis and its Info column. */
#pragma once

#include "items.h"

/*
 * A first visit shows the findings from index `first_new` on, which have just become known; a later one shows
 * those about the frame. Returns whether there was anything to show.
 */
gboolean mcx_frame_view_show(const McxTreeCtx *root, guint first_new);
