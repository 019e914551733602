/* Chooses the messages that a ladder diagram shows around a finding. */
#pragma once

#include "results/user_history.h"

/*
 * A new list of message entries in time order: the finding's own exchange, those of its related frames, the
 * one before and the two after. `index` is the finding's entry.
 */
GPtrArray *mcx_ladder_around(const McxHistory *history, guint index);
