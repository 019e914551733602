/* A body's faults and deviations from the schema, as the sentences of findings. */
#pragma once

#include "body/document.h"

/* For a document that has a body type. */
void mcx_issues_add(const McxDocument *document, McxBodyData *bodies);

/* Why a damaged document could not be read to its end, as a new string. */
char *mcx_issues_describe_damage(const McxDocument *document);
