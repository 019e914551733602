/* The functional alias that a user was last seen with. */
#pragma once

#include "core/module.h"

typedef struct {
    char *uri;
    McxFrameRef since;
    char *entity_tag; /* of the publication */
} McxAlias;

extern const McxProcedure mcx_alias_procedure;

const McxAlias *mcx_alias_of(const McxUser *user);
/* Whether a presence PUBLISH or NOTIFY is about aliases, and not about affiliation. */
gboolean mcx_alias_is_subject(const McxClassifier *classifier);
