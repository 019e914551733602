/* What a replay says that an earlier one, of the same stretch without the new captures, did not. */
#pragma once

#include "replay/record.h"

/* The other kinds are context, which is passed on as it comes. */
#define MCX_COMPARED_KINDS                                                                                   \
    (MCX_WANTS(MCX_RECORD_FINDING) | MCX_WANTS(MCX_RECORD_TRANSITION) | MCX_WANTS(MCX_RECORD_POSITION) |     \
     MCX_WANTS(MCX_RECORD_CAPTURE) | MCX_WANTS(MCX_RECORD_GAP))

typedef struct McxNovelty McxNovelty;

/* `sink` gets what is new, with the context that belongs to it. It is copied. */
McxNovelty *mcx_novelty_new(const McxSink *sink);
void mcx_novelty_free(McxNovelty *novelty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxNovelty, mcx_novelty_free)

McxSink mcx_novelty_earlier_sink(McxNovelty *novelty);

/* Of the STATE records, it passes on those of users with a new finding or transition. */
McxSink mcx_novelty_later_sink(McxNovelty *novelty);

/* Whether a finding or transition was new. */
gboolean mcx_novelty_has_news(const McxNovelty *novelty);

/* Sends `sink` the findings that only the earlier replay had, with nothing but their place, user and rule. */
void mcx_novelty_report_withdrawn(const McxNovelty *novelty, const McxSink *sink);
