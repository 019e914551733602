/* The analysis of the open capture, from Wireshark's opening it to its closing or redissecting it. */
#pragma once

#include <epan/packet.h>

#include "mcx/analyzer.h"
#include "results/frame_index.h"

typedef struct {
    McxFrameIndex *frames; /* NULL while no capture is open */
    McxAnalyzer *analyzer;
    GPtrArray *problems; /* char *: sentences on preferences that could not be used */
    guint32 last_frame;
} McxFileState;

/* Only file_state.c writes it. */
extern McxFileState mcx_file_state;

/* Beginning reports bad preferences. */
void mcx_file_state_begin(void);
void mcx_file_state_end(void);

/* Rather than the GUI or sharkd. */
gboolean mcx_file_state_is_tshark(void);

/* Analyses a frame on its first visit. It throws no exception. */
void mcx_file_state_process_frame(packet_info *pinfo, proto_tree *tree);

/* A live capture has brought nothing for this long since its latest frame. */
void mcx_file_state_process_silence(McxTime span);

/* No frame will follow: decides what is still open. */
void mcx_file_state_finish(void);

/*
 * When Wireshark goes over all frames again, for a table or a filter, decides what is still open as if no
 * frame followed, until one does. Not for a single row of a live capture, where every open request would look
 * undecided.
 */
void mcx_file_state_prepare_revisit(gboolean pass_begins);

/* Whose a result is, as far as that is known by now. */
const char *mcx_file_state_user_of(const McxResult *result);
